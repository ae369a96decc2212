/* Turns a pattern in RE2's syntax into the program of an automaton, in one pass. It serves `Regex`. */
module RegexParser {
  private use RegexSets;
  private import Regex.BadRegexError;

  private param mostRepeats = 1000, deepestNesting = 1000, mostInstructions = 200000;

  /* The bits of a pattern's options. */
  param isPosix = 1, isLiteral = 2, capturesNothing = 4, ignoresCase = 8, isMultiLine = 16, dotTakesNewline = 32,
        prefersShort = 64, isUtf8 = 128;

  /* The bits that describe a place between two characters. */
  param atTextStart = 1, atLineStart = 2, atTextEnd = 4, atLineEnd = 8, atWordEdge = 16, offWordEdge = 32;

  /*
    `take` passes a character of the set whose `b` edges start at `a`. `fork` tries `a` and then `b` instructions on,
    and `jump` goes `a` on: since these are relative, code can be moved and copied. `save` notes the position in slot
    `a`, and `check` passes at a place that has the bit `a`.
  */
  enum opcode { take, fork, jump, save, check, accept }

  record instruction {
    var op: opcode;
    var a, b: int;
  }

  record program {
    var code: vector(instruction);
    var edges: vector(int);
    var groups: int;
  }

  /* Sets an empty `result` to the program of `pattern`. */
  pragma "never inline"
  proc translate(ref result: program, pattern: chpl_span, options: int): void throws {
    var reading = new parser(pattern, options);
    if options & isLiteral != 0 {
      while !reading.atEnd do reading.emitCharacter(reading.next());
    } else {
      reading.alternatives(0);
      if !reading.atEnd then reading.fail("unexpected )", 0, pattern.size);
    }
    reading.emit(opcode.accept);
    result = reading.made;
  }

  private record parser {
    const text: chpl_span;
    var options: int;
    var position: int;
    var made: program;
    /* The names of groups, each between `<` and `>`. */
    var names: string;

    proc atEnd: bool do return position >= text.size;
    proc has(option: int): bool do return options & option != 0;
    proc ref next(): int do return chpl_nextCharacter(text, position, has(isUtf8));

    proc sees(word: string): bool {
      return chpl_equalSpans(text.part(position, min(position + word.numBytes, text.size)), word.chpl_view());
    }

    pragma "never inline"
    proc ref skips(word: string): bool {
      if !sees(word) then return false;
      position += word.numBytes;
      return true;
    }

    /* Where `word` next occurs, or -1. */
    proc find(word: string): int {
      for i in position..text.size - word.numBytes do
        if chpl_equalSpans(text.part(i, i + word.numBytes), word.chpl_view()) then return i;
      return -1;
    }

    proc shown(start: int, end: int): string {
      return chpl_decode(text.part(start, min(end, text.size)), decodePolicy.replace);
    }

    pragma "never inline"
    proc fail(problem: string, start: int, end = position): void throws {
      const detail = if start < end then ": " + shown(start, end) else "";
      throw new BadRegexError(problem + detail + " when compiling regex '" + shown(0, text.size) + "'");
    }

    pragma "never inline"
    proc ref emit(op: opcode, a = 0, b = 0) do made.code.push(new instruction(op, a, b));

    proc ref emitSet(const ref set: characterSet) {
      emit(opcode.take, made.edges.size, set.edges.size);
      made.edges.append(set.edges, 0, set.edges.size);
    }

    proc ref emitCharacter(code: int) {
      var set: characterSet;
      set.add(code, code);
      if has(ignoresCase) then set.foldCase();
      emitSet(set);
    }

    /* Reads up to a `)` or the end. */
    proc ref alternatives(depth: int): void throws {
      if depth > deepestNesting then fail("expression nests too deeply", position);
      var exits: vector(int), start = made.code.size;
      sequence(depth);
      while skips("|") {
        made.code.splice(start, 0, 1, new instruction(opcode.fork, 1, made.code.size - start + 2));
        exits.push(made.code.size);
        emit(opcode.jump);
        start = made.code.size;
        sequence(depth);
      }
      for i in 0..<exits.size do made.code[exits[i]].a = made.code.size - exits[i];
    }

