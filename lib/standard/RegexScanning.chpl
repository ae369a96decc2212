/*
  Regexes in the format of `readf`. What lies between them goes to the `readf` of `IOScanning`, which a call selects by
  the name of its formal, `fmt`.
*/
module RegexScanning {
  private use Regex, RegexLoans, RegexMachine, RegexSets, IOReaders, IOChannels;

  /*
    `readf`, where `%/pattern/` matches a regex at the reader's position, and gives each of its groups to an argument.
    If the pattern is just a star, the next argument is the regex. Input that a regex does not match throws a
    `BadFormatError`, unless it has ended.
  */
  proc fileReader.readf(format: string, ref args...): bool throws do return chpl_scanPatterns(this, format, (...args));
  proc fileReader.readf(format: bytes, ref args...): bool throws do return chpl_scanPatterns(this, format, (...args));
  proc fileReader.readf(format: string): bool throws do return chpl_scanPatterns(this, format);
  proc fileReader.readf(format: bytes): bool throws do return chpl_scanPatterns(this, format);

  private proc isRegex(type t) param : bool do return isSubtype(t, regex(?));

  proc chpl_scanPatterns(reader, format, ref args...): bool throws {
    const source = reader.chpl_begin();
    defer reader.chpl_end();
    var scanning = scannerOf(format);
    source.mark();
    var isMatch = false;
    defer if isMatch then source.commit(); else source.revert();
    for param i in 0..<args.size do
      if !scanning.fill(reader, args(i)) then return false;
    isMatch = scanning.finish(reader);
    return isMatch;
  }

  proc chpl_scanPatterns(reader, format): bool throws {
    const source = reader.chpl_begin();
    defer reader.chpl_end();
    var scanning = scannerOf(format);
    source.mark();
    var isMatch = false;
    defer if isMatch then source.commit(); else source.revert();
    isMatch = scanning.finish(reader);
    return isMatch;
  }

  private proc scannerOf(const ref format) {
    return new scanner(format.type, new chpl_formatter(format.chpl_view(), chpl_literalView("fileReader.readf")));
  }

  private record scanner {
    type textType;
    var format: chpl_formatter;
    /* The last match: its text, its offset in the file, its groups, and how many of those have gone to arguments. */
    var text: bytes;
    var origin: int;
    var found: vector(int);
    var groups, given: int;

    /* Where the next conversion starts, or the end. */
    proc nextConversion(): int {
      var i = format.position;
      while i < format.pattern.size {
        if format.pattern[i] != chpl_code("%") then i += 1;
        else if format.pattern.peek(i + 1) == chpl_code("%") then i += 2;
        else break;
      }
      return i;
    }

    proc comes(opening: string): bool {
      const start = nextConversion(), end = min(start + opening.numBytes, format.pattern.size);
      return chpl_equalSpans(format.pattern.part(start, end), opening.chpl_view());
    }

    /* The format up to `end`, which it moves to. */
    proc ref takeUpTo(end: int, type t = bytes): t {
      const start = format.position;
      format.position = end;
      return chpl_newText(t, format.pattern.part(start, end));
    }

    /* Matches the text before the next conversion, and gives the pattern between its slashes. */
    proc ref reachesPattern(reader, ref pattern: textType): bool throws {
      if !reader.readf(fmt = takeUpTo(nextConversion())) then return false;
      format.position += 2;
      var end = format.position;
      while format.pattern.peek(end) != chpl_code("/") {
        if end >= format.pattern.size then format.fail("A regex in the format string lacks its closing '/'");
        end += if format.pattern[end] == chpl_code("\\") then 2 else 1;
      }
      pattern = takeUpTo(end, textType);
      format.position += 1;
      return true;
    }

    proc ref matches(source: borrowed chpl_source, const ref re: regex(?)): bool throws {
      const held = new loan(re.chpl_pattern), engine = held.engine;
      if !chpl_lookAhead(source, engine, anchoring.start, engine.plan.groups) {
        if source.peek() < 0 then return false;
        throw source.formatError("a regex", "the input does not match");
      }
      found = engine.found;
      origin = source.offset();
      text = chpl_newText(bytes, source.take(found[1]));
      groups = engine.plan.groups;
      given = 0;
      return true;
    }

    /* Matches the written patterns that come next, until one has a group to give. */
    proc ref passesPatterns(reader): bool throws {
      var pattern: textType;
      while given == groups && comes("%/") && !comes("%/*/") do
        if !reachesPattern(reader, pattern) || !matches(reader.chpl_in!, new regex(pattern)) then return false;
      return true;
    }

    proc ref fill(reader, ref x): bool throws {
      if !passesPatterns(reader) then return false;
      if (given == groups && comes("%/*/")) != isRegex(x.type) then format.mismatch();
      defer format.taken += 1;
      if isRegex(x.type) {
        var star: textType;
        return reachesPattern(reader, star) && matches(reader.chpl_in!, x);
      } else if given < groups {
        given += 1;
        if x.type == regexMatch || chpl_hasPlainText(x.type) then
          chpl_capture(x, textType, this, text.chpl_view(), given, origin);
        else format.mismatch();
        return true;
      } else {
        var ahead = format, unused: chpl_buffer;
        ahead.open(unused);
        // The text that ends a format goes with the last conversion, after which a newline may be missing.
        var rest = ahead;
        return reader.readf(fmt = takeUpTo(if rest.copyLiteralText(unused) then ahead.position else rest.position), x);
      }
    }

    proc ref finish(reader): bool throws {
      if !passesPatterns(reader) then return false;
      if given < groups || comes("%") then format.fail("Too few arguments for format string");
      return reader.readf(fmt = takeUpTo(format.pattern.size));
    }
  }
}
