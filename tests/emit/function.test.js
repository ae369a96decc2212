import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compileIr, runIr } from '../support/back-end.js';
import { randomBody, randomPrelude, seededRandom } from './random-programs.js';

test('random programs compute what their meaning does', async () => {
  const random = seededRandom(1);
  const bodies = Array.from({ length: 60 }, () => randomBody(random, { suspends: false }));
  const expected = [];
  for (const { run } of bodies) run(7, -2, (value) => expected.push(String(value)));
  const functions = bodies.map(({ ir }, at) => `func @f${at}(%a: i32, %b: i32) {\n${ir}\n}\n`);
  const calls = bodies.map((_, at) => `call @f${at} 7:i32, -2:i32\n`);
  const { lines } = await runIr(`${randomPrelude}${functions.join('')}func @main() {\n${calls.join('')}}`);
  assert.ok(expected.length > 200);
  assert.equal(lines, expected);
});

test('a check branches on each of its tests', () => {
  const { text } = compileIr(
    `global @cell 8
     func @main() {
       %i = load i64 @cell
       %above = le_s 1, %i
       %below = le_s %i, 9
       %within = and %above, %below
       %outside = eqz %within
       if %outside {
         unreachable
       }
     }`,
    { text: true },
  );
  assert.is(text.match(/br_if/g).length, 2);
  assert.not.match(text, 'i32.and');
});

test('a function has a frame only if it has slots, and an offset is part of its load', () => {
  const { text } = compileIr(
    `global @cell 32
     func @main() {
       %a = load ptr @cell
       %b = offset 24 %a
       %c = load i64 %b
       store i64 @cell, %c
     }`,
    { text: true },
  );
  assert.match(text, 'i64.load offset=24');
  assert.not.match(text, /global\.set|local\.set/);
});

test('addresses work above 2 GiB, and from an origin that wraps', async () => {
  const { lines } = await runIr(`func @main() {
    %end = host hostHeapEnd
    %near = sub %end, 64
    %high: ptr = wrap %near
    %above = offset 32 %high
    %back = offset -8 %above
    store i64 %back, 41
    %origin = index 8 %high, 1000003
    %at = element 8 %origin, -500000, 2
    %value = load i64 %at
    call @print %value
    %length = host hostFormatReal 2.5, 103:i32, 6:i32, 0:i32, %high, 8
    %newline = offset 3 %high
    store u8 %newline, 10:i32
    host hostWrite 1:i32, %high, 4
  }`);
  assert.equal(lines, ['41', '2.5']);
});

test('narrow accesses, atomics and conversions', async () => {
  const { lines } = await runIr(`${randomPrelude} func @main() {
    %s = slot 8
    store i64 %s, -2
    %a = load i8 %s
    call @show %a
    %b = load u16 %s
    call @show %b
    %c = atomic add u8 %s, 3:i32
    call @show %c
    %d = atomic cmpxchg u16 %s, 65281:i32, 9:i32
    %e = atomic load u16 %s
    call @show %e
    %f: i32 = trunc_s 1e30
    call @show %f
    %g: i64 = reinterpret 5e-324
    call @print %g
    %h: f32 = convert_u -1:i32
    %i: f64 = promote %h
    %j: i64 = trunc_u %i
    call @print %j
  }`);
  assert.equal(lines, ['-2', '65534', '254', '9', '2147483647', '1', '4294967296']);
});

test('vectors', async () => {
  const { lines } = await runIr(`func @main() {
    %s = slot 16
    %ones: f64x2 = splat 1.0
    %pair = replaceLane 1 %ones, 5.0
    %turned = shuffle (1, 2) %pair, %pair
    %less = lt %pair, %turned
    %product = mul %turned, %turned
    %chosen = select %less, %product, %pair
    store f64x2 %s, %chosen
    %again = load f64x2 %s
    %first = extractLane 0 %again
    %second = extractLane 1 %again
    %difference = sub %first, %second
    %whole: i64 = trunc_s %difference
    call @print %whole
  }`);
  assert.equal(lines, ['20']);
});

test('a long chain of single uses does not nest without limit', async () => {
  const { lines } = await runIr(
    `func @main() {\n%x = load i64 @live\n${'%x = add %x, 1\n'.repeat(20000)}call @print %x\n}`,
  );
  assert.equal(lines, ['20000']);
});

test.run();
