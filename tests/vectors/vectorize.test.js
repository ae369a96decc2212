import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { simplify } from '../../dist/passes/scalar/simplify.js';
import { vectorize, vectorizer } from '../../dist/passes/vectors/vectorize.js';
import { optimize } from '../passes/before-after.js';

/** `%p` is element k of a, and `%q` that of b. The carried value is `%s`. */
function vectorized(body, { promises = 'independent', size = 8, carried = '', lanes } = {}) {
  const result = carried && '%r = ';
  const loop = `${result}for %n${carried && `, ${carried}`} ${promises} (%k${carried && ', %s'}) at "v.chpl":1`;
  const keep = carried && `store ${/:(\w+)$/.exec(carried)?.[1] ?? (carried.includes('.') ? 'f64' : 'i64')} @g, %r`;
  const source = `func @f(%n: i64, %a: ptr, %b: ptr, %c: ptr) {
    ${loop} { %p = element ${size} %a, %k, 1; %q = element ${size} %b, %k, 1; ${body} }; ${keep} }`;
  const { remarks, text } = optimize([lanes ? vectorizer({ lanes }) : vectorize, simplify], source);
  // The scalar loop comes last.
  return { remark: remarks[0], text: text.slice(0, text.search(/\n {2}(%\d+ = )?for /)) };
}

const serial = { promises: '' };
const sum = { promises: 'reorders', carried: '0.0' };
const copyTo = (array, shift) =>
  `%x = load f64 %p; %j = add %k, ${shift}; %to = element 8 ${array}, %j, 1; store f64 %to, %x`;
function sumOfNeighbours(count) {
  const term = (i) =>
    `%j${i} = add %k, ${i}; %e${i} = element 8 %a, %j${i}, 1; %x${i} = load f64 %e${i}; %s${i} = add %s${i - 1}, %x${i}`;
  const terms = Array.from({ length: count - 1 }, (_, at) => term(at + 1));
  return `%s0 = load f64 %p; ${terms.join('; ')}; store f64 %q, %s${count - 1}`;
}
const positive = '%x = load f64 %p; %t = lt 0.0, %x';
const innerSum = `%z = for %n, 0.0 (%j, %u) { %e = element 8 %c, %j, 1; %y = load f64 %e; %d = mul %x, %y; %v = add %u, %d; next %v }`;
const halving = `%x = load f64 %p; %m: i64 = loop ^l %x, 0 (%y, %i) {
  %done = lt %y, 1.0; if %done { exit ^l %i }; %w = mul %y, %y; %h = sub %w, %x; %i2 = add %i, 1; next %h, %i2 }
  store i64 %q, %m`;

