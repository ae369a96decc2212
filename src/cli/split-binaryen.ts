/** Loads Binaryen from the two files that scripts/build/binaryen.js writes. The halves can run on different threads. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Binaryen } from '../emit/binaryen.js';
import { isDebugging, reportLine } from './report.js';

type Factory = (hooks: {
  instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void;
  printErr(line: string): void;
}) => Promise<Binaryen>;

export function compileBinaryen(bundleFolder: string): Promise<WebAssembly.Module> {
  return WebAssembly.compile(readFileSync(join(bundleFolder, 'binaryen.wasm')));
}

export function instantiateBinaryen(bundleFolder: string, module: WebAssembly.Module): Promise<Binaryen> {
  const script = join(bundleFolder, 'binaryen.cjs');
  const { default: create } = createRequire(script)(script) as { default: Factory };
  return create({
    instantiateWasm: (imports, receive) => receive(new WebAssembly.Instance(module, imports)),
    printErr: (line) => isDebugging() && reportLine(line),
  });
}
