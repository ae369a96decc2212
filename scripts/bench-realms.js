// Measures a bulk copy to a joined process against a bare ws connection, on the loopback address.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { program } from 'commander';
import { median, requireValid } from './bench/compare.js';
import { execute } from './bench/execute.js';
import { inScratchFolder } from './bench/folder.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

program
  .name('npm run bench:realms --')
  .description('Prints the median bandwidths of Chapel and of ws alone, and the median of their paired ratios.')
  .option('--runs <count>', 'how many times to run each pair', '5')
  .parse();
const runs = Number(program.opts().runs);
if (!Number.isInteger(runs) || runs < 1) program.error('error: --runs takes a positive integer');

const BYTES = 32e6;
const ITERATIONS = 30;
/** The twin is timed with messages of each size, and the best counts. */
const PIECES = [1 << 16, 1 << 19, 1 << 22];

function rateIn(label, output) {
  requireValid(label, output);
  return (BYTES * ITERATIONS) / Number(/^kernel time: (\S+) s$/m.exec(output)[1]) / 1e9;
}

async function chapelRate(launcher) {
  const first = spawn(launcher, [`--length=${BYTES / 8}`, `--iterations=${ITERATIONS}`]);
  let output = '';
  let guest;
  const hear = (text) => {
    const address = /(http\S+)\n/.exec((output += text))?.[1];
    if (address) guest ??= spawn(process.execPath, ['bin/chplw.js', 'join', address], { stdio: 'ignore' });
  };
  for (const stream of [first.stdout, first.stderr]) stream.setEncoding('utf8').on('data', hear);
  await once(first, 'close');
  if (guest?.exitCode === null) await once(guest, 'close');
  return rateIn('copy.chpl', output);
}

const twinRate = (piece) =>
  rateIn('copy.js', execute(process.execPath, 'benchmarks/realms/copy.js', BYTES, ITERATIONS, piece));

await inScratchFolder(async (folder) => {
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, runs: ${runs}`);
  const launcher = join(folder, 'copy');
  const flags = ['--fast', '-srealmTypes=node,remote', '-o', launcher];
  execute(process.execPath, 'bin/chplw.js', 'benchmarks/realms/copy.chpl', ...flags);
  const pairs = [];
  while (pairs.length < runs) pairs.push([await chapelRate(launcher), Math.max(...PIECES.map(twinRate))]);
  const middle = (pick) => median(pairs.map(pick)).toFixed(2);
  console.log(
    `copies of ${BYTES / 1e6} MB: Chapel ${middle(([own]) => own)} GB/s, ws ${middle(([, twin]) => twin)} GB/s, ` +
      `ratio ${middle(([own, twin]) => own / twin)}`,
  );
});
