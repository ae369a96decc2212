// Wrong programs. The line of each that ends in `// !` and some words must get an error that has those words.
import { compile } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const node = 'class Node { var x: int; }\n';

const programs = {
  'the form of a declaration, used or not': [
    'record R { proc deinit(x: int) { } } // ! cannot have formals',
    'record R { proc deinit() throws { } } // ! cannot throw',
    'record R { proc init=() { } } // ! exactly one formal',
    'class C { iter these { yield 1; } } // ! with parentheses',
    'record R { proc R.f() { } } // ! needs no type before',
    'proc ref f() { } // ! not a method',
    'proc f(); // ! needs a body',
    'proc f(a..., b...) { } // ! only one formal',
    'proc f(out a, b = a) { } // ! no value yet',
    'proc f(A: [1..?n] int) { } // ! whole domain',
    'proc f(x: bool) { if x then return; return 1; } // ! give no value',
    'iter f() type { yield int; } // ! cannot yield a type',
    'operator :(x: int, y: real) { } // ! two formals',
    'var v: void; // ! nothing',
    'var none = 1; // ! reserved',
    'config var s: sync int; // ! cannot be sync',
    'proc f() { module M { } } // ! in a file or in a module',
    'try { } catch { } catch e: Error { } // ! must be the last',
    'coforall 1..2 with (var t: int) { } // ! for each task',
    'var i: int = noinit; // ! array variable',
    'var A: [1..2] string = noinit; // ! plain data',
  ],
  inheritance: [
    'record A { }\nrecord B : A { } // ! cannot inherit',
    'class A { } class B { }\nclass C : A, B { } // ! only one class',
    'class A { var x: int; }\nclass B : A { var x: int; } // ! inherited a field',
    'class A { proc f() do return 1; } // ! its override returns\nclass B : A { override proc f() do return "s"; }\nvar a: A = new B(); a.f();',
    'class A { var b: unmanaged B?; forwarding b!; } // ! in a circle\nclass B { var a: unmanaged A?; forwarding a!; }\n(new A()).lost();',
  ],
  initializers: [
    'record R { var a, b: int;\nproc init() { b = 1; a = 2; } } // ! out of order',
    'record R { var a, b: int;\nproc init() { a = b; } } // ! used before',
    'record R { var a: int;\nproc init() { writeln(this); a = 1; } } // ! as a whole',
    'class C { var a: int; proc init() {\na = 1; // ! cannot be set before\nsuper.init(); } }',
    'class C { proc init(n: int) { for 1..n do\nsuper.init(); } } // ! in a loop',
    'record R { proc init(b: bool) {\nif b then init this; } } // ! both branches',
    'class C { var a: int; proc init(x = a) { } } // ! yet to make',
    'class C { proc init=(other) { } } // ! a class cannot',
    'record R { type t; }\nvar r = new R(); // ! not initialized',
  ],
  'results and errors': [
    'proc f(b: bool) { if b then return 1; } // ! reach its end\nf(true);',
    'proc f(): int { try { return "1": int; } catch { } } // ! reach its end\nf();',
    'proc f(n: int) param {\nif n > 0 then return 1; else return 1; } // ! when the program runs\nf(1);',
    'proc main() do return 0.5; // ! only an integer',
    'prototype module A { module B { proc t() throws { }\nproc f() { forall 1..2 do\nt(); } } // ! nothing catches\nB.f(); }',
  ],
  'lifetimes and ownership': [
    `${node}proc f() { var o = new Node();\nreturn o.borrow(); } // ! ends with the call\nf();`,
    `${node}proc same(b: borrowed Node) do return b;\nvar kept: borrowed Node? = nil;\n{ var o = new Node(); kept = same(o); } // ! would borrow from 'o'`,
    `${node}record Box { var b: borrowed Node; }\nproc f() { var o = new Node(); return new Box(o); } // ! a borrow from 'o'\nf();`,
    `${node}proc set(ref a: borrowed Node?, b: borrowed Node) lifetime a < b { a = b; }\nproc f() { var b: borrowed Node? = nil;\n{ var o = new Node(); set(b, o); } } // ! would borrow\nf();`,
    'proc f() ref { var pair = (1, 2); return pair(0); } // ! a reference to\nf();',
    `${node}proc f() { var a = new Node(); var b = a;\nwriteln(a); } // ! given its value away\nf();`,
    'proc f() { var s = "text"; ref r = s; var t = s;\nwriteln(r); } // ! points into\nf();',
    `${node}var A = [new Node()];\nvar B = A; // ! without objects`,
    `${node}type t = owned Node;\nvar x = new shared t(); // ! a management already`,
  ],
  visibility: [
    'module A { var x = 1; } // ! multiple definitions\nmodule B { var x = 2; }\nmodule M { use A, B; proc main() do writeln(x); }',
    'module A { record R { } } module B { use A; proc R.f() { } }\nmodule M { use A; use B except R; proc main() do new R().f(); } // ! no field or method',
    'module A { var x, y: int; }\nmodule M { use A only x as y, y; proc main() { } } // ! two symbols',
    'writeln(late); // ! before it is defined\nvar late = 1;',
  ],
  interfaces: [
    'interface Sized { proc Self.size(): int; }\nrecord R : Sized { } // ! cannot implement',
    'interface Sized { proc size(x: Self): int; } proc size(x: real) do return 0.5;\nreal implements Sized; // ! the result',
    'interface Marked { } proc f(x: Marked) { }\nf(1); // ! unresolved call',
    'interface Pair(A, B) { }\nint implements Pair; // ! takes 2 types',
  ],
  'instantiation without end': [
    'proc f(x) { f((x,)); } // ! instantiates itself\nf(1);',
    'proc f(x) where f(2).type == int { } // ! without end\nf(1);',
    'record R { param n: int; type again = R(n); } // ! without end\nvar r: R(1);',
    'record Box { var held; }\nproc f(b = new Box(f)) { } // ! itself as a value\nf();',
  ],
  operations: [
    'use Sort;\nwriteln(isSorted); // ! generic procedure cannot be a value',
    'writeln(int.type: string); // ! a type already',
    'enum E { a = 1 }\nvar e = 5: E; // ! no constant',
    'var A: [1..4] int, B: [1..2, 1..2] int;\nB = A; // ! rank',
    'var D = {1..3} + 4; // ! cannot add indices',
    'proc bump(ref n: int, by_: int) { n += by_; } var n = 0;\nbump(n, 1..9); // ! several tasks',
  ],
};

for (const [topic, sources] of Object.entries(programs)) {
  test(topic, async () => {
    for (const source of sources) {
      const lines = source.split('\n');
      const at = lines.findIndex((line) => line.includes('// ! '));
      const { diagnostics } = await compile({ 'wrong.chpl': source });
      const error = diagnostics.find(({ severity }) => severity === 'error');
      const report = `${source}\n${JSON.stringify(diagnostics)}`;
      assert.ok(error?.location?.line === at + 1 && error.message.includes(lines[at].split('// ! ')[1]), report);
    }
  });
}

test.run();
