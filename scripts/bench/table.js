// The comparisons as rows of cells, for the terminal and for Markdown.
import { exceedsMemory, geometricMean, median } from './compare.js';

export const MEMORY_NOTE = '(!) Peak memory is more than 10% plus 150 MB above that of C.';

export const headings = (hasChecks) => [
  ...['Kernel', 'Chapel s', 'C s', 'Chapel / C', 'Chapel MB', 'C MB'],
  ...(hasChecks ? ['Checks / fast'] : []),
];

export function cells(result) {
  const { name, chapel, c, ratio, checks } = result;
  const megabytes = ({ bytes }) => (bytes / 1e6).toFixed(0);
  return [
    ...[name, chapel.seconds.toFixed(3), c.seconds.toFixed(3), ratio.toFixed(2)],
    ...[`${exceedsMemory(result) ? '(!) ' : ''}${megabytes(chapel)}`, megabytes(c)],
    ...(checks === undefined ? [] : [checks.toFixed(2)]),
  ];
}

export function meanCells(results) {
  const mean = (key) => geometricMean(results.map((result) => result[key])).toFixed(2);
  return [
    'geometric mean',
    '',
    '',
    mean('ratio'),
    '',
    '',
    ...(results[0].checks === undefined ? [] : [mean('checks')]),
  ];
}

export const line = ([name, ...rest]) => (name.padEnd(20) + rest.map((cell) => cell.padStart(14)).join('')).trimEnd();

export function costLine(name, runs) {
  const seconds = median(runs.map((run) => run.seconds));
  return `${line([name, seconds.toFixed(3)])}   ${((seconds / runs[0].operations) * 1e6).toFixed(2)} µs for each operation`;
}

/** The first row is the heading. All columns but the first hold numbers. */
export function markdown(rows) {
  const widths = rows[0].map((_, column) => Math.max(4, ...rows.map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  const pad = (cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]));
  return [rows[0], rule, ...rows.slice(1)].map((row) => `| ${row.map(pad).join(' | ')} |\n`).join('');
}

export function markdownTable(results) {
  const table = markdown([headings(results[0].checks !== undefined), ...results.map(cells), meanCells(results)]);
  return results.some(exceedsMemory) ? `${table}\n${MEMORY_NOTE}\n` : table;
}
