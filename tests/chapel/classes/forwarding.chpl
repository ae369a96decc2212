// What a record does not have itself, it takes from the fields that it forwards to.
class Counter {
  var count: int;
  proc add(n = 1) do count += n;
  proc name() do return "counter";
  proc title() do return "Counter";
  iter upTo() do for i in 1..count do yield i;
}
record labels { proc title() do return "labels"; }
record handle {
  var counter = new Counter();
  var text: labels;
  forwarding counter except title;
  forwarding text only title;
  proc name() do return "handle";
}
record outer { forwarding var inner: handle; }
var o: outer;
o.add();
o.add(n = 2);
writeln((o.count, o.name(), o.title()), " ", o.upTo());
