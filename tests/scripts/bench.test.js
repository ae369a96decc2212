import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compare, readRun } from '../../scripts/bench/compare.js';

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
  assert.equal(compare(runner('h', [2, 10, 3]), runner('c', [1, 2, 6]), 3), {
    chapel: { seconds: 3, bytes: 1000 },
    c: { seconds: 2, bytes: 600 },
    ratio: 2,
  });
  assert.is(order, 'hcchhc');
});

test.run();
