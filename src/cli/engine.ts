/** Settings of V8 for a process's first compilations, which are over before most optimizing would pay. */
import { setEngineFlags, testedNode } from '../runtime/host/node-engine.js';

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

/** By Node's major version. */
const settingsByVersion = new Map<number | undefined, Setting[]>([
  [20, [...common, lateTiering(1_800_000), raised('interrupt-budget', 67_584, 150_000)]],
  [22, [...common, lateTiering(13_000_000)]],
  [24, [...common, lateTiering(13_000_000)]],
  [26, [...common, lateTiering(13_000_000)]],
]);

/**
 * Gives the function that undoes it. V8 refuses stored bytecode, Node's own too, while a flag differs from its default,
 * so scripts are loaded and threads are started outside this time.
 */
export function tuneForColdCode(): () => void {
  const settings = settingsByVersion.get(testedNode()) ?? [];
  setEngineFlags(...settings.map(([tuned]) => tuned));
  return () => setEngineFlags(...settings.map(([, usual]) => usual));
}
