class Animal {
  type weightType;
  proc name() do return "animal";
}

class Dog : Animal {
  var tricks: int;
  proc init(type t, tricks: int) {
    super.init(t);
    weigh(this);
    on Locales[0] do this.tricks = tricks;
  }
  override proc name() do return "dog";
}

proc weigh(a: borrowed Animal(?)) do writeln(a.type: string);
record leash { var end: borrowed Animal(int); }

// Neither a cast to a borrow nor a borrowed field takes the object from its owner.
var pet: owned Animal(int) = new Dog(int, 2);
writeln((pet: borrowed Dog(int)).tricks, " ", (pet: unmanaged Dog(int)).super.name());
const held = new leash(pet);
writeln(pet.name(), " ", held.end.name());

record point { var x, y: int; }
const xs = [1, 2, 3];
writeln(new point(xs, y = 9));
