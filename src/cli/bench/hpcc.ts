/** The HPC Challenge suite: its programs, the sizes that follow from HPL's order, and its summary. */
import { CompileError } from '../../syntax/diagnostic.js';
import { LOCALE_BYTES } from './limits.js';
import { REAL_BYTES, type Configs, type Kernel, type Result, type Setup, type Suite } from './suite.js';

const BLOCK_SIZE = 128;
/** The most updates that RandomAccess may hold back, and the number of random rings, by HPCC's rules. */
const LOOK_AHEAD = 1024;
const RANDOM_RINGS = 30;
/** Where locales must share cores, each exchange waits for the system's scheduler, so there had better be few. */
const CROWDED_LOOK_AHEAD = 65_536;
const RING_MESSAGE_BYTES = 2_000_000;
/** By default each core has so many elements of HPL's matrix: too many for its caches, and done in seconds. */
const ELEMENTS_PER_CORE = 16_000_000;

const floorLog2 = (value: number) => Math.floor(Math.log2(value));

function orderOf({ size, machine, locales, mayUseCluster }: Setup): number {
  if (size !== undefined) return size;
  const machines = mayUseCluster ? Math.ceil(locales / machine.cores) : 1;
  const elements = Math.min(
    machines * machine.cores * ELEMENTS_PER_CORE,
    (machines * machine.memoryBytes) / 4 / REAL_BYTES,
    (locales * LOCALE_BYTES) / 2 / REAL_BYTES,
  );
  return BLOCK_SIZE * Math.floor(Math.sqrt(elements) / BLOCK_SIZE);
}

/** A locale's share of HPL's matrix, in reals. The other parts take their sizes from it. */
const shareOf = (setup: Setup) => Math.floor(orderOf(setup) ** 2 / setup.locales);

/** The rows and columns of the largest part of a block-cyclic matrix, as BlockCyclic.chpl lays it out. */
function largestPart(order: number, blockSize: number, locales: number): number[] {
  let gridRows = Math.floor(Math.sqrt(locales));
  while (locales % gridRows !== 0) gridRows--;
  return [gridRows, locales / gridRows].map((places) =>
    Math.min(order, Math.ceil(order / blockSize / places) * blockSize),
  );
}

function lookAheadOf({ given, machine, locales, mayUseCluster }: Setup): number {
  return given.lookAhead ?? (locales > machine.cores && !mayUseCluster ? CROWDED_LOOK_AHEAD : LOOK_AHEAD);
}

type Sizing = (setup: Setup, configs: Configs) => { readonly sizes: Configs; readonly reals: number };

function part(name: string, defaults: Configs, sizing: Sizing): Kernel {
  return {
    name,
    defaults,
    plan(configs, setup) {
      // The spread FFT needs a row and a column for each locale.
      const least = Math.max(8, 4 * setup.locales);
      if (orderOf(setup) < least)
        throw new CompileError(`--size must be at least ${least} with -nl ${setup.locales}, or some part has no work`);
      const { sizes, reals } = sizing(setup, configs);
      return {
        file: `hpcc/${name}.chpl`,
        compilerFlags: ['--fma'],
        configs: { ...configs, ...sizes },
        bytesPerLocale: reals * REAL_BYTES,
      };
    },
  };
}

