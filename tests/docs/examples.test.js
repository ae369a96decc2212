// Runs each example of the pages below. A comment that starts with `=>` is a line that it must print.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import '../support/own-cache.js';

const pages = ['docs/chapel-2005.md'];

for (const page of pages) {
  test(`the examples of ${page} print what they say`, () => {
    const folder = mkdtempSync(join(tmpdir(), 'chplw-docs-'));
    try {
      const examples = [...readFileSync(page, 'utf8').matchAll(/^```chapel\n([^]*?)^```/gm)];
      examples.forEach(([, source], at) => {
        const path = join(folder, `${basename(page, '.md').replace(/\W/g, '_')}_${at + 1}`);
        const lines = [...source.matchAll(/\/\/ => (.*)/g)].map(([, line]) => `${line}\n`);
        assert.ok(lines.length > 0, `example ${at + 1} says nothing of its output`);
        writeFileSync(`${path}.chpl`, source);
        writeFileSync(`${path}.good`, lines.join(''));
      });
      const words = ['bin/chplw.js', 'test', '--execopts=--memLeaks', folder];
      const { status, stdout } = spawnSync(process.execPath, words, { encoding: 'utf8' });
      assert.is(status, 0, stdout);
      assert.match(stdout, `${examples.length} passed`);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
}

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
