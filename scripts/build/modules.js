// Writes one JavaScript module in dist/ for each TypeScript one in src/.
import { build } from 'esbuild';

export async function buildModules() {
  await build({ entryPoints: ['src/**/*.ts'], outdir: 'dist', outbase: 'src', format: 'esm', target: 'node20' });
}
