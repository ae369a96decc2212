/*
  Runs the program of a pattern, in time that is linear in the text. It serves `Regex`.

  A deterministic automaton, whose states are built as the text needs them, finds where a match ends. It mostly knows
  the start too. If not, or if groups are wanted, Pike's simulation of the threads goes over that stretch again.
*/
module RegexMachine {
  private use RegexSets, RegexParser;

  /* Where a match may lie: anywhere, at the start, or over all of the text. */
  enum anchoring { anywhere, start, whole }

  /* What lies on one side of a place. */
  param textEdge = 0, newlineSide = 1, wordSide = 2, otherSide = 3;

  // A state's key is a word of these bits and the side before it, then a count, then its threads in order of
  // preference. The count is of the threads that began when the automaton was last idle: those come first.
  private param sideMask = 3, startsThreads = 4, needsEnd = 8, keyHeader = 2;

  // A transition is the next state's row, shifted, with these bits. One that is not built has them all.
  private param becomesIdle = 1, endsMatch = 2, isFromIdle = 4, dies = 8, rowShift = 4, unbuilt = -1;

  // At this many words of rows and keys, all states are dropped.
  private param cacheWords = 1 << 19;

  inline proc sideOf(code: int): int {
    return if code == 10 then newlineSide else if isWordCharacter(code) then wordSide else otherSide;
  }

  private proc placeBetween(before: int, after: int): int {
    return (if before == textEdge then atTextStart else 0) | (if before <= newlineSide then atLineStart else 0) |
           (if after == textEdge then atTextEnd else 0) | (if after <= newlineSide then atLineEnd else 0) |
           (if (before == wordSide) != (after == wordSide) then atWordEdge else offWordEdge);
  }

  /* The progress of one search, which can go on when more of the text has come. */
  record search {
    const anchor: anchoring;
    /* The text before this is context alone. */
    var position: int;
    /* What lies before the text. */
    const opening = textEdge;
    var row = -1;
    /* No thread that is alive began before this. */
    var idle = position;
    /* The best match so far. If `isExact` is false, it may start later. */
    var start, end = -1;
    var isExact: bool;

    proc sideBefore(text: chpl_span, place: int): int do return if place == 0 then opening else sideOf(text[place - 1]);
  }

  /* A program with the working memory of one task. */
  class machine {
    var plan: program;
    const readsUtf8: bool;

    /* The first character of each class: a run of characters that the program cannot tell apart. */
    var classStarts: vector(int);
    var classOfByte: vector(int(32));

    /* A state's row has a transition for each class, one for the end of the text, and where its key starts and ends. */
    var rows, keys, buckets: vector(int(32));
    var stateCount: int;
    var firstRows: 12*int;
    var key: vector(int(32));

    /* Threads are an instruction followed by `slotCount` positions. */
    var waiting, ready, pending: vector(int);
    var visits: vector(int);
    var visit, slotCount: int;
    var slots: vector(int);

    /* After `locate`, where the match and each wanted group start and end, or -1. */
    var found: vector(int);

    proc init(readsUtf8: bool) { this.readsUtf8 = readsUtf8; }

    proc prepare() {
      for code in (0, 10, 11, 48, 58, 65, 91, 95, 96, 97, 123) do classStarts.push(code);
      for i in 0..<plan.edges.size {
        const edge = plan.edges[i], rank = classStarts.countUpTo(edge, 0, classStarts.size);
        if classStarts[rank - 1] != edge then classStarts.splice(rank, 0, 1, edge);
      }
      for code in 0..255 do classOfByte.push(classOf(code): int(32));
      visits.pad(plan.code.size, 0);
      forgetStates();
    }

    proc classOf(code: int): int do return classStarts.countUpTo(code, 0, classStarts.size) - 1;
    inline proc endClass: int do return classStarts.size;

    proc forgetStates() {
      rows.size = 0;
      keys.size = 0;
      buckets.size = 0;
      buckets.pad(32, 0xff);
      stateCount = 0;
      for row in firstRows do row = -1;
    }

    /* The character at `position`, which moves past it. A byte that starts no UTF-8 sequence is U+FFFD. */
    pragma "never inline"
    proc nextCharacter(text: chpl_span, ref position: int): int {
      const lead = text[position], size = if lead < 0xe0 then 2 else if lead < 0xf0 then 3 else 4;
      position += 1;
      if lead < 0x80 || !readsUtf8 then return lead;
      if lead < 0xc2 || lead > 0xf4 then return 0xfffd;
      var code = lead & (0x7f >> size);
      for i in 0..<size - 1 {
        if !chpl_isContinuationByte(text.peek(position + i)) then return 0xfffd;
        code = (code << 6) | (text[position + i] & 0x3f);
      }
      position += size - 1;
      return min(code, lastCodepoint);
    }

