/** The Parallel Research Kernels: their programs, their default sizes, and the table of their rates. */
import { CompileError } from '../../syntax/diagnostic.js';
import { REAL_BYTES, type Configs, type Kernel, type Suite } from './suite.js';

interface Description {
  readonly defaults: Configs;
  /** The least value of each config for which 1 is too small. */
  readonly least?: Configs;
  /** A config that must be even. */
  readonly even?: string;
  /** Whether several locales run a program of benchmarks/prk/, and not the plain one over distributed arrays. */
  readonly hasOwnVersion?: boolean;
  /** The reals and integers in its arrays. */
  spread(configs: Configs): number;
  /** Those that each of several locales may fetch besides. */
  fetched?(configs: Configs): number;
}

const descriptions: Readonly<Record<string, Description>> = {
  nstream: { defaults: { length: 16_000_000, iterations: 20 }, spread: ({ length }) => 3 * length },
  stencil: { defaults: { order: 4000, iterations: 20 }, least: { order: 5 }, spread: ({ order }) => 2 * order ** 2 },
  transpose: {
    defaults: { order: 4000, tile: 32, iterations: 10 },
    hasOwnVersion: true,
    spread: ({ order }) => 2 * order ** 2,
    fetched: ({ order, tile }) => tile * order,
  },
  dgemm: {
    defaults: { order: 1000, iterations: 4 },
    spread: ({ order }) => 3 * order ** 2,
    fetched: ({ order }) => order ** 2,
  },
  p2p: {
    defaults: { rows: 4000, columns: 4000, iterations: 20 },
    least: { rows: 2, columns: 2 },
    hasOwnVersion: true,
    spread: ({ rows, columns }) => rows * columns,
    fetched: ({ rows }) => 3 * rows,
  },
  sparse: {
    defaults: { logSide: 9, radius: 2, iterations: 10 },
    spread: ({ logSide, radius }) => 4 ** logSide * (2 * (4 * radius + 1) + 3),
  },
  pic: {
    defaults: { cells: 1000, particles: 1_000_000, iterations: 10 },
    even: 'cells',
    spread: ({ cells, particles }) => (cells + 1) ** 2 + 5 * particles,
  },
};

function kernel([name, description]: [string, Description]): Kernel {
  const { defaults, least = {}, even, hasOwnVersion } = description;
  return {
    name,
    defaults,
    plan(configs, { locales }) {
      for (const [config, value] of Object.entries(least))
        if (configs[config] < value) throw new CompileError(`${name} needs --${config} to be at least ${value}`);
      if (even && configs[even] % 2 !== 0) throw new CompileError(`${name} needs --${even} to be even`);
      const isSpread = locales > 1;
      const fetched = (isSpread && description.fetched?.(configs)) || 0;
      return {
        file: isSpread && hasOwnVersion ? `prk/${name}.chpl` : `${name}.chpl`,
        compilerFlags: isSpread && !hasOwnVersion ? ['-sdistributed=true'] : [],
        configs,
        bytesPerLocale: REAL_BYTES * (description.spread(configs) / locales + fetched),
      };
    },
  };
}

export const prk: Suite = {
  kernels: Object.entries(descriptions).map(kernel),
  shrinking: "give it smaller sizes after '--'",
  summarize(results) {
    const lines = results.map(({ name, validates, figures, unit }) =>
      validates
        ? `${name.padEnd(10)}${figures.rate.toFixed(1).padStart(10)} ${unit}\n`
        : `${name.padEnd(10)}${'FAILED'.padStart(10)}\n`,
    );
    return { text: lines.join(''), data: {} };
  },
};
