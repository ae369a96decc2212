import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expressionOf, show, statementsOf } from './notation.js';

const shown = (text) => statementsOf(text).map(show).join(' ');

test('an else and a catch belong to the nearest if and try', () => {
  assert.is(
    shown('if a then if b then c; else d;'),
    '(if condition=a whenTrue={(if condition=b whenTrue={c} whenFalse={d})})',
  );
  assert.is(shown('try! try {} catch {}'), '(try halts=true body=(try body={} catches=[(body={})]) catches=[])');
});

test('a brace after an open range or an array starts the body', () => {
  assert.is(shown('for i in 1.. { f(); }'), '(loop form=for index=i iterand=(1..) body={f()})');
  assert.is(shown('for [1] {}'), '(loop form=for iterand=(array elements=[1]) body={})');
});

test('a statement that starts with a bracket is a loop', () => {
  assert.is(
    shown('[(i, _) in D with (+ reduce s)] f(i);'),
    '(loop form=bracket index=[i _] iterand=D intents=[(name=s intent=reduce operator=+)] body={f(i)})',
  );
});

test('declarators are kept as written', () => {
  assert.is(
    shown('private config const a, (b, c): t = e;'),
    '(variables storage=const declarators=[(pattern=a) (pattern=[b c] type=t value=e)] config=true visibility=private)',
  );
  assert.is(shown('on here var x;'), '(variables storage=var declarators=[(pattern=x)] locale=here)');
});

test('the parts of a procedure', () => {
  assert.is(
    shown('inline proc ref R.f(const in a: int = 1, b...?n) const ref: t throws where c {}'),
    '(procedure form=proc thisIntent=ref receiver=R name=f formals=[(pattern=a intent=const in type=int default=1) ' +
      '(pattern=b variadic=(count=(query name=n)))] returnIntent=const ref returnType=t throws=true where=c body={} inline=true)',
  );
  const names = statementsOf('proc init=(a) {} operator R.by(a, b) {} operator :(a, b) {} proc R.type {}');
  assert.equal(
    names.map(({ name }) => name),
    ['init=', 'by', ':', 'type'],
  );
});

test('the old and the new short body give the same tree', () => {
  assert.is(shown('proc f return 1;'), shown('proc f do return 1;'));
  assert.is(shown('g = lambda(a) { return a; };'), shown('g = proc(a) { return a; };'));
});

test("brackets alone are an array type in a formal's type", () => {
  const [{ formals }] = statementsOf('proc f(a: [], b: [?D], c: [] [1..2]) {}');
  assert.equal(
    formals.map(({ type }) => show(type)),
    [
      '(loopExpression form=bracket)',
      '(loopExpression form=bracket iterand=(query name=D))',
      '(loopExpression form=bracket body=(loopExpression form=bracket iterand=(1..2)))',
    ],
  );
});

test('the formals of a procedure type need no names', () => {
  const { formals, body } = expressionOf('proc(int, ref b: real): bool').procedure;
  assert.is(show(formals), '[(pattern=_ type=int) (pattern=b intent=ref type=real)]');
  assert.is(body, undefined);
});

test('a procedure type as a result takes its throws and leaves the body', () => {
  const [{ returnType, throws, body }] = statementsOf('proc f(): proc(a: int): int throws { g(); };');
  assert.equal([returnType.procedure.throws, throws, show(body)], [true, undefined, '{g()}']);
});

test('limitations of use and import', () => {
  assert.is(shown('use M except *;'), shown('use M only;'));
  assert.is(
    shown('import A.B.{c as d, +};'),
    '(import clauses=[(path=[A B] limitation=(mode=only names=[(name=c as=d) (name=+)]))])',
  );
});

test('pragmas and attributes keep their order, and the declaration keeps its line', () => {
  const [{ pragmas, attributes, line }] = statementsOf('pragma "a"\n@tool.b(1)\npragma "c"\nvar x;');
  assert.equal([pragmas, show(attributes), line], [['a', 'c'], '[(name=tool.b actuals=[(value=1)])]', 4]);
});

test('words that only old Chapel reserves are names elsewhere', () => {
  assert.is(shown('f(single, lambda, deprecated, init);'), 'f(single lambda deprecated init)');
  assert.is(show(expressionOf('single int')), '(single int)');
});

test('long lists and deep nests need no stack', () => {
  const count = 20_000;
  assert.is(expressionOf(`[${'1,'.repeat(count)}]`).elements.length, count);
  assert.is(statementsOf('f();'.repeat(count)).length, count);
  assert.is(expressionOf(`${'1 + '.repeat(count)}2`).right.text, '2');
  assert.is(show(expressionOf(`${'('.repeat(count)}a${')'.repeat(count)}`)), 'a');
});

test.run();
