/*
  Regular expressions with the syntax of RE2. A search takes time that is linear in the text, so there are no
  backreferences and no lookaround. Of the matches that start first, the one that Perl would choose wins.
*/
module Regex {
  public use RegexReading, RegexScanning, RegexOldNames;
  private use RegexLoans, RegexMachine, RegexParser;

  /* What is thrown for a pattern that is not valid. */
  class BadRegexError : Error {
    proc init(msg: string) do super.init(msg);
  }

  /* Where a pattern or one of its groups matched. As a condition, it says whether there was a match. */
  record regexMatch {
    /* Whether there was a match. */
    var matched: bool;
    /* The offset of its first byte, or -1. */
    var byteOffset: byteIndex;
    /* The number of its bytes. */
    var numBytes: int;

    inline proc chpl_truth(): bool do return matched;
  }

  /* Whether there was no match. */
  inline operator !(m: regexMatch): bool do return !m.matched;

  /* A compiled pattern, for `string` or for `bytes`. Copies are cheap, and any number of tasks may use one at once. */
  record regex {
    /* `string`, whose characters are code points, or `bytes`, whose characters are those of Latin-1. */
    type exprType;
    var chpl_pattern: shared pattern;

    /* The empty pattern. */
    proc init(type exprType) {
      if !chpl_isText(exprType) then compilerError("a regex is of string or of bytes, not of ", exprType: string);
      this.exprType = exprType;
      this.chpl_pattern = new shared pattern(b"", if exprType == string then isUtf8 else 0);
    }

    /*
      Compiles `pattern`, or throws a `BadRegexError`. `posix` allows only the syntax of egrep, `literal` takes each
      character as itself, and `noCapture` makes no group capture. The others are the flags `i`, `m`, `s` and `U`.
    */
    proc init(pattern: ?t, posix = false, literal = false, noCapture = false, ignoreCase = false, multiLine = false,
              dotAll = false, nonGreedy = false) throws where chpl_isText(t) {
      this.exprType = t;
      this.chpl_pattern = checkedPattern(pattern: bytes, posix * isPosix | literal * isLiteral |
                                         noCapture * capturesNothing | ignoreCase * ignoresCase |
                                         multiLine * isMultiLine | dotAll * dotTakesNewline |
                                         nonGreedy * prefersShort | (t == string) * isUtf8);
    }

    proc init=(const ref other: regex(?)) {
      this.exprType = other.exprType;
      this.chpl_pattern = other.chpl_pattern;
    }

    /* The first match in `text`. */
    proc search(text: exprType): regexMatch do return firstMatch(this, text, anchoring.anywhere);

    /*
      The first match in `text`. Each of `captures` gets a group: its `regexMatch`, or its text cast to the variable's
      type. It gets its default value if the group took no part, or if the cast fails.
    */
    proc search(text: exprType, ref captures...): regexMatch {
      return firstMatch(this, text, anchoring.anywhere, (...captures));
    }

    /* The match at the start of `text`. */
    proc match(text: exprType): regexMatch do return firstMatch(this, text, anchoring.start);

    /* The match at the start of `text`, with groups as for `search`. */
    proc match(text: exprType, ref captures...): regexMatch {
      return firstMatch(this, text, anchoring.start, (...captures));
    }

    /* The match of all of `text`. */
    proc fullMatch(text: exprType): regexMatch do return firstMatch(this, text, anchoring.whole);

    /* The match of all of `text`, with groups as for `search`. */
    proc fullMatch(text: exprType, ref captures...): regexMatch {
      return firstMatch(this, text, anchoring.whole, (...captures));
    }

    /* Yields a tuple for each match that does not overlap an earlier one: the match, and then `numCaptures` groups. */
    iter matches(text: exprType, param numCaptures = 0, maxMatches: int = max(int)) {
      const held = new loan(chpl_pattern), engine = held.engine, nearby = new nearbyText(text);
      var start = 0;
      for 1..maxMatches {
        if start > text.numBytes || !engine.find(nearby.view, start, anchoring.anywhere, numCaptures) then break;
        start = engine.resumption(nearby.view);
        yield chpl_groupsOf(engine, numCaptures, 0);
      }
    }

    /*
      Yields the parts of `text` between matches, and between them the text of each group. Unless `maxsplit` is 0, it
      splits at most that many times.
    */
    iter split(text: exprType, maxsplit: int = 0): exprType {
      const held = new loan(chpl_pattern), engine = held.engine, nearby = new nearbyText(text), view = nearby.view;
      var start, kept = 0;
      for 1..(if maxsplit > 0 then maxsplit else max(int)) {
        if start > view.size || !engine.find(view, start, anchoring.anywhere, engine.plan.groups) then break;
        yield chpl_newText(exprType, view.part(kept, engine.found[0]));
        for group in 1..engine.plan.groups do yield chpl_newText(exprType, groupText(engine, view, group));
        kept = engine.found[1];
        start = engine.resumption(view);
      }
      yield chpl_newText(exprType, view.part(kept, view.size));
    }

