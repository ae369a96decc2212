import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { printFunction } from '../../dist/ir/printer.js';
import { reuseArrays } from '../../dist/passes/loops/reuse-arrays.js';
import { weighForalls } from '../../dist/passes/loops/weigh-foralls.js';
import { blockProducts } from '../../dist/passes/nests/block-products.js';
import { fuse } from '../../dist/passes/nests/fuse.js';
import { interchange } from '../../dist/passes/nests/interchange.js';
import { removeChecks } from '../../dist/passes/nests/remove-checks.js';
import { tile } from '../../dist/passes/nests/tile.js';
import { simplify } from '../../dist/passes/scalar/simplify.js';
import { assertBecomes, assertUnchanged, optimize } from './before-after.js';
import { interpret } from './interpreter.js';

const HEAP = 0x40000;
const place = (element) => `${HEAP + 8 * element}:ptr`;

/** Calls `@kernel` on a heap of different numbers, and gives the pass's remarks. The pass must change no outcome. */
function assertSameOutcome(pass, kernel, actuals) {
  const source = `${kernel}
    func @main() {
      for 1024 (%k) { %p = element 8 ${HEAP}:ptr, %k, 1; %x = mul %k, %k; store i64 %p, %x }
      call @kernel ${actuals.join(', ')}
    }`;
  const { module, remarks } = optimize([pass], source);
  assert.equal(interpret(module), interpret(optimize([], source).module), `with ${actuals}`);
  return remarks;
}

const check = (index, name = 'c') =>
  `%${name}1 = le_s %low, ${index}; %${name}2 = le_s ${index}, %high; %${name}3 = and %${name}1, %${name}2
   %${name}4 = eqz %${name}3; if %${name}4 { host hostExit 1:i32; unreachable }`;
const checked = (body) => `func @kernel(%n: i64, %shift: i64, %low: i64, %high: i64) never {
  for %n (%i) at "t.chpl":1 { ${body}; store i64 ${place(0)}, %i } }`;

/** Whether the copy without checks runs: the other is made to leave a mark. */
function takesFastCopy(body, actuals) {
  const source = `${checked(body)}\nfunc @main() { call @kernel ${actuals.join(', ')} }`;
  const { module } = optimize([removeChecks], source);
  const versions = module.functions.at(-2).body.operations.at(-2);
  const [cold] = versions.whenFalse.operations;
  assert.ok(cold.isCold);
  cold.body.operations.unshift({ kind: 'host', name: 'hostExit', operands: [cold.operands[0]], results: [] });
  return interpret(module).output.length === 0;
}

const triangle = `%empty = lt_s %shift, %i; %gap = sub %shift, %i; %length = add %gap, 1
  %count = select %empty, 0, %length; for %count (%k) { %j = add %i, %k; ${check('%j')} }`;

for (const [name, body, shift, low, high] of [
  ['a shifted index', `%j = add %i, %shift; ${check('%j')}`, -3, -3, 6],
  ['a falling index', `%j = sub %shift, %i; ${check('%j')}`, 20, 11, 20],
  ['a stride that is not constant', `%j = mul %i, %shift; ${check('%j')}`, 3, 0, 27],
  ['a triangle', triangle, 9, 0, 9],
  ['a least value', `%less = lt_s %i, %shift; %j = select %less, %i, %shift; ${check('%j')}`, 4, 0, 4],
  ['a remainder', `%j = rem_s %i, %shift; ${check('%j')}`, 4, 0, 3],
  ['a mask', `%x = mul %i, %i; %j = and %x, %shift; ${check('%j')}`, 1, 0, 1],
  ['a half', `%x = add %i, %shift; %j = div_s %x, 2; ${check('%j')}`, 5, 2, 7],
]) {
  test(`the checks of ${name} are left out just when all would pass`, () => {
    assert.ok(takesFastCopy(body, [10, shift, low, high]));
    for (const bounds of [
      [low + 1, high],
      [low, high - 1],
    ]) {
      assert.not.ok(takesFastCopy(body, [10, shift, ...bounds]));
      assertSameOutcome(removeChecks, checked(body), [10, shift, ...bounds]);
    }
  });
}

test('an index that overflows keeps its checks', () => {
  assert.not.ok(takesFastCopy(`%j = mul %i, %shift; ${check('%j')}`, [5, 2n ** 62n, 0, 9]));
  const narrow = `%x = add %i, %shift; %y: i32 = wrap %x; %j: i64 = extend_s %y; ${check('%j')}`;
  assert.ok(takesFastCopy(narrow, [5, 100, 0, 2 ** 40]));
  assert.not.ok(takesFastCopy(narrow, [5, 2 ** 31 - 2, 0, 2 ** 40]));
});

