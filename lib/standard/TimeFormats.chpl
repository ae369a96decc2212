/* The conversions of `strftime` and `strptime`, with the names of the C locale. */
module TimeFormats {
  private use TimeDeltas, TimeDates, TimeOfDay;

  private proc monthName(month: int): string {
    return ("January", "February", "March", "April", "May", "June", "July", "August", "September", "October",
            "November", "December")(month - 1);
  }

  private proc dayName(isoDay: int): string {
    return ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")(isoDay - 1);
  }

  /* The format for which a conversion stands, or `""`. */
  private proc expansion(letter: string): string {
    select letter {
      when "c" do return "%a %b %e %H:%M:%S %Y";
      when "D", "x" do return "%m/%d/%y";
      when "F" do return "%Y-%m-%d";
      when "r" do return "%I:%M:%S %p";
      when "R" do return "%H:%M";
      when "T", "X" do return "%H:%M:%S";
      when "n" do return "\n";
      when "t" do return "\t";
      otherwise do return "";
    }
  }

  /* Yields each character as `("", "", it)`, and each conversion as its letter, its flag and its whole text. */
  private iter itemsOf(format: string): (string, string, string) {
    var pending, flag: string;
    for character in format {
      if pending == "" && character != "%" {
        yield ("", "", character);
      } else if pending == "" || "-_0^EO".find(character) != -1 {
        pending += character;
        if "-_0^".find(character) != -1 then flag = character;
      } else {
        yield (character, flag, pending + character);
        (pending, flag) = ("", "");
      }
    }
    if pending != "" then yield ("", "", pending);
  }

  /* The value and the usual width of a numeric conversion. The width of any other is 0. */
  private proc numberFor(letter: string, moment: dateTime): (int, int) {
    const day = moment.getDate();
    select letter {
      when "C" do return (day.year / 100, 2);
      when "d", "e" do return (day.day, 2);
      when "f" do return (moment.microsecond, 6);
      when "G" do return (day.isoWeekDate()(0), 1);
      when "g" do return (day.isoWeekDate()(0) % 100, 2);
      when "H", "k" do return (moment.hour, 2);
      when "I", "l" do return ((moment.hour + 11) % 12 + 1, 2);
      when "j" do return (day.chpl_dayOfYear, 3);
      when "M" do return (moment.minute, 2);
      when "m" do return (day.month, 2);
      when "S" do return (moment.second, 2);
      when "U" do return ((day.chpl_dayOfYear + 6 - (day.chpl_daysSinceMonday + 1) % 7) / 7, 2);
      when "u" do return (day.chpl_daysSinceMonday + 1, 1);
      when "V" do return (day.isoWeekDate()(1), 2);
      when "W" do return ((day.chpl_dayOfYear + 6 - day.chpl_daysSinceMonday) / 7, 2);
      when "w" do return ((day.chpl_daysSinceMonday + 1) % 7, 1);
      when "Y" do return (day.year, 1);
      when "y" do return (day.year % 100, 2);
      when "s" {
        const elapsed = moment.replace(tz = nil) - new dateTime(1970, 1, 1) - moment.utcOffset();
        return (elapsed.days * 86400 + elapsed.seconds, 1);
      }
      otherwise do return (0, 0);
    }
  }

  private proc wordFor(letter: string, moment: dateTime, unknown: string): string {
    select letter {
      when "A" do return dayName(moment.getDate().chpl_daysSinceMonday + 1);
      when "a" do return wordFor("A", moment, unknown)[0..2];
      when "B" do return monthName(moment.month);
      when "b", "h" do return monthName(moment.month)[0..2];
      when "p" do return if moment.hour < 12 then "AM" else "PM";
      when "P" do return if moment.hour < 12 then "am" else "pm";
      when "Z" do return moment.tzname();
      when "z" do return if moment.timezone == nil then "" else chpl_offsetText(moment.utcOffset(), "");
      when "%" do return "%";
      otherwise do return if expansion(letter) == "" then unknown else chpl_formatMoment(moment, expansion(letter));
    }
  }

  proc chpl_offsetText(offset: timeDelta, separator: string): string {
    const size = offset.abs(), minutes = size.days * 24 * 60 + size.seconds / 60;
    const sign = if offset.days < 0 then "-" else "+";
    return sign + chpl_zeroPadded(minutes / 60, 2) + separator + chpl_zeroPadded(minutes % 60, 2);
  }

  proc chpl_formatMoment(moment: dateTime, format: string): string {
    // Halts for the default date, whose month has no name.
    moment.toOrdinal();
    var text: string;
    for (letter, flag, whole) in itemsOf(format) {
      const (value, width) = numberFor(letter, moment);
      if width == 0 {
        const word = wordFor(letter, moment, whole);
        text += if flag == "^" then word.toUpper() else word;
      } else {
        const usesSpaces = flag == "_" || (flag != "0" && "ekl".find(letter) != -1), digits = value: string;
        if flag != "-" then text += (if usesSpaces then " " else "0") * (width - digits.size);
        text += digits;
      }
    }
    return text;
  }

  /* The zone of a time that was read with an offset. */
  class chpl_fixedZone : Timezone {
    const offset: timeDelta;

    override proc utcOffset(dt: dateTime): timeDelta do return offset;
    override proc dst(dt: dateTime): timeDelta do return new timeDelta();
    override proc tzname(dt: dateTime): string do return "UTC" + chpl_offsetText(offset, ":");
  }

