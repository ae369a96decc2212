import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fold } from '../../dist/passes/scalar/fold.js';
import { forwardConstants } from '../../dist/passes/scalar/forward-constants.js';
import { inlineSingleCalls, inlineSmall } from '../../dist/passes/scalar/inline.js';
import { localizeGlobals } from '../../dist/passes/scalar/localize-globals.js';
import { numberValues } from '../../dist/passes/scalar/number-values.js';
import { removeDeadCode } from '../../dist/passes/scalar/remove-dead-code.js';
import { removeDeadStores } from '../../dist/passes/scalar/remove-dead-stores.js';
import { removeDeadSymbols } from '../../dist/passes/scalar/remove-dead-symbols.js';
import { serializeInnerForalls } from '../../dist/passes/scalar/serialize-inner-foralls.js';
import { simplify } from '../../dist/passes/scalar/simplify.js';
import { assertBecomes, assertUnchanged, onEachFunction, optimize } from './before-after.js';

const folding = [onEachFunction(fold), onEachFunction(removeDeadCode)];

for (const [type, operation, result] of [
  ['i64', 'add 9223372036854775807, 1', '-9223372036854775808'],
  ['i32', 'shr_u -1:i32, 60:i32', '15:i32'],
  ['i32', 'rotl -2147483647:i32, 1:i32', '3:i32'],
  ['i64', 'rotr 1, 0', '1'],
  ['i64', 'clz 5', '61'],
  ['i32', 'ctz -2147483648:i32', '31:i32'],
  ['i64', 'popcnt -1', '64'],
  ['i64', 'rem_s -7, 2', '-1'],
  ['i64', 'extend_u -1:i32', '4294967295'],
  ['f32', 'add 0.1:f32, 0.2:f32', '0.3:f32'],
  ['f64', 'min 0.0, -0.0', '-0.0'],
  ['i32', 'eq nan, nan', '0:i32'],
  ['i64', 'reinterpret 1.0', '4607182418800017408'],
  ['i64', 'trunc_s -2.9', '-2'],
]) {
  test(`folds ${operation}`, () => {
    const returning = (body) => `func @f() -> ${type} { ${body} }`;
    assertBecomes(folding, returning(`%a: ${type} = ${operation}; return %a`), returning(`return ${result}`));
  });
}

test('leaves what traps, and what is not an identity on floats', () => {
  assertUnchanged(folding, 'func @f() -> i64 { %a = div_s 1, 0; return %a }');
  assertUnchanged(folding, 'func @f() -> i64 { %a = div_s -9223372036854775808, -1; return %a }');
  for (const operation of ['add %x, 0.0', 'mul %x, 0.0', 'sub %x, %x', 'div %x, 3.0']) {
    assertUnchanged(folding, `func @f(%x: f64) -> f64 { %a = ${operation}; return %a }`);
  }
});

test('constants in sums meet', () => {
  assertBecomes(
    folding,
    'func @f(%i: i64) -> i64 { %low = sub %i, 2; %high = add 2, %i; %d = sub %high, %low; %n = add %d, 1; return %n }',
    'func @f(%i: i64) -> i64 { return 5 }',
  );
});

test('a constant global is read at compile time', () => {
  assertBecomes(
    folding,
    'global @t 2 = "01ff"; func @f() -> i32 { %p = index 1 @t, 1; %a = load i8 %p; return %a }',
    'func @f() -> i32 { return -1:i32 }',
  );
});

test('an early exit becomes a select', () => {
  assertBecomes(
    folding,
    `func @f(%x: i64) -> i64 {
      %r: i64 = block ^b { %c = lt_s %x, 5; if %c { exit ^b %x }; exit 0 }
      return %r
    }`,
    'func @f(%x: i64) -> i64 { %c = lt_s %x, 5; %r = select %c, %x, 0; return %r }',
  );
});

test('a check is flattened, and not repeated', () => {
  assertBecomes(
    folding,
    `func @f(%bad: i32) {
      if %bad { call @halt @g; unreachable } else {
        call @use 1
        if %bad { call @halt @h; unreachable }
      }
    }`,
    'func @f(%bad: i32) { if %bad { call @halt @g; unreachable }; call @use 1 }',
  );
});

