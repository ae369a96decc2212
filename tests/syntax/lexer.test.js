import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { tokenize } from '../../dist/syntax/lexer.js';
import { decodeSource } from '../../dist/syntax/source.js';
import { expressionOf, statementsOf } from './notation.js';

const texts = (source) =>
  tokenize(source)
    .slice(0, -1)
    .map(({ text }) => text)
    .join(' ');

function literal(source) {
  const { type, text } = expressionOf(source);
  return [type, type === 'real' || type === 'imag' ? Number(text) : text];
}

test('a dot belongs to a number unless it starts a range or a member', () => {
  assert.is(
    texts('1..2 1. 1.e3 .5 1.0..2.0 1..<n 1.type 0x1.abs'),
    '1 .. 2 1. 1.e3 .5 1.0 .. 2.0 1 ..< n 1 . type 0x1 . abs',
  );
});

test('integers of every base come out in decimal', () => {
  assert.equal(
    ['1_000', '010', '0b1_01', '0O17', '0xFFFF_ffff_FFFF_ffff'].map((text) => literal(text)[1]),
    ['1000', '10', '5', '15', '18446744073709551615'],
  );
});

test('reals and imaginaries', () => {
  assert.equal(
    ['1_0.5', '2e-1', '3.', '0x1.8p1', '0x.8', '0x1p-1074', '0x1p99999'].map((text) => literal(text)[1]),
    [10.5, 0.2, 3, 3, 0.5, 5e-324, Infinity],
  );
  assert.equal(['2i', '1.5e1i', '0x1.8i'].map(literal), [
    ['imag', 2],
    ['imag', 15],
    ['imag', 1.5],
  ]);
});

test('strings hold their bytes', () => {
  assert.equal(literal(String.raw`'a\t\x41\'"\?'`), ['string', 'a\tA\'"?']);
  assert.equal(literal('"é"'), ['string', '\xc3\xa9']);
  assert.equal(literal('"a\\\nb"'), ['string', 'ab']);
  assert.equal(literal('"""a\\n"\n"""'), ['string', 'a\\n"\n']);
  assert.equal(literal('b"\\xffa"'), ['bytes', '\xffa']);
  assert.equal(literal("b'''\\x'''"), ['bytes', '\\x']);
  assert.equal(literal('c""'), ['cString', '']);
});

test('comments nest, and their lines count', () => {
  const [token] = tokenize('/* a /* " \n*/ // **/ // /*\n  done$');
  assert.equal(token, { type: 'name', text: 'done$', at: { line: 3, column: 3 } });
});

test('an extern block ends at its own brace', () => {
  const code = ` int f() { /* } */ return '}' + "}"[0]; } // }\n`;
  assert.equal(
    statementsOf(`extern {${code}} f();`).map((statement) => statement.code),
    [code, undefined],
  );
});

test('a byte-order mark and CRLF leave no trace', () => {
  assert.is(decodeSource(Buffer.from('\ufeffa\r\né\r\n'), 'a.chpl'), 'a\né\n');
});

test.run();