  private record parser {
    const text: bytes;
    var position: int;
    var hasFailed: bool;
    var year = 1900, month = 1, day = 1;
    var dayOfYear, hour, minute, second, microsecond: int;
    var hasHalfDays, isAfternoon: bool;
    var zone: shared Timezone?;

    proc next: int do return text.chpl_view().peek(position);

    proc ref skipSpace() {
      while next >= 0 && chpl_isAsciiSpace(next) do position += 1;
    }

    /* Moves past the word if it comes next, in either case. */
    proc ref accept(word: string): bool {
      const end = position + word.numBytes;
      if end > text.size || text[position..<end].toLower() != (word: bytes).toLower() then return false;
      position = end;
      return true;
    }

    proc ref number(mostDigits: int, allowed: range): int {
      skipSpace();
      const start = position;
      var value = 0;
      while position - start < mostDigits && chpl_isAsciiDigit(next) {
        value = 10 * value + next - chpl_code("0");
        position += 1;
      }
      if position == start || !allowed.contains(value) then hasFailed = true;
      return value;
    }

    /* The number of the month, or of the day, whose name or its first three letters come next. */
    proc ref name(ofMonth: bool): int {
      for i in 1..(if ofMonth then 12 else 7) {
        const whole = if ofMonth then monthName(i) else dayName(i);
        if accept(whole) || accept(whole[0..2]) then return i;
      }
      hasFailed = true;
      return 1;
    }

    proc ref readFraction() {
      const start = position;
      microsecond = number(6, 0..999999);
      for position - start..<6 do microsecond *= 10;
    }

    proc ref readOffset() {
      var minutes = 0;
      if !accept("Z") {
        const isBehind = accept("-");
        if !isBehind && !accept("+") then hasFailed = true;
        minutes = 60 * number(2, 0..23);
        if accept(":") || chpl_isAsciiDigit(next) then minutes += number(2, 0..59);
        if isBehind then minutes = -minutes;
      }
      zone = new shared chpl_fixedZone(new timeDelta(minutes = minutes));
    }

    proc ref convert(letter: string): void {
      select letter {
        when "A", "a" do name(ofMonth = false);
        when "B", "b", "h" do month = name(ofMonth = true);
        when "d", "e" do day = number(2, 1..31);
        when "f" do readFraction();
        when "H", "k" do hour = number(2, 0..23);
        when "I", "l" do (hour, hasHalfDays) = (number(2, 1..12) % 12, true);
        when "j" do dayOfYear = number(3, 1..366);
        when "M" do minute = number(2, 0..59);
        when "m" do month = number(2, 1..12);
        when "S" do second = number(2, 0..59);
        when "u", "w" do number(1, 0..7);
        when "Y" do year = number(4, 1..9999);
        // POSIX takes two digits as a year from 1969 to 2068.
        when "y" do year = 1969 + (number(2, 0..99) + 31) % 100;
        when "z" do readOffset();
        when "%" do if !accept("%") then hasFailed = true;
        when "p", "P" {
          isAfternoon = accept("PM");
          if !isAfternoon && !accept("AM") then hasFailed = true;
        }
        otherwise {
          if expansion(letter) == "" then halt("not supported: the conversion '%", letter, "' in strptime");
          match(expansion(letter));
        }
      }
    }

    proc ref match(format: string): void {
      for (letter, _, whole) in itemsOf(format) {
        if letter != "" then convert(letter);
        else if whole.isSpace() then skipSpace();
        else if !accept(whole) then hasFailed = true;
      }
    }

    /* Whether all the text has been read, and names a moment. */
    proc ref succeeded(): bool {
      skipSpace();
      return !hasFailed && position == text.size && chpl_isDate(year, month, day) &&
             dayOfYear <= 365 + isLeapYear(year): int;
    }

    proc moment(): dateTime {
      const whichDay = if dayOfYear == 0 then new date(year, month, day)
                       else date.createFromOrdinal(chpl_ordinalOf(year, 1, dayOfYear));
      const hours = if hasHalfDays && isAfternoon then hour + 12 else hour;
      return new dateTime(whichDay, new time(hours, minute, second, microsecond, zone));
    }
  }

  proc chpl_parseMoment(text: string, format: string): dateTime {
    var parts = new parser(text: bytes);
    parts.match(format);
    if !parts.succeeded() then halt("'", text, "' is not a date or a time of the format '", format, "'");
    return parts.moment();
  }

  /* Reads the text of ISO 8601. In the default format it has no quotes, and ends where no such text could go on. */
  proc chpl_readMoment(reader, format: string, what: string): dateTime throws {
    import IO, OS;
    const source = reader.chpl_in!, hasTime = format.endsWith("%T");
    var text: string;
    if reader.deserializerType == IO.defaultDeserializer {
      source.skipSpace();
      if source.peek() < 0 then throw source.endError(what);
      var size = 0;
      while chpl_isAsciiDigit(source.peek(size)) || isPunctuation(source.peek(size), source.peek(size + 1)) do
        size += 1;
      text = chpl_newText(string, source.take(size));
    } else {
      text = reader.read(string);
    }
    var parts = new parser(text: bytes);
    parts.match(format);
    if hasTime && parts.accept(".") then parts.readFraction();
    if hasTime && parts.next >= 0 then parts.readOffset();
    if !parts.succeeded() then throw new OS.BadFormatError(source.details("while reading " + what));
    return parts.moment();
  }

  private proc isPunctuation(code: int, following: int): bool {
    if code == chpl_code("Z") then return true;
    for mark in "-+:.T".bytes() do
      if code == mark then return chpl_isAsciiDigit(following);
    return false;
  }
}
