import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseArguments } from '../../dist/runtime/arguments.js';

const configs = [
  { name: 'n', module: 'M', type: 'int(64)' },
  { name: 'title', module: 'M', type: 'string' },
];

function valuesFrom(contents, words = ['-fa.cfg']) {
  const readFile = (path) => (path === 'a.cfg' ? Buffer.from(contents) : 'no such file');
  const { settings } = parseArguments(words, { configs }, undefined, { readFile });
  return configs.map((_, at) => settings.get(at)?.value);
}

const clean = '# sizes\nn = 3 # three\ntitle="é # b"\n';

test('a file of configs reads the same however it was saved', () => {
  const wide = Buffer.from(`\ufeff${clean}`, 'utf16le');
  const withLatin1 = Buffer.concat([Buffer.from('# größe\n', 'latin1'), Buffer.from(clean)]);
  const forms = [clean, `\ufeff${clean}`, clean.replaceAll('\n', '\r\n'), clean.trimEnd(), wide, withLatin1];
  for (const form of [...forms, Buffer.from(wide).swap16()]) assert.equal(valuesFrom(form), ['3', 'é # b']);
});

test('later settings win, and a value may look like -f', () => {
  assert.equal(valuesFrom("n 1 title=''", ['-f', 'a.cfg', '--n=2']), ['2', '']);
  assert.equal(valuesFrom('', ['--title', '-fine']), [undefined, '-fine']);
});

test('a fault names the file and the line', () => {
  for (const [contents, message] of [
    ['n=1\nm=2', /^a.cfg:2: error: the program has no config named 'm'/],
    ['\n\nn=x', /^a.cfg:3: error: 'x' is not a value/],
    ['title', /^a.cfg:1: error: 'title' needs a value/],
    ['title="open', /^a.cfg:1: error: a quote/],
    ['title=“a”', /typographic quote/],
    [Buffer.from('title=é', 'latin1'), /^a.cfg:1: error: this line is not UTF-8/],
    [Buffer.from('n=1', 'utf16le'), /may be UTF-16/],
  ])
    assert.throws(() => valuesFrom(contents), message);
  assert.throws(() => valuesFrom('', ['-fb.cfg']), /cannot read 'b.cfg': no such file/);
});

test.run();
