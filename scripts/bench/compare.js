// Turns the output of benchmark runs into a comparison.

/** A failure that needs no stack trace. */
export class BenchmarkError extends Error {}

export function requireValid(label, output) {
  if (!/^validates: true$/m.test(output)) throw new BenchmarkError(`${label} does not validate:\n${output}`);
}

/** The kernel time and peak memory that a run printed. Throws unless it also validated. */
export function readRun(label, output) {
  const seconds = Number(/^kernel time: (\S+) s$/m.exec(output)?.[1]);
  const bytes = Number(/^peak memory: (\d+) bytes$/m.exec(output)?.[1]);
  requireValid(label, output);
  if (!(seconds > 0 && bytes > 0)) throw new BenchmarkError(`${label} gave no time or no memory:\n${output}`);
  const operations = /^operations: (\d+)$/m.exec(output)?.[1];
  return { seconds, bytes, ...(operations && { operations: Number(operations) }) };
}

/** The median of each ratio that the runs of a program printed. */
export function readRatios(label, outputs) {
  const samples = new Map();
  for (const output of outputs) {
    requireValid(label, output);
    for (const [, ratio, name] of output.matchAll(/^ratio: (\S+) (.+)$/gm)) {
      samples.set(name, [...(samples.get(name) ?? []), Number(ratio)]);
    }
  }
  return [...samples].map(([name, ratios]) => ({ name, ratio: median(ratios) }));
}

/** Other forms of a Chapel program, which are timed against the plain one with --fast, and their headings. */
export const FORMS = { on: 'Unused on', distributed: 'Distributed', checks: 'Checks / fast' };

export const formsIn = (...records) => Object.keys(FORMS).filter((form) => records.some((one) => one[form]));

/**
 * Runs the versions in turn, forwards and then backwards, so that a drift in the machine's speed falls on all.
 * `runners` has `chapel` and `c`, and may have any of the other forms.
 */
export function compare(runners, count) {
  const versions = Object.keys(runners);
  const rounds = Array.from({ length: count }, (_, index) =>
    Object.fromEntries((index % 2 === 0 ? versions : versions.toReversed()).map((key) => [key, runners[key]()])),
  );
  const summarize = (version) => ({
    seconds: median(rounds.map((round) => round[version].seconds)),
    bytes: Math.max(...rounds.map((round) => round[version].bytes)),
  });
  const ratio = (over, under) => median(rounds.map((round) => round[over].seconds / round[under].seconds));
  return {
    chapel: summarize('chapel'),
    c: summarize('c'),
    ratio: ratio('chapel', 'c'),
    ...Object.fromEntries(formsIn(runners).map((form) => [form, ratio(form, 'chapel')])),
  };
}

/** The allowance is a tenth more than C takes, and 150 MB for Node. */
export const exceedsMemory = ({ chapel, c }) => chapel.bytes > 1.1 * c.bytes + 150e6;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
