// Importing this gives the process, and all that it starts, a cache of `chplw run` that is not the user's.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'chplw-cache-'));
process.env.CHPLW_CACHE_DIR = folder;
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
