import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { vectorize } from '../../dist/passes/vectors/vectorize.js';
import { prepare } from './support.js';

const SPECIAL = [
  0,
  -0,
  1,
  -1,
  2,
  -2,
  0.5,
  3,
  -3,
  10,
  Math.E,
  Math.PI,
  Math.PI / 2,
  1e-310,
  1e-20,
  709.5,
  -744,
  -800,
  1e22,
  1e308,
  Infinity,
  -Infinity,
  NaN,
];
const literal = (x) => (Object.is(x, -0) ? '-0.0' : x.toExponential().replace('Infinity', 'inf').replace('NaN', 'nan'));
// Where C and JavaScript differ, Chapel follows C.
const power = (x, y) => (x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y);
const FUNCTIONS = { 'exp(X)': Math.exp, 'log(X)': Math.log, 'sin(X)': Math.sin, 'cos(X)': Math.cos, 'X ** Y': power };

const source = `use Math;
const special = (${SPECIAL.map(literal).join(', ')}), pairs = special.size ** 2;
var X, Y, R: [0..<pairs + 1500] real, seed = 1: uint;
proc draw() { seed = seed * 6364136223846793005 + 1442695040888963407; return (seed >> 11) * 2.0 ** -53 - 0.3; }
for i in X.domain {
  X[i] = if i < pairs then special(i % special.size) else draw() * (3.0, 40.0, 900.0, 1e6)(i % 4);
  Y[i] = if i < pairs then special(i / special.size) else draw() * 12;
}
proc show() do for (x, y, r) in zip(X, Y, R) do writeln(x.transmute(uint), " ", y.transmute(uint), " ", (if r != r then nan else r).transmute(uint));
${Object.keys(FUNCTIONS)
  .map((call) => `R = ${call}; show();`)
  .join('\n')}`;

const realOf = (bits) => new Float64Array(BigUint64Array.of(bits).buffer)[0];
const bitsOf = (real) => new BigUint64Array(Float64Array.of(real).buffer)[0];

test("Math's functions give the same bits in vectors, within one place of the engine's own", async () => {
  const runWith = prepare(source);
  const [scalar, vector] = [await runWith([]), await runWith([vectorize])];
  const calls = Object.entries(FUNCTIONS);
  const firstLine = source.split('\n').length - calls.length + 1;
  const vectorized = vector.remarks.filter(
    ({ text, position }) => position.line >= firstLine && /^vectorized/.test(text),
  );
  assert.is(new Set(vectorized.map(({ position }) => position.line)).size, calls.length);
  assert.ok(vector.output === scalar.output, 'the vector forms differ');
  scalar.lines.forEach((line, at) => {
    const [call, reference] = calls[Math.floor((at * calls.length) / scalar.lines.length)];
    const [x, y, result] = line.split(' ').map((digits) => realOf(BigInt(digits)));
    const expected = reference(x, y);
    const isExact =
      !Number.isFinite(expected) ||
      (Number.isInteger(expected) &&
        Math.abs(expected) < 1e9 &&
        at % (scalar.lines.length / calls.length) < SPECIAL.length ** 2);
    const gap = Math.abs(Number(bitsOf(result) - bitsOf(expected)));
    assert.ok(isExact ? Object.is(result, expected) : gap <= 1, `${call} of ${x}, ${y} is ${result}, not ${expected}`);
  });
});

test.run();
