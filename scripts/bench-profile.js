// What profiling costs: each kernel's time under `chplw profile` over its time under `chplw run`.
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { program } from 'commander';
import { compare } from './bench/compare.js';
import { execute } from './bench/execute.js';
import { inScratchFolder } from './bench/folder.js';
import { asOptions, sizes } from './bench/suite.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

program
  .name('npm run bench:profile --')
  .description('Prints the median of the paired ratios of kernel times, with --fast.')
  .option('--runs <count>', 'how many times to run each pair', '7')
  .option('--only <text>', 'measure the rows whose names hold this', '')
  .parse();
const runs = Number(program.opts().runs);
if (!Number.isInteger(runs) || runs < 1) program.error('error: --runs takes a positive integer');

const kernel = (name, size) => ({ file: `benchmarks/${name}.chpl`, words: asOptions({ ...sizes[name], ...size }) });
const histogram = { file: 'benchmarks/communication/histogram.chpl', words: ['--seconds=1'] };
const cases = {
  'stencil, 1 locale': kernel('stencil'),
  'fft, 1 locale': kernel('fft', { iterations: 3 }),
  'histogram, 1 locale': histogram,
  'stencil, 2 locales': { ...kernel('stencil'), flags: ['-sdistributed=true'], locales: 2 },
  'fft, 2 locales': { ...kernel('fft'), flags: ['-sdistributed=true'], locales: 2 },
  'histogram, 2 locales': { ...histogram, locales: 2 },
};

await inScratchFolder((folder) => {
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, runs: ${runs}`);
  for (const [name, { file, words, flags = [], locales = 1 }] of Object.entries(cases)) {
    if (!name.includes(program.opts().only)) continue;
    const runner =
      (...command) =>
      () => {
        const output = execute(
          process.execPath,
          'bin/chplw.js',
          ...command,
          '--fast',
          ...flags,
          file,
          '--',
          `-nl=${locales}`,
          ...words,
        );
        return { seconds: Number(/^kernel time: (\S+) s$/m.exec(output)?.[1]), bytes: 0 };
      };
    const { ratio, c: plain } = compare(
      { chapel: runner('profile', '--out', folder), c: runner('run', '--no-cache') },
      runs,
    );
    console.log(`${name.padEnd(24)}${plain.seconds.toFixed(3).padStart(8)} s${ratio.toFixed(2).padStart(8)}`);
  }
});
