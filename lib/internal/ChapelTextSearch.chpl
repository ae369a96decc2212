/* Searching, splitting and joining, for both `string` and `bytes`. Positions are byte offsets. */
module ChapelTextSearch {
  private proc matchesAt(text: chpl_span, pattern: chpl_span, position: int): bool {
    for i in 0..<pattern.size do
      if text[position + i] != pattern[i] then return false;
    return true;
  }

  proc chpl_startsWith(text: chpl_span, pattern: chpl_span): bool {
    return pattern.size <= text.size && matchesAt(text, pattern, 0);
  }

  proc chpl_endsWith(text: chpl_span, pattern: chpl_span): bool {
    return pattern.size <= text.size && matchesAt(text, pattern, text.size - pattern.size);
  }

  /* The first match that lies from `start` up to `end`, or -1. */
  pragma "never inline"
  proc chpl_find(text: chpl_span, pattern: chpl_span, start: int, end: int): int {
    for position in start..<(end - pattern.size + 1) do
      if matchesAt(text, pattern, position) then return position;
    return -1;
  }

  /* The last match that lies from `start` up to `end`, or -1. */
  pragma "never inline"
  proc chpl_rfind(text: chpl_span, pattern: chpl_span, start: int, end: int): int {
    var position = end - pattern.size;
    while position >= start {
      if matchesAt(text, pattern, position) then return position;
      position -= 1;
    }
    return -1;
  }

  /* Matches may overlap. The empty pattern matches before each character, and at the end. */
  pragma "never inline"
  proc chpl_countMatches(text: chpl_span, pattern: chpl_span, start: int, end: int, isUtf8: bool): int {
    if pattern.size == 0 then return 1 + (if isUtf8 then chpl_countCodepoints(text.part(start, end)) else end - start);
    var total = 0;
    for position in start..<(end - pattern.size + 1) do
      if matchesAt(text, pattern, position) then total += 1;
    return total;
  }

  pragma "never inline"
  proc chpl_replace(type t, source: chpl_span, pattern: chpl_span, replacement: chpl_span, limit: int): t {
    var text: chpl_buffer;
    var position = 0;
    var replaced = 0;
    while pattern.size != 0 && replaced != limit {
      const found = chpl_find(source, pattern, position, source.size);
      if found < 0 then break;
      text.addSpan(source.part(position, found));
      text.addSpan(replacement);
      position = found + pattern.size;
      replaced += 1;
    }
    text.addSpan(source.part(position, source.size));
    return text.toText(t);
  }

  /* Walks over the pieces of a text. Each step that returns true leaves the next one in `piece`. */
  record chpl_splitter {
    var text: chpl_span;
    /* Negative for no limit. */
    var splitsLeft: int;
    var position: int;
    var piece: chpl_span;

    pragma "never inline"
    proc ref nextBefore(separator: chpl_span, ignoreEmpty: bool): bool {
      while position <= text.size {
        const canSplit = splitsLeft != 0 && separator.size != 0;
        const found = if canSplit then chpl_find(text, separator, position, text.size) else -1;
        piece = text.part(position, if found < 0 then text.size else found);
        position = if found < 0 then text.size + 1 else found + separator.size;
        if piece.size != 0 || !ignoreEmpty {
          splitsLeft -= 1;
          return true;
        }
      }
      return false;
    }

    pragma "never inline"
    proc ref nextWord(isUtf8: bool): bool {
      skip(true, isUtf8);
      if position == text.size then return false;
      const start = position;
      if splitsLeft == 0 then position = text.size; else skip(false, isUtf8);
      piece = text.part(start, position);
      splitsLeft -= 1;
      return true;
    }

    /* Moves past a run of white space, or a run of anything else. */
    proc ref skip(spaces: bool, isUtf8: bool) {
      while position < text.size {
        var next = position;
        if chpl_isWhiteSpace(chpl_nextCharacter(text, next, isUtf8), isUtf8) != spaces then return;
        position = next;
      }
    }
  }

  pragma "never inline"
  proc chpl_join(type t, const ref separator: t, pieces): t {
    var text: chpl_buffer;
    var isFirst = true;
    for piece in pieces {
      if piece.type != t then compilerError("cannot join values of type '", piece.type: string, "': cast them first");
      if !isFirst then text.addSpan(separator.chpl_view());
      isFirst = false;
      text.addSpan(piece.chpl_view());
    }
    return text.toText(t);
  }

  pragma "never inline"
  proc chpl_stripped(text: chpl_span, characters: chpl_span, leading: bool, trailing: bool, isUtf8: bool): chpl_span {
    var start = 0;
    var end = text.size;
    while leading && start < end {
      const next = if isUtf8 then chpl_skipCodepoints(text, start, 1) else start + 1;
      if chpl_find(characters, text.part(start, next), 0, characters.size) < 0 then break;
      start = next;
    }
    while trailing && start < end {
      var previous = end - 1;
      while isUtf8 && previous > start && chpl_isContinuationByte(text[previous]) do previous -= 1;
      if chpl_find(characters, text.part(previous, end), 0, characters.size) < 0 then break;
      end = previous;
    }
    return text.part(start, end);
  }

  proc chpl_partition(type t, text: chpl_span, separator: chpl_span): (t, t, t) {
    const found = chpl_find(text, separator, 0, text.size);
    const start = if found < 0 then text.size else found;
    const end = if found < 0 then text.size else found + separator.size;
    return (chpl_newText(t, text.part(0, start)), chpl_newText(t, text.part(start, end)),
            chpl_newText(t, text.part(end, text.size)));
  }

  private proc indentationOf(line: chpl_span): int {
    var size = 0;
    while line.peek(size) == 32 || line.peek(size) == 9 do size += 1;
    return size;
  }

  /* The indentation that begins every line that is not blank. */
  private proc sharedIndentation(text: chpl_span, ignoreFirst: bool): chpl_span {
    const newline = chpl_literalView("\n");
    var lines = new chpl_splitter(text, -1);
    var margin: chpl_span;
    var hasMargin = false;
    if ignoreFirst then lines.nextBefore(newline, false);
    while lines.nextBefore(newline, false) {
      const size = indentationOf(lines.piece);
      if size == lines.piece.size then continue;
      if !hasMargin then margin = lines.piece.part(0, size);
      hasMargin = true;
      while !chpl_startsWith(lines.piece, margin) do margin.size -= 1;
    }
    return margin;
  }

  pragma "never inline"
  proc chpl_dedent(type t, source: chpl_span, columns: int, ignoreFirst: bool): t {
    const margin = sharedIndentation(source, ignoreFirst);
    var text: chpl_buffer;
    var lines = new chpl_splitter(source, -1);
    var isFirst = true;
    while lines.nextBefore(chpl_literalView("\n"), false) {
      // Only spaces count as columns, as a tab has no certain width.
      var dropped = 0;
      while dropped < (if columns > 0 then columns else margin.size) &&
            lines.piece.peek(dropped) == (if columns > 0 then 32 else margin[dropped]) do dropped += 1;
      if isFirst && ignoreFirst then dropped = 0;
      if !isFirst then text.addByte(10);
      text.addSpan(lines.piece.part(dropped, lines.piece.size));
      isFirst = false;
    }
    return text.toText(t);
  }
}
