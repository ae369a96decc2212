// Each target makes an input from a source of choices, and checks it. A check throws at a fault.
import { framesTarget } from './frames.js';
import { programsTarget } from './programs.js';
import { Random } from './random.js';
import { compilerTarget, parserTarget } from './sources.js';

export const targets = {
  parser: parserTarget,
  compiler: compilerTarget,
  frames: framesTarget,
  programs: programsTarget,
};

const HANG_MILLISECONDS = 120_000;

/** One input, which its seed alone decides. */
export async function trial(target, seed) {
  const random = new Random(seed);
  const input = target.make(random);
  let timer;
  const hang = new Promise((_, reject) => (timer = setTimeout(() => reject(new Error('it hangs')), HANG_MILLISECONDS)));
  try {
    return { input, outcome: await Promise.race([target.check(input, random), hang]) };
  } catch (fault) {
    return { input, outcome: 'faults', fault };
  } finally {
    clearTimeout(timer);
  }
}
