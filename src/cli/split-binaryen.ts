/** Loads Binaryen from the two files that scripts/build/binaryen.js writes. The halves can run on different threads. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { instantiateBinaryen, type Binaryen, type BinaryenFactory } from '../emit/binaryen.js';
import { isDebugging, reportLine } from './report.js';
import { runScript } from './scripts.js';

export async function compileBinaryen(bundleFolder: string): Promise<WebAssembly.Module> {
  return WebAssembly.compile(readFileSync(join(bundleFolder, 'binaryen.wasm')));
}

export function binaryenScript(bundleFolder: string): BinaryenFactory {
  return (runScript(join(bundleFolder, 'binaryen.cjs')) as { default: BinaryenFactory }).default;
}

export function loadBinaryen(script: BinaryenFactory, module: WebAssembly.Module): Promise<Binaryen> {
  return instantiateBinaryen(script, module, (line) => isDebugging() && reportLine(line));
}