test('a check stays if its index is loaded, or a condition on the index guards it', () => {
  assertUnchanged([removeChecks], checked(`%j = load i64 @g; ${check('%j')}`));
  assertUnchanged([removeChecks], checked(`%inner = lt_s 0, %i; if %inner { %j = sub %i, 1; ${check('%j')} }`));
});

const square = (body) => `func @kernel(%rows: i64, %columns: i64, %width: i64, %a: ptr, %b: ptr) never {
  for %rows (%j) at "t.chpl":1 { for %columns (%i) { ${body} } } }`;
const shifted = (down, right) => `%u = add %i, ${down}; %v = add %j, ${right}
  %from = element 8 %a, %u, %width, %v, 1; %x = load i64 %from; %to = element 8 %a, %i, %width, %j, 1; store i64 %to, %x`;
const copied =
  '%from = element 8 %a, %i, %width, %j, 1; %x = load i64 %from; %to = element 8 %b, %i, %width, %j, 1; store i64 %to, %x';

test('loops that walk columns change places', () => {
  const nest = (outer, inner) => `func @f(%n: i64, %m: i64, %width: i64, %a: ptr) {
    for ${outer} { for ${inner} { %p = element 8 %a, %i, %width, %j, 1; store i64 %p, %j } } }`;
  assertBecomes([interchange], nest('%m (%j)', '%n (%i)'), nest('%n independent (%i)', '%m independent (%j)'));
  assertUnchanged([interchange], nest('%n (%i)', '%m (%j)'));
});

test('loops change places only if no dependence is reversed', () => {
  for (const down of [-1, 0, 1]) {
    for (const right of [-1, 0, 1]) {
      const [remark] = assertSameOutcome(interchange, square(shifted(down, right)), [9, 9, 16, place(40), place(0)]);
      assert.match(remark, down * right < 0 ? /^not interchanged/ : /^interchanged to walk along rows$/);
    }
  }
});

test('interchange tests arrays that may overlap', () => {
  for (const distance of [0, 1, 8, 15, -15, 300])
    assert.match(
      assertSameOutcome(interchange, square(copied), [8, 9, 16, place(40), place(40 + distance)])[0],
      /overlap/,
    );
});

test('tiles cover the box once, and keep the order where arrays overlap', () => {
  const body =
    '%from = element 8 %a, %i, %width, %j, 1; %x = load i64 %from; %to = element 8 %b, %j, 140, %i, 1; %y = load i64 %to; %z = add %x, %y; store i64 %to, %z';
  for (const columns of [0, 1, 64, 65, 130])
    for (const target of [0, 100, 500])
      assert.match(assertSameOutcome(tile, square(body), [3, columns, 3, place(0), place(target)])[0], /tiles/);
  assertUnchanged([tile], square(shifted(1, -1)));
});

const loads =
  '%p = element 8 %a, %i, %w, %k, 1; %x = load i64 %p; %q = element 8 %b, %k, %w, %j, 1; %y = load i64 %q; %t = mul %x, %y';
const update = `${loads}; %r = element 8 %c, %i, %w, %j, 1; %old = load i64 %r; %new = sub %old, %t; store i64 %r, %new`;
const product = (nest) =>
  `func @kernel(%ni: i64, %nj: i64, %nk: i64, %w: i64, %a: ptr, %b: ptr, %c: ptr) never { ${nest} }`;
const ordered = ([a, b, c], body = update) =>
  product(`for %n${a} (%${a}) at "t.chpl":1 { for %n${b} (%${b}) { for %n${c} (%${c}) { ${body} } } }`);
const summed = product(`for %ni (%i) at "t.chpl":1 { for %nj (%j) {
  %sum = for %nk, %j (%k, %s) { ${loads}; %more = add %s, %t; next %more }
  %r = element 8 %c, %i, %w, %j, 1; store i64 %r, %sum } }`);

