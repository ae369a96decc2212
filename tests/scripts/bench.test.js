import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { chart } from '../../scripts/bench/chart.js';
import { compare, readRatios, readRun } from '../../scripts/bench/compare.js';
import { KERNELS, UNTUNED, hasTwin, sizes, tinySizes } from '../../scripts/bench/suite.js';
import { markdownTable } from '../../scripts/bench/table.js';

test('a run counts only if it validates and gives its figures', () => {
  const figures = 'kernel time: 1.500000 s\npeak memory: 2048 bytes\n';
  assert.equal(readRun('a', `validates: true\n${figures}`), { seconds: 1.5, bytes: 2048 });
  assert.throws(() => readRun('a', `validates: false\n${figures}`), /does not validate/);
  assert.throws(() => readRun('a', 'validates: true\n'), /no time/);
});

test('the ratio is the median over pairs, which take turns to go first', () => {
  let order = '';
  const runner = (letter, times) => () => {
    order += letter;
    const seconds = times.shift();
    return { seconds, bytes: 100 * seconds };
  };
  assert.equal(compare({ chapel: runner('h', [2, 10, 3]), c: runner('c', [1, 2, 6]) }, 3), {
    chapel: { seconds: 3, bytes: 1000 },
    c: { seconds: 2, bytes: 600 },
    ratio: 2,
  });
  assert.is(order, 'hcchhc');
});

test('the cost of checks is paired with the run that has --fast', () => {
  const runner =
    (...times) =>
    () => ({ seconds: times.shift(), bytes: 1 });
  assert.is(compare({ checks: runner(3, 8, 9), chapel: runner(2, 8, 3), c: runner(1, 1, 1) }, 3).checks, 1.5);
});

test('the ratios that a program prints are gathered by name', () => {
  const output = (first, second) => `ratio: ${first} a zip\nratio: ${second} a slice\nvalidates: true\n`;
  assert.equal(readRatios('a', [output(1, 6), output(3, 4), output(9, 5)]), [
    { name: 'a zip', ratio: 3 },
    { name: 'a slice', ratio: 5 },
  ]);
  assert.throws(() => readRatios('a', ['ratio: 1 a zip\n']), /does not validate/);
});

const result = (name, ratio, megabytes, checks) => ({
  name,
  ratio,
  checks,
  chapel: { seconds: ratio, bytes: megabytes * 1e6 },
  c: { seconds: 1, bytes: 1000e6 },
});
const results = [result('slow', 2, 1251, 1), result('quick', 0.125, 1249, 4)];

test('the table ends in geometric means, and marks memory beyond the allowance', () => {
  assert.equal(markdownTable(results).split('\n').slice(2, 5), [
    '| slow           |    2.000 | 1.000 |       2.00 |  (!) 1251 | 1000 |          1.00 |',
    '| quick          |    0.125 | 1.000 |       0.13 |      1249 | 1000 |          4.00 |',
    '| geometric mean |          |       |       0.50 |           |      |          2.00 |',
  ]);
  assert.not.match(markdownTable(results.slice(1)), '(!)');
});

test('a kernel without a distributed form has an empty cell, and is left out of that mean', () => {
  const rows = markdownTable([
    { ...result('a', 1, 1), on: 1, distributed: 1.21 },
    { ...result('b', 1, 1), on: 4 },
  ]);
  const lastCells = (row) =>
    row
      .split('|')
      .slice(-3, -1)
      .map((cell) => cell.trim());
  assert.equal(rows.trimEnd().split('\n').toSpliced(1, 1).map(lastCells), [
    ['Unused on', 'Distributed'],
    ['1.00', '1.21'],
    ['4.00', ''],
    ['2.00', '1.21'],
  ]);
});

test('the bars of the chart grow from 1 by the logarithm of the ratio', () => {
  const bars = [...chart(results).matchAll(/<rect x="(\d+)" y="\d+" width="(\d+)" height="14" class="(\w+)"/g)];
  const [quick, slow, mean] = bars.map(([, x, width, side]) => ({ x: Number(x), width: Number(width), side }));
  assert.equal([quick.side, slow.side, mean.side], ['faster', 'slower', 'faster']);
  assert.equal([quick.x + quick.width, quick.width, mean.width], [slow.x, 3 * slow.width, slow.width]);
});

test('each kernel has a twin, and each program a tiny size with the same options', () => {
  for (const kernels of [KERNELS, UNTUNED]) assert.equal(kernels.filter(hasTwin), kernels);
  const options = (all) => Object.entries(all).map(([name, size]) => [name, Object.keys(size)]);
  assert.equal(options(tinySizes), options(sizes));
});

test.run();
