// Mutated programs, for the parser alone and for the whole compiler. Any may be refused, but none may crash or hang.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile } from 'chapel-wasm';
import { CompileError } from '../../dist/syntax/diagnostic.js';
import { parse } from '../../dist/syntax/parser.js';
import { decodeSource } from '../../dist/syntax/source.js';
import { mutateBytes, mutateSource } from './mutate.js';

const MOST_SEED_BYTES = 6000;

function readSeeds(folders = ['tests/chapel', 'examples']) {
  return folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => join(folder, path)))
    .filter((path) => path.endsWith('.chpl'))
    .sort()
    .map((path) => readFileSync(path, 'utf8'))
    .filter(({ length }) => length < MOST_SEED_BYTES);
}

export function parserTarget({ seeds: folders } = {}) {
  const seeds = readSeeds(folders);
  return {
    make(random) {
      const bytes = Buffer.from(mutateSource(random, seeds), random.chance(0.05) ? 'latin1' : 'utf8');
      return random.chance(0.5) ? mutateBytes(random, bytes) : bytes;
    },
    check(bytes) {
      try {
        parse(decodeSource(bytes, 'fuzz.chpl'), 'fuzz.chpl');
        return 'accepted';
      } catch (error) {
        if (!(error instanceof CompileError && error.location?.line >= 1)) throw error;
        return 'refused';
      }
    },
  };
}

export function compilerTarget({ seeds: folders } = {}) {
  const seeds = readSeeds(folders);
  return {
    make: (random) => mutateSource(random, seeds),
    async check(source, random) {
      const { bytes, diagnostics } = await compile(source, { fast: random.chance(0.5) });
      if (bytes) return (new WebAssembly.Module(bytes), 'accepted');
      const { message, location } = diagnostics.find(({ severity }) => severity === 'error');
      if (!location || /internal error|nested too deeply/.test(message))
        throw new Error(`${location?.line}: ${message}`);
      return 'refused';
    },
  };
}