// Each row has the remark, what the vector loop must hold, and what it must not.
for (const [name, body, options, remark, wanted = [], unwanted = []] of [
  ['an independent loop', copyTo('%b', 0), {}, /^vectorized with 4 lanes$/, ['load f64x2', 'store f64x2']],
  ['more loads than two vectors each have registers for', sumOfNeighbours(7), {}, /^vectorized with 2 lanes$/],
  ['a serial loop over two arrays', copyTo('%b', 0), serial, /after a test/],
  ['a store behind the load', copyTo('%a', -1), serial, /^vectorized with 4 lanes$/],
  ['a store one vector ahead', copyTo('%a', 2), serial, /^vectorized with 2 lanes$/],
  ['a store just ahead', copyTo('%a', 1), serial, /^not .* from the one before/],
  ['a sum', '%x = load f64 %p; %t = add %s, %x; next %t', sum, /^vectorized/],
  ['a serial sum of reals', '%x = load f64 %p; %t = add %s, %x; next %t', { ...sum, ...serial }, /^not .* order/],
  ['a serial maximum', '%x = load f64 %p; %t = max %s, %x; next %t', { ...sum, ...serial }, /^vectorized/],
  ['a running sum', '%x = load f64 %p; %t = add %s, %x; store f64 %p, %t; next %t', sum, /^not .* before/],
  ['a call of the host', '%x = load f64 %p; %y = host hostTan %x; store f64 %p, %y', {}, /too few/],
  ['a loop with vectors', '%x = load f64x2 %p; store f64x2 %q, %x', {}, /already uses vectors/],
  ['a check', `${positive}; if %t { call @halt %p; unreachable }; store f64 %q, %x`, {}, /can halt/],
  [
    'stores in both arms',
    `${positive}; if %t { store f64 %q, %x } else { store f64 %q, 1.0 }`,
    {},
    /^vec/,
    ['select', 'store f64x2'],
    ['bitmask'],
  ],
  ['a store in one arm', `${positive}; if %t { store f64 %q, %x }`, { lanes: 2 }, /^vec/, ['bitmask', 'store f64 ']],
  [
    'a load in one arm',
    `${positive}; %y: f64 = if %t { %z = load f64 %q; exit %z } else { exit %x }; store f64 %p, %y`,
    {},
    /^vec/,
    ['hostHeapEnd'],
  ],
  [
    'a division in one arm',
    '%x = load i64 %p; %t = lt_s 0, %x; %y: i64 = if %t { %z = div_s 9, %x; exit %z } else { exit 0 }; store i64 %p, %y',
    { lanes: 2 },
    /^vec/,
    [/= select .*\n(.*\n)*.* = div_s/],
  ],
  [
    'a conditional count',
    `${positive}; %u = add %s, 1; %v = select %t, %u, %s; next %v`,
    { carried: '0' },
    /^vec/,
    ['i64x2'],
  ],
  ['an inner sum', `%x = load f64 %p; ${innerSum}; store f64 %q, %z`, {}, /with the loops inside/, ['splat']],
  [
    'an inner sum in a serial loop',
    `%x = load f64 %p; ${innerSum}; store f64 %q, %z`,
    serial,
    /inside it, after a test/,
  ],
  ['an inner loop that each lane leaves in its own time', halving, {}, /with the loops inside/, ['any_true']],
  [
    'the mean of bytes, taken in 64 bits',
    `%x = load u8 %p; %y = load u8 %q; %u: i64 = extend_u %x; %v: i64 = extend_u %y
     %w = add %u, %v; %h = div_s %w, 2; %z: i32 = wrap %h; store u8 %p, %z`,
    { size: 1 },
    /^vectorized with 16/,
    ['i16x8', 'store i8x16'],
    ['i32x4', 'i64x2'],
  ],
  [
    'a sum of bytes in 64 bits',
    '%x = load u8 %p; %u: i64 = extend_u %x; %t = add %s, %u; next %t',
    { size: 1, carried: '0' },
    /^vectorized with 16/,
    ['extadd_pairwise_u'],
  ],
  [
    'a conjunction that stops loading',
    '%t: i32 = if %s { %x = load u8 %p; exit %x } else { exit 0:i32 }; next %t',
    { size: 1, carried: '1:i32' },
    /^vectorized with 16/,
  ],
  [
    'a product of complex numbers',
    `%p2 = offset 4 %p; %q2 = offset 4 %q; %x = load f32 %p; %y = load f32 %p2; %u = load f32 %q; %v = load f32 %q2
     %xu = mul %x, %u; %yv = mul %y, %v; %xv = mul %x, %v; %yu = mul %y, %u; %re = sub %xu, %yv; %im = add %xv, %yu
     store f32 %p, %re; store f32 %p2, %im`,
    {},
    /^vec/,
    ['shuffle (0, 2, 4, 6)', 'shuffle (0, 4, 1, 5)'],
    ['store f32 '],
  ],
  ['one field of two', '%x = load f32 %p; %y = sqrt %x; store f32 %p, %y', {}, /^vec/, ['store f32 '], ['store f32x4']],
  [
    'a scattered copy',
    '%i = load i64 %p; %e = element 8 %c, %i, 1; %x = load f64 %e; %f = element 8 %b, %i, 1; store f64 %f, %x',
    {},
    /too few/,
  ],
]) {
  test(`the vectorizer on ${name}`, () => {
    const outcome = vectorized(body, options);
    assert.match(outcome.remark, remark);
    for (const piece of wanted) assert.match(outcome.text, piece);
    for (const piece of unwanted) assert.not.match(outcome.text, piece);
  });
}

test.run();
