import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Blamer } from '../../dist/profile/analysis/blame.js';
import { fieldOf } from '../../dist/profile/program/map.js';
import { compilation } from '../support/api.js';
import { lineOf, named, profiled } from '../support/profile.js';

/** Gives the names that a stack is blamed on. A frame is the text of its line; the innermost comes first. */
async function blamerOf(source) {
  const { map } = await compilation(source, { profile: true });
  const blamer = new Blamer(map);
  const sitesOn = (text) => [...map.sites.keys()].filter((site) => map.sites[site].line === lineOf(source, text));
  return (...texts) => {
    const stacks = texts
      .map(sitesOn)
      .reduce((all, sites) => all.flatMap((stack) => sites.map((site) => [...stack, site])), [[]]);
    const calls = (stack) =>
      stack.slice(1).every((site, at) => {
        const { definitions } = map.procedures[map.sites[site].procedure];
        return definitions.some(
          (one) => one.site === site && one.through?.procedure === map.sites[stack[at]].procedure,
        );
      });
    const names = stacks
      .filter(calls)
      .flatMap((stack) => blamer.blamed(stack))
      .flatMap(({ variable, path }) => {
        const { name } = map.variables[variable];
        return name ? [[name, fieldOf(path)].filter(Boolean).join('.')] : [];
      });
    return [...new Set(names)].sort().join(' ');
  };
}

test('a blame set is the backward slice of every write, through data and control', async () => {
  const { profile } = await profiled(
    'var a = 2;\nvar b = 3;\nif a < b then\n  a = b + 1;\nvar c = a + b;\nwriteln(c);',
  );
  const linesOf = (name) => named(profile.time.blame, name).lines.map(({ line }) => line);
  assert.equal(['a', 'b', 'c'].map(linesOf), [[1, 2, 3, 4], [2], [1, 2, 3, 4, 5]]);
});

test('a write reaches only the uses that can see it', async () => {
  const blamed = await blamerOf(`var x, early, late, carried, passed: int;
    x = 1;
    early = x;
    x = 2;
    late = x;
    for 1..2 {
      carried = passed;
      passed = 3;
    }`);
  assert.equal([blamed('x = 1'), blamed('x = 2'), blamed('passed = 3')], ['early x', 'late x', 'carried passed']);
});

test('what follows a jump depends on its condition', async () => {
  const blamed = await blamerOf(`var limit, steps, other: int;
    limit = 5;
    for i in 1..9 {
      if i > limit then break;
      steps += 1;
    }
    other = 1;`);
  assert.is(blamed('limit = 5'), 'limit steps');
});

test('aliases, slices, zips and promotions lead to their arrays, and to no others', async () => {
  const blamed = await blamerOf(`var A, B, C, Sized: [1..9] real, sum: real;
    ref Part = A[2..3];
    for 1..2 {
      Part[2] = 1;
      forall (b, c) in zip(B, C) {
        b += 2;
        c += 3;
      }
    }
    for i in A.domain do Sized[i] = i;
    C += B;
    forall c in C with (+ reduce sum) do sum += c;`);
  assert.equal(
    ['Part[2]', 'b += 2', 'c += 3'].map((text) => blamed(text)),
    ['A Part', 'B C sum', 'C sum'],
  );
});

test('an update of an atomic or a sync variable is a write, and a read is not', async () => {
  const blamed = await blamerOf(`var step, seen: int, count: atomic int, box: sync int;
    step = 2;
    count.add(step);
    box.writeEF(step);
    seen = count.read();`);
  assert.equal([blamed('step = 2'), blamed('seen =')], ['box count seen step', 'seen']);
});

test('a call passes blame to just the actuals, fields and results that its callee wrote', async () => {
  const blamed = await blamerOf(`record pair { var left, right: int; }
    class Cell { var value: int; }
    var p: pair, A, B: [1..2] int, result: int;
    const cell = new Cell();
    proc work(ref X, ref Y, ref q, c) {
      X[1] += 1;
      Y[1] += 2;
      q.left += 3;
      c.value += 4;
      const given = 5;
      return given;
    }
    for 1..2 do
      result = work(A, B, p, cell.borrow());`);
  const inside = ['X[1]', 'Y[1]', 'q.left', 'c.value', 'given = 5'].map((text) => blamed(text, 'result = work'));
  assert.equal(inside, ['A X', 'B Y', 'p.left q.left', 'c.value cell.value', 'given result']);
});

const spinning = `use Time;
  var Slow, Unused: [1..2] real;
  proc spin() {
    var timer: stopwatch, turns = 0.0;
    timer.start();
    while timer.elapsed() < 0.1 do turns += 1;
    return turns;
  }
  proc fill(ref X) {
    coforall i in 1..2 with (ref X) do
      on Locales[(i - 1) % numLocales] do X[i] = spin();
  }
  fill(Slow);
  sleep(0.1);`;

for (const fast of [false, true]) {
  test(`a task's samples join the stack that started it, on any locale${fast ? ', with --fast' : ''}`, async () => {
    const { time } = (await profiled(spinning, { fast, locales: 2 })).profile;
    const widest = ({ name, children }) => [
      name,
      ...children
        .toSorted((a, b) => b.seconds - a.seconds)
        .slice(0, 1)
        .flatMap(widest),
    ];
    assert.equal(widest(time.flame), ['main', 'fill', 'loop 10', 'spin', 'loop 6']);
    assert.ok(named(time.blame, 'Slow').seconds >= named(time.blame, 'turns').seconds);
    assert.ok(named(time.blame, 'turns').seconds > named(time.blame, 'Unused').seconds);
    assert.ok(time.lines.find(({ line }) => line === lineOf(spinning, 'sleep')).waitingSeconds > 0);
    assert.ok(time.blamePoints.some(({ context, variables }) => context === 'spin' && named(variables, 'turns')));
  });
}

test.run();
