/* The interfaces that a type names to say that the language or the library may call its methods. */
module ChapelInterfaces {
  /* Its `hash` is used by associative domains, sets and maps. */
  interface hashable {
    proc Self.hash(): uint;
  }

  /* It can stand in a `manage` statement, by its methods `enterContext` and `exitContext`. */
  interface contextManager {
    proc Self.exitContext(in error);
  }

  /* It is written by its `serialize`. */
  interface writeSerializable {
    proc Self.serialize(writer, ref serializer) throws;
  }

  /* It is read into by its `deserialize`. */
  interface readDeserializable {
    proc Self.deserialize(reader, ref deserializer) throws;
  }

  /* It has an initializer that reads it. */
  interface initDeserializable { }

  /* It is all three. */
  interface serializable {
    proc Self.serialize(writer, ref serializer) throws;
    proc Self.deserialize(reader, ref deserializer) throws;
  }

  /* It orders values for `Sort` by what its `key` gives for each. */
  interface keyComparator {
    proc Self.key(elt);
  }

  /* It orders them by the parts that its `keyPart` gives. */
  interface keyPartComparator {
    proc Self.keyPart(elt, i: int);
  }

  /* It orders them by the sign of its `compare`. */
  interface relativeComparator {
    proc Self.compare(x, y);
  }
}
