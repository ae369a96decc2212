import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { unrollAndJam } from '../../dist/passes/nests/unroll-and-jam.js';
import { simplify } from '../../dist/passes/scalar/simplify.js';
import { assertUnchanged, optimize } from './before-after.js';
import { interpret } from './interpreter.js';

const HEAP = 0x40000;

const move = (row, stride = 16) => `
  %from = element 8 %a, %j, %width, ${row}, 1; %x = load i64 %from
  %above = mul ${row}, ${stride}; %flat = add %above, %j; %to = element 8 %b, %flat, 1; store i64 %to, %x`;
const nest = (body, columns = '%n', before = '') =>
  `func @f(%n: i64, %width: i64, %a: ptr, %b: ptr) { for %n (%i) { ${before}; for ${columns} (%j) { ${body} } } }`;

test('four rows share the inner loop after a test, and the rest follow one by one', () => {
  const { text } = optimize([unrollAndJam, simplify], nest(move('%i')));
  const [guard, ...loops] = text.split(/^ *for /m);
  const count = (part, operation) => part.split(` ${operation} `).length - 1;
  assert.match(guard, /le_u[^]*select/);
  assert.equal(
    loops.map((loop) => [count(loop, 'load'), count(loop, 'store'), count(loop, 'independent')].join()),
    ['0,0,0', '4,4,1', '0,0,0', '1,1,0'],
  );
});

test('the sums of four rows are carried, not stored', () => {
  const sum =
    '%p = element 8 %a, %i, %width, %j, 1; %x = load f64 %p; %s = load f64 %y; %t = add %s, %x; store f64 %y, %t';
  const { text } = optimize([unrollAndJam, simplify], nest(sum, '%n', '%y = element 8 %b, %i, 1'));
  const [, inner] = /= for %\w+(?:, %\w+){4} ([^}]*)/.exec(text);
  assert.equal(
    [/ load /g, /store /g].map((pattern) => inner.match(pattern)?.length),
    [4, undefined],
  );
});

test('a nest stays if it walks along rows, is triangular or imperfect, or calls', () => {
  assertUnchanged([unrollAndJam], nest('%p = element 8 %a, %i, %width, %j, 1; store i64 %p, %j'));
  assertUnchanged([unrollAndJam], nest(move('%i'), '%i'));
  assertUnchanged([unrollAndJam], nest(move('%i'), '%n', 'store i64 @g, %i'));
  assertUnchanged([unrollAndJam], nest(`${move('%i')}; call @use %x`));
});

for (const [name, distance, stride] of [
  ['separate arrays', 256, 16],
  ['one array', 0, 16],
  ['arrays an element apart', 1, 16],
  ['arrays that share some rows', 35, 16],
  ['a target before its source', -18, 16],
  ['rows that overlap each other', 256, 2],
  ['one row written again and again', 256, 0],
  ['rows that go down', 500, -16],
]) {
  test(`a transpose does the same with ${name}, whatever the remainder`, () => {
    for (const rows of [0, 1, 3, 4, 5, 7, 8, 11]) {
      for (const columns of [0, 1, 6]) {
        const source = `
          func @transpose(%rows: i64, %columns: i64, %width: i64, %stride: i64, %a: ptr, %b: ptr) never {
            for %rows (%i) at "t.chpl":1 { for %columns (%j) { ${move('%i', '%stride')} } }
          }
          func @main() {
            for 1024 (%k) { %p = element 8 ${HEAP}:ptr, %k, 1; store i64 %p, %k }
            call @transpose ${rows}, ${columns}, 16, ${stride}, ${HEAP + 256}:ptr, ${HEAP + 256 + 8 * distance}:ptr
          }`;
        const { module, remarks } = optimize([unrollAndJam], source);
        assert.is(remarks.length, 1);
        assert.equal(interpret(module), interpret(optimize([], source).module), `${rows} rows, ${columns} columns`);
      }
    }
  });
}

test.run();