    /* Writes `new regex("pattern")`. */
    proc serialize(writer, ref serializer) throws {
      writer.writeLiteral("new regex(\"");
      writer.writeLiteral(this: exprType);
      writer.writeLiteral("\")");
    }

    /* Reads what `serialize` writes. */
    proc ref deserialize(reader, ref deserializer) throws {
      reader.readLiteral("new regex(\"");
      this = new regex(reader.readThrough("\")": exprType, stripSeparator = true));
    }
  }

  private proc checkedPattern(text: bytes, options: int): shared pattern throws {
    const result = new shared pattern(text, options);
    result.giveBack(result.take());
    return result;
  }

  /* The bytes of a text, which are copied if they lie on another locale. */
  private record nearbyText {
    var copy: bytes;
    var view: chpl_span;

    proc init(const ref text) {
      init this;
      view = text.chpl_view();
      if chpl_isDistributed && !chpl_isHere(view.data) {
        copy = chpl_newText(bytes, view);
        view = copy.chpl_view();
      }
    }
  }

  /* `offset` is that of the text which was searched. */
  proc chpl_groupOf(engine, group: int, offset: int): regexMatch {
    const start = engine.found[2 * group], end = engine.found[2 * group + 1];
    return if start < 0 then new regexMatch(false, -1, 0) else new regexMatch(true, offset + start, end - start);
  }

  proc chpl_groupsOf(engine, param count: int, offset: int) {
    var groups: (count + 1)*regexMatch;
    for param i in 0..count do groups(i) = chpl_groupOf(engine, i, offset);
    return groups;
  }

  private proc groupText(engine, text: chpl_span, group: int): chpl_span {
    return text.part(max(0, engine.found[2 * group]), max(0, engine.found[2 * group + 1]));
  }

  proc chpl_capture(ref target, type exprType, engine, text: chpl_span, group: int, offset: int) {
    if target.type == regexMatch then target = chpl_groupOf(engine, group, offset);
    else chpl_convertCapture(target, chpl_newText(exprType, groupText(engine, text, group)));
  }

  proc chpl_convertCapture(ref target, text) {
    try {
      if target.type == string && text.type == bytes then target = text.decode(); else target = text: target.type;
    } catch {
      var blank: target.type;
      target = blank;
    }
  }

  private proc firstMatch(const ref pattern: regex(?), text, anchor: anchoring): regexMatch {
    const held = new loan(pattern.chpl_pattern), nearby = new nearbyText(text);
    held.engine.find(nearby.view, 0, anchor, 0);
    return chpl_groupOf(held.engine, 0, 0);
  }

  private proc firstMatch(const ref pattern: regex(?), text, anchor: anchoring, ref captures...): regexMatch {
    const held = new loan(pattern.chpl_pattern), nearby = new nearbyText(text);
    if held.engine.find(nearby.view, 0, anchor, captures.size) {
      // The text may be one of the captures.
      const copy = chpl_newText(bytes, nearby.view.part(0, held.engine.found[1]));
      for param i in 0..<captures.size do
        chpl_capture(captures(i), pattern.exprType, held.engine, copy.chpl_view(), i + 1, 0);
    }
    return chpl_groupOf(held.engine, 0, 0);
  }

  /* The last group that a replacement names. */
  private proc lastGroupIn(replacement: chpl_span): int {
    var last, i = 0;
    while i < replacement.size {
      const isEscape = replacement[i] == chpl_code("\\");
      if isEscape && chpl_isAsciiDigit(replacement.peek(i + 1)) then last = max(last, replacement[i + 1] - 48);
      i += 1 + isEscape: int;
    }
    return last;
  }

  private proc expand(ref result: chpl_buffer, replacement: chpl_span, engine, text: chpl_span) {
    var kept, i = 0;
    while i < replacement.size {
      const next = replacement.peek(i + 1);
      if replacement[i] == chpl_code("\\") && (chpl_isAsciiDigit(next) || next == chpl_code("\\")) {
        result.addSpan(replacement.part(kept, i));
        if next == chpl_code("\\") then result.addByte(next); else result.addSpan(groupText(engine, text, next - 48));
        i += 1;
        kept = i + 1;
      }
      i += 1;
    }
    result.addSpan(replacement.part(kept, replacement.size));
  }

