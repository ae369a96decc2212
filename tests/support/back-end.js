// Compiles IR text with the expansions alone, and runs it in this process.
import { fileURLToPath } from 'node:url';
import { binaryenScript, compileBinaryen, loadBinaryen, readBinaryen } from '../../dist/cli/split-binaryen.js';
import { emitModule } from '../../dist/emit/module.js';
import { readModule } from '../../dist/ir/reader.js';
import { verifyModule } from '../../dist/ir/verifier.js';
import { expansionPasses, runPasses } from '../../dist/passes/pipeline.js';
import { forbidSpeculation } from '../../dist/runtime/host/node-engine.js';
import { NodeHost } from '../../dist/runtime/host/node.js';
import { runProgram } from '../../dist/runtime/run.js';

const bundles = fileURLToPath(new URL('../../dist/bundle', import.meta.url));
const workerScript = `import(${JSON.stringify(new URL('../../dist/runtime/host/node-worker.js', import.meta.url))})`;

forbidSpeculation();
export const binaryen = await loadBinaryen(binaryenScript(bundles), await compileBinaryen(readBinaryen(bundles)));

/** `@print` writes an i64 on a line. The heap never reuses memory, and counts its live blocks in `@live`. */
export const prelude = `
global @used 8
global @live 8
heap @allocate @release

func @allocate(%bytes: i64) -> ptr {
  %padded = add %bytes, 15
  %size = and %padded, -16
  %before = atomic add i64 @used, %size
  %count = atomic add i64 @live, 1
  %start = host hostHeapStart
  %sum = add %start, %before
  %address: ptr = wrap %sum
  fill %address, 171:i32, %size
  return %address
}

func @release(%address: ptr) {
  %count = atomic sub i64 @live, 1
}

func @print(%value: i64) never {
  %text = slot 32
  %real: f64 = convert_s %value
  %length = host hostFormatReal %real, 102:i32, 0:i32, 0:i32, %text, 31
  %end = index 1 %text, %length
  store u8 %end, 10:i32
  %whole = add %length, 1
  host hostWrite 1:i32, %text, %whole
}
`;

export function textGlobal(name, text) {
  return `global @${name} ${Buffer.byteLength(text)} align 1 = "${Buffer.from(text).toString('hex')}"`;
}

export function compileIr(source, options = {}) {
  const module = readModule(prelude + source);
  verifyModule(module);
  runPasses(module, expansionPasses, { fast: false, verify: true });
  return emitModule(binaryen, module, { verify: true, ...options });
}

class RecordingHost extends NodeHost {
  writes = [];

  constructor(workers) {
    super(workerScript);
    this.workers = workers;
  }

  workerCount() {
    return this.workers;
  }

  write(descriptor, bytes) {
    this.writes.push({ descriptor, text: Buffer.from(bytes).toString('latin1') });
    return true;
  }
}

/** `output` is both descriptors in their order, and `errors` is standard error alone. */
export async function runBytes(bytes, { words = [], workers = 2 } = {}) {
  const host = new RecordingHost(workers);
  const status = await runProgram({ bytes, fileName: 'test.wasm', programName: 'test', arguments: words }, host);
  const textOf = (writes) => writes.map(({ text }) => text).join('');
  const output = textOf(host.writes);
  const errors = textOf(host.writes.filter(({ descriptor }) => descriptor === 2));
  return { status, output, errors, lines: output.split('\n').slice(0, -1) };
}

export function runIr(source, options = {}) {
  return runBytes(compileIr(source, options).bytes, options);
}
