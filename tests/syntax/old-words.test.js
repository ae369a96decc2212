import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parse } from '../../dist/syntax/parser.js';

function notesOf(source) {
  try {
    parse(source, 'old.chpl');
  } catch (error) {
    return error.notes.map(({ message }) => message).join();
  }
  return 'no error';
}

test("a syntax error at an old keyword gives today's spelling", () => {
  for (const [source, spelling] of [
    ['function f(x) { }', "'proc'"],
    ['def f() { }', "'proc'"],
    ['iterator g { yield 1; }', "'iter'"],
    ['parameter n = 1;', "'param'"],
    ['repeat { x += 1; } until x > 2;', 'while !(condition)'],
    ['typeselect (x) { when y do f(); }', 'select x.type'],
    ['if a and b then f();', "'&&'"],
    ['var y like x;', '.type'],
    ['call f();', 'the call alone'],
  ])
    assert.match(notesOf(source), spelling);
});

test('the old keywords are names, and other errors have no such note', () => {
  assert.is(notesOf('var function, repeat, integer: int; proc def(float) { call(and, or); }'), 'no error');
  assert.is(notesOf('var repeat = 1 +;'), '');
});

test.run();
