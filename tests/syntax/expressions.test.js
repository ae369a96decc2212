import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { expressionOf, show } from './notation.js';

const groups = {
  'infix operators bind in the order of the specification': [
    ['a by b || c && d == e < f .. g + h', '(a by (b || (c && (d == (e < (f..(g + h)))))))'],
    ['a + b | c ^ d & e << f * g', '(a + (b | (c ^ (d & (e << (f * g))))))'],
    ['a * b dmapped c ** d : e', '(a * (b dmapped (c ** (d : e))))'],
    ['a : b ** c * d << e + f', '(((((a : b) ** c) * d) << e) + f)'],
    ['1 / (2*i*R) : t', '(1 / (((2 * i) * R) : t))'],
  ],
  'only ** groups to the right': [
    ['a - b - c', '((a - b) - c)'],
    ['a : b : c', '((a : b) : c)'],
    ['a ** b ** c', '(a ** (b ** c))'],
    ['r by 2 align 1 # 3', '(((r by 2) align 1) # 3)'],
  ],
  'a prefix operator takes what binds more tightly than itself': [
    ['-2 ** 4', '(- (2 ** 4))'],
    ['-2 : uint', '(- (2 : uint))'],
    ['-a / b << c', '((- (a / b)) << c)'],
    ['!a * b', '((! a) * b)'],
    ['2 ** -n + 1', '((2 ** (- n)) + 1)'],
    ['a - -b', '(a - (- b))'],
    ['!a!', '(! (postfix! a))'],
  ],
  'a range may lack either bound': [
    ['0.. # n-2*R by t', '(((0..) # (n - (2 * R))) by t)'],
    ['0..#n', '((0..) # n)'],
    ['..', '(..)'],
    ['.. by -1', '((..) by (- 1))'],
    ['..<n + 1', '(..<(n + 1))'],
    ['-n..-1', '((- n)..(- 1))'],
    ['a + 1.. == r', '(((a + 1)..) == r)'],
    ['r == 1..', '(r == (1..))'],
    ['A[.., 1..]', 'A[(..) (1..)]'],
  ],
  'reductions bind like dmapped': [
    ['+ reduce A * B', '((+ reduce A) * B)'],
    ['+ reduce A ** 2', '(+ reduce (A ** 2))'],
    ['n * * scan A', '(n * (* scan A))'],
    ['1 + max reduce A', '(1 + (max reduce A))'],
    ['1..+ reduce A', '(1..(+ reduce A))'],
    ['minloc reduce zip(A, D)', '(minloc reduce (zip iterands=[A D]))'],
  ],
  'conditionals and loops take all that follows': [
    ['D dmapped if c then a else b', '(D dmapped (if c a b))'],
    ['1 + if c then a else b * 2 by 3', '(1 + (if c a ((b * 2) by 3)))'],
    ['+ reduce [i in D] f(i) + 1', '(+ reduce (loopExpression form=bracket index=i iterand=D body=(f(i) + 1)))'],
    ['for i in 1.. do if c then i', '(loopExpression form=for index=i iterand=(1..) body=(if c i -))'],
    ['if a then [D] if b then c else d else e', '(if a (loopExpression form=bracket iterand=D body=(if b c d)) e)'],
    ['2 * atomic int', '(2 * (atomic int))'],
    ['try! f() + 1', '(tryExpression halts=true operand=(f() + 1))'],
  ],
  'brackets are a literal, or the head of a loop or of an array type': [
    ['[1, 2] - n', '((array elements=[1 2]) - n)'],
    ['[1, 2].size', '(array elements=[1 2]).size'],
    ['[i in D] -i', '(loopExpression form=bracket index=i iterand=D body=(- i))'],
    ['[D] (a, b)', '(loopExpression form=bracket iterand=D body=(tuple components=[a b]))'],
    ['[r, s] real', '(loopExpression form=bracket iterand=(domain parts=[r s]) body=real)'],
    ['[a => 1,]', '(associative entries=[(key=a value=1)])'],
    ['[1, 2, 3; 4, 5, 6]', '(array elements=[1 2 3 4 5 6] shape=[2 3])'],
    ['[1; 2;; 3; 4;; 5; 6]', '(array elements=[1 2 3 4 5 6] shape=[3 2 1])'],
  ],
  'class types and new': [
    ['a : owned M.C(int)?', '(a : (postfix? (owned M.C(int))))'],
    ['owned?', '(postfix? owned)'],
    ['shared.adopt(c)', 'shared.adopt(c)'],
    ['new owned C(n = 1).f()', '(new owned C [n=1]).f()'],
    ['new C()?', '(postfix? (new - C []))'],
    ['new pick(true)(3)', '(new - pick(true) [3])'],
    ['new (a.type)(1)', '(new - a.type [1])'],
    ['sparse subdomain(D) dmapped L', '((sparse subdomain(D)) dmapped L)'],
  ],
  'parentheses, queries and constraints': [
    ['(a)', 'a'],
    ['(a,)', '(tuple components=[a])'],
    ['f((...t))', 'f((expand operand=t))'],
    ['R(?, ?t)', 'R((query) (query name=t))'],
    ['a && T implements I', '(a && I(T))'],
  ],
};

for (const [name, cases] of Object.entries(groups)) {
  test(name, () => {
    for (const [text, expected] of cases) assert.is(show(expressionOf(text)), expected, text);
  });
}

test('an operator, a call and a member stand at their operator, bracket and name', () => {
  const sum = expressionOf('a\n  .b\n (1)\n+ 2');
  const places = [sum, sum.left, sum.left.callee].map(({ line, column }) => `${line}:${column}`);
  assert.equal(places, ['4:1', '3:2', '2:4']);
});

test.run();
