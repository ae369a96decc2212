import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packComponents } from '../../dist/passes/vectors/pack-components.js';
import { vectorize, vectorizer } from '../../dist/passes/vectors/vectorize.js';
import { randomProgram } from './random-loops.js';
import { prepare } from './support.js';

// For a longer search: RANDOM_SEEDS=100-200 node tests/vectors/random.test.js
const [first, last] = (process.env.RANDOM_SEEDS ?? '2-2').split('-').map(Number);
const KERNELS = process.env.RANDOM_SEEDS ? 40 : 12;

test('random loops print the same with vectors as without', async () => {
  const remarks = [];
  for (let seed = first; seed <= last; seed++) {
    const run = prepare(randomProgram(seed, KERNELS));
    const expected = await run([]);
    assert.is(expected.lines.length, KERNELS, `seed ${seed}: ${expected.output}`);
    // A given number of lanes overrides the costs, which would leave many of these loops scalar.
    for (const lanes of [undefined, 2 << (seed % 2), 8 << (seed % 2)]) {
      const outcome = await run([lanes ? vectorizer({ lanes }) : vectorize, packComponents]).catch((error) => ({
        output: error.stack,
      }));
      assert.fixture(outcome.output, expected.output, `seed ${seed}, with ${lanes ?? 'the cheapest'} lanes`);
      remarks.push(...outcome.remarks.map(({ text }) => text));
    }
  }
  if (process.env.RANDOM_SEEDS) return;
  for (const wanted of [/^vectorized with 16/, /^vectorized.*loops inside/, /^vectorized.*overlap/]) {
    assert.ok(
      remarks.some((text) => wanted.test(text)),
      `no loop had a remark like ${wanted}`,
    );
  }
});

test.run();