    inline proc takes(at: int, code: int): bool {
      return plan.edges.countUpTo(code, plan.code[at].a, plan.code[at].b) & 1 == 1;
    }

    /* Follows a thread from `start` with `slots`, at this place, and adds to `ready` those that take or accept. */
    pragma "never inline"
    proc follow(start: int, place: int, position: int) {
      // A negative entry says to give a slot back the position that lies under it.
      pending.push(start);
      while pending.size != 0 {
        pending.size -= 1;
        var at = pending[pending.size];
        if at < 0 {
          pending.size -= 1;
          slots[~at] = pending[pending.size];
          continue;
        }
        while visits[at] != visit {
          visits[at] = visit;
          const step = plan.code[at];
          if step.op == opcode.take || step.op == opcode.accept {
            ready.push(at);
            for i in 0..<slotCount do ready.push(slots[i]);
            break;
          }
          if step.op == opcode.check && place & step.a == 0 then break;
          if step.op == opcode.fork then pending.push(at + step.b);
          if step.op == opcode.save && step.a < slotCount {
            pending.push(slots[step.a]);
            pending.push(~step.a);
            slots[step.a] = position;
          }
          at += if step.op == opcode.fork || step.op == opcode.jump then step.a else 1;
        }
      }
    }

    proc keyOf(row: int): chpl_span {
      return new chpl_span(keys.data + 4 * rows[row + endClass + 1], 4 * rows[row + endClass + 2]);
    }

    /* The bucket that has the state with this key, or else the empty one for it. */
    proc bucketOf(wanted: chpl_span): int {
      var i = chpl_hashSpan(wanted): int & (buckets.size - 1);
      while buckets[i] >= 0 && !chpl_equalSpans(keyOf(buckets[i]), wanted) do i = (i + 1) & (buckets.size - 1);
      return i;
    }

    /* The row of the state that `key` describes. */
    pragma "never inline"
    proc intern(): int {
      const bucket = bucketOf(new chpl_span(key.data, 4 * key.size)), row = rows.size;
      if buckets[bucket] >= 0 then return buckets[bucket];
      buckets[bucket] = row: int(32);
      rows.pad(endClass + 1, 0xff);
      rows.push(keys.size: int(32));
      rows.push(key.size: int(32));
      keys.append(key, 0, key.size);
      stateCount += 1;
      if 2 * stateCount > buckets.size {
        buckets.size = 0;
        buckets.pad(2 << (64 - __primitive("compute", "clz", stateCount)), 0xff);
        for known in 0..<rows.size by endClass + 3 do buckets[bucketOf(keyOf(known))] = known: int(32);
      }
      return row;
    }

    proc firstRow(anchor: anchoring, side: int): int {
      const which = 4 * __primitive("enum order", anchor): int + side;
      if firstRows[which] < 0 {
        key.size = 0;
        key.push((side | (if anchor == anchoring.anywhere then startsThreads
                          else if anchor == anchoring.whole then needsEnd else 0)): int(32));
        key.push((anchor != anchoring.anywhere): int(32));
        if anchor != anchoring.anywhere then key.push(0);
        firstRows[which] = intern();
      }
      return firstRows[which];
    }

    /* The transition from a state over a class. Rows that were known before may be gone. */
    pragma "never inline"
    proc build(row: int, characterClass: int): int {
      const first = rows[row + endClass + 1]: int, count = rows[row + endClass + 2] - keyHeader;
      const isEnd = characterClass == endClass, code = if isEnd then -1 else classStarts[characterClass];
      const side = if isEnd then textEdge else sideOf(code);
      var bits = keys[first]: int, elders, result = 0;
      const place = placeBetween(bits & sideMask, side);
      slotCount = 0;
      ready.size = 0;
      visit += 1;
      for i in 0..<count {
        follow(keys[first + keyHeader + i], place, 0);
        if i < keys[first + 1] then elders = ready.size;
      }
      if bits & startsThreads != 0 then follow(0, place, 0);
      if count == 0 then elders = ready.size;

      key.size = 0;
      key.pad(keyHeader, 0);
      for i in 0..<ready.size {
        if plan.code[ready[i]].op == opcode.accept {
          if bits & needsEnd != 0 && !isEnd then continue;
          // The threads after it, and those not yet begun, are less preferred.
          result = endsMatch | (if i < elders then isFromIdle else 0);
          bits &= ~startsThreads;
          break;
        }
        if isEnd || !takes(ready[i], code) then continue;
        key.push((ready[i] + 1): int(32));
        if i < elders then key[1] += 1;
      }
      key[0] = ((bits & ~sideMask) | side): int(32);
      if key.size == keyHeader then result |= if bits & startsThreads != 0 then becomesIdle else dies;

      const isFull = rows.size + keys.size > cacheWords;
      if isFull then forgetStates();
      result |= intern() << rowShift;
      if !isFull then rows[row + characterClass] = result: int(32);
      return result;
    }

