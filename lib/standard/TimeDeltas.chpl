/* Lengths of time. A part of `Time`. */
module TimeDeltas {
  param chpl_microsecondsPerSecond = 1000000, chpl_microsecondsPerDay = 86400 * chpl_microsecondsPerSecond;

  private param mostDays = 999999999;

  /* A length of time, in whole microseconds, of less than a thousand million days either way. */
  record timeDelta {
    var chpl_days: int;
    // Less than a day and not negative, so the order of the fields is that of the lengths.
    var chpl_microseconds: int;

    /* The sum of the arguments, each of which may be negative. */
    proc init(days: int = 0, seconds: int = 0, microseconds: int = 0, milliseconds: int = 0, minutes: int = 0,
              hours: int = 0, weeks: int = 0) {
      init this;
      chpl_days = 7 * weeks + days;
      chpl_add(hours, 24);
      chpl_add(minutes, 24 * 60);
      chpl_add(seconds, 86400);
      chpl_add(milliseconds, 86400 * 1000);
      chpl_add(microseconds, chpl_microsecondsPerDay);
      if chpl_days < -mostDays || chpl_days > mostDays then halt("a timeDelta cannot hold ", chpl_days, " days");
    }

    /* That many seconds, to the nearest microsecond. */
    proc init(timestamp: real) {
      this.init(seconds = wholeSeconds(timestamp),
                microseconds = round((timestamp - floor(timestamp)) * chpl_microsecondsPerSecond): int);
    }

    proc ref chpl_add(amount: int, perDay: int) {
      const total = chpl_microseconds + mod(amount, perDay) * (chpl_microsecondsPerDay / perDay);
      chpl_days += chpl_floorDivide(amount, perDay) + total / chpl_microsecondsPerDay;
      chpl_microseconds = total % chpl_microsecondsPerDay;
    }

    /* The most negative length. */
    proc type min: timeDelta do return new timeDelta(days = -mostDays);

    /* The greatest length. */
    proc type max: timeDelta do return new timeDelta(days = mostDays, microseconds = chpl_microsecondsPerDay - 1);

    /* The least length that is not zero. */
    proc type resolution: timeDelta do return new timeDelta(microseconds = 1);

    /* The whole days, rounded down. */
    proc days: int do return chpl_days;

    /* The whole seconds beyond `days`, from 0 to 86399. */
    proc seconds: int do return chpl_microseconds / chpl_microsecondsPerSecond;

    /* The microseconds beyond `seconds`, from 0 to 999999. */
    proc microseconds: int do return chpl_microseconds % chpl_microsecondsPerSecond;

    /* The whole length, in seconds. */
    proc totalSeconds(): real {
      return (chpl_days * 86400.0 * chpl_microsecondsPerSecond + chpl_microseconds) / chpl_microsecondsPerSecond;
    }

    /* The same length, not negative. */
    proc abs(): timeDelta do return if chpl_days < 0 then -this else this;

    /* Writes the length as its cast to `string` gives it. */
    proc serialize(writer, ref serializer) throws do writer.write(this: string);

    /* Reads what `serialize` writes. */
    proc ref deserialize(reader, ref deserializer) throws {
      import IO;
      if deserializer.type == IO.defaultDeserializer then this = readLength(reader);
      else this = readLength(IO.openStringReader(reader.read(string)));
    }
  }

  private proc readLength(reader): timeDelta throws {
    var days = 0, hours = reader.read(int);
    if reader.matchLiteral("days,") || reader.matchLiteral("day,") then (days, hours) = (hours, reader.read(int));
    reader.readLiteral(":");
    const minutes = reader.read(int);
    reader.readLiteral(":");
    return new timeDelta(days, hours = hours, minutes = minutes) + new timeDelta(reader.read(real));
  }

  private proc wholeSeconds(timestamp: real): int {
    if !(abs(timestamp) < 86400.0 * mostDays) then halt("a timeDelta cannot hold ", timestamp, " seconds");
    return floor(timestamp): int;
  }

  proc chpl_floorDivide(a: int, b: int): int do return a / b - (a % b != 0 && (a < 0) != (b < 0)): int;

  proc chpl_zeroPadded(n: int, width: int): string {
    const digits = n: string;
    return "0" * (width - digits.size) + digits;
  }

  /* The length as `2 days, 3:04:05.000006`, without the days or the fraction if they are zero. */
  operator timeDelta.:(x: timeDelta, type t: string): string {
    var text: string;
    if x.days != 0 then text = x.days: string + (if x.days == 1 || x.days == -1 then " day, " else " days, ");
    text += (x.seconds / 3600): string + ":" + chpl_zeroPadded(x.seconds / 60 % 60, 2) + ":" +
            chpl_zeroPadded(x.seconds % 60, 2);
    if x.microseconds != 0 then text += "." + chpl_zeroPadded(x.microseconds, 6);
    return text;
  }

  /* The sum. */
  operator timeDelta.+(a: timeDelta, b: timeDelta): timeDelta {
    return new timeDelta(days = a.chpl_days + b.chpl_days, microseconds = a.chpl_microseconds + b.chpl_microseconds);
  }

  /* The difference. */
  operator timeDelta.-(a: timeDelta, b: timeDelta): timeDelta {
    return new timeDelta(days = a.chpl_days - b.chpl_days, microseconds = a.chpl_microseconds - b.chpl_microseconds);
  }

  /* The opposite length. */
  operator timeDelta.-(a: timeDelta): timeDelta do return new timeDelta() - a;

  /* The same length. */
  operator timeDelta.+(a: timeDelta): timeDelta do return a;

  /* A multiple of the length. */
  operator timeDelta.*(a: timeDelta, factor: int): timeDelta {
    if abs(a.totalSeconds() * factor) > 86400.0 * (mostDays + 1) then halt("the product is too long for a timeDelta");
    // With both operands split, no partial product overflows.
    const size = a.abs(), times = if a.days < 0 then -factor else factor;
    const millions = times / chpl_microsecondsPerSecond, rest = times % chpl_microsecondsPerSecond;
    return new timeDelta(size.days * times, size.chpl_microseconds * millions, size.chpl_microseconds * rest);
  }

  operator timeDelta.*(factor: int, a: timeDelta): timeDelta do return a * factor;

  /* A fraction of the length, rounded toward zero. */
  operator timeDelta./(a: timeDelta, divisor: int): timeDelta {
    if divisor == 0 then halt("Attempt to divide a timeDelta by zero");
    const size = a.abs(), parts = abs(divisor), seconds = size.days * 86400 + size.seconds;
    // Long division, a digit at a time, as the microseconds in all may not fit an int.
    var microseconds = 0, remainder = seconds % parts;
    for place in (100000, 10000, 1000, 100, 10, 1) {
      remainder = 10 * remainder + size.microseconds / place % 10;
      microseconds += remainder / parts * place;
      remainder %= parts;
    }
    const quotient = new timeDelta(0, seconds / parts, microseconds);
    return if (a.days < 0) != (divisor < 0) then -quotient else quotient;
  }

  /* The same length, not negative. */
  proc abs(t: timeDelta): timeDelta do return t.abs();
}
