// A source as people save it gives the same output, and the same lines, as a clean one.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { compile, run } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import '../support/own-cache.js';

const clean = '// sizes\nconst text = """é\n→""";\nwriteln(text.size, " ", text.numBytes);\nhalt("end");\n';
const wide = Buffer.from(`\ufeff${clean.replaceAll('\n', '\r\n')}`, 'utf16le');

async function errorOf(source) {
  const [{ message, location }] = (await compile({ 'a.chpl': source })).diagnostics;
  return `${location.line}: ${message}`;
}

test('marks, encodings and line ends change nothing', async () => {
  const forms = [
    `\ufeff${clean}`,
    clean.replaceAll('\n', '\r\n'),
    clean.replaceAll('\n', '\r'),
    clean.trimEnd(),
    wide,
    Buffer.from(wide).swap16(),
    Buffer.concat([Buffer.from('/* größe */ // ÿ ', 'latin1'), Buffer.from(clean)]),
  ];
  const { bytes: expected } = await compile({ 'a.chpl': clean });
  const { stdout, stderr } = await run(expected);
  assert.equal([stdout, stderr], ['3 6\n', 'a.chpl:5: error: halt reached - end\n']);
  for (const form of forms) assert.equal((await compile({ 'a.chpl': form })).bytes, expected);
});

test('what cannot be read for sure is refused, and pasted characters are named', async () => {
  for (const [source, message] of [
    [Buffer.from('\nwriteln("é");', 'latin1'), /^2: .*0xE9 is not UTF-8, and its encoding cannot be told/],
    [Buffer.from(clean, 'utf16le'), /^1: .*may be UTF-16 without a byte-order mark/],
    [wide.subarray(0, -1), /^1: .*cut short/],
    ['\nwriteln(“a”);', /^2: .*'“', a typographic quote \(U\+201C\): write "/],
    ['var\u00a0x = 1;', /^1: .*U\+00A0, a no-break space/],
    ['var x = 2 − 1;', /a dash/],
    ['var x\u200b = 1;', /U\+200B, an invisible character/],
  ])
    assert.match(await errorOf(source), message);
});

test('past a limit the refusal names it', async () => {
  for (const [source, message] of [
    [' '.repeat((8 << 20) + 1), /at most 8 MiB/],
    [`${'{'.repeat(1001)}var x = 1;${'}'.repeat(1001)}`, /at most 1000 deep/],
    [`var x = 1${'+1'.repeat(20_001)};`, /at most 20000 links/],
    ['var D: domain(65);', /from 1 to 64/],
  ])
    assert.match(await errorOf(source), message);
});

test('a path may have spaces and accents', () => {
  const root = mkdtempSync(join(tmpdir(), 'chplw-forms-'));
  try {
    const folder = join(root, 'mes données');
    mkdirSync(folder);
    writeFileSync(join(folder, 'Aide.chpl'), 'proc twice(n) do return 2 * n;');
    writeFileSync(join(folder, 'calcul été.chpl'), 'use Aide;\nwriteln(twice(2));\nhalt("é");');
    const options = { cwd: root, encoding: 'utf8' };
    spawnSync(process.execPath, [resolve('bin/chplw.js'), 'mes données/calcul été.chpl'], options);
    const { stdout, stderr } = spawnSync(join(root, 'calcul été'), options);
    assert.equal([stdout, stderr], ['4\n', 'mes données/calcul été.chpl:3: error: halt reached - é\n']);
  } finally {
    rmSync(root, { recursive: true });
  }
});

test.run();
