// Turns the output of benchmark runs into a comparison.

/** A failure that needs no stack trace. */
export class BenchmarkError extends Error {}

/** The kernel time and peak memory that a run printed. Throws unless it also validated. */
export function readRun(label, output) {
  const seconds = Number(/^kernel time: (\S+) s$/m.exec(output)?.[1]);
  const bytes = Number(/^peak memory: (\d+) bytes$/m.exec(output)?.[1]);
  if (!/^validates: true$/m.test(output)) throw new BenchmarkError(`${label} does not validate:\n${output}`);
  if (!(seconds > 0 && bytes > 0)) throw new BenchmarkError(`${label} gave no time or no memory:\n${output}`);
  const operations = /^operations: (\d+)$/m.exec(output)?.[1];
  return { seconds, bytes, ...(operations && { operations: Number(operations) }) };
}

/** Runs the two in turn, changing which goes first, so that a drift in the machine's speed falls on both. */
export function compare(runChapel, runC, count) {
  const pairs = Array.from({ length: count }, (_, index) =>
    index % 2 === 0 ? { chapel: runChapel(), c: runC() } : { c: runC(), chapel: runChapel() },
  );
  const summarize = (runs) => ({
    seconds: median(runs.map(({ seconds }) => seconds)),
    bytes: Math.max(...runs.map(({ bytes }) => bytes)),
  });
  return {
    chapel: summarize(pairs.map(({ chapel }) => chapel)),
    c: summarize(pairs.map(({ c }) => c)),
    ratio: median(pairs.map(({ chapel, c }) => chapel.seconds / c.seconds)),
  };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const line = (name, ...cells) => name.padEnd(20) + cells.map((cell) => cell.padStart(12)).join('');

export const heading = line('kernel', 'Chapel s', 'C s', 'ratio', 'Chapel MB', 'C MB');

export function formatRow(name, { chapel, c, ratio }) {
  const megabytes = ({ bytes }) => (bytes / 1e6).toFixed(0);
  return line(name, chapel.seconds.toFixed(3), c.seconds.toFixed(3), ratio.toFixed(2), megabytes(chapel), megabytes(c));
}

export function formatCost(name, runs) {
  const seconds = median(runs.map((run) => run.seconds));
  return `${line(name, seconds.toFixed(3))}   ${((seconds / runs[0].operations) * 1e6).toFixed(2)} µs for each operation`;
}
