import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { formatReal } from '../../dist/runtime/io/format-real.js';
import { parseReal } from '../../dist/runtime/io/parse-real.js';

test('reals print as C prints them', () => {
  const cases = [
    [0.5, '.0f', '0'],
    [1.5, '.0f', '2'],
    [2.5, '#.0f', '2.'],
    [0.125, '.2f', '0.12'],
    [0.375, '.2f', '0.38'],
    [0.15, '.1f', '0.1'],
    [-0, '.1f', '-0.0'],
    [1e23, '.0f', '99999999999999991611392'],
    [0.5, '.120f', `0.5${'0'.repeat(119)}`],
    [250, '.0e', '2e+02'],
    [9.5, '.0e', '1e+01'],
    [5e-324, '.3E', '4.941E-324'],
    [0, '.2e', '0.00e+00'],
    [1000005, '.6g', '1e+06'],
    [999999.5, '.6g', '1e+06'],
    [100000, '.6g', '100000'],
    [0.0001, '.6g', '0.0001'],
    [0.00001234, '.0g', '1e-05'],
    [1, '#.3g', '1.00'],
    [-Infinity, '.6g', '-inf'],
    [NaN, '.6f', 'nan'],
  ];
  for (const [value, format, expected] of cases) {
    const [, flag, precision, conversion] = /(#?)\.(\d+)(.)/.exec(format);
    assert.is(formatReal(value, conversion, Number(precision), flag === '#'), expected);
  }
});

test('the whole text must be a real', () => {
  const cases = {
    '-1.5e3': -1500,
    '.5': 0.5,
    '5.': 5,
    '-INF': -Infinity,
    '0x1.8p1': 3,
    '0x1p-1074': 5e-324,
    '0x1p-1075': 0,
    '0x1.00000000000008p0': 1,
    '0x1.000000000000081p0': 1 + 2 ** -52,
    '0x1p99999': Infinity,
  };
  for (const [text, value] of Object.entries(cases)) assert.is(parseReal(text), value, text);
  assert.ok(Number.isNaN(parseReal('nan')));
  for (const text of ['', '.', '1e', ' 1', '0x', '0b1', '--1', '1x']) assert.is(parseReal(text), undefined, text);
});

test.run();
