#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';

const command = '../dist/bundle/start.cjs';

if (parseInt(process.versions.node) < 20) {
  console.error(`error: chplw needs Node 20 or later, and this is Node ${process.versions.node}`);
  process.exitCode = 1;
} else if (existsSync(new URL(command, import.meta.url))) {
  createRequire(import.meta.url)(command);
} else {
  console.error("error: chplw is not built yet: run 'npm run build' in its folder");
  process.exitCode = 1;
}
