// Builds the playground, beside the API in dist/browser, and the parts of a program's own page in dist/page.
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { bundleForBrowser } from './web.js';
import { writeIfChanged } from './write.js';

const read = (path) => readFileSync(path, 'utf8');

/** A page with its style and its script inside. */
async function onePage(html, css, entry, define) {
  const style = await bundleForBrowser(css);
  const script = await bundleForBrowser(entry, { define, format: 'iife' });
  return read(html)
    .replace('<!-- style -->', () => `<style>${style}</style>`)
    .replace('<!-- script -->', () => `<script>${script}</script>`);
}

export const realmPage = (define) => onePage('src/web/realm.html', 'src/web/page.css', 'src/web/realm.ts', define);

export async function buildSites(define) {
  const examples = readdirSync('examples').filter((name) => name.endsWith('.chpl'));
  const EXAMPLE_SOURCES = JSON.stringify(Object.fromEntries(examples.map((name) => [name, read(`examples/${name}`)])));
  const isolation = bundleForBrowser('src/web/isolation-worker.ts', { format: 'iife' });
  const files = {
    'browser/index.html': read('src/web/playground/index.html'),
    'browser/icon.svg': read('src/web/playground/icon.svg'),
    'browser/playground.js': bundleForBrowser('src/web/playground/main.ts', { define: { ...define, EXAMPLE_SOURCES } }),
    'browser/playground.css': bundleForBrowser('src/web/playground/playground.css'),
    'browser/report.html': onePage('src/web/report/report.html', 'src/web/report/report.css', 'src/web/report/main.ts'),
    'browser/isolation.js': isolation,
    'page/index.html': read('src/web/page.html'),
    // Not a module, so that it can say what is missing when the page is opened as a file.
    'page/page.js': bundleForBrowser('src/web/page.ts', { define, format: 'iife' }),
    'page/page.css': bundleForBrowser('src/web/page.css'),
    'page/isolation.js': isolation,
    'page/runtime.js': read('dist/browser/runtime.js'),
  };
  mkdirSync('dist/page', { recursive: true });
  for (const [path, text] of Object.entries(files)) writeIfChanged(`dist/${path}`, await text);
}
