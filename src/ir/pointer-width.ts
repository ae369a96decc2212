/**
 * The width of `ptr` in the module that is being worked on. Nearly every analysis needs it, and each stage of a
 * compilation is synchronous, so a stage sets it around its work instead of passing it to each builder.
 */
import { addressings, type Addressing } from '../abi/layout.js';

let current: Addressing = addressings.memory32;

export const addressing = (): Addressing => current;

export function withPointersOf<T>(module: { readonly isMemory64?: boolean }, work: () => T): T {
  const outer = current;
  current = module.isMemory64 ? addressings.memory64 : addressings.memory32;
  try {
    return work();
  } finally {
    current = outer;
  }
}