    proc ref sequence(depth: int): void throws {
      // Where the code of the last item starts, and the text of the repetition that it has had. -1 is for none.
      var item, repetition = -1;
      while !atEnd && !sees("|") && !sees(")") {
        const start = position, codeStart = made.code.size;
        var least, most: int;
        if readsCounts(least, most) {
          const isShort = (!has(isPosix) && skips("?")) != has(prefersShort);
          if item < 0 then fail("missing argument to repetition operator", start);
          if repetition >= 0 && !has(isPosix) then fail("bad repetition operator", repetition);
          if max(least, most) > mostRepeats || (most >= 0 && most < least) then fail("invalid repetition size", start);
          repeat(item, least, most, isShort);
          repetition = start;
          continue;
        }
        repetition = -1;
        if !has(isPosix) && skips("\\Q") {
          while !atEnd && !skips("\\E") {
            item = made.code.size;
            emitCharacter(next());
          }
        } else if skips("(") {
          if group(depth) then item = codeStart;
        } else {
          atom();
          item = codeStart;
        }
      }
    }

    /* -1 if there is no digit. */
    proc ref number(): int {
      var value = -1;
      while chpl_isAsciiDigit(text.peek(position)) do value = min(max(value, 0) * 10 + next() - 48, mostRepeats + 1);
      return value;
    }

    /* Reads a repetition, if one is next. `most` is -1 for no limit. */
    proc ref readsCounts(ref least: int, ref most: int): bool {
      const start = position;
      if skips("*") {
        (least, most) = (0, -1);
      } else if skips("+") {
        (least, most) = (1, -1);
      } else if skips("?") {
        (least, most) = (0, 1);
      } else if skips("{") {
        least = number();
        most = if skips(",") then number() else least;
        if least < 0 || !skips("}") then position = start;
      }
      return position != start;
    }

    /* Repeats the code from `start` on. x* is made as (x+)?, which keeps its order of preference if x can be empty. */
    proc ref repeat(start: int, least: int, most: int, isShort: bool): void throws {
      const size = made.code.size - start, copies = if most < 0 then max(least, 1) else most;
      const end = start + copies * size + (copies - least) + (most < 0): int;
      if end > mostInstructions then fail("pattern too large", position);
      var body: vector(instruction);
      body.append(made.code, start, size);
      made.code.size = start;
      for i in 0..<copies {
        if i >= least then emitChoice(1, end - made.code.size, isShort);
        made.code.append(body, 0, size);
      }
      if most < 0 then emitChoice(-size, 1, isShort);
    }

    proc ref emitChoice(more: int, done: int, isShort: bool) {
      if isShort then emit(opcode.fork, done, more); else emit(opcode.fork, more, done);
    }

    /* Reads from after a `(`. False if it only set flags. */
    proc ref group(depth: int): bool throws {
      const start = position - 1, outerOptions = options;
      var captures = !has(capturesNothing);
      if !has(isPosix) && skips("?") {
        if !sees("<=") && !sees("<!") && (skips("P<") || skips("<")) {
          groupName(start);
        } else {
          captures = false;
          if flags(start) == chpl_code(")") then return false;
        }
      }
      made.groups += captures: int;
      const slot = 2 * made.groups;
      if captures then emit(opcode.save, slot);
      alternatives(depth + 1);
      if !skips(")") then fail("missing )", 0);
      if captures then emit(opcode.save, slot + 1);
      options = outerOptions;
      return true;
    }

    proc ref groupName(start: int): void throws {
      const first = position;
      while isWordCharacter(text.peek(position)) do position += 1;
      const isValid = position > first && skips(">"), name = shown(first - 1, position);
      if !isValid || names.find(name) != -1 then fail("invalid named capture group", start);
      names += name;
    }

    /* Reads `ims-U` and the like, and gives the `:` or `)` that ends them. */
    proc ref flags(start: int): int throws {
      var clears = false, lacksFlag = false;
      while !atEnd {
        const code = next();
        const option = if code == chpl_code("i") then ignoresCase else if code == chpl_code("m") then isMultiLine
                       else if code == chpl_code("s") then dotTakesNewline
                       else if code == chpl_code("U") then prefersShort else 0;
        if (code == chpl_code(":") || code == chpl_code(")")) && !lacksFlag then return code;
        if option == 0 && (clears || code != chpl_code("-")) then break;
        lacksFlag = option == 0;
        clears ||= lacksFlag;
        options = if clears then options & ~option else options | option;
      }
      fail("invalid or unsupported Perl syntax", start);
      return 0;
    }

    proc ref readsPlace(): int {
      if skips("^") then return if has(isMultiLine) then atLineStart else atTextStart;
      if skips("$") then return if has(isMultiLine) then atLineEnd else atTextEnd;
      if has(isPosix) then return 0;
      return if skips("\\A") then atTextStart else if skips("\\z") then atTextEnd
             else if skips("\\b") then atWordEdge else if skips("\\B") then offWordEdge else 0;
    }

