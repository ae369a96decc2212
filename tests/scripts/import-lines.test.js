import { fileURLToPath } from 'node:url';
import { Linter } from 'eslint';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { importFault, importLines } from '../../scripts/import-lines.js';

test('imports that follow the design pass', () => {
  for (const [file, specifier] of [
    ['src/lower/a.ts', '../semantics/b.js'],
    ['src/passes/loops/a.ts', '../../ir/b.js'],
    ['src/runtime/io/a.ts', '../../abi/b.js'],
    ['src/runtime/host/node-worker.ts', 'node:fs'],
    ['src/cli/a.ts', '../runtime/host/node.js'],
    ['src/emit/a.ts', 'binaryen'],
  ]) {
    assert.is(importFault(file, specifier), undefined);
  }
});

test('imports that cross a line fail', () => {
  for (const [file, specifier] of [
    ['src/syntax/a.ts', '../semantics/b.js'],
    ['src/ir/a.ts', '../syntax/b.js'],
    ['src/passes/loops/a.ts', '../../semantics/b.js'],
    ['src/runtime/a.ts', '../ir/b.js'],
    ['src/runtime/a.ts', 'binaryen'],
    ['src/driver/a.ts', 'node:fs'],
    ['src/driver/a.ts', 'fs'],
    ['src/driver/a.ts', '../runtime/host/node.js'],
    ['src/unlisted/a.ts', './b.js'],
  ]) {
    assert.type(importFault(file, specifier), 'string', `${file} imports ${specifier}`);
  }
});

test('the rule sees every form of import', () => {
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  const config = { plugins: { project: { rules: { importLines } } }, rules: { 'project/importLines': 'error' } };
  const code = "import 'node:fs'; export * from 'node:os'; export { a } from 'node:v8'; import('node:url'); export {};";
  assert.is(new Linter({ cwd }).verify(code, config, `${cwd}src/ir/a.js`).length, 4);
});

test.run();
