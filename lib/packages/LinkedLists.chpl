/* A singly linked list. `List` is faster for most purposes, but adds at the front in linear time. */
module LinkedLists {
  private use Collections;

  class chpl_link {
    type eltType;
    var data: eltType;
    var next: unmanaged chpl_link(eltType)?;
  }

  /* A linked list of `eltType`. Only one task at a time may change it. */
  pragma "promotes"
  record LinkedList {
    /* The type of the elements. */
    type eltType;
    var chpl_head, chpl_tail: unmanaged chpl_link(eltType)?;
    /* The number of elements. */
    var size: int;

    /* An empty list. */
    proc init(type eltType) {
      this.eltType = eltType;
    }

    proc init=(const ref other: LinkedList(?)) {
      this.eltType = other.eltType;
      init this;
      concat(other);
    }

    proc deinit() do destroy();

    proc chpl_checkNotEmpty(param method: string) {
      if size == 0 then chpl_halt("Called \"LinkedList." + method + "\" on an empty list.");
    }

    /* Yields the elements, from the front. */
    iter these() {
      var link = chpl_head;
      while link != nil {
        yield link!.data;
        link = link!.next;
      }
    }

    /* Adds `e` at the back. */
    proc ref append(in e: eltType) {
      const link = new unmanaged chpl_link(eltType, e, nil);
      if size == 0 then chpl_head = link; else chpl_tail!.next = link;
      chpl_tail = link;
      size += 1;
    }

    /* Adds the arguments at the back, in their order. */
    proc ref append(e: eltType, es: eltType...) {
      append(e);
      for param i in 0..<es.size do append(es(i));
    }

    /* The same as `append`. */
    proc ref push_back(in e: eltType) do append(e);

    /* Adds `e` at the front. */
    proc ref prepend(in e: eltType) {
      chpl_head = new unmanaged chpl_link(eltType, e, chpl_head);
      if size == 0 then chpl_tail = chpl_head;
      size += 1;
    }

    /* The same as `prepend`. */
    proc ref push_front(in e: eltType) do prepend(e);

    /* Adds copies of the elements of `l`, which may be this list, at the back. */
    proc ref concat(const ref l: LinkedList(eltType)) {
      var link = l.chpl_head;
      for 1..l.size {
        append(link!.data);
        link = link!.next;
      }
    }

    /* Removes the first element that equals `x`, if there is one. */
    proc ref remove(x: eltType) {
      var before: unmanaged chpl_link(eltType)?;
      var link = chpl_head;
      while link != nil && !areEqual(link!.data, x) {
        before = link;
        link = link!.next;
      }
      if link != nil then chpl_unlink(before, link!);
    }

    proc ref chpl_unlink(before: unmanaged chpl_link(eltType)?, link: unmanaged chpl_link(eltType)) {
      if before == nil then chpl_head = link.next; else before!.next = link.next;
      if link.next == nil then chpl_tail = before;
      size -= 1;
      delete link;
    }

    /* Removes the first element, and gives it. */
    proc ref pop_front(): eltType {
      chpl_checkNotEmpty("pop_front");
      var front = chpl_head!.data;
      chpl_unlink(nil, chpl_head!);
      return front;
    }

    /* Whether an element equals `e`. */
    proc contains(const e: eltType): bool {
      for element in this do
        if areEqual(element, e) then return true;
      return false;
    }

    /* The first element. */
    pragma "part of receiver"
    proc first() ref {
      chpl_checkNotEmpty("first");
      return chpl_head!.data;
    }

    /* The last element. */
    pragma "part of receiver"
    proc last() ref {
      chpl_checkNotEmpty("last");
      return chpl_tail!.data;
    }

    /* Removes every element. */
    proc ref destroy() {
      while size > 0 do chpl_unlink(nil, chpl_head!);
    }

    /* Writes the elements with spaces between them in the default format, and as a list in any other. */
    proc serialize(writer, ref serializer) throws {
      if writer.chpl_writesPlainly() {
        var separator = "";
        for element in this {
          writer.writeLiteral(separator);
          writer.write(element);
          separator = " ";
        }
      } else {
        var parts = serializer.startList(writer, size);
        for element in this do parts.writeElement(element);
        parts.endList();
      }
    }

    /* Replaces the elements with those that are read. In the default format, they are the rest of the line. */
    proc ref deserialize(reader, ref deserializer) throws {
      import IO;
      destroy();
      if deserializer.type == IO.defaultDeserializer {
        while !reader.matchNewline() && !reader.atEOF() do append(reader.read(eltType));
      } else {
        var parts = deserializer.startList(reader);
        while parts.hasMore() do append(parts.readElement(eltType));
        parts.endList();
      }
    }
  }

  /* Replaces the elements with copies of another list's. */
  operator LinkedList.=(ref lhs: LinkedList(?), const ref rhs: LinkedList(?)) {
    if __primitive("address of", lhs) == __primitive("address of", rhs) then return;
    lhs.destroy();
    for element in rhs do lhs.append(element);
  }

  /* Whether the lists have equal elements in the same order. */
  operator LinkedList.==(const ref a: LinkedList(?), const ref b: LinkedList(?)): bool {
    if a.size != b.size then return false;
    for (x, y) in zip(a, b) do
      if !areEqual(x, y) then return false;
    return true;
  }

  /* The opposite of `==`. */
  operator LinkedList.!=(const ref a: LinkedList(?), const ref b: LinkedList(?)): bool do return !(a == b);

  /* A list of the arguments. The first decides the type of the elements. */
  proc makeList(x...) {
    var result: LinkedList(x(0).type);
    for param i in 0..<x.size do result.append(x(i));
    return result;
  }
}
