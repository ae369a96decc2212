// Compiles Chapel in this process, with a choice of passes.
import { fileURLToPath } from 'node:url';
import { FileHost } from '../../dist/cli/file-host.js';
import { runFrontEnd } from '../../dist/driver/front-end.js';
import { emitModule } from '../../dist/emit/module.js';
import { printModule } from '../../dist/ir/printer.js';
import { readModule } from '../../dist/ir/reader.js';
import { expansionPasses, optimizationPasses, runPasses } from '../../dist/passes/pipeline.js';
import { ParsedFiles } from '../../dist/syntax/parsed-files.js';
import { binaryen, runBytes } from '../support/back-end.js';

const host = new FileHost(fileURLToPath(new URL('../../dist/lib', import.meta.url)));
const passes = optimizationPasses();
const start = passes.findIndex(({ name }) => name === 'vectorize');
const VECTOR_PASSES = ['vectorize', 'pack-components'];

/** Takes the program up to the vectorizer. What it gives runs the rest, with these passes in place of the vector ones. */
export function prepare(source) {
  host.readFile = (path) => (path === 'v.chpl' ? Buffer.from(source) : undefined);
  const { module } = runFrontEnd(
    { files: ['v.chpl'], modulePaths: [], settings: new Map(), checks: false },
    host,
    new ParsedFiles(),
    () => {},
  );
  runPasses(module, passes.slice(0, start), { fast: true });
  const text = printModule(module);
  return async (vectorPasses) => {
    const copy = readModule(text);
    const remarks = runPasses(copy, vectorPasses, { fast: true, verify: true });
    const rest = passes.slice(start).filter(({ name }) => !VECTOR_PASSES.includes(name));
    runPasses(copy, [...rest, ...expansionPasses], { fast: true });
    const { bytes } = emitModule(binaryen, copy, {});
    return { remarks, bytes, ...(await runBytes(bytes)) };
  };
}
