import { compile, run } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Reader } from '../../dist/runtime/instructions.js';
import { sectionKinds, sectionsOf } from '../../dist/runtime/sections.js';
import { binaryen, runBytes } from '../support/back-end.js';

/** The API enables nothing, and this hides relaxed SIMD from it on an engine that has it. */
async function runWithoutRelaxedSimd(bytes, options) {
  const { validate } = WebAssembly;
  WebAssembly.validate = (probe) => !Buffer.from(probe).includes('fd8502', 'hex') && validate(probe);
  try {
    return await run(bytes, options);
  } finally {
    WebAssembly.validate = validate;
  }
}

const EVERY_FORM = `config const e = 2.0 ** -30, n = 64;
proc check(type t) {
  var A: [1..n] t = [i in 1..n] i: t, B = A * A + 3, C = 5 - A * B;
  writeln((+ reduce B): int, " ", C[2]: int, " ", C[n]: int);
}
proc fail(depth: int) { if depth == 0 then halt("enough"); else fail(depth - 1); writeln(depth); }
check(real);
check(real(32));
var A: [1..n] real = 1 + e;
A = 1 - A * (1 - e);
writeln(A[1] / e / e);
fail(n / 32);`;

const { bytes, wat } = await compile(EVERY_FORM, { fast: true, fma: true, wat: true });
const EXACT = '89632 -9 -262331\n'.repeat(2);

test('with fma a product is not rounded before it is added', async () => {
  for (const form of ['f64x2.relaxed_madd', 'f64x2.relaxed_nmadd', 'f32x4.relaxed_madd', 'f32x4.relaxed_nmadd'])
    assert.match(wat, form);
  // A processor without the instruction may round twice.
  assert.match((await runBytes(bytes)).output, new RegExp(`^${EXACT}[01]\\.0\\n`));
});

test('an engine without relaxed SIMD rounds twice, and a halt still names its calls', async () => {
  const { stdout, stderr } = await runWithoutRelaxedSimd(bytes);
  assert.is(stdout, `${EXACT}0.0\n`);
  assert.match(stderr, "main.chpl:12: note: 'fail' was called here");
  assert.is(stderr, (await runBytes(bytes)).errors);
});

test('a damaged module is refused there too', async () => {
  const { start } = sectionsOf(bytes).find(({ kind }) => kind === sectionKinds.code);
  for (const offset of [0, 1, 3, 40]) {
    const { status, stderr } = await runWithoutRelaxedSimd(
      bytes.slice().fill(0xff, start + offset, start + offset + 200),
    );
    assert.equal([status, /^error: .* damaged.*\n$/.test(stderr)], [1, true], stderr);
  }
});

test('the reader steps over each kind of immediate', () => {
  const instructions = [
    'i32.const 70000',
    'i64.const -9000000000000',
    'f32.const 1.5',
    'f64.const 1.5',
    'v128.const i32x4 0x0287fd 1 2 3',
    'i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 31',
    'i8x16.extract_lane_s 11',
    'v128.load offset=70000',
    'v128.load64_lane offset=70000 1',
    'v128.load64_zero offset=70000',
    'i64.atomic.rmw.cmpxchg offset=70000',
    'atomic.fence',
    'memory.copy',
    'memory.fill',
    'i32.trunc_sat_f32_s',
  ];
  const operands = {
    'i8x16.shuffle': 'vv',
    'i8x16.extract_lane_s': 'v',
    'v128.load': 'i',
    'v128.load64_lane': 'iv',
    'v128.load64_zero': 'i',
    'i64.atomic.rmw.cmpxchg': 'ill',
    'memory.copy': 'iii',
    'memory.fill': 'iii',
    'i32.trunc_sat_f32_s': 'f',
  };
  for (const instruction of instructions) {
    const [name] = instruction.split(' ');
    const gets = [...(operands[name] ?? '')].map((local) => `local.get $${local}`);
    const steps = [...gets, instruction, ...(/^(memory|atomic)/.test(name) ? [] : ['drop'])];
    const formals = '(param $i i32) (param $l i64) (param $f f32) (param $v v128)';
    const module = binaryen.parseText(`(module (memory 1 1 shared) (func ${formals} ${steps.join(' ')}))`);
    module.setFeatures(binaryen.Features.All);
    const binary = module.emitBinary();
    const { start, end } = sectionsOf(binary).find(({ kind }) => kind === sectionKinds.code);
    // Before the instructions are the count of functions, the size, and the count of locals. `end` follows them.
    const reader = new Reader(binary, start + 3);
    for (let left = steps.length + 1; left > 0; left--) reader.instruction();
    assert.is(reader.at, end, instruction);
  }
});

test.run();