  pragma "never inline"
  private proc replaced(const ref text: ?t, const ref pattern: regex(t), replacement: t, most: int): (t, int) {
    const held = new loan(pattern.chpl_pattern), engine = held.engine, nearby = new nearbyText(text);
    const view = nearby.view, groups = lastGroupIn(replacement.chpl_view());
    if groups > engine.plan.groups then
      halt("the replacement names group ", groups, ", but the regex has only ", engine.plan.groups);
    var result: chpl_buffer, start, kept, count = 0;
    while count != most && start <= view.size && engine.find(view, start, anchoring.anywhere, groups) {
      start = engine.resumption(view);
      if count != 0 && engine.found[1] == kept then continue;
      result.addSpan(view.part(kept, engine.found[0]));
      expand(result, replacement.chpl_view(), engine, view);
      kept = engine.found[1];
      count += 1;
    }
    result.addSpan(view.part(kept, view.size));
    return (result.toText(t), count);
  }

  /* Whether the two have the same pattern and options. */
  operator ==(const ref a: regex(?), const ref b: regex(?)): bool {
    return a.chpl_pattern.text == b.chpl_pattern.text && a.chpl_pattern.options == b.chpl_pattern.options;
  }

  /* Whether the two differ in their pattern or options. */
  operator !=(const ref a: regex(?), const ref b: regex(?)): bool do return !(a == b);

  /* A hash code of the pattern. */
  proc regex.hash(): uint do return chpl_hashSpan(chpl_pattern.text.chpl_view());

  /* The pattern. */
  operator :(const ref x: regex(?), type t): t where t == x.exprType {
    return chpl_newText(t, x.chpl_pattern.text.chpl_view());
  }

  /* Compiles `x`, or throws a `BadRegexError`. */
  operator :(x, type t: regex(?)) throws where chpl_isText(x.type) do return new regex(x: t.exprType);

  /* The text of a match that was found in this one. Empty if there was none. */
  proc string.this(m: regexMatch): string do return matchedText(this, m);

  /* The offset of the first match, or -1. */
  proc string.find(pattern: regex(string)): byteIndex do return pattern.search(this).byteOffset;

  /* Whether there is a match at the start. */
  proc string.startsWith(pattern: regex(string)): bool do return pattern.match(this).matched;

  /*
    A copy with the first `count` matches replaced, or all if it is negative. In `replacement`, `\0` is the match, `\1`
    to `\9` are its groups, and `\\` is a backslash. An empty match directly after another match is passed over.
  */
  proc string.replace(pattern: regex(string), replacement: string, count = -1): string {
    return replaced(this, pattern, replacement, count)(0);
  }

  /* What `replace` gives, and the number of matches that it replaced. */
  proc string.replaceAndCount(pattern: regex(string), replacement: string, count = -1): (string, int) {
    return replaced(this, pattern, replacement, count);
  }

  /* Yields what `sep.split` does. */
  iter string.split(sep: regex(string), maxsplit: int = 0): string {
    for part in sep.split(this, maxsplit) do yield part;
  }

  /* The text of a match that was found in this one. Empty if there was none. */
  proc bytes.this(m: regexMatch): bytes do return matchedText(this, m);

  /* The offset of the first match, or -1. */
  proc bytes.find(pattern: regex(bytes)): byteIndex do return pattern.search(this).byteOffset;

  /* Whether there is a match at the start. */
  proc bytes.startsWith(pattern: regex(bytes)): bool do return pattern.match(this).matched;

  /*
    A copy with the first `count` matches replaced, or all if it is negative. In `replacement`, `\0` is the match, `\1`
    to `\9` are its groups, and `\\` is a backslash. An empty match directly after another match is passed over.
  */
  proc bytes.replace(pattern: regex(bytes), replacement: bytes, count = -1): bytes {
    return replaced(this, pattern, replacement, count)(0);
  }

  /* What `replace` gives, and the number of matches that it replaced. */
  proc bytes.replaceAndCount(pattern: regex(bytes), replacement: bytes, count = -1): (bytes, int) {
    return replaced(this, pattern, replacement, count);
  }

  /* Yields what `sep.split` does. */
  iter bytes.split(sep: regex(bytes), maxsplit: int = 0): bytes {
    for part in sep.split(this, maxsplit) do yield part;
  }

  private proc matchedText(const ref text: ?t, m: regexMatch): t {
    if !m.matched then return "": t;
    const start = m.byteOffset: int, end = start + m.numBytes;
    if start < 0 || end < start || end > text.numBytes then
      halt("a match of the bytes ", start..<end, " is out of bounds for a text of ", text.numBytes, " bytes");
    return chpl_newText(t, text.chpl_view().part(start, end));
  }
}
