// Installs the dependencies, unless each is there in the version that the lock file names. Needs only Node and npm.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function isInstalled([folder, { version, optional }]) {
  const manifest = join(root, folder, 'package.json');
  return folder === '' || optional || (existsSync(manifest) && readJson(manifest).version === version);
}

if (!Object.entries(readJson(join(root, 'package-lock.json')).packages).every(isInstalled)) {
  // Without --ignore-scripts npm would run the build, which the caller is about to do.
  const command = 'npm install --include=dev --no-save --ignore-scripts --no-audit --no-fund';
  process.exitCode = spawnSync(command, { cwd: root, stdio: 'inherit', shell: true }).status ?? 1;
}
