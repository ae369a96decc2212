import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { referencePages } from '../../scripts/reference/pages.js';

const pages = referencePages();

test('docs/reference is what `npm run reference` writes', () => {
  assert.equal(readdirSync('docs/reference').sort(), [...pages.keys()].sort());
  for (const [name, text] of pages) assert.ok(readFileSync(`docs/reference/${name}`, 'utf8') === text, name);
});

test('a page has heads and comments, of its parts too, and nothing private', () => {
  assert.match(pages.get('List.md'), 'proc isEmpty(): bool\n```\n\nWhether there are no elements.');
  assert.match(pages.get('Sequences.md'), '### record cursor');
  assert.not.match(pages.get('List.md'), /topBit|chpl_/);
});

test.run();
