// The package installs none of the packages that its bundles hold, so it carries their licences.
import { readdirSync, readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { writeIfChanged } from './write.js';

/** Binaryen is split, not bundled. */
const bundled = new Set(['node_modules/binaryen']);

/** Runs esbuild, and notes which packages went in. */
export async function bundleText(options) {
  const { outputFiles, metafile } = await build({ ...options, metafile: true });
  for (const path of Object.keys(metafile.inputs)) {
    const [folder] = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [];
    if (folder) bundled.add(folder);
  }
  return outputFiles[0].text;
}

/** Comes after every bundle. */
export function buildLicences() {
  const notices = [...bundled].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
    const text = file ? readFileSync(`${folder}/${file}`, 'utf8').trim() : license;
    return `${'='.repeat(80)}\n${name} ${version}\n\n${text}\n`;
  });
  writeIfChanged('dist/bundle/licences.txt', notices.join('\n'));
}
