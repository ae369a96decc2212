// An object ends with its last owner.
class Item {
  var id: int;
  var next: owned Item?;
  proc deinit() do writeln("drop ", id);
}
proc take(in item: owned Item?) do writeln("took ", item!.id);
proc peek(item: borrowed Item?) do return if item then item!.id else 0;
proc main() {
  var a: owned Item? = new Item(1), b: owned Item?;
  b = a;
  writeln((peek(a), peek(b)));
  take(b);
  b = new Item(2, new Item(3));
  if const second = b!.next then writeln("next ", second.id);
  b = nil;
  var s: shared Item? = new shared Item(4);
  {
    var t = s;
    s = nil;
    writeln("still ", t!.id);
  }
  const raw = new unmanaged Item(5);
  delete raw;
  var adopted = owned.adopt(new unmanaged Item(6));
  var common = shared.adopt(adopted);
  var Items: [1..2] owned Item?;
  Items[2] = new Item(7);
  writeln(Items, " ", common.type: string, " ", common.borrow().type: string);
}
