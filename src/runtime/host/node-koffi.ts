/** What is used of koffi, the bridge to C libraries, which need not be installed when this is compiled. */
import { createRequire } from 'node:module';

export type NativeFunction = (...operands: unknown[]) => number;

export interface NativeLibrary {
  func(prototype: string): NativeFunction;
  symbol(name: string, type: string): unknown;
}

export interface Koffi {
  load(path: string | null, options?: { global: boolean }): NativeLibrary;
  errno(): number;
}

export function loadKoffi(path: string): Koffi {
  return createRequire(process.execPath)(path);
}
