// Builds dist/ from src/: one JavaScript module for each TypeScript one.
import { build } from 'esbuild';

await build({ entryPoints: ['src/**/*.ts'], outdir: 'dist', outbase: 'src', format: 'esm', target: 'node20' });
