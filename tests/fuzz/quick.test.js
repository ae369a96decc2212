// A short run of each fuzzer, from fixed seeds. `npm run fuzz` runs one for long.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { targets, trial } from '../../scripts/fuzz/targets.js';

const runs = [
  ['parser', 600, ['accepted', 'refused']],
  ['compiler', 40, ['accepted', 'refused']],
  ['frames', 20_000, ['accepted', 'refused']],
  ['programs', 3, ['agreed']],
];

for (const [name, count, outcomes] of runs) {
  test(`${count} inputs of the target ${name} show no fault`, async () => {
    const target = await targets[name]();
    const seen = new Set();
    for (let seed = 0; seed < count; seed++) {
      const { outcome, fault } = await trial(target, seed);
      assert.not(fault, `npm run fuzz -- ${name} --from ${seed} --minutes 0\n${fault?.stack}`);
      seen.add(outcome);
    }
    assert.equal([...seen].sort(), outcomes);
  });
}

test.run();
