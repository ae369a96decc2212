// The comparisons as rows of cells, for the terminal and for Markdown.
import { FORMS, exceedsMemory, formsIn, geometricMean, median } from './compare.js';

export const MEMORY_NOTE = '(!) Peak memory is more than 10% plus 150 MB above that of C.';

export const headings = (forms) => [
  ...['Kernel', 'Chapel s', 'C s', 'Chapel / C', 'Chapel MB', 'C MB'],
  ...forms.map((form) => FORMS[form]),
];

export function cells(result, forms) {
  const { name, chapel, c, ratio } = result;
  const megabytes = ({ bytes }) => (bytes / 1e6).toFixed(0);
  return [
    ...[name, chapel.seconds.toFixed(3), c.seconds.toFixed(3), ratio.toFixed(2)],
    ...[`${exceedsMemory(result) ? '(!) ' : ''}${megabytes(chapel)}`, megabytes(c)],
    ...forms.map((form) => result[form]?.toFixed(2) ?? ''),
  ];
}

/** Each mean is over the kernels that have that form. */
export function meanCells(results, forms) {
  const mean = (key) => {
    const ratios = results.flatMap((result) => result[key] ?? []);
    return ratios.length > 0 ? geometricMean(ratios).toFixed(2) : '';
  };
  return ['geometric mean', '', '', mean('ratio'), '', '', ...forms.map(mean)];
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
  const forms = formsIn(...results);
  const table = markdown([headings(forms), ...results.map((one) => cells(one, forms)), meanCells(results, forms)]);
  return results.some(exceedsMemory) ? `${table}\n${MEMORY_NOTE}\n` : table;
}
