// Builds dist/browser, which is the API for browsers, and the package's declarations.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { bundleText } from './licences.js';
import { writeIfChanged } from './write.js';

const folder = 'dist/browser';

export async function bundleForBrowser(entry, options = {}) {
  const settings = { bundle: true, write: false, minify: true, format: 'esm', target: 'es2022', logLevel: 'error' };
  return bundleText({ entryPoints: [entry], ...settings, ...options });
}

/** Compressing is slow, so it is done only when a source is newer. */
function writeCompressed(path, sources, contents) {
  const isFresh = existsSync(path) && sources.every((source) => statSync(source).mtimeMs < statSync(path).mtimeMs);
  if (!isFresh) writeFileSync(path, gzipSync(contents()));
}

function packLibrary() {
  const names = readdirSync('dist/lib').filter((name) => name !== 'build-record.json');
  const line = (name) => `${name.replace('.json', '')} ${readFileSync(`dist/lib/${name}`, 'utf8')}`;
  const sources = names.map((name) => `dist/lib/${name}`);
  writeCompressed(`${folder}/library.json.gzip`, sources, () => names.map(line).join('\n'));
}

function writeDeclarations() {
  const typesOf = (path) => readFileSync(path, 'utf8').replace(/^\/\/.*\n+/, '');
  const runtime = `${typesOf('src/runtime/embedding/types.ts')}
export declare const run: Run;
export declare const load: Load;

/** What a page lacks to run programs, and how to get it; nothing if it can. */
export declare function whatIsMissing(): string | undefined;
`;
  const all = `export * from './runtime.js';\n\n${typesOf('src/driver/types.ts')}\nexport declare const compile: Compile;\n`;
  writeIfChanged('dist/bundle/runtime.d.ts', runtime);
  writeIfChanged('dist/bundle/api.d.ts', all);
}

/** What a bundle that holds the browser's runtime must define. */
export async function browserDefinitions() {
  return {
    WORKER_SCRIPT: JSON.stringify(await bundleForBrowser('src/runtime/host/browser-worker.ts', { format: 'iife' })),
  };
}

/** Needs dist/lib and the two halves of Binaryen. */
export async function buildWeb(define) {
  mkdirSync(folder, { recursive: true });
  const [runtime, api, compiler] = await Promise.all([
    bundleForBrowser('src/runtime/host/browser.ts', { define }),
    bundleForBrowser('src/api/browser.ts', { define }),
    bundleForBrowser('src/api/browser-compiler.ts', {
      inject: ['scripts/build/binaryen-for-browsers.js'],
      external: ['node:*', 'module'],
      define: { __filename: 'import.meta.url' },
    }),
  ]);
  writeIfChanged(`${folder}/runtime.js`, runtime);
  writeIfChanged(`${folder}/api.js`, api);
  writeIfChanged(`${folder}/compiler.js`, compiler);
  packLibrary();
  writeDeclarations();
}