test('unused carried values go, and a loop that may not end stays', () => {
  assertBecomes(
    folding,
    `func @f(%n: i64) -> i64 {
      %s, %t = for %n, 0, 1 (%k, %a, %b) { %c = add %a, %k; %d = mul %b, 2; next %c, %d }
      return %s
    }`,
    'func @f(%n: i64) -> i64 { %s = for %n, 0 (%k, %a) { %c = add %a, %k; next %c }; return %s }',
  );
  assertUnchanged(folding, 'func @f(%c: i32) { loop ^l { if %c { exit ^l } } }');
});

test('slots that point to slots become carried values', () => {
  assertBecomes(
    [simplify],
    `func @f(%n: i64) -> i64 {
      %sum = slot 8; %ref = slot 4; %refs = slot 4
      store i64 %sum, 0; store ptr %ref, %sum; store ptr %refs, %ref
      for %n (%k) { %q = load ptr %refs; %p = load ptr %q; %a = load i64 %p; %b = add %a, %k; store i64 %p, %b }
      %r = load i64 %sum
      return %r
    }`,
    'func @f(%n: i64) -> i64 { %r = for %n, 0 (%k, %a) { %b = add %a, %k; next %b }; return %r }',
  );
});

test('a dead end gets its own copy of a slot', () => {
  assertBecomes(
    [simplify],
    `func @f(%bad: i32, %x: i64) -> i64 {
      %s = slot 8; store i64 %s, %x
      if %bad { call @halt %s; unreachable }
      %r = load i64 %s; return %r
    }`,
    'func @f(%bad: i32, %x: i64) -> i64 { if %bad { %s = slot 8; store i64 %s, %x; call @halt %s; unreachable }; return %x }',
  );
});

test('a slot may be read in a forall, but not written there or seen by a task', () => {
  const around = (code) => `func @f(%n: i64) { %s = slot 8; store i64 %s, %n; ${code} }`;
  const reading = '{ %a = load i64 %s; call @use %a }';
  assertBecomes([simplify], around(`forall %n ${reading}`), 'func @f(%n: i64) { forall %n { call @use %n } }');
  assertUnchanged([simplify], around('forall %n { store i64 %s, 1 }; %a = load i64 %s; call @use %a'));
  assertUnchanged([simplify], around(`task @g ${reading}`));
});

test('unrolling makes the index of a tuple constant', () => {
  assertBecomes(
    [simplify],
    `func @f(%x: i64, %y: i64) {
      %t = slot 16; %second = offset 8 %t; store i64 %t, %x; store i64 %second, %y
      for 2 (%k) { %p = index 8 %t, %k; %a = load i64 %p; call @use %a }
    }`,
    'func @f(%x: i64, %y: i64) { call @use %x; call @use %y }',
  );
});

test('a loop that is short unless it is empty is unrolled under that test', () => {
  const { text } = optimize([simplify], 'func @f(%c: i32) { %n = select %c, 0, 2; for %n (%k) { call @use %k } }');
  assert.not.match(text, 'for ');
  assert.match(text, /if %0[^]*call @use 0\s+call @use 1/);
});

test('a range around a signed index needs no such test, and one around an unsigned index does', () => {
  const around = (less) => `func @f(%i: i64) {
    %low = add %i, -1; %high = add %i, 1; %c = ${less} %high, %low; %n = select %c, 0, 3; for %n (%k) { call @use %k }
  }`;
  assertBecomes([simplify], around('lt_s'), 'func @f(%i: i64) { call @use 0; call @use 1; call @use 2 }');
  assert.match(optimize([simplify], around('lt_u')).text, 'lt_u');
});

test('what a constant global was given is known in every function, even if its address gets out', () => {
  const program = (mark, read) => `global @d 16 ${mark}
    func @start(%n: i64) { %high = offset 8 @d; store i64 @d, 7; store i64 %high, %n; store ptr @g, @d }
    func @f() { ${read}; %high = offset 8 @d; %b = load i64 %high; call @use %b }`;
  const load = '%a = load i64 @d; call @use %a';
  assertBecomes([forwardConstants], program('constant', load), program('constant', 'call @use 7'));
  assertUnchanged([forwardConstants], program('', load));
});

const nestedForalls = (more) => `func @f(%n: i64, %m: i64) {
  forall %n (%start, %count) {
    %lock = slot 4; store i32 %lock, 0:i32; ${more}
    forall %m (%first, %many) {
      %old = atomic xchg i32 %lock, 1:i32; if %old { call @use 0 }; call @use %many; atomic store i32 %lock, 0:i32
    }
  }
}`;
const busyArm = (source) =>
  /hostForallTasks([^]*?)\n {2}} else/.exec(optimize([serializeInnerForalls], source).text)[1];

