import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compileIr, runBytes, runIr, textGlobal } from '../support/back-end.js';

test('output keeps its order across descriptors, and beyond the size of the buffer', async () => {
  const { output, errors } = await runIr(`${textGlobal('text', 'abc')}
    func @main() {
      %big = call @allocate 3000000
      fill %big, 120:i32, 3000000
      for 2 (%i) {
        host hostWrite 1:i32, @text, 3
        host hostWrite 2:i32, @text, 2
        host hostWrite 1:i32, %big, 3000000
      }
    }`);
  assert.ok(output === `abcab${'x'.repeat(3000000)}`.repeat(2));
  assert.is(errors, 'abab');
});

test("each write stays whole among other workers' writes", async () => {
  const { lines } = await runIr(`func @main() {
    forall 200000 (%start, %count) {
      for %count (%i) {
        %number = add %start, %i
        call @print %number
      }
    }
  }`);
  assert.is(lines.length, 200000);
  assert.ok(
    lines
      .map(Number)
      .sort((a, b) => a - b)
      .every((number, at) => number === at),
  );
});

test('a halt ends a program whose other tasks never would, and only one is printed', async () => {
  const source = `${textGlobal('text', 'stop')}
    func @main() {
      call @print 1
      forall 3 (%start, %count) {
        %first = eqz %start
        if %first {
          loop {
          }
        }
        %at = position at "a.chpl":7
        host hostHalt %at, @text, 4
        unreachable
      }
    }`;
  const { status, output } = await runIr(source, { workers: 3 });
  assert.is(output, '1\na.chpl:7: error: stop\n');
  assert.is(status, 1);
});

test('exit gives its status', async () => {
  const { status, output } = await runIr('func @main() {\ncall @print 1\nhost hostExit 3:i32\ncall @print 2\n}');
  assert.equal([status, output], [3, '1\n']);
});

const failures = {
  "the engine's stack": ['call @leaf\ncall @user', 'stack overflow'],
  'the stack in memory': ['%s = slot 100000\nstore i64 %s, 1\ncall @leaf\ncall @user', 'stack overflow'],
  'a division in the library': ['call @divide', 'division by zero'],
  'a wild address': ['store i64 -8:ptr, 1', 'invalid memory access'],
  'a wild address for the host': ['host hostWrite 1:i32, -8:ptr, 100', 'invalid memory access'],
};
for (const [name, [body, cause]] of Object.entries(failures)) {
  test(`a failure is reported at the user's function: ${name}`, async () => {
    const { status, output } = await runIr(`
      func @leaf() at "a.chpl":9 {
        %s = slot 200000
        store i64 %s, 1
      }
      func @divide() {
        %zero = load i64 @live
        %quotient = div_s 1, %zero
        store i64 @live, %quotient
      }
      func @user() at "a.chpl":2 {\n${body}\n}
      func @main() at "a.chpl":1 {\ncall @print 1\ncall @user\n}`);
    assert.is(output, `1\na.chpl:2: error: ${cause}\n`);
    assert.is(status, 1);
  });
}

test('a file that is not a program for this runtime is refused by name', async () => {
  const bytes = Buffer.from(compileIr('func @main() {\n}').bytes);
  const edited = (from, to) => Buffer.from(bytes.toString('latin1').replace(from, to), 'latin1');
  const cases = [
    [Buffer.from('writeln(1);'), 'is not a WebAssembly module'],
    [bytes.subarray(0, bytes.length - 9), 'is cut short'],
    [bytes.subarray(0, 8), 'is not a Chapel program'],
    [edited(/"version":\d/, '"version":0'), 'needs version 0'],
    [edited('"configs"', '"configz"'), 'has a damaged manifest'],
  ];
  for (const [given, reason] of cases) {
    const { status, errors } = await runBytes(given);
    assert.match(errors, `error: 'test.wasm' ${reason}`);
    assert.is(status, 1);
  }
});

test.run();
