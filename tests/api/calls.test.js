import { compile, load, run } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compiled, rejection } from '../support/api.js';

const LIBRARY = `use CTypes;
var calls = 0;
export proc add(a: int, b: int(8)): int { calls += 1; return a + b; }
export proc count() do return calls;
export proc greet(name: string, isLoud: bool) do return if isLoud then name.toUpper() else "hi " + name;
export proc scale(ref A: [] real, const B: [] int(32), factor: real(32)) { A = A * factor + B; }
export proc squares(n: int) { var A = [i in 1..n] i * i; return A; }
export "reverse_bytes" proc reverse(p: c_ptr(c_uchar), n: c_int, text: c_ptrConst(c_char)): c_char {
  for i in 0..<n / 2 do p[i] <=> p[n - 1 - i];
  return text[1];
}
export proc check(x: real) throws { if x < 0 then throw new Error("negative"); if x > 9 then halt("too large"); }
proc main() do writeln("main");`;

for (const fast of [false, true]) {
  test(`exported procedures take and return numbers, strings and typed arrays (fast: ${fast})`, async () => {
    const { exports, close } = await load(await compiled(LIBRARY, { fast }), { arguments: ['--memLeaks'] });
    assert.equal(await Promise.all([exports.add(1, 2), exports.add(2n ** 40n, -1), exports.count()]), [
      3,
      2 ** 40 - 1,
      2,
    ]);
    assert.equal([await exports.greet('zoë', true), await exports.greet('', false)], ['ZOË', 'hi ']);
    const A = new Float64Array(100_000).fill(2);
    await exports.scale(A, new Int32Array(100_000).fill(1), 1.5);
    assert.ok(A.every((x) => x === 4));
    assert.equal(await exports.squares(3), BigInt64Array.of(1n, 4n, 9n));
    const bytes = Uint8Array.of(9, 1, 2, 3).subarray(1);
    assert.equal([await exports.reverse_bytes(bytes, 3, 'ab'), ...bytes], [98, 3, 2, 1]);
    assert.is((await rejection(exports.check(-1))).message, 'negative');
    assert.equal(await close(), { status: 0, stdout: '', stderr: '', files: {} });
    assert.match((await rejection(exports.count())).message, 'closed');
  });
}

test('a wrong argument is refused, and a halt rejects every call', async () => {
  const bytes = await compiled(LIBRARY);
  assert.is((await run(bytes)).stdout, 'main\n');
  const { exports, close } = await load(bytes);
  const refusals = [
    [exports.add(1), /takes 2 arguments/],
    [exports.add(1, 200), /'b' of 'add' must be an integer that fits int\(8\), not 200/],
    [exports.add(0.5, 1), /'a' of 'add'/],
    [exports.scale([1], new Int32Array(1), 1), /must be a Float64Array/],
    [exports.add(2n ** 60n, 1), /cannot hold exactly/],
    [exports.check(10), /main.chpl:12: error: halt reached - too large/],
    [exports.count(), /too large/],
  ].map(async ([call, cause]) => assert.match((await rejection(call)).message, cause));
  await Promise.all(refusals);
  assert.is((await close()).status, 1);
  assert.match((await rejection(load(await compiled('writeln(1);')))).message, "no 'export proc'");
});

const CALLER = `use CTypes;
extern proc twice(x: real): real;
extern "shout" proc loud(text: string, times: c_int): string;
extern proc fill(p: c_ptr(c_int), n: c_size_t): c_ptr(c_int);
extern proc update(A: [] real, ref sum: real, name: c_ptrConst(c_char), nothing_: c_ptr(void)): bool;
writeln(+ reduce [i in 1..4] twice(i));
writeln(loud("ab", 40000).size);
var p = allocate(c_int, 3);
writeln(fill(p, 3).deref(), " ", p[2]);
deallocate(p);
var A = [1.0, 2.0], sum: real;
writeln(update(A, sum, ("x" + A.size: string).c_str(), nil), " ", A, " ", sum);`;

const externs = {
  twice: async (x) => 2 * x,
  shout: (text, times) => text.repeat(times),
  fill: (p, n) => (p.set(Int32Array.from({ length: n }, (_, i) => 7 + i)), p.subarray(1)),
  update(A, sum, name, nothing) {
    sum[0] = A.length + A[1];
    A.reverse();
    return name === 'x2' && nothing === null;
  },
};

test('extern procedures get values, and views of the memory', async () => {
  for (const fast of [false, true]) {
    const { stdout, stderr } = await run(await compiled(CALLER, { fast }), { externs, arguments: ['--memLeaks'] });
    assert.is(stdout + stderr, '20.0\n80000\n8 9\ntrue 2.0 1.0 4.0\n');
  }
});

test('an extern that is missing, throws or returns the wrong type halts at its line', async () => {
  const bytes = await compiled(CALLER);
  const cases = [
    [undefined, "is not among the option 'externs'"],
    [() => Promise.reject(new Error('no luck')), 'failed: no luck'],
    [() => 3, 'failed: its result must be a string, not 3'],
  ];
  for (const [shout, cause] of cases) {
    const { status, stderr } = await run(bytes, { externs: { ...externs, shout } });
    assert.equal([status, stderr], [1, `main.chpl:3: error: the extern procedure 'shout' ${cause}\n`]);
  }
});

test('the declarations name each procedure with its types', async () => {
  const { declarations, diagnostics } = await compile(`${CALLER}
    record R { }
    export proc odd(r: R) { }
    export proc norm(A: [] real(32), function: int) do return 1.0;`);
  assert.match(declarations, 'norm(A: Float32Array, function_: number | bigint): Promise<number>;');
  assert.match(declarations, 'fill(p: Int32Array | null, n: number): Int32Array | null | Promise<Int32Array | null>;');
  assert.equal(
    diagnostics.map(({ severity, location }) => [severity, location.line]),
    [['warning', 14]],
  );
});

test.run();
