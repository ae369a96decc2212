/* Positions in a string that say what they count. A plain integer counts code points. */
module ChapelStringIndices {
  /* A position in a string, counted in bytes. */
  pragma "plain data"
  record byteIndex {
    var chpl_value: int;

    proc init() { }
    proc init(i: integral) { this.chpl_value = i: int; }
    proc init=(other: byteIndex) { this.chpl_value = other.chpl_value; }
    proc init=(i: integral) { this.chpl_value = i: int; }

    proc serialize(writer, ref serializer) throws {
      writer.write(chpl_value);
    }
  }

  operator :(x: byteIndex, type t: integral): t do return x.chpl_value: t;
  operator :(x: byteIndex, type t: string): string do return x.chpl_value: string;
  operator :(x: integral, type t: byteIndex): byteIndex do return new byteIndex(x);
  operator =(ref lhs: byteIndex, rhs: byteIndex) { lhs.chpl_value = rhs.chpl_value; }
  operator =(ref lhs: byteIndex, rhs: integral) { lhs.chpl_value = rhs: int; }
  operator =(ref lhs: int, rhs: byteIndex) { lhs = rhs.chpl_value; }
  operator +=(ref lhs: byteIndex, rhs: integral) { lhs.chpl_value += rhs: int; }
  operator -=(ref lhs: byteIndex, rhs: integral) { lhs.chpl_value -= rhs: int; }
  operator +(a: byteIndex, b: integral) do return new byteIndex(a.chpl_value + (b: int));
  operator +(a: integral, b: byteIndex) do return new byteIndex((a: int) + b.chpl_value);
  operator +(a: byteIndex, b: byteIndex) do return new byteIndex(a.chpl_value + b.chpl_value);
  operator -(a: byteIndex, b: integral) do return new byteIndex(a.chpl_value - (b: int));
  operator -(a: byteIndex, b: byteIndex): int do return a.chpl_value - b.chpl_value;
  operator !(a: byteIndex): bool do return a.chpl_value == 0;
  operator ==(a: byteIndex, b: byteIndex): bool do return a.chpl_value == b.chpl_value;
  operator ==(a: byteIndex, b: integral): bool do return a.chpl_value == (b: int);
  operator ==(a: integral, b: byteIndex): bool do return (a: int) == b.chpl_value;
  operator !=(a: byteIndex, b: byteIndex): bool do return a.chpl_value != b.chpl_value;
  operator !=(a: byteIndex, b: integral): bool do return a.chpl_value != (b: int);
  operator !=(a: integral, b: byteIndex): bool do return (a: int) != b.chpl_value;
  operator <(a: byteIndex, b: byteIndex): bool do return a.chpl_value < b.chpl_value;
  operator <(a: byteIndex, b: integral): bool do return a.chpl_value < (b: int);
  operator <(a: integral, b: byteIndex): bool do return (a: int) < b.chpl_value;
  operator <=(a: byteIndex, b: byteIndex): bool do return a.chpl_value <= b.chpl_value;
  operator <=(a: byteIndex, b: integral): bool do return a.chpl_value <= (b: int);
  operator <=(a: integral, b: byteIndex): bool do return (a: int) <= b.chpl_value;
  operator >(a: byteIndex, b: byteIndex): bool do return a.chpl_value > b.chpl_value;
  operator >(a: byteIndex, b: integral): bool do return a.chpl_value > (b: int);
  operator >(a: integral, b: byteIndex): bool do return (a: int) > b.chpl_value;
  operator >=(a: byteIndex, b: byteIndex): bool do return a.chpl_value >= b.chpl_value;
  operator >=(a: byteIndex, b: integral): bool do return a.chpl_value >= (b: int);
  operator >=(a: integral, b: byteIndex): bool do return (a: int) >= b.chpl_value;

  proc chpl_range(a: byteIndex, b: byteIndex) do return new chpl_byteRange((a: int)..(b: int));
  proc chpl_range(a: byteIndex, b: integral) do return new chpl_byteRange((a: int)..(b: int));
  proc chpl_range(a: byteIndex, param b: integral) do return new chpl_byteRange((a: int)..(b: int));
  proc chpl_range(a: integral, b: byteIndex) do return new chpl_byteRange((a: int)..(b: int));
  proc chpl_range(param a: integral, b: byteIndex) do return new chpl_byteRange((a: int)..(b: int));
  proc chpl_openRange(a: byteIndex, b: byteIndex) do return new chpl_byteRange((a: int)..<(b: int));
  proc chpl_openRange(a: byteIndex, b: integral) do return new chpl_byteRange((a: int)..<(b: int));
  proc chpl_openRange(a: byteIndex, param b: integral) do return new chpl_byteRange((a: int)..<(b: int));
  proc chpl_openRange(a: integral, b: byteIndex) do return new chpl_byteRange((a: int)..<(b: int));
  proc chpl_openRange(param a: integral, b: byteIndex) do return new chpl_byteRange((a: int)..<(b: int));
  proc chpl_rangeFrom(a: byteIndex) do return new chpl_byteRange((a: int)..);
  proc chpl_rangeTo(b: byteIndex) do return new chpl_byteRange(..(b: int));
  proc chpl_openRangeTo(b: byteIndex) do return new chpl_byteRange(..<(b: int));

  /* What `..` makes of byte indices. */
  record chpl_byteRange {
    var offsets;

    proc size: int do return offsets.size;
    proc low: byteIndex do return new byteIndex(offsets.low);
    proc high: byteIndex do return new byteIndex(offsets.high);