const kernels = [
  part('hpl', { blockSize: BLOCK_SIZE }, (setup, { blockSize }) => {
    const order = orderOf(setup);
    const [rows, columns] = largestPart(order + 1, blockSize, setup.locales);
    const panels = Math.min(blockSize, order) * (order + 3 * rows + 5 * columns + 2 * Math.min(blockSize, order));
    return { sizes: { order }, reals: rows * columns + panels };
  }),
  part('dgemm', {}, (setup) => {
    const order = Math.floor(Math.sqrt(shareOf(setup) / 3 + 0.25) - 0.5);
    return { sizes: { order }, reals: 3 * order ** 2 };
  }),
  part('stream', {}, (setup) => ({ sizes: { length: Math.floor(shareOf(setup) / 3) }, reals: shareOf(setup) })),
  part('ptrans', { blockSize: BLOCK_SIZE }, (setup, { blockSize }) => {
    const order = Math.floor(orderOf(setup) / 2);
    const [rows, columns] = largestPart(order, blockSize, setup.locales);
    return { sizes: { order }, reals: (setup.locales > 1 ? 4 : 2) * rows * columns };
  }),
  part('randomaccess', { lookAhead: LOOK_AHEAD }, (setup) => {
    const lookAhead = lookAheadOf(setup);
    return {
      sizes: { logSize: floorLog2(orderOf(setup) ** 2), logOwnSize: floorLog2(shareOf(setup)), lookAhead },
      reals: shareOf(setup) + (3 * setup.locales + 1) * lookAhead,
    };
  }),
  part('fft', {}, (setup) => {
    const logOwnSize = floorLog2(shareOf(setup) / 4);
    // Three complex vectors of this size; the spread transform has five of half the size.
    return { sizes: { logSize: logOwnSize - 1 + floorLog2(setup.locales), logOwnSize }, reals: 6.2 * 2 ** logOwnSize };
  }),
  part('ring', { randomRings: RANDOM_RINGS }, () => ({ sizes: {}, reals: (3 * RING_MESSAGE_BYTES) / REAL_BYTES })),
];

function findDepartures(results: readonly Result[], setup: Setup): string[] {
  const { machine, locales, launcher, given } = setup;
  const ran = (name: string) => results.some((result) => result.name === name);
  const missing = kernels.map(({ name }) => name).filter((name) => !ran(name));
  const fraction = (REAL_BYTES * orderOf(setup) ** 2) / machine.memoryBytes;
  return [
    'The programs are written in Chapel, with matrices and vectors of their own, so this is no base run.',
    'Some parts first run untimed on a small problem, so that the engine has compiled them.',
    fraction < 0.5 &&
      `The sizes follow from a matrix that takes ${Number((100 * fraction).toPrecision(2))}% of this machine's ` +
        'memory. The rules ask for at least half.',
    missing.length > 0 && `An official run has all seven parts. This one lacks ${missing.join(', ')}.`,
    ran('randomaccess') && 'RandomAccess is not repeated with the LCG generator, and has no time bound.',
    ran('randomaccess') &&
      lookAheadOf(setup) > LOOK_AHEAD &&
      `RandomAccess holds back ${lookAheadOf(setup)} updates. The rules allow ${LOOK_AHEAD}.`,
    given.randomRings < RANDOM_RINGS && `Only ${given.randomRings} of the ${RANDOM_RINGS} random rings are measured.`,
    ran('ring') && locales > 1 && 'A message of the ring test is a signal and a one-sided copy, not an MPI send.',
    locales > 1 &&
      launcher !== undefined &&
      'Large copies between processes of one machine bypass MPI where Linux allows.',
    locales > 1 && launcher === undefined && 'The locales share one process, so no message passes through MPI.',
  ].filter((line) => line !== false);
}

export const hpcc: Suite = {
  kernels,
  shrinking: 'give a smaller --size',
  summarize(results, success, setup) {
    const departures = findDepartures(results, setup);
    const summary = Object.fromEntries([
      ['Success', Number(success)],
      ['CommWorldProcs', setup.locales],
      ...results.flatMap(({ figures }) => Object.entries(figures)),
    ]);
    const lines = [
      'Departures from the official rules:',
      ...departures.map((line) => `- ${line}`),
      '',
      'Begin of Summary section.',
      ...Object.entries(summary).map(([name, value]) => `${name}=${value}`),
      'End of Summary section.',
    ];
    return { text: `${lines.join('\n')}\n`, data: { size: orderOf(setup), departures, summary } };
  },
};
