import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CompileError, formatDiagnostic } from '../../dist/syntax/diagnostic.js';
import { parse } from '../../dist/syntax/parser.js';

function report(text) {
  try {
    parse(text, 'a.chpl');
  } catch (error) {
    assert.instance(error, CompileError);
    return error.diagnostics.map(formatDiagnostic).join('\n');
  }
  return 'accepted';
}

const syntaxErrors = [
  ['var a = 1\nx = 2;', 2, "expected ';' before 'x'"],
  ['f()', 1, "expected ';' before the end of the file"],
  ['f(1;', 1, "expected ')' before ';'"],
  ['f(a b);', 1, "expected ',' before 'b'"],
  ['x = 1 +;', 1, "expected an expression before ';'"],
  ['if a return;', 1, "expected 'then' before 'return'"],
  ['for i in D f(i);', 1, "expected 'do' before 'f'"],
  ['var on = 1;', 1, "expected a name, but 'on' is a reserved word"],
  [') f();', 1, "unexpected ')'"],
  ['f();\n}', 2, "unexpected '}'"],
  ['x = "a\n";', 1, 'this string has no closing quote'],
  ['x = """a\n";', 1, 'this string has no closing quote'],
  ['/* /* */\n', 2, 'the file ends in the comment that starts on line 1'],
  ['extern { {\n}', 1, "this extern block has no closing '}'"],
  ['x = `;', 1, "unexpected character '`'"],
  ['x =\u00a01;', 1, 'unexpected character U+00A0, a no-break space: write a plain space'],
  ['var;\n"', 1, "expected a name before ';'"],
  ['select a {\notherwise {}\notherwise {} }', 1, "a 'select' can have only one 'otherwise'"],
  ['class C {\nf(); }', 2, 'a class can hold only fields, methods and types'],
];

for (const [text, line, message] of syntaxErrors) {
  test(`${JSON.stringify(text)}: ${message}`, () => {
    assert.is(report(text), `a.chpl:${line}: error: syntax error: ${message}`);
  });
}

test('a note points at a bracket left open on another line', () => {
  assert.equal(report('proc f() {\n  g();').split('\n'), [
    "a.chpl:2: error: syntax error: expected '}' before the end of the file",
    "a.chpl:1: note: the '{' that it would close is here",
  ]);
});

test('literals without a value are refused', () => {
  assert.match(report('x = 18446744073709551616;'), 'does not fit in 64 bits');
  assert.match(report('x = "\\q";'), "unknown escape '\\q'");
  assert.match(report('x = "\\xff";'), 'not valid UTF-8');
  assert.match(report('x = [1, 2;\n3];'), 'a.chpl:2: error: the rows of an array literal must all have the same size');
});

test('comparisons are not chained, and what is left out is not renamed', () => {
  assert.match(report('x = a < b + 1 <= c;'), 'comparisons cannot be chained');
  assert.is(report('x = (a < b) < c == d > e && f < g;'), 'accepted');
  assert.match(report('use M except a as b;'), "a name after 'except' cannot be renamed");
});

test.run();
