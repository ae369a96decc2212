// Modules start after those that they use, end in the opposite order, and show only what is public.
module Base {
  writeln("start Base");
  var count = 1;
  private var name = "hidden";
  proc twice(x) do return 2 * x;
  proc deinit() do writeln("end Base");
  module Inner {
    import super.count;
    proc next() do return count + 1;
  }
}
module Middle {
  public use Base except twice;
  writeln("start Middle");
  enum side { left, right }
  proc deinit() do writeln("end Middle");
}
module Spare {
  proc main() do writeln("the wrong main");
}
module Top {
  const name = "top";
  proc twice(x) do return "own";
  proc main() {
    use Middle, Middle.side;
    import Base.{twice as doubled, Inner};
    import Base as B;
    count += 2;
    writeln((name, twice(1), doubled(count), Inner.next(), B.count, right));
  }
}
