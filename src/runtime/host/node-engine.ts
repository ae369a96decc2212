/**
 * V8's flags. Node promises nothing of a flag that is set after its start, and a wrong one aborts the process. So they are
 * set only on the versions that the tests run on, and only in a process that is the command's or a launcher's own.
 */
import { setFlagsFromString } from 'node:v8';

/** The version of V8 in each of them. Other hosts give Node's number beside an engine of their own. */
export const testedEngines = new Map([
  [20, '11.3'],
  [22, '12.4'],
  [24, '13.6'],
  [26, '14.6'],
]);

export const engineName = `Node ${process.versions.node}`;

/** Node's major version, if flags may be set on it. */
export function testedNode({ node, v8 } = process.versions): number | undefined {
  const major = parseInt(node);
  return v8.startsWith(`${testedEngines.get(major)}.`) ? major : undefined;
}

/** Does nothing on a version that is not tested. */
export function setEngineFlags(...flags: string[]): void {
  if (testedNode()) for (const flag of flags) setFlagsFromString(flag);
}

/**
 * Speculative code needs feedback from the baseline compiler's code, and V8 aborts where there is none. It also aborts if
 * this flag changes while it optimizes a function. So the flag is never set back, and a process that will run a program
 * calls this before it runs any other WebAssembly, such as Binaryen.
 */
export function forbidSpeculation(): void {
  if (testedNode() === 26) setEngineFlags('--no-wasm-deopt');
}

/** Until the returned function is called, V8 optimizes each function before its first call. */
export function skipBaselineCompiler(): () => void {
  forbidSpeculation();
  setEngineFlags('--no-liftoff');
  return () => setEngineFlags('--liftoff');
}

export function enableRelaxedSimd(): void {
  if (testedNode() === 20) setEngineFlags('--experimental-wasm-relaxed-simd');
}
