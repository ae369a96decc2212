// Runs each Chapel example of the manual. A comment that starts with `=>` is a line that it must print.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as api from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compiled } from '../support/api.js';

const pages = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []))];
const blocksOf = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(
    ([, text]) => text,
  );

for (const page of pages.filter((one) => blocksOf(one, 'chapel').length > 0)) {
  test(`the examples of ${page} run, and print what they say`, async () => {
    let source = '';
    for (const block of blocksOf(page, 'chapel')) {
      const isEnding = block.startsWith('// In place of the last five lines');
      source = isEnding ? `${source.split('\n').slice(0, -6).join('\n')}\n${block}` : block;
      const lines = [...source.matchAll(/\/\/ => (.*)/g)].map(([, line]) => `${line}\n`);
      const options = { locales: 2, arguments: ['--memLeaks'] };
      const { status, stdout, stderr } = await api.run(await compiled(source), options);
      assert.equal([status, stderr], [0, ''], source);
      if (lines.length > 0) assert.is(stdout, lines.join(''));
    }
  });
}

test("the API's first example runs", async () => {
  const [block] = blocksOf('docs/javascript.md', 'js');
  const body = `return (async () => { ${block.replace(/^import (.*) from .*/, 'const $1 = api;')} return stdout; })();`;
  assert.is(await new Function('api', body)(api), '5050\n');
});

test('each link leads to a file, and to a heading in it', () => {
  const anchorsOf = (path) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [
      ...readFileSync(page, 'utf8')
        .replace(/```[^]*?```|`[^`\n]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ]
      .filter(([, file, anchor]) => {
        const path = file ? join(dirname(page), file) : page;
        return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  assert.equal(broken, []);
});

test('the page on the 2005 specification names each of its sections', () => {
  const text = readFileSync('docs/chapel-2005.md', 'utf8').replace('2.1–2.3', '2.1, 2.2, 2.3');
  const sizes = { 2: 15, 3: 13, 4: 4, 5: 15, 6: 11, 7: 9, 8: 10, 9: 5, 10: 6, 11: 2, 12: 3 };
  const sections = Object.entries(sizes).flatMap(([chapter, size]) =>
    Array.from({ length: size }, (_, at) => `${chapter}.${at + 1}`),
  );
  assert.equal(
    sections.filter((section) => !new RegExp(`\\s${section.replace('.', '\\.')}[ ,)]`).test(text)),
    [],
  );
});

test.run();
