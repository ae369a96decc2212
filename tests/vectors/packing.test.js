import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fuseMultiplyAdd } from '../../dist/passes/vectors/fuse-multiply-add.js';
import { packComponents } from '../../dist/passes/vectors/pack-components.js';
import { assertBecomes, assertUnchanged, optimize } from '../passes/before-after.js';

const inLoop = (body) => `func @f(%n: i64, %a: ptr, %b: ptr, %w: f64) {
  for %n (%k) { %p = element 16 %a, %k, 1; %q = element 16 %b, %k, 1; ${body} } }`;
const halves = '%p2 = offset 8 %p; %q2 = offset 8 %q';
const loads = `${halves}; %x = load f64 %p; %y = load f64 %p2; %u = load f64 %q; %v = load f64 %q2`;

test('the sum of two pairs is one addition', () => {
  assertBecomes(
    [packComponents],
    inLoop(`${loads}; %s = add %x, %u; %t = add %v, %y; store f64 %p, %s; store f64 %p2, %t`),
    inLoop('%x = load f64x2 %p; %u = load f64x2 %q; %s = add %x, %u; store f64x2 %p, %s'),
  );
});

test('a complex product takes one shuffle, and no lane is moved singly', () => {
  const { text } = optimize(
    [packComponents],
    inLoop(`${loads}; %xu = mul %x, %u; %yv = mul %y, %v; %re = sub %xu, %yv
      %xv = mul %x, %v; %yu = mul %y, %u; %im = add %xv, %yu; store f64 %p, %re; store f64 %p2, %im`),
  );
  assert.is(text.match(/shuffle/g).length, 1);
  assert.not.match(text, /replaceLane 1 %\d+, %|store f64 /);
});

test('components stay apart if a store between them may be read, or if their operations differ', () => {
  assertUnchanged(
    [packComponents],
    inLoop(`${halves}; %u = load f64 %q; %s = mul %u, %w; store f64 %p, %s
      %v = load f64 %q2; %t = mul %v, %w; store f64 %p2, %t`),
  );
  assertUnchanged(
    [packComponents],
    inLoop(`${loads}; %s = div %x, %u; %t = mul %y, %v; store f64 %p, %s; store f64 %p2, %t`),
  );
});

const fusing = {
  name: 'fuse',
  run: (module, context) => fuseMultiplyAdd.run(module, { ...context, fusesMultiplyAdd: true }),
};
const onVectors = (body) => `func @f(%a: f64x2, %b: f64x2, %c: f64x2, %n: i64) { ${body}; store f64x2 @g, %r }`;

test('a product joins the sum or difference that uses it, and only when that is asked for', () => {
  for (const [sum, fused] of [
    ['%r = add %c, %p', '%r = madd %a, %b, %c'],
    ['%r = sub %c, %p', '%r = nmadd %a, %b, %c'],
    ['%r = sub %p, %c', '%m = neg %c; %r = madd %a, %b, %m'],
    ['%q = mul %c, %c; %r = add %q, %p', '%q = mul %c, %c; %r = madd %a, %b, %q'],
  ]) {
    assertBecomes([fusing], onVectors(`%p = mul %a, %b; ${sum}`), onVectors(fused));
    assertUnchanged([fuseMultiplyAdd], onVectors(`%p = mul %a, %b; ${sum}`));
  }
});

test('a product stays if it is stored too, or is made outside the loop', () => {
  assertUnchanged([fusing], onVectors('%p = mul %a, %b; store f64x2 @h, %p; %r = add %p, %c'));
  assertUnchanged([fusing], onVectors('%p = mul %a, %b; %r = for %n, %c (%k, %s) { %t = add %s, %p; next %t }'));
});

test.run();
