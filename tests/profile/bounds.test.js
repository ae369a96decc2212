import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { csvCell } from '../../dist/profile/output/spreadsheets.js';
import { createTallyBuffer, GETS, TallyTable } from '../../dist/runtime/profile/tally-table.js';
import { named, profiled } from '../support/profile.js';

const key = { marker: 5, context: 0, phase: 0, isCounted: 0, to: 1 };

test('a full table of tallies gives up detail, and keeps its totals', () => {
  const table = new TallyTable(createTallyBuffer());
  for (let at = 0; at < 50_000; at++)
    table.numbers[table.rowFor({ ...key, marker: 4 * at, context: at, to: at % 2 }).row + GETS]++;
  const rows = table.read();
  const totalTo = (to) => rows.reduce((sum, row) => sum + (row.to === to ? row.gets : 0), 0);
  assert.ok(rows.length <= 8192);
  assert.equal([0, 1].map(totalTo), [25_000, 25_000]);
});

test('the sample of elements stays small and even', () => {
  const table = new TallyTable(createTallyBuffer());
  const { row } = table.rowFor(key);
  for (let element = 0; element < 4e6;) element += table.sample(row, element, 0);
  const [{ elements, weight }] = table.read();
  const inFirstQuarter = elements.filter(([index]) => index < 1e6).length * weight;
  assert.ok(elements.length < 2 ** 14);
  assert.ok(Math.abs(inFirstQuarter / 1e6 - 1) < 0.1);
});

test('more chains of calls than can be numbered lose only their outer callers', async () => {
  const levels = Array.from(
    { length: 40 },
    (_, at) => `proc f${at}(n: int): int do return if n > 0 then f${at + 1}(n) else f${at + 1}(n - 1);`,
  );
  const source = `var far = 7;\nproc f40(n: int) do return far + n;\n${levels.join('\n')}\non Locales[1] do writeln(f0(1));`;
  const { stdout, profile } = await profiled(source, { locales: 2, baseline: true });
  assert.equal([stdout, named(profile.communication.accesses, 'far').line], ['8\n', 2]);
});

test('a cell of a spreadsheet is never a formula, and keeps its commas and quotes', () => {
  const cells = ['=1+1', ' @x', '-a', 'a,"b"', 'a\nb', 'plain', -3];
  assert.equal(cells.map(csvCell), ["'=1+1", "' @x", "'-a", '"a,""b"""', '"a\nb"', 'plain', '-3']);
});

test.run();
