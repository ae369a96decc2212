/** Loads Binaryen from the two files that scripts/build/binaryen.js writes. The halves can run on different threads. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { instantiateBinaryen, type Binaryen, type BinaryenFactory } from '../emit/binaryen.js';
import { isDebugging, reportLine } from './report.js';

export function compileBinaryen(bundleFolder: string): Promise<WebAssembly.Module> {
  return WebAssembly.compile(readFileSync(join(bundleFolder, 'binaryen.wasm')));
}

export function loadBinaryen(bundleFolder: string, module: WebAssembly.Module): Promise<Binaryen> {
  const script = join(bundleFolder, 'binaryen.cjs');
  const { default: create } = createRequire(script)(script) as { default: BinaryenFactory };
  return instantiateBinaryen(create, module, (line) => isDebugging() && reportLine(line));
}
