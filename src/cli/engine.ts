/** Settings of V8 for a process's first compilations, which are over before most optimizing would pay. */
import { setFlagsFromString } from 'node:v8';

type Setting = readonly [tuned: string, usual: string];

const toggled = (flag: string): Setting => [
  `--${flag}`,
  flag.startsWith('no-') ? `--${flag.slice(3)}` : `--no-${flag}`,
];
const raised = (flag: string, usual: number, tuned: number): Setting => [`--${flag}=${tuned}`, `--${flag}=${usual}`];

const common = [
  // Without inlining, the optimizer gets through the hot functions in a fraction of the time.
  toggled('no-turbo-inlining'),
  toggled('always-sparkplug'),
  // Most of what the compiler allocates early stays alive, and each collection would copy it.
  raised('semi-space-growth-factor', 2, 16),
  // Little of Binaryen ever runs.
  toggled('wasm-lazy-validation'),
];

/** The process cannot end while one of Binaryen's huge functions is being optimized. */
const lateTiering = (usual: number) => raised('wasm-tiering-budget', usual, 200_000_000);

/** By V8's major version. Any other is left alone, since V8 complains of a flag that it does not know. */
const settingsByVersion = new Map([
  [11, [...common, lateTiering(1_800_000), raised('interrupt-budget', 67_584, 150_000)]],
  [12, [...common, lateTiering(13_000_000)]],
  [13, [...common, lateTiering(13_000_000)]],
]);

/**
 * Gives the function that undoes it. V8 refuses stored bytecode, Node's own too, while a flag differs from its default,
 * so scripts are loaded and threads are started outside this time.
 */
export function tuneForColdCode(): () => void {
  const settings = settingsByVersion.get(parseInt(process.versions.v8)) ?? [];
  for (const [tuned] of settings) setFlagsFromString(tuned);
  return () => settings.forEach(([, usual]) => setFlagsFromString(usual));
}
