/* The classes of errors, and what becomes of one that nothing catches. */
module ChapelErrors {
  /* The parent of every error. */
  class Error {
    var chpl_message: string;
    var chpl_thrownAt: int(32);

    proc init() { }

    proc init(msg: string) {
      chpl_message = msg;
    }

    /* Says what went wrong. */
    proc message(): string do return chpl_message;

    /* Writes the error's class and its message. */
    proc serialize(writer, ref serializer) throws do writer.writeLiteral(chpl_describe(this));
  }

  /* An actual has a value that the procedure does not accept. */
  class IllegalArgumentError : Error {
    proc init() { }
    proc init(msg: string) do super.init(msg);
    proc init(formal: string, info: string) do super.init("illegal argument '" + formal + "': " + info);
  }

  /* nil was cast to a class type that is not nilable. */
  class NilClassError : Error {
    proc init() do super.init("Encountered nil in a class cast to a non-nilable type");
  }

  /* An object was cast to a class that it does not belong to. */
  class ClassCastError : Error {
    proc init(msg: string = "") do super.init(msg);
  }

  /* Stands in for a thrown error that was nil. */
  class NilThrownError : Error {
    proc init() do super.init("thrown error was nil");
  }

  /* Bytes are not valid UTF-8. */
  class DecodeError : Error {
    proc init() do super.init("Invalid UTF-8 character encountered.");
  }

  /* A slice of a string starts or ends inside a code point. */
  class CodepointSplitError : Error {
    proc init(msg: string) do super.init("Attempting to split a multi-byte codepoint. " + msg);
  }

  private class errorNode {
    var error: owned Error?;
    var next: unmanaged errorNode?;
  }

  /* Gathers the errors of the tasks of one parallel construct. */
  record chpl_errorList {
    var guard: chpl_spinLock;
    var first: unmanaged errorNode?;
    var last: unmanaged errorNode?;

    proc deinit() {
      while first != nil {
        const node = first!;
        first = node.next;
        delete node;
      }
    }

    pragma "never inline"
    proc ref add(in error: owned Error?) {
      if const group = error.borrow(): borrowed TaskErrors? {
        for inner in group do add(inner);
        return;
      }
      const node = new unmanaged errorNode(error);
      guard.lock();
      if last == nil then first = node; else last!.next = node;
      last = node;
      guard.unlock();
    }

    inline proc hasErrors(): bool do return first != nil;

    pragma "never inline"
    proc ref gathered(): owned Error {
      var all = new TaskErrors();
      all.chpl_thrownAt = first!.error!.chpl_thrownAt;
      chpl_swapBytes(all.chpl_errors.first, first);
      chpl_swapBytes(all.chpl_errors.last, last);
      return all;
    }
  }

  /* The errors that the tasks of a parallel construct threw. */
  class TaskErrors : Error {
    var chpl_errors: chpl_errorList;

    proc init() { }

    proc init(in error: owned Error?) {
      init this;
      append(error);
    }

    /* Adds an error. */
    proc append(in error: owned Error?) do chpl_errors.add(error);

    /* Yields the errors. */
    iter these() ref : owned Error? {
      var node = chpl_errors.first;
      while node != nil {
        if node!.error != nil then yield node!.error;
        node = node!.next;
      }
    }

    /* Yields the errors that are of the class `t`. */
    iter filter(type t) {
      for error in this do
        if const found = error.borrow(): borrowed t? then yield found;
    }

    /* Whether any of the errors is of the class `t`. */
    proc contains(type t): bool {
      for error in filter(t) do return true;
      return false;
    }

    /* The number of errors, and the messages that sort first and last. */
    override proc message(): string {
      var count = 0;
      var least, greatest: string;
      for error in this {
        const text = chpl_describe(error!);
        if count == 0 || text < least then least = text;
        if count == 0 || text > greatest then greatest = text;
        count += 1;
      }
      const head = chpl_text(count, " errors: ");
      if count <= 1 || least == greatest then return head + least;
      return head + least + (if count > 2 then " ... " else ", ") + greatest;
    }
  }

  proc chpl_describe(error: borrowed Error): string {
    return __primitive("class name", error) + ": " + error.message();
  }

  pragma "never inline"
  proc chpl_thrown(in error: owned Error?): owned Error? {
    if error == nil then error = new NilThrownError();
    if error!.chpl_thrownAt == 0 then error!.chpl_thrownAt = __primitive("position");
    return error;
  }

  private extern proc hostPlace(position: int(32), buffer: address, capacity: int): int;

  /* The file and line at which the error was first thrown, if they are known. */
  proc chpl_placeOf(error: borrowed Error): string {
    const size = hostPlace(error.chpl_thrownAt, nil, 0), room = chpl_allocate(size);
    defer chpl_release(room);
    hostPlace(error.chpl_thrownAt, room, size);
    var text: chpl_buffer;
    for i in 0..<size do text.addByte(__primitive("at", uint(8), room, i));
    return text.toText(string);
  }

  pragma "never inline"
  pragma "never returns"
  proc chpl_uncaught(pointer: address, place: string) {
    const error = __primitive("reinterpret", borrowed Error, pointer);
    var text: chpl_buffer;
    text.add("uncaught ");
    text.add(chpl_describe(error));
    addPlace(text, if error.chpl_thrownAt != 0 then chpl_placeOf(error) else place, ": thrown here");
    addPlace(text, place, ": uncaught here");
    if place.chpl_numBytes == 0 then chpl_fail(text.toText(string));
    text.add("\n");
    chpl_send(2, text);
    exit(1);
  }

  private proc addPlace(ref text: chpl_buffer, place: string, what: string) {
    if place.chpl_numBytes == 0 then return;
    text.add("\n  ");
    text.add(place);
    text.add(what);
  }

  /* The error as it is written. */
  operator :(error: borrowed Error, type t: string): string do return chpl_describe(error);
}
