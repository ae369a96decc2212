/* Positions between the items of a sequence. Module Sequences makes them. */
module SequenceCursors {
  private use List;

  class chpl_cursorItems {
    const items;
  }

  proc chpl_cursorAt(in items: list(?), position: int) {
    return new cursor(items.eltType, new shared chpl_cursorItems(items), position);
  }

  /* A place before, between or after the items of a sequence. Cursors share the sequence, which never changes. */
  record cursor {
    /* The type of the items. */
    type eltType;
    var chpl_shared: shared chpl_cursorItems(list(eltType));
    /* How many items lie before it. */
    var position: int;

    /* The sequence. */
    proc sequence const ref do return chpl_shared.items;

    /* Whether no item lies before it, or none after it. */
    proc isHead: bool do return position == 0;
    proc isTail: bool do return position == sequence.size;

    /* The item before it. */
    proc prev const ref {
      if isHead then halt("a cursor at the head has no item before it");
      return sequence[position - 1];
    }

    /* The item after it. */
    proc next const ref {
      if isTail then halt("a cursor at the tail has no item after it");
      return sequence[position];
    }

    /* The cursor that lies so many items later. */
    proc forward(amount: int = 1) {
      if !(0..sequence.size).contains(position + amount) then
        halt("a cursor cannot move to position ", position + amount, " of a sequence of ", sequence.size, " items");
      return new cursor(eltType, chpl_shared, position + amount);
    }

    /* The cursor that lies so many items earlier. */
    proc backward(amount: int = 1) do return forward(-amount);

    /* The items before it. */
    proc truncate(): list(eltType) do return new list(for at in 0..<position do sequence[at]);

    /* The items after it. */
    proc remainder(): list(eltType) do return new list(for at in position..<sequence.size do sequence[at]);

    /* A cursor before `item`, in a new sequence that has it here. */
    proc insertAfter(in item: eltType) {
      var items = sequence;
      items.insert(position, item);
      return chpl_cursorAt(items, position);
    }

    /* A cursor after `item`, in a new sequence that has it here. */
    proc insertBefore(in item: eltType) do return insertAfter(item).forward();

    /* A cursor here, in a new sequence that lacks the item after it. */
    proc removeNext() {
      if isTail then halt("a cursor at the tail has no item after it");
      var items = sequence;
      items.getAndRemove(position);
      return chpl_cursorAt(items, position);
    }

    /* A cursor here, in a new sequence that lacks the item before it. */
    proc removePrev() do return backward().removeNext();
  }
}
