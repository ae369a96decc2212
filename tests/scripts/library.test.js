import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { buildLibrary } from '../../scripts/build/library.js';

test.before.each((context) => {
  const folder = mkdtempSync(join(tmpdir(), 'chplw-library-'));
  context.path = (path) => join(folder, path);
  context.build = () => buildLibrary(join(folder, 'lib'), join(folder, 'out'));
  context.index = () => JSON.parse(readFileSync(join(folder, 'out/index.json'), 'utf8'));
  context.write = (path, text) => {
    mkdirSync(dirname(join(folder, 'lib', path)), { recursive: true });
    writeFileSync(join(folder, 'lib', path), text);
  };
});
test.after.each(({ path }) => rmSync(path(''), { recursive: true }));

test('the index has the top-level names and the operators of internal and compat modules', ({
  write,
  build,
  index,
}) => {
  write('internal/A.chpl', 'module A { var (x, _); record R { var hidden; operator +(a, b) {} } proc R.m() {} }');
  write('compat/B.chpl', 'module B { proc x() {} proc x(a) {} proc constructor() {} }');
  write('standard/C.chpl', 'module C { var named; }');
  build();
  assert.equal(index().modules, { A: 'internal/A.chpl', B: 'compat/B.chpl', C: 'standard/C.chpl' });
  assert.is(JSON.stringify(index().automatic), '{"x":["B","A"],"constructor":["B"],"R":["A"],"+":["A"],"m":["A"]}');
});

test('only changed files are parsed again, and removed ones leave nothing', ({ write, build, index, path }) => {
  write('internal/A.chpl', 'module A { var x; }');
  write('internal/B.chpl', 'module B {}');
  assert.is(build().length, 2);
  assert.equal(build(), []);
  write('internal/B.chpl', 'module B { var y; }');
  assert.equal(build(), ['internal/B.chpl']);
  assert.equal(index().automatic, { x: ['A'], y: ['B'] });
  rmSync(path('lib/internal/A.chpl'));
  build();
  assert.equal(index().automatic, { y: ['B'] });
  assert.not(existsSync(path('out/A.json')));
});

test('a file must hold one module of its own name, which no other file has', ({ write, build }) => {
  write('internal/A.chpl', 'module B {}');
  assert.throws(build, /only 'module A/);
  write('internal/A.chpl', 'module A {}');
  write('standard/A.chpl', 'module A {}');
  assert.throws(build, /also named A/);
});

test.run();
