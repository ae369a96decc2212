import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import './own-cache.js';

const command = fileURLToPath(new URL('../../bin/chplw.js', import.meta.url));

/** Gives each test of the suite an empty folder, and the means to run commands in it. */
export function inFreshFolder(suite) {
  let folder;
  suite.before.each(() => void (folder = mkdtempSync(join(tmpdir(), 'chplw-'))));
  suite.after.each(() => rmSync(folder, { recursive: true }));
  const options = () => ({
    cwd: folder,
    env: { ...process.env, CHPLW_DEBUG: undefined },
    timeout: 120_000,
    killSignal: 'SIGKILL',
  });
  const node = (...words) => spawnSync(process.execPath, words, { ...options(), encoding: 'utf8', maxBuffer: 1 << 26 });
  return {
    node,
    path: (...parts) => join(folder, ...parts),
    chplw: (...words) => node(command, ...words),
    startChplw: (...words) => spawn(process.execPath, [command, ...words], options()),
    read: (path) => readFileSync(join(folder, path)),
    write(files) {
      for (const [path, text] of Object.entries(files)) {
        mkdirSync(dirname(join(folder, path)), { recursive: true });
        writeFileSync(join(folder, path), text);
      }
    },
  };
}
