import { run } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compiled } from '../support/api.js';
import { randomNests } from './random-nests.js';

// For a longer search: FIRST_SEED=1 SEEDS=50 node tests/passes/random-nests.test.js
const first = Number(process.env.FIRST_SEED ?? 0);
const seeds = Number(process.env.SEEDS ?? 1);

for (let seed = first; seed < first + seeds; seed++) {
  test(`the nests of seed ${seed} print the same with all passes and with none`, async () => {
    const source = randomNests(seed, 8);
    const plain = await compiled(source, { baseline: true });
    const optimized = [await compiled(source, { fast: true }), await compiled(source)];
    for (const configs of [
      { n: 3, m: 1 },
      { n: 29, m: 29 },
      { n: 70, m: 19 },
    ]) {
      const wanted = await run(plain, { configs });
      assert.is(wanted.stderr, '');
      for (const bytes of optimized) {
        const got = await run(bytes, { configs, arguments: ['--memLeaks'] });
        assert.fixture(got.stdout + got.stderr, wanted.stdout);
      }
    }
  });
}

test.run();
