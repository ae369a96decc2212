import { test } from 'uvu';
import { carryStores } from '../../dist/passes/loops/carry-stores.js';
import { hoist } from '../../dist/passes/loops/hoist.js';
import { induceAddresses } from '../../dist/passes/loops/induce-addresses.js';
import { promoteLocations } from '../../dist/passes/loops/promote-locations.js';
import { unswitch } from '../../dist/passes/loops/unswitch.js';
import { simplify } from '../../dist/passes/scalar/simplify.js';
import { assertBecomes, assertUnchanged } from './before-after.js';

const within = (body) => `func @f(%n: i64, %a: ptr, %b: ptr, %c: i32) { ${body} }`;

test('a descriptor leaves the whole nest, past a check', () => {
  const descriptor = '%o = load ptr @g; %f = field 0 "A.origin" %o; %origin = load ptr %f';
  const check = '%bad = lt_s %n, %j; if %bad { %x = load i64 @h; call @use %x; call @halt @h; unreachable }';
  const access = '%e = element 8 %origin, %i, %n, %j, 1; store ptr %e, %a';
  assertBecomes(
    [hoist],
    within(`for %n (%i) { for %n (%j) { ${check}; ${descriptor}; ${access} } }`),
    within(`${descriptor}; for %n (%i) { for %n (%j) { ${check}; ${access} } }`),
  );
});

test('a load stays with a write, a synchronization, its forall, or the test of its index', () => {
  const load = '%x = load i64 @g; call @use %x';
  assertUnchanged([hoist], within(`for %n (%k) { ${load}; store i64 @g, %k }`));
  assertUnchanged([hoist], within(`for %n { ${load}; %y = atomic load i64 @h }`));
  assertUnchanged([hoist], within(`for %n { forall %n { ${load} } }`));
  assertUnchanged([hoist], within('%e = element 8 %a, %n, 1; for %n { if %c { %x = load i64 %e; call @use %x } }'));
});

test('a division moves only with a guard, and never from under a condition', () => {
  assertBecomes(
    [hoist],
    'func @f(%n: i64, %d: i64) { for %n { %q = div_s 9, %d; call @use %q } }',
    'func @f(%n: i64, %d: i64) { %r = ne %n, 0; %s = select %r, %d, 1; %q = div_s 9, %s; for %n { call @use %q } }',
  );
  assertUnchanged([hoist], within('for %n { if %c { %q = div_s 9, %n; call @use %q } }'));
  assertUnchanged([hoist], within('for %n { call @use 1; %q = div_s 9, %n; call @use %q }'));
});

const update = '%x = load i64 @g; %y = add %x, %k; store i64 @g, %y';

test('an updated global is carried, and written back only if the loop ran', () => {
  assertBecomes(
    [simplify, promoteLocations, simplify],
    within(`for %n (%k) { ${update} }`),
    within(`%first = load i64 @g; %ran = ne %n, 0
      %last = for %n, %first (%k, %x) { %y = add %x, %k; next %y }
      if %ran { store i64 @g, %last }`),
  );
});

test('a global stays in memory if a callee can show it while halting', () => {
  assertUnchanged(
    [simplify, promoteLocations],
    `func @check(%c: i32) { if %c { %x = load i64 @g; call @use %x; call @halt @h; unreachable } }
     ${within(`for %n (%k) { ${update}; call @check %c }`)}`,
  );
});

test('an invariant condition is tested once', () => {
  assertBecomes(
    [unswitch, simplify],
    within('for %n (%k) { if %c { call @use %k } else { call @use 0 } }'),
    within('if %c { for %n (%k) { call @use %k } } else { for %n (%k) { call @use 0 } }'),
  );
});

test('a recurrence goes through a carried value, unless another store may reach it', () => {
  const recurrence = (more) =>
    within(`for %n (%k) {
      %j = add %k, 1; %from = element 8 %a, %k, 1; %to = element 8 %a, %j, 1
      %x = load f64 %from; %y = add %x, 1.0; store f64 %to, %y; ${more}
    }`);
  assertBecomes(
    [carryStores, simplify],
    recurrence(''),
    within(`%start = element 8 %a, 0, 1; %first = load f64 %start
      %last = for %n, %first (%k, %x) { %j = add %k, 1; %to = element 8 %a, %j, 1; %y = add %x, 1.0; store f64 %to, %y; next %y }`),
  );
  assertUnchanged([carryStores], recurrence('%other = element 8 %b, %k, 1; store f64 %other, 0.0'));
});

test('neighbours share a pointer that starts at the lowest of them', () => {
  assertBecomes(
    [induceAddresses, simplify],
    within(`for %n (%k) {
      %right = add %k, 1; %left = sub %k, 1
      %p = element 8 %a, %right, 1; %q = element 8 %a, %left, 1; %r = element 8 %b, %k, %n
      %x = load f64 %p; %y = load f64 %q; %z = add %x, %y; store f64 %r, %z
    }`),
    within(`%low = element 8 %a, -1, 1; %step: ptr = wrap %n; %stride = mul %step, 8:ptr; %out = element 8 %b, 0, %n
      for %n, %low, %out (%k, %q, %r) {
        %p = offset 16 %q; %x = load f64 %p; %y = load f64 %q; %z = add %x, %y; store f64 %r, %z
        %q2 = add %q, 8:ptr; %r2 = add %r, %stride; next %q2, %r2
      }`),
  );
});

test.run();
