/** The CSV files of a profile. They cover the whole run, and keep the profile's order: the largest row first. */
import type { Counts, Profile } from '../format.js';
import { describeIndices, describeLoop, describeNest, withField } from './words.js';

type Cell = string | number;

const countColumns = [
  'remote_ops',
  'gets',
  'puts',
  'atomics',
  'calls',
  'bytes',
  'local',
  'cached',
  'prefetched',
  'aggregated',
];

function countCells({
  remoteOps,
  gets,
  puts,
  atomics,
  calls,
  bytes,
  local,
  cached,
  prefetched,
  aggregated,
}: Counts): Cell[] {
  return [remoteOps, gets, puts, atomics, calls, bytes, local, cached, prefetched, aggregated];
}

/** A spreadsheet would take some beginnings for a formula, so these get an apostrophe. */
export function csvCell(cell: Cell): string {
  if (typeof cell === 'number') return String(cell);
  const text = /^\s*[=+\-@]|^[\t\r\n]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const csv = (header: readonly string[], rows: readonly (readonly Cell[])[]) =>
  [header, ...rows].map((row) => `${row.map(csvCell).join(',')}\n`).join('');

/** By file name. */
export function spreadsheetsOf({ communication, time }: Profile): Record<string, string> {
  const blame = time.blame
    .flatMap((one) => [{ ...one, field: '' }, ...one.fields.map((field) => ({ ...one, ...field }))])
    .sort((a, b) => b.seconds - a.seconds);
  return {
    'variables.csv': csv(
      ['variable', ...countColumns, 'indices', 'type', 'context', 'file', 'line'],
      communication.variables.map((one) => [
        one.variable,
        ...countCells(one),
        ...[describeIndices(one.indices), one.type, one.context, one.file, one.line],
      ]),
    ),
    'loops.csv': csv(
      ['loop', ...countColumns, 'variables', 'nest', 'file', 'line'],
      communication.loops.map((one) => [
        describeLoop(one),
        ...countCells(one),
        ...[one.variables.join(' '), describeNest(one.nest), one.file, one.line],
      ]),
    ),
    'pairs.csv': csv(
      ['from', 'to', ...countColumns],
      communication.pairs.map((one) => [one.from, one.to, ...countCells(one)]),
    ),
    'blame.csv': csv(
      ['variable', 'blame_percent', 'seconds', 'type', 'context', 'file', 'line'],
      blame.map((one) => [
        withField(one.variable, one.field),
        ...[one.percent, one.seconds, one.field ? '' : one.type, one.context, one.file, one.line],
      ]),
    ),
  };
}
