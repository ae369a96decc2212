import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { randomBody, randomPrelude, seededRandom } from '../emit/random-programs.js';
import { runIr, textGlobal } from '../support/back-end.js';

test('random coroutines pause and resume where their meaning does', async () => {
  const random = seededRandom(3);
  const bodies = Array.from({ length: 40 }, () => randomBody(random, { suspends: true }));
  const expected = [];
  for (const { run } of bodies) {
    let resumes = 0;
    const pause = () => (expected.push('1000'), ++resumes);
    run(7, -2, (value) => expected.push(String(value)), pause);
    expected.push('0');
  }
  const coroutines = bodies.map(({ ir }, at) => `func @f${at}(%a: i32, %b: i32) coroutine {\n${ir}\n}\n`);
  const drivers = bodies.map(
    (_, at) => `%frame = start @f${at} 7:i32, -2:i32
      for ^all 100000:i32 (%turn) {
        %paused = resume @f${at} %frame, %turn
        if %paused {
          call @print 1000
          next ^all
        }
        exit ^all
      }
      %again = resume @f${at} %frame, 0:i32
      call @show %again
    `,
  );
  const { lines } = await runIr(`${randomPrelude}${coroutines.join('')}func @main() {\n${drivers.join('')}}`);
  assert.ok(expected.filter((line) => line === '1000').length > 50);
  assert.equal(lines, expected);
});

test('a coroutine may be recursive, and may hold a forall', async () => {
  const { lines } = await runIr(`
    func @walk(%depth: i64, %out: ptr) coroutine {
      %leaf = eqz %depth
      if %leaf {
        return
      }
      %less = sub %depth, 1
      %child = start @walk %less, %out
      loop ^each {
        %more = resume @walk %child, 0:i32
        if %more {
          %sent = suspend
          next ^each
        }
        exit ^each
      }
      store i64 %out, 0
      forall 10 (%start, %count) {
        %part = mul %count, %depth
        %old = atomic add i64 %out, %part
      }
      %sent = suspend
    }
    func @main() {
      %out = slot 8
      %frame = start @walk 3, %out
      for 3 (%i) {
        %more = resume @walk %frame, 0:i32
        %value = load i64 %out
        call @print %value
      }
    }`);
  assert.equal(lines, ['10', '20', '30']);
});

test("library code halts at the user's call, through calls, tasks and coroutines", async () => {
  const { status, output } = await runIr(`${textGlobal('text', 'oops')}
    func @warn() {
      %at = position
      host hostWarn %at, @text, 4
    }
    func @fail() coroutine {
      %sent = suspend
      %group = slot 16
      fill %group, 0:i32, 16
      task %group {
        %at = position
        host hostHalt %at, @text, 4
        unreachable
      }
      join %group
    }
    func @library() {
      forall 1 (%start, %count) {
        on 0:i32 {
          call @warn
        }
      }
    }
    func @main() at "a.chpl":1 {
      call @library at "a.chpl":3
      call @warn at "b.chpl":4
      %frame = start @fail at "a.chpl":5
      %first = resume @fail %frame, 0:i32
      %second = resume @fail %frame, 0:i32
    }`);
  assert.is(output, 'a.chpl:3: warning: oops\nb.chpl:4: warning: oops\na.chpl:5: error: oops\n');
  assert.is(status, 1);
});

/** The chunks of a forall, as sorted lists of starts and counts. */
async function chunksOf(extents, workers) {
  const bounds = extents.flatMap((_, at) => [`%start${at}`, `%count${at}`]);
  const digits = bounds.map((bound) => `%code = mul %code, 100\n%code = add %code, ${bound}\n`).join('');
  const source = `func @main() {\nforall ${extents} (${bounds}) {\n%code = add 1, 0\n${digits}call @print %code\n}\n}`;
  const { lines } = await runIr(source, { workers: 2, words: [`--dataParTasksPerLocale=${workers}`] });
  return lines.sort().map((line) => line.slice(1).match(/../g).map(Number).join(' '));
}

test('a forall is cut into even chunks, along the first dimension that is large enough or else the largest', async () => {
  assert.equal(await chunksOf([11], 3), ['0 4', '4 4', '8 3']);
  assert.equal(await chunksOf([2], 3), ['0 1', '1 1']);
  assert.equal(await chunksOf([16, 90], 2), ['0 8 0 90', '8 8 0 90']);
  assert.equal(await chunksOf([3, 20, 90], 2), ['0 3 0 10 0 90', '0 3 10 10 0 90']);
  assert.equal(await chunksOf([3, 5], 2), ['0 3 0 3', '0 3 3 2']);
  assert.equal(await chunksOf([9, 0], 2), []);
});

test('a task takes outer values as they are when it starts, and releases its environment', async () => {
  const { lines } = await runIr(`func @main() {
    %group = slot 16
    fill %group, 0:i32, 16
    %sum = slot 8
    store i64 %sum, 0
    for 100 (%i) {
      task %group {
        %old = atomic add i64 %sum, %i
      }
    }
    join %group
    %total = load i64 %sum
    call @print %total
    %live = load i64 @live
    call @print %live
  }`);
  // The one block that is left is the frame of main, which can wait.
  assert.equal(lines, ['4950', '1']);
});

test.run();