test('a product keeps 8 vectors in registers', () => {
  const text = printFunction(optimize([blockProducts, simplify], ordered('ijk')).module.functions.at(-1));
  assert.match(text, /= for (%\w+, ){8}%\w+ \(/);
  assert.is(text.match(/ splat /g).length, 4);
});

test('a product does the same in any order of its loops, at any size, wherever its matrices lie', () => {
  for (const kernel of [ordered('ijk'), ordered('kij'), ordered('jki'), summed]) {
    for (const counts of [
      [8, 8, 8],
      [11, 9, 10],
      [9, 3, 9],
    ]) {
      for (const starts of [
        [0, 300, 600],
        [0, 12, 300],
        [288, 12, 300],
        [0, 300, 5],
        [0, 0, 0],
      ])
        assert.match(assertSameOutcome(blockProducts, kernel, [...counts, 24, ...starts.map(place)])[0], /product/);
    }
  }
});

test('a nest is no product if nothing is shared between rows, or if it calls', () => {
  assertUnchanged([blockProducts], ordered('ijk', update.replace('%b, %k, %w, %j', '%b, %i, %w, %j')));
  assertUnchanged([blockProducts], ordered('ijk', `${update}; call @use %new`));
});

const sweep = (
  count,
  from,
  to,
  shift = 0,
) => `forall ${count} (%start, %length) at "t.chpl":1 { for %length independent (%k) {
  %i = add %start, %k; %j = add %i, ${shift}; %p = element 8 ${from}, %j, 1; %x = load i64 %p; %y = add %x, 1
  %q = element 8 ${to}, %i, 1; store i64 %q, %y } }`;
const renamed = (text) => text.replace(/%(start|length|[kijpxyq])\b/g, '%$12');
const sweeps = (first, second, between = '') =>
  `func @kernel(%n: i64, %m: i64, %a: ptr, %b: ptr, %c: ptr) never { ${first}; ${between}; ${renamed(second)} }`;

test('two foralls over one array become one, with each loop written once', () => {
  const { text } = optimize([fuse], sweeps(sweep('%n', '%a', '%b'), sweep('%m', '%b', '%c')));
  assert.equal(
    [/^ *forall /gm, /independent/g].map((pattern) => text.match(pattern).length),
    [1, 2],
  );
});

test('fused loops do the same when their sizes differ, their arrays overlap or a check between them fails', () => {
  const between =
    '%odd = eq %m, 7; if %odd { %first = load i64 %b; %low: i32 = wrap %first; host hostExit %low; unreachable }';
  const kernel = sweeps(sweep('%n', '%a', '%b'), sweep('%m', '%b', '%c'), between);
  for (const counts of [
    [0, 0],
    [7, 7],
    [90, 90],
    [90, 50],
    [0, 9],
  ])
    for (const third of [0, 30, 400, 800])
      assert.is(assertSameOutcome(fuse, kernel, [...counts, place(0), place(400), place(third)]).length, 1);
});

test('foralls stay apart if they meet in different iterations, share nothing, or have a call between them', () => {
  const first = sweep('%n', '%a', '%b');
  assertUnchanged([fuse], sweeps(first, sweep('%n', '%b', '%c', 1)));
  assertUnchanged([fuse], sweeps(first, sweep('%n', '%c', '%c')));
  assertUnchanged([fuse], sweeps(first, sweep('%n', '%b', '%c'), 'call @use %n'));
});

test('only a forall of short iterations has a grain', () => {
  const source = sweeps(sweep('%n', '%a', '%b'), sweep('%m', '%b', '%c').replace('store', 'call @use %x; store'));
  assert.equal(optimize([weighForalls], source).text.match(/forall %\w+( grain)?/g), ['forall %0 grain', 'forall %1']);
});

test('an array that a loop makes and ends gets a spare, and one that outlives the loop does not', () => {
  const storage = `func @take(%domain: ptr, %spare: ptr) -> ptr never takes { return %spare }
    func @drop(%storage: ptr, %spare: ptr) never drops { return }`;
  assertBecomes(
    [reuseArrays, simplify],
    `${storage}\nfunc @f(%n: i64, %d: ptr) { for %n (%i) { %s = call @take %d, 0:ptr; call @drop %s, 0:ptr } }`,
    `${storage}\nfunc @f(%n: i64, %d: ptr) { %spare = slot 8 align 8; store ptr %spare, 0:ptr
      for %n (%i) { %s = call @take %d, %spare; call @drop %s, %spare }
      %kept = load ptr %spare; %some = ne %kept, 0:ptr; if %some { call @drop %kept, 0:ptr } }`,
  );
  assertUnchanged(
    [reuseArrays],
    `${storage}\nfunc @f(%n: i64, %d: ptr) { for %n (%i) { %s = call @take %d, 0:ptr; store ptr @g, %s } }`,
  );
});

test.run();
