// Tries one input after another on a target, and keeps each that shows a fault.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Argument, program } from 'commander';
import { targets, trial } from './fuzz/targets.js';

program
  .name('npm run fuzz --')
  .addArgument(new Argument('<target>').choices(Object.keys(targets)))
  .option('--minutes <count>', 'how long to go on', Number, 20)
  .option('--from <seed>', 'the seed of the first input', Number, 1000)
  .option('--seeds <folders...>', 'mutate the programs of these folders')
  .option('--out <folder>', 'where the inputs with faults go', 'fuzz-faults')
  .parse();
const { minutes, from, out, seeds } = program.opts();
if (!(minutes >= 0) || !Number.isInteger(from)) program.error('error: --minutes and --from take numbers');

const [name] = program.args;
const target = await targets[name]({ seeds });
const counts = { faults: 0 };
const end = Date.now() + 60_000 * minutes;
let seed = from;
let hasHung = false;
do {
  const { input, outcome, fault } = await trial(target, seed);
  counts[outcome] = (counts[outcome] ?? 0) + 1;
  if (fault) {
    const path = join(out, `${name}_${seed}.${name === 'frames' ? 'bin' : 'chpl'}`);
    mkdirSync(out, { recursive: true });
    writeFileSync(path, input);
    console.log(`${path}: ${fault.message}`);
    hasHung = fault.message === 'it hangs';
  }
  seed++;
} while (Date.now() < end && !hasHung);
console.log(`${name}: ${seed - from} inputs from seed ${from}: ${JSON.stringify(counts)}`);
process.exit(counts.faults > 0 ? 1 : 0);
