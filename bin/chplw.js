#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';

const command = '../dist/bundle/start.cjs';

if (existsSync(new URL(command, import.meta.url))) {
  createRequire(import.meta.url)(command);
} else {
  console.error("error: chplw is not built yet: run 'npm run build' in its folder");
  process.exitCode = 1;
}
