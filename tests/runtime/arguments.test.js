import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseArguments } from '../../dist/runtime/arguments.js';

const config = (module, name, type, isPrivate = false) => ({ module, name, type, isPrivate });
const configs = [
  config('M', 'n', 'int(64)'),
  config('M', 'verbose', 'bool'),
  config('M', 'x', 'real(64)'),
  config('N', 'x', 'uint(8)'),
  config('N', 'title', 'string'),
  config('N', 'secret', 'int(8)', true),
];

const parse = (line, takesArguments = false) => parseArguments(line.split(' '), { configs, takesArguments });
const valuesOf = (line) => [...parse(line).settings].map(([index, { value }]) => `${index}:${value}`).join(' ');

test('every form sets a config, and the last wins', () => {
  assert.is(valuesOf('--n=1 --n -0x1_F'), '0:-0x1_F');
  assert.is(valuesOf('--verbose -sn=3'), '1:true 0:3');
  assert.is(valuesOf('-sverbose --M.x=1e-3 -sN.x=255'), '1:true 2:1e-3 3:255');
  assert.is(valuesOf('--title=a=b --N.secret -128'), '4:a=b 5:-128');
  assert.is(valuesOf('--title= -nl 1 -nl1 --numLocales=1'), '4:');
  assert.is(parse('--dataParTasksPerLocale 3').dataParTasks, 3);
  assert.ok(parse('--n=1 -h').help);
});

test("-nl is the runtime's, also where the program has a config named numLocales", () => {
  const declarations = { configs: [config('M', 'numLocales', 'int(64)')], takesArguments: false };
  const { locales, settings } = parseArguments(['-nl', '2', '--numLocales=7'], declarations);
  assert.equal([locales, settings.get(0).value], [2, '7']);
  assert.is(parseArguments(['-nl2'], declarations).settings.size, 0);
});

test('main gets what is not a config', () => {
  assert.equal(parse('a --n=1 --other --help -- --n=2', true).rest, ['a', '--other', '--help', '--', '--n=2']);
});

test('a bad argument is reported at its position', () => {
  const cases = {
    '--verbose --n=1.5': /^<command-line arg>:2: error: '1.5' is not a value of type int\(64\), which 'n' needs$/,
    '--n=9223372036854775808': /not a value/,
    '--N.x=-1': /not a value/,
    '--M.x=fast': /not a value/,
    '--verbose=yes': /not a value/,
    '--n': /'n' needs a value/,
    '--n=': /'n' needs a value/,
    '-sn 3': /'n' needs a value/,
    '--x=1': /--M\.x or --N\.x/,
    '--secret=1': /private: write --N\.secret/,
    '--m=1': /no config named 'm'/,
    '--n 1 word': /:3: error: unexpected argument 'word'/,
    '-nl 65': /at most 64 locales/,
    '-nl0': /at least 1/,
    '--dataParTasksPerLocale=-1': /must be from 0/,
  };
  for (const [line, message] of Object.entries(cases)) assert.throws(() => parse(line), message, line);
});

test.run();
