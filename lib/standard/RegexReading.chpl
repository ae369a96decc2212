/* The methods of `fileReader` that take a regex. For `^` and `\b`, the text starts where the reader stands. */
module RegexReading {
  private use Regex, RegexLoans, RegexMachine, IOReaders, IOChannels, OS;

  proc chpl_buffered(source: borrowed chpl_source): chpl_span {
    return source.view(source.buffer.size - source.cursor);
  }

  /*
    Searches from the cursor, which stays, and leaves the match in the engine. It fetches no more than it needs to
    decide, and gives up when no match can start within `reach` bytes.
  */
  pragma "never inline"
  proc chpl_lookAhead(source: borrowed chpl_source, engine: borrowed machine, anchor: anchoring, groups: int,
                      opening = textEdge, reach = max(int)): bool throws {
    var progress = new search(anchor, 0, opening), isFinal = false;
    while !engine.advance(progress, chpl_buffered(source), isFinal) && progress.idle <= reach {
      const size = chpl_buffered(source).size;
      isFinal = source.available(size + 1) == size;
    }
    source.check();
    return engine.locate(progress, chpl_buffered(source), groups);
  }

  /* Moves to the start of the match, or to the end if there is none. */
  private proc arrive(source: borrowed chpl_source, engine: borrowed machine): regexMatch {
    const match = chpl_groupOf(engine, 0, source.offset());
    source.cursor += if match.matched then engine.found[0] else chpl_buffered(source).size;
    return match;
  }

  /* Finds the next match, and moves to its start, or to the end if there is none. Offsets are those of the file. */
  proc fileReader.search(re: regex(?)): regexMatch throws {
    const source = chpl_begin();
    defer chpl_end();
    const held = new loan(re.chpl_pattern);
    chpl_lookAhead(source, held.engine, anchoring.anywhere, 0);
    return arrive(source, held.engine);
  }

  /* As above, with groups as for `regex.search`. */
  proc fileReader.search(re: regex(?), ref captures...): regexMatch throws {
    const source = chpl_begin();
    defer chpl_end();
    const held = new loan(re.chpl_pattern);
    if chpl_lookAhead(source, held.engine, anchoring.anywhere, captures.size) then
      for param i in 0..<captures.size do
        chpl_capture(captures(i), re.exprType, held.engine, chpl_buffered(source), i + 1, source.offset());
    return arrive(source, held.engine);
  }

  /*
    Yields a tuple of each match and `captures` groups, with the reader at the start of the match. It ends after the
    last match if there are `maxmatches`, and else at the end of the input.
  */
  iter fileReader.matches(re: regex(?), param captures = 0, maxmatches: int = max(int)) {
    const source = chpl_begin();
    defer chpl_end();
    const held = new loan(re.chpl_pattern), engine = held.engine;
    var opening = textEdge;
    for count in 1..maxmatches {
      const isFound = chpl_lookAhead(source, engine, anchoring.anywhere, captures, opening);
      const text = chpl_buffered(source), origin = source.offset(), groups = chpl_groupsOf(engine, captures, origin);
      arrive(source, engine);
      if !isFound then break;
      const next = if count == maxmatches then engine.found[1] else engine.resumption(text), isLast = next > text.size;
      if next > 0 && !isLast then opening = sideOf(text[next - 1]);
      {
        // The mark keeps the match in the buffer, whatever the loop's body reads.
        source.mark();
        defer source.commit();
        yield groups;
        source.cursor = origin + next - isLast: int - source.start;
      }
      if isLast then break;
    }
  }

  /* Gives `arg` a match that this reader found, as `regex.search` gives a group, and moves to the end of the match. */
  proc fileReader.extractMatch(m: regexMatch, ref arg): void throws {
    const source = chpl_begin();
    defer chpl_end();
    var text: bytes;
    if m.matched {
      const start = m.byteOffset: int;
      if start < source.start || start > source.start + source.buffer.size then source.seek(start, source.end);
      source.cursor = start - source.start;
      if source.available(m.numBytes) < m.numBytes then throw source.endError("a match");
      text = chpl_newText(bytes, source.take(m.numBytes));
    }
    if arg.type == regexMatch then arg = m; else chpl_convertCapture(arg, text);
  }

  private proc readUntil(reader, separator: regex(?t), ref text: t, most: int, consumes: bool,
                         keeps: bool): bool throws {
    const source = reader.chpl_begin();
    defer reader.chpl_end();
    const held = new loan(separator.chpl_pattern), engine = held.engine;
    const reach = if most < 0 || most > max(int(32)) then max(int) else 4 * most;
    const isFound = chpl_lookAhead(source, engine, anchoring.anywhere, 0, reach = reach);
    const taken = source.view(if isFound then engine.found[keeps: int] else chpl_buffered(source).size);
    if most >= 0 && (if t == string then chpl_countCodepoints(taken) else taken.size) > most then
      throw new BadFormatError(source.details("no match of the separator within maxSize"));
    if t == string then text = chpl_decode(taken, decodePolicy.strict); else text = chpl_newText(bytes, taken);
    const wasAtEnd = chpl_buffered(source).size == 0;
    source.cursor += if isFound && consumes then engine.found[1] else taken.size;
    return !wasAtEnd;
  }

  /*
    Reads up to and past the next match, or to the end. False if the input has ended. Throws a `BadFormatError`, and
    stays, if the text would have more than `maxSize` characters.
  */
  proc fileReader.readThrough(separator: regex(?t), ref s: t, maxSize = -1, stripSeparator = false): bool throws {
    return readUntil(this, separator, s, maxSize, consumes = true, keeps = !stripSeparator);
  }

  /* As above, but gives the text. Throws an `EofError` if the input has ended. */
  proc fileReader.readThrough(separator: regex(?t), maxSize = -1, stripSeparator = false): t throws {
    var text: t;
    if !this.readThrough(separator, text, maxSize, stripSeparator) then throw chpl_in!.endError(t: string);
    return text;
  }

  /* As `readThrough`, but the match stays unread. */
  proc fileReader.readTo(separator: regex(?t), ref s: t, maxSize = -1): bool throws {
    return readUntil(this, separator, s, maxSize, consumes = false, keeps = false);
  }

  /* As above, but gives the text. Throws an `EofError` if the input has ended. */
  proc fileReader.readTo(separator: regex(?t), maxSize = -1): t throws {
    var text: t;
    if !this.readTo(separator, text, maxSize) then throw chpl_in!.endError(t: string);
    return text;
  }
}
