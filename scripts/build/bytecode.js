// Stores V8's bytecode beside the large bundles, for src/cli/scripts.ts to load.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { bytecodeHeader, bytecodePath, compileScript, storedBytecode } from '../../dist/cli/scripts.js';
import { setEngineFlags } from '../../dist/runtime/host/node-engine.js';
import { writeIfChanged } from './write.js';

export function buildBytecode() {
  for (const name of ['command', 'compiler', 'binaryen']) {
    const path = resolve(`dist/bundle/${name}.cjs`);
    const source = readFileSync(path, 'utf8');
    if (storedBytecode(path, source)) continue;
    // V8 takes bytecode only under the flags with which it was stored, so the flag is set back first.
    setEngineFlags('--no-lazy');
    const script = compileScript(path, source);
    setEngineFlags('--lazy');
    writeIfChanged(bytecodePath(path), Buffer.concat([bytecodeHeader(source), script.createCachedData()]));
  }
}