test('a forall inside a large one runs in place, and needs its lock only if others can reach it', () => {
  assert.equal(busyArm(nestedForalls('')).match(/forall|atomic|call @use %?\d/g), ['forall', 'call @use %1']);
  assert.match(busyArm(nestedForalls('store ptr @g, %lock')), 'atomic xchg');
  assertUnchanged([serializeInnerForalls], nestedForalls('task @g { call @use 1 }'));
});

test("the size of a function does not stop inlining in a forall's body", () => {
  const crowded = `func @small() { ${'call @use 1;'.repeat(10)} }
    func @f(%n: i64) { ${'call @use 2;'.repeat(8000)} forall %n (%start, %count) { call @small } }`;
  assert.not.match(optimize([inlineSmall], crowded).text, '@small');
});

test("inlined code without a position takes the call's", () => {
  const { text } = optimize(
    [inlineSmall],
    `func @inner(%x: i64) always { call @use %x; call @use 2 at "m.chpl":1 }
     func @f() { call @inner 1 at "m.chpl":7 }`,
    { positions: true },
  );
  assert.is(text, 'func @f() {\n  call @use 1 at "m.chpl":7\n  call @use 2 at "m.chpl":1\n}\n');
});

const large = `func @large() { ${'call @use 1;'.repeat(40)} }`;

test('a large function is inlined only into its one caller, and never into a dead end', () => {
  const passes = [inlineSmall, inlineSingleCalls];
  assert.not.match(optimize(passes, `${large}; func @f() { call @large }`).text, '@large');
  assertUnchanged(passes, `${large}; func @f() { call @large; call @large }`);
  assertUnchanged(passes, `${large}; func @f(%bad: i32) { if %bad { call @large; call @halt @g; unreachable } }`);
});

test('inlining yields to recursion', () => {
  assertUnchanged([inlineSmall], 'func @f(%c: i32) always { if %c { call @f 0:i32 } }');
  assertUnchanged(
    [inlineSmall, inlineSingleCalls],
    `func @frame() { %s = slot 4096; host hostWrite 1:i32, %s, 1; ${'call @use 1;'.repeat(4)} }
     func @f(%c: i32) { call @frame; if %c { call @f 0:i32 } }`,
  );
});

test('what follows a call that cannot return goes', () => {
  assertBecomes([inlineSmall], 'func @f() { call @halt @g; call @use 1 }', 'func @f() { call @halt @g; unreachable }');
});

test('a load is known across writes that cannot reach it', () => {
  const between = (code, result) => `func @f(%o: ptr, %p: ptr, %bad: i32) -> i64 {
    %n = field 0 "C.n" %o; store i64 %n, 7; ${code}; ${result}
  }`;
  const loading = '%r = load i64 %n; return %r';
  for (const code of [
    '%e = element 8 %p, 1, 1; store i64 %e, 0',
    '%m = field 0 "D.m" %p; store i64 %m, 0',
    'store i64 %p, 0',
    'call @use 1',
    'if %bad { fill %p, 0:i32, 8; call @halt @g; unreachable }',
  ]) {
    assertBecomes([numberValues], between(code, loading), between(code, 'return 7'));
  }
  for (const code of [
    '%m = field 0 "C.n" %p; store i64 %m, 0',
    'store ptr @g, %n; store i64 %p, 0',
    'fill %p, 0:i32, 8',
    'atomic store i64 @g, 1',
    'if %bad { store i64 %n, 0 }',
  ]) {
    assertUnchanged([numberValues], between(code, loading));
  }
});

test('a global of the entry alone becomes a value', () => {
  assertBecomes(
    [localizeGlobals, simplify],
    'func @f() { %a = load i64 @g; call @use %a; store i64 @g, 4; forall 9 { %b = load i64 @g; call @use %b } }',
    'func @f() { call @use 0; forall 9 { call @use 4 } }',
  );
  assertUnchanged([localizeGlobals], 'func @f() { store i64 @g, 4; task @h { %b = load i64 @g; call @use %b } }');
});

test('stores that nothing reads go, and then their globals', () => {
  const { module, text } = optimize(
    [removeDeadStores, simplify, removeDeadSymbols],
    'func @f() { store i64 @g, 1; store i64 @h, 2; call @halt @h; unreachable }',
  );
  assert.not.match(text, '@g');
  assert.equal(
    [...module.functions, ...module.globals].map(({ name }) => name),
    ['halt', 'f', 'h'],
  );
});

test.run();
