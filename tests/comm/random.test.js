import { run } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compiled } from '../support/api.js';
import { randomLoops } from './random-loops.js';

// For a longer search: FIRST_SEED=2 SEEDS=30 node tests/comm/random.test.js
const first = Number(process.env.FIRST_SEED ?? 0);
const seeds = Number(process.env.SEEDS ?? 2);

const settings = [
  { locales: 4, threads: 1, configs: { n: 1000, m: 20, low: 0 } },
  { locales: 3, threads: 2, configs: { n: 20_000, m: 130, low: -5 } },
  { locales: 5, threads: 1, configs: { n: 3, m: 2, low: 1 } },
];

for (let seed = first; seed < first + seeds; seed++) {
  test(`the loops of seed ${seed} give the same with the passes and the cache as without`, async () => {
    const source = randomLoops(seed, 26);
    const plain = await compiled(source, { fast: true, commOpts: false, cacheRemote: false });
    const optimized = await compiled(source, { fast: seed % 2 === 0, cacheRemote: seed % 3 !== 1 });
    for (const options of settings) {
      const [wanted, got] = [
        await run(plain, options),
        await run(optimized, { ...options, arguments: ['--memLeaks'] }),
      ];
      assert.is(wanted.stderr, '');
      assert.fixture(got.stdout + got.stderr, wanted.stdout);
    }
  });
}

test.run();
