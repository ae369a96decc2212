// Uses every rule of the grammar. It parses, but is not meant to compile.
prototype module Everything {
  include private prototype module Inner;
  include module Other;
  public use A, B.C as D;
  use A only a, b as c, +;
  use A except a;
  use A only;
  private import A.b, A.{c, d as e}, A.+, super.F as G;
  require "a.h", "b.c";
  extern { int twice(int x) { return 2 * x; } }

  config param width = 8;
  extern "c_name" const limit: int(32);
  extern type handle;
  extern record timespec { var seconds: int; }
  export "go" proc start() {}
  export proc stop() {}
  var a, b: int, (c, (d, _), (e,)) = f(), g: [1..2, 1..3] real = noinit;
  const ref view = g;
  ref alias = a;
  type pair = 2 * sync int, flag = atomic bool, once = single real;
  on Locales[1] var remote = 1;

  enum colour { red = 1, @unstable green, blue, }
  union either { var i: int; var r: real; };
  interface Sized { proc Self.size: int; }
  interface Both(S, T) {}
  int implements Sized;
  int implements Both(real);
  implements Both(int, real);

  pragma "no doc" @chpldoc.nodoc @deprecated(notes = "gone")
  class Child: Parent(int), Sized {
    forwarding var inner: owned Parent?;
    @unstable forwarding inner! except size;
    forwarding (inner: borrowed M.C)!;
    proc init() { super.init(); init this; }
    proc init=(other: borrowed class?) { this.complete(); }
    override iter these(param tag) ref where tag == iterKind.standalone { yield a; yield; }
    proc type name param do return "child";
  }
  deprecated "use g" proc f() return 1;
  @unstable "may change" deprecated proc h() {}

  proc formals(in a, out b, inout c, ref d, const e, const in f, const ref (g, h), type t = int) {}
  proc types(a: [] ?t, b: [?D], c: [], d: sync, e: atomic, f: record, g: enum, h: owned?, i: R(?), j: shared ?u) {}
  proc managed(a: unmanaged (C), b: borrowed owned C, pragma "p" rest: int ...?n) const ref: int throws {}
  proc (R(int)).first(xs...) lifetime return xs where true {}
  proc owned.pick(a, b) where T implements Sized || implements Both(a, b) lifetime a = b, a == b, a < b {}
  proc enum.order(a, b) lifetime a <= b, a > b, a >= b;
  inline operator R.+(a, b) do return R.-(a, b);
  operator R.by(a, b) {}
  import Operators.{*, /, %, **, &, |, ^, <<, >>, !, ~, ==, !=, <, <=, >, >=, :, #, by, align, =};

  proc expressions() {
    f(1, 2.0, 3i, true, false, "s".size, b"b", c"c", (1,), (1, 2,), (...t), {1..2}, {"a", "b",}, 1.type);
    f([1], [1, 2; 3, 4], [1; 2;; 3; 4;], [1 => 2, 3 => 4], A[], A[.., 1.., ..2, ..<3, 0..<4], 0..#n by 2 align 1);
    f(-a + +b - !c * ~d / e % f ** g : h << i >> j & k ^ l | m, a < b && a <= b || a > b == a >= b != c, a + 1..-1);
    f(a == ..b, + reduce A, && scan A, max reduce A, min scan zip(A, B), D dmapped new blockDist(D), sparse subdomain(D));
    f(new owned M.C(1), new C?(), new Types[0](), new (t)(), new pick(1)(2), let x = 1, y = 2 in x + y);
    f(if a then b else c, 1 + for i in D do i, foreach D do 1, forall (i, j) in D with (in a) do if i then j);
    f([i in D] i, [D with (const a)] 1, try g(), try! g());
    f(proc(x: int) { return x; }, proc(int, ref y: real): int throws, lambda(x) { g(x); }, lambda() return 1;);
    let x: proc() = lambda(1) in f(x);
  }

  proc statements() {
    a = 1; a += 1; a -= 1; a *= 1; a /= 1; a %= 1; a **= 1; a &= 1; a |= 1; a ^= 1; a <<= 1; a >>= 1;
    a &&= b; a ||= b; a <=> b; a reduce= b; (a, _) = t;
    if a then f(); else if const b = c { f(); } else ;
    if a { select a {} try {} }
    while var n = next() do continue;
    do { break; } while a;
    label outer for param i in 0..1 { break outer; continue outer; }
    select a { when 1, 2 do f(); when 3 {} otherwise do f(); }
    select a { otherwise f(); }
    try { throw e; } catch e: E {} catch (e: F) {} catch e {} catch {}
    try! var x = f();
    defer delete a, b;
    manage m as ref r, n as s, o do return;

    @assertOnGpu foreach i in D {}
    forall zip(A, B) with (ref A, + reduce s, Op(int) reduce t, var u: int, const in v, const ref w = A) do f();
    coforall loc in Locales do on loc { local {} local a do f(); }
    [i in D] f(i);
    [1..2, 1..3] f();
    sync begin with (in a) serial a { serial do f(); }
    cobegin { f(); g(); }
    atomic { a += 1; }
  }
}
