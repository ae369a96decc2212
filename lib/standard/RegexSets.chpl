/* Sets of characters, for `Regex`. A character is a code point, or a byte in a `regex(bytes)`. */
module RegexSets {
  private extern proc hostUnicodeTable(name: address, length: int, buffer: address, capacity: int): int;

  param lastCodepoint = 0x10ffff;

  /* A growing sequence of plain data, with no checks. */
  record vector {
    type eltType;
    var data: address;
    var size, capacity: int;

    proc init(type eltType) { this.eltType = eltType; }

    proc init=(const ref other: vector(?)) {
      this.eltType = other.eltType;
      init this;
      append(other, 0, other.size);
    }

    proc deinit() do chpl_release(data);

    inline proc this(i: int) ref do return __primitive("at", eltType, data, i);
    inline proc bytesOf(count: int): int do return count * __primitive("size of", eltType);

    /* New elements have any value. */
    inline proc ref resize(wanted: int) {
      if wanted > capacity then grow(wanted);
      size = wanted;
    }

    pragma "never inline"
    proc ref grow(wanted: int) {
      capacity = 2 * wanted + 2;
      const fresh = chpl_allocate(bytesOf(capacity));
      __primitive("copy bytes", fresh, data, bytesOf(size));
      chpl_release(data);
      data = fresh;
    }

    inline proc ref push(in x: eltType) {
      resize(size + 1);
      this[size - 1] = x;
    }

    /* Adds `count` elements whose bytes are all `byte`. */
    proc ref pad(count: int, byte: int) {
      resize(size + count);
      __primitive("fill bytes", data + bytesOf(size - count), byte, bytesOf(count));
    }

    proc ref append(const ref other: vector(eltType), start: int, count: int) {
      resize(size + count);
      __primitive("copy bytes", data + bytesOf(size - count), other.data + bytesOf(start), bytesOf(count));
    }

    /* Puts `inserted` copies of `x` in the place of the `removed` elements from `start` on. */
    proc ref splice(start: int, removed: int, inserted: int, in x: eltType) {
      const kept = size - start - removed;
      resize(size + inserted - removed);
      __primitive("copy bytes", data + bytesOf(start + inserted), data + bytesOf(start + removed), bytesOf(kept));
      for i in 0..<inserted do this[start + i] = x;
    }

    /* How many of the `count` ascending elements from `start` on are at most `x`. */
    proc countUpTo(x: int, start: int, count: int): int {
      var low = 0, high = count;
      while low < high {
        const middle = (low + high) >> 1;
        if this[start + middle] <= x then low = middle + 1; else high = middle;
      }
      return low;
    }
  }

  operator =(ref lhs: vector(?), const ref rhs: vector(?)) {
    lhs.size = 0;
    lhs.append(rhs, 0, rhs.size);
  }

  inline proc isWordCharacter(code: int): bool {
    return ((code | 32) - 97): uint < 26 || (code - 48): uint < 10 || code == 95;
  }

  /* The pairs of a table of the host, or none if it has no such table. */
  private proc unicodeTable(name: string): vector(int(32)) {
    const text = chpl_newText(string, name.chpl_view());
    var table: vector(int(32));
    table.resize(max(0, hostUnicodeTable(text.chpl_data, text.numBytes, nil, 0)) / 4);
    hostUnicodeTable(text.chpl_data, text.numBytes, table.data, 4 * table.size);
    return table;
  }

  /* The first and last character of each run of a POSIX class. Empty if there is no such class. */
  proc posixRuns(name: string): string {
    select name {
      when "alnum" do return "09AZaz";
      when "alpha" do return "AZaz";
      when "ascii" do return "\x00\x7f";
      when "blank" do return "\t\t  ";
      when "cntrl" do return "\x00\x1f\x7f\x7f";
      when "digit" do return "09";
      when "graph" do return "!~";
      when "lower" do return "az";
      when "print" do return " ~";
      when "punct" do return "!/:@[`{~";
      when "space" do return "\t\r  ";
      when "upper" do return "AZ";
      when "word" do return "09AZaz__";
      when "xdigit" do return "09AFaf";
      otherwise do return "";
    }
  }

  record characterSet {
    /* The ascending characters at which membership changes, starting from outside. */
    var edges: vector(int);

    proc contains(code: int): bool do return edges.countUpTo(code, 0, edges.size) & 1 == 1;

    proc ref add(low: int, high: int) {
      const before = edges.countUpTo(low - 1, 0, edges.size), through = edges.countUpTo(high + 1, 0, edges.size);
      edges.splice(before, through - before, 1 - (through & 1), high + 1);
      edges.splice(before, 0, 1 - (before & 1), low);
    }

    proc ref addRuns(runs: string) {
      const text = runs.chpl_view();
      for i in 0..<text.size by 2 do add(text[i], text[i + 1]);
    }

    proc ref addAll(const ref other: characterSet) {
      for i in 0..<other.edges.size by 2 do add(other.edges[i], other.edges[i + 1] - 1);
    }

    /* Adds a general category or a script. False if there is none of that name. */
    proc ref addProperty(name: string): bool {
      if name == "Any" then add(0, lastCodepoint);
      if name == "Any" || name == "" then return name != "";
      const table = unicodeTable(name);
      for i in 0..<table.size by 2 do add(table[i], table[i + 1]);
      return table.size != 0;
    }

    proc ref invert() {
      const hasFirst = contains(0): int, hasLast = contains(lastCodepoint): int;
      edges.splice(0, hasFirst, 1 - hasFirst, 0);
      edges.splice(edges.size - hasLast, hasLast, 1 - hasLast, lastCodepoint + 1);
    }

    /* Adds the other cases of each letter. */
    proc ref foldCase() {
      var pairs: vector(int(32));
      if edges.size != 0 && edges[edges.size - 1] > 128 {
        pairs = unicodeTable("");
      } else {
        // The sign for kelvins and the long s are the only other letters that fold to ASCII.
        for code in (0x212a, chpl_code("k"), 0x17f, chpl_code("s")) do pairs.push(code: int(32));
        for capital in 65..90 do for code in (capital, capital + 32) do pairs.push(code: int(32));
      }
      for side in 0..1 do
        for i in 0..<pairs.size by 2 do
          if contains(pairs[i + side]) then add(pairs[i + 1 - side], pairs[i + 1 - side]);
    }
  }
}