    /*
      Goes on with a search, and says whether it is over. Unless `isFinal`, it stops at the end of the text, to be given
      the same text with more after it.
    */
    pragma "never inline"
    proc advance(ref progress: search, text: chpl_span, isFinal: bool): bool {
      const size = text.size, classes = classOfByte.data, lastPlain = if readsUtf8 then 0x7f else 0xff;
      var position = progress.position, idle = progress.idle, row = progress.row;
      if row < 0 then row = firstRow(progress.anchor, progress.sideBefore(text, position));
      while true {
        const table = rows.data;
        while position < size && text[position] <= lastPlain {
          const column = __primitive("at", int(32), classes, text[position]);
          const step = __primitive("at", int(32), table, row + column): int;
          if step & (endsMatch | dies) != 0 then break;
          position += 1;
          idle = if step & becomesIdle != 0 then position else idle;
          row = step >> rowShift;
        }

        const isPlain = position < size && text[position] <= lastPlain;
        if !isFinal && !isPlain && position + 4 > size && !startsWholeCharacter(text, position) then break;
        var after = position + isPlain: int;
        const characterClass = if isPlain then classOfByte[text[position]]: int
                               else if position == size then endClass else classOf(nextCharacter(text, after));
        var step = rows[row + characterClass]: int;
        if step == unbuilt then step = build(row, characterClass);
        if step & endsMatch != 0 {
          progress.start = idle;
          progress.end = position;
          progress.isExact = step & isFromIdle != 0;
        }
        if step & dies != 0 || position == size then return true;
        position = after;
        if step & becomesIdle != 0 then idle = position;
        row = step >> rowShift;
      }
      progress.position = position;
      progress.idle = idle;
      progress.row = row;
      return false;
    }

    proc startsWholeCharacter(text: chpl_span, position: int): bool {
      return position < text.size && position + (if text[position] < 0xe0 then 2 else 3) <= text.size &&
             text[position] < 0xf0;
    }

    /* Fills `found` for a search that is over, and says whether it has a match. */
    pragma "never inline"
    proc locate(const ref progress: search, text: chpl_span, groups: int): bool {
      found.size = 0;
      found.pad(2 * (groups + 1), 0xff);
      if progress.end < 0 then return false;
      found[0] = progress.start;
      if !progress.isExact || min(groups, plan.groups) > 0 then simulate(progress, text, min(groups, plan.groups));
      found[1] = progress.end;
      return true;
    }

    /* Finds the slots of the most preferred thread that accepts where the match is known to end. */
    pragma "never inline"
    proc simulate(const ref progress: search, text: chpl_span, groups: int) {
      slotCount = 2 * (groups + 1);
      slots.resize(slotCount);
      waiting.size = 0;
      var position = progress.start;
      while true {
        const place = placeBetween(progress.sideBefore(text, position),
                                   if position < text.size then sideOf(text[position]) else textEdge);
        ready.size = 0;
        visit += 1;
        for thread in 0..<waiting.size by slotCount + 1 {
          for i in 0..<slotCount do slots[i] = waiting[thread + 1 + i];
          follow(waiting[thread], place, position);
        }
        if position == progress.start || !progress.isExact {
          for i in 0..<slotCount do slots[i] = if i == 0 then position else -1;
          follow(0, place, position);
        }
        if position >= progress.end then break;
        const code = nextCharacter(text, position);
        waiting.size = 0;
        for thread in 0..<ready.size by slotCount + 1 {
          if plan.code[ready[thread]].op != opcode.take || !takes(ready[thread], code) then continue;
          waiting.push(ready[thread] + 1);
          for i in 1..slotCount do waiting.push(ready[thread + i]);
        }
      }
      var winner = 0;
      while plan.code[ready[winner]].op != opcode.accept do winner += slotCount + 1;
      for i in 0..<slotCount do found[i] = ready[winner + 1 + i];
    }

    /* Searches all of a text from `start` on. */
    proc find(text: chpl_span, start: int, anchor: anchoring, groups: int): bool {
      var progress = new search(anchor, start);
      advance(progress, text, isFinal = true);
      return locate(progress, text, groups);
    }

    /* Where the search after the one that filled `found` starts. After an empty match it may be past the end. */
    proc resumption(text: chpl_span): int {
      var position = found[1];
      if found[0] == position {
        if position < text.size then nextCharacter(text, position); else position += 1;
      }
      return position;
    }
  }
}
