// Bundles each thread's code into one CommonJS script, which Node loads much sooner than a tree of modules.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { bundleText } from './licences.js';
import { writeIfChanged } from './write.js';

const folder = 'dist/bundle';

async function bundle(entry, options = {}) {
  const settings = { bundle: true, write: false, platform: 'node', format: 'cjs', target: 'node20' };
  // ws uses these native packages if they are installed.
  settings.external = ['bufferutil', 'utf-8-validate'];
  return bundleText({ entryPoints: [entry], ...settings, ...options });
}

/** Stored bytecode is matched with its script by the first line. */
function withDigest(script) {
  return `// ${createHash('sha256').update(script).digest('hex')}\n${script}`;
}

/** A launcher has no extension, so Node takes it for either kind of module, by the package that it lies in. */
function launcherAround(script) {
  return `#!/usr/bin/env node
// Runs the Chapel program in the .wasm file of the same name. Made by chplw.
// It holds the package ws, under this licence:
${readFileSync('node_modules/ws/LICENSE', 'utf8').trim().replace(/^/gm, '// ')}
if (parseInt(process.versions.node) < 20) {
  console.error('error: this program needs Node 20 or later, and this is Node ' + process.versions.node);
  process.exit(1);
}
import('node:module').then(({ createRequire }) => {
const require = createRequire(process.execPath);
const INSTALLATION = '';
${script}});
`;
}

export async function buildBundles(realmPage) {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const WORKER_SCRIPT = JSON.stringify(await bundle('src/runtime/host/node-worker.ts', { minify: true }));
  const asModule = { format: 'esm', define: { WORKER_SCRIPT } };
  const [start, command, compiler, tester, launcher, api, runtime] = await Promise.all([
    bundle('src/cli/start.ts'),
    bundle('src/cli/main.ts', { define: { WORKER_SCRIPT, VERSION: JSON.stringify(version) } }),
    bundle('src/cli/compiler-thread.ts'),
    bundle('src/cli/test/tester.ts', { define: { WORKER_SCRIPT } }),
    bundle('src/runtime/host/node-launcher.ts', {
      minify: true,
      define: { WORKER_SCRIPT, REALM_PAGE: JSON.stringify(realmPage) },
    }),
    bundle('src/api/node.ts', asModule),
    bundle('src/runtime/host/node-api.ts', asModule),
  ]);
  mkdirSync(folder, { recursive: true });
  writeIfChanged(`${folder}/start.cjs`, start);
  writeIfChanged(`${folder}/command.cjs`, withDigest(command));
  writeIfChanged(`${folder}/compiler.cjs`, withDigest(compiler));
  writeIfChanged(`${folder}/tester.cjs`, tester);
  writeIfChanged(`${folder}/api.js`, api);
  writeIfChanged(`${folder}/runtime.js`, runtime);
  writeIfChanged(`${folder}/realm.html`, realmPage);
  writeIfChanged(`${folder}/launcher`, launcherAround(launcher));
}