    iter these(): byteIndex {
      for offset in offsets do yield new byteIndex(offset);
    }

    proc serialize(writer, ref serializer) throws {
      writer.write(offsets);
    }
  }

  operator #(r: chpl_byteRange(?), count) do return new chpl_byteRange(r.offsets # (count: int));
  operator align(r: chpl_byteRange(?), at) do return new chpl_byteRange(r.offsets align (at: int));
  operator by(r: chpl_byteRange(?), step: integral) do return new chpl_byteRange(r.offsets by step);

  /* A position in a string, counted in code points. A range of them is a range of `int`. */
  pragma "plain data"
  record codepointIndex {
    var chpl_value: int;

    proc init() { }
    proc init(i: integral) { this.chpl_value = i: int; }
    proc init=(other: codepointIndex) { this.chpl_value = other.chpl_value; }
    proc init=(i: integral) { this.chpl_value = i: int; }

    proc serialize(writer, ref serializer) throws {
      writer.write(chpl_value);
    }
  }

  operator !(a: codepointIndex): bool do return a.chpl_value == 0;
  operator :(x: codepointIndex, type t: integral): t do return x.chpl_value: t;
  operator :(x: codepointIndex, type t: string): string do return x.chpl_value: string;
  operator :(x: integral, type t: codepointIndex): codepointIndex do return new codepointIndex(x);
  operator =(ref lhs: codepointIndex, rhs: codepointIndex) { lhs.chpl_value = rhs.chpl_value; }
  operator =(ref lhs: codepointIndex, rhs: integral) { lhs.chpl_value = rhs: int; }
  operator =(ref lhs: int, rhs: codepointIndex) { lhs = rhs.chpl_value; }
  operator +=(ref lhs: codepointIndex, rhs: integral) { lhs.chpl_value += rhs: int; }
  operator -=(ref lhs: codepointIndex, rhs: integral) { lhs.chpl_value -= rhs: int; }
  operator +(a: codepointIndex, b: integral) do return new codepointIndex(a.chpl_value + (b: int));
  operator +(a: integral, b: codepointIndex) do return new codepointIndex((a: int) + b.chpl_value);
  operator +(a: codepointIndex, b: codepointIndex) do return new codepointIndex(a.chpl_value + b.chpl_value);
  operator -(a: codepointIndex, b: integral) do return new codepointIndex(a.chpl_value - (b: int));
  operator -(a: codepointIndex, b: codepointIndex): int do return a.chpl_value - b.chpl_value;
  operator ==(a: codepointIndex, b: codepointIndex): bool do return a.chpl_value == b.chpl_value;
  operator ==(a: codepointIndex, b: integral): bool do return a.chpl_value == (b: int);
  operator ==(a: integral, b: codepointIndex): bool do return (a: int) == b.chpl_value;
  operator !=(a: codepointIndex, b: codepointIndex): bool do return a.chpl_value != b.chpl_value;
  operator !=(a: codepointIndex, b: integral): bool do return a.chpl_value != (b: int);
  operator !=(a: integral, b: codepointIndex): bool do return (a: int) != b.chpl_value;
  operator <(a: codepointIndex, b: codepointIndex): bool do return a.chpl_value < b.chpl_value;
  operator <(a: codepointIndex, b: integral): bool do return a.chpl_value < (b: int);
  operator <(a: integral, b: codepointIndex): bool do return (a: int) < b.chpl_value;
  operator <=(a: codepointIndex, b: codepointIndex): bool do return a.chpl_value <= b.chpl_value;
  operator <=(a: codepointIndex, b: integral): bool do return a.chpl_value <= (b: int);
  operator <=(a: integral, b: codepointIndex): bool do return (a: int) <= b.chpl_value;
  operator >(a: codepointIndex, b: codepointIndex): bool do return a.chpl_value > b.chpl_value;
  operator >(a: codepointIndex, b: integral): bool do return a.chpl_value > (b: int);
  operator >(a: integral, b: codepointIndex): bool do return (a: int) > b.chpl_value;
  operator >=(a: codepointIndex, b: codepointIndex): bool do return a.chpl_value >= b.chpl_value;
  operator >=(a: codepointIndex, b: integral): bool do return a.chpl_value >= (b: int);
  operator >=(a: integral, b: codepointIndex): bool do return (a: int) >= b.chpl_value;

  proc chpl_range(a: codepointIndex, b: codepointIndex) do return (a: int)..(b: int);
  proc chpl_range(a: codepointIndex, b: integral) do return (a: int)..(b: int);
  proc chpl_range(a: codepointIndex, param b: integral) do return (a: int)..(b: int);
  proc chpl_range(a: integral, b: codepointIndex) do return (a: int)..(b: int);
  proc chpl_range(param a: integral, b: codepointIndex) do return (a: int)..(b: int);
  proc chpl_openRange(a: codepointIndex, b: codepointIndex) do return (a: int)..<(b: int);
  proc chpl_openRange(a: codepointIndex, b: integral) do return (a: int)..<(b: int);
  proc chpl_openRange(a: codepointIndex, param b: integral) do return (a: int)..<(b: int);
  proc chpl_openRange(a: integral, b: codepointIndex) do return (a: int)..<(b: int);
  proc chpl_openRange(param a: integral, b: codepointIndex) do return (a: int)..<(b: int);
  proc chpl_rangeFrom(a: codepointIndex) do return (a: int)..;
  proc chpl_rangeTo(b: codepointIndex) do return ..(b: int);
  proc chpl_openRangeTo(b: codepointIndex) do return ..<(b: int);
}
