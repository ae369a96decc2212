// Writes docs/reference/ from the doc comments in lib/.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { referencePages } from './reference/pages.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const pages = referencePages();
rmSync('docs/reference', { recursive: true, force: true });
mkdirSync('docs/reference');
for (const [name, text] of pages) writeFileSync(`docs/reference/${name}`, text);