    proc ref atom(): void throws {
      const place = readsPlace();
      var set: characterSet;
      if place != 0 {
        emit(opcode.check, place);
      } else if skips(".") {
        if !has(dotTakesNewline) then set.add(10, 10);
        set.invert();
        emitSet(set);
      } else if !has(isUtf8) && !has(isPosix) && skips("\\C") {
        set.invert();
        emitSet(set);
      } else if skips("[") {
        bracketed(set);
        emitSet(set);
      } else if readsEscapedClass(set) {
        emitSet(set);
      } else {
        emitCharacter(character());
      }
    }

    proc merge(ref set: characterSet, ref part: characterSet, isNegated: bool) {
      if has(ignoresCase) then part.foldCase();
      if isNegated then part.invert();
      set.addAll(part);
    }

    /* Reads from after a `[`. */
    proc ref bracketed(ref set: characterSet): void throws {
      const start = position - 1, isNegated = skips("^");
      var members: characterSet;
      do {
        if atEnd then fail("missing ]", start);
        if !readsPosixClass(members) && !readsEscapedClass(members) {
          const rangeStart = position, low = character();
          const high = if !sees("-]") && position + 1 < text.size && skips("-") then character() else low;
          if high < low then fail("invalid character class range", rangeStart);
          members.add(low, high);
        }
      } while !skips("]");
      merge(set, members, isNegated);
    }

    proc ref readsPosixClass(ref set: characterSet): bool throws {
      const start = position, end = if sees("[:") then find(":]") else -1;
      if end < start + 2 then return false;
      const isNegated = text[start + 2] == chpl_code("^"), runs = posixRuns(shown(start + 2 + isNegated: int, end));
      position = end + 2;
      if runs == "" then fail("invalid character class range", start);
      var part: characterSet;
      part.addRuns(runs);
      merge(set, part, isNegated);
      return true;
    }

    /* Reads `\d`, `\pL` or the like, if one is next. */
    proc ref readsEscapedClass(ref set: characterSet): bool throws {
      if has(isPosix) || !sees("\\") then return false;
      const start = position, letter = text.peek(position + 1);
      var part: characterSet;
      select letter | 32 {
        when chpl_code("d") do part.addRuns(posixRuns("digit"));
        when chpl_code("w") do part.addRuns(posixRuns("word"));
        when chpl_code("s") do part.addRuns("\t\n\f\r  ");
        when chpl_code("p") { }
        otherwise do return false;
      }
      position += 2;
      var isNegated = letter & 32 == 0;
      if letter | 32 == chpl_code("p") {
        const isBraced = skips("{");
        if isBraced && skips("^") then isNegated = !isNegated;
        const first = position, end = if isBraced then find("}") else min(position + 1, text.size);
        position = if end < 0 then text.size else end + isBraced: int;
        if end < 0 || !part.addProperty(shown(first, end)) then fail("invalid character class range", start);
      }
      merge(set, part, isNegated);
      return true;
    }

    /* Reads at most `most` digits. -1 if there are fewer than `least`. */
    proc ref digits(base: int, least: int, most: int): int {
      var value, count = 0;
      while count < most {
        const code = text.peek(position), letter = (code | 32) - chpl_code("a");
        const digit = if chpl_isAsciiDigit(code) then code - 48 else if letter >= 0 then letter + 10 else base;
        if digit >= base then break;
        value = min(value * base + digit, lastCodepoint + 1);
        position += 1;
        count += 1;
      }
      return if count < least then -1 else value;
    }

    /* Reads one character, which may be escaped. */
    proc ref character(): int throws {
      const start = position;
      if !skips("\\") then return next();
      if atEnd then fail("trailing \\", position);
      var code = -1;
      if chpl_isAsciiDigit(text[position]) {
        // A lone digit other than 0 would be a backreference, which cannot be matched in linear time.
        code = digits(8, if sees("0") then 1 else 2, 3);
        position = max(position, start + 2);
      } else if skips("x{") {
        code = digits(16, 1, max(int));
        if !skips("}") then code = -1;
      } else if skips("x") {
        code = digits(16, 2, 2);
      } else {
        const letter = next(), controls = "abtnvfr".chpl_view();
        if letter < 128 && (!isWordCharacter(letter) || letter == chpl_code("_")) then code = letter;
        for i in 0..<controls.size do
          if letter == controls[i] && letter != chpl_code("b") then code = 7 + i;
      }
      if code < 0 || code > (if has(isUtf8) then lastCodepoint else 255) then fail("invalid escape sequence", start);
      return code;
    }
  }
}
