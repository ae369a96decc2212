/* Times of day, alone and with a date, and their time zones. A part of `Time`. */
module TimeOfDay {
  private use TimeDeltas, TimeDates, TimeFormats;

  private extern proc hostNow(): real;
  private extern proc hostZoneOffset(seconds: real): int;

  private param perSecond = chpl_microsecondsPerSecond, perDay = chpl_microsecondsPerDay;

  /* The rules of a time zone. A subclass overrides `utcOffset`, `dst` and `tzname`. */
  class Timezone {
    /* How far the clocks are ahead of UTC when they show `dt`, with any daylight saving. */
    proc utcOffset(dt: dateTime): timeDelta do halt("this Timezone does not override 'utcOffset'");

    /* The part of `utcOffset` that is daylight saving. */
    proc dst(dt: dateTime): timeDelta do halt("this Timezone does not override 'dst'");

    /* The name of the zone when its clocks show `dt`. */
    proc tzname(dt: dateTime): string do halt("this Timezone does not override 'tzname'");

    /* What the clocks show when those of UTC show `dt`, whose zone is this one. */
    proc fromUtc(dt: dateTime): dateTime {
      const standard = dt + (utcOffset(dt) - dst(dt));
      return standard + dst(standard);
    }
  }

  proc chpl_isTime(hour: int, minute: int, second: int, microsecond: int): bool {
    return hour: uint < 24 && minute: uint < 60 && second: uint < 60 && microsecond: uint < perSecond;
  }

  private proc given(part: int, current: int): int do return if part == -1 then current else part;

  private proc inMicroseconds(t: timeDelta): int do return t.days * perDay + t.chpl_microseconds;

  /* A time of day, to the microsecond, with or without a time zone. */
  record time {
    var chpl_sinceMidnight: int;
    var chpl_zone: shared Timezone?;

    /* That time. Halts if a part is out of its range. */
    proc init(hour: int = 0, minute: int = 0, second: int = 0, microsecond: int = 0, in tz: shared Timezone? = nil) {
      if !chpl_isTime(hour, minute, second, microsecond) then
        halt(if hour: uint >= 24 then "hour" else if minute: uint >= 60 then "minute"
             else if second: uint >= 60 then "second" else "microsecond", " out of range");
      chpl_sinceMidnight = ((hour * 60 + minute) * 60 + second) * perSecond + microsecond;
      chpl_zone = tz;
    }

    /* Midnight. */
    proc type min: time do return new time();

    /* The last microsecond of a day. */
    proc type max: time do return new time(23, 59, 59, perSecond - 1);

    /* One microsecond. */
    proc type resolution: timeDelta do return timeDelta.resolution;

    /* The hour, from 0 to 23. */
    proc hour: int do return chpl_sinceMidnight / (3600 * perSecond);

    /* The minute, from 0 to 59. */
    proc minute: int do return chpl_sinceMidnight / (60 * perSecond) % 60;

    /* The second, from 0 to 59. */
    proc second: int do return chpl_sinceMidnight / perSecond % 60;

    /* The microsecond, from 0 to 999999. */
    proc microsecond: int do return chpl_sinceMidnight % perSecond;

    /* The time zone, or nil. */
    proc timezone: shared Timezone? do return chpl_zone;

    /* A time with other values for the parts that are given. */
    proc replace(hour = -1, minute = -1, second = -1, microsecond = -1, in tz: shared Timezone? = chpl_zone): time {
      return new time(given(hour, this.hour), given(minute, this.minute), given(second, this.second),
                      given(microsecond, this.microsecond), tz);
    }

    // A zone's rules need a day.
    proc chpl_dated do return new dateTime(new date(1900, 1, 1), this);
    proc chpl_onClock: int do return chpl_sinceMidnight;

    /* How far the zone is ahead of UTC, or zero without one. */
    proc utcOffset(): timeDelta do return chpl_dated.utcOffset();

    /* The zone's daylight saving, or zero without one. */
    proc dst(): timeDelta do return chpl_dated.dst();

    /* The zone's name, or `""` without one. */
    proc tzname(): string do return chpl_dated.tzname();

    /* This time on the first day of 1900, as `dateTime.strftime` gives it. */
    proc strftime(fmt: string): string do return chpl_dated.strftime(fmt);

    /* A hash code, which equal times share. */
    proc hash(): uint do return chpl_hash(inUtc(this));

    /* Writes the time as its cast to `string` gives it. */
    proc serialize(writer, ref serializer) throws do writer.write(this: string);

    /* Reads what `serialize` writes. */
    proc ref deserialize(reader, ref deserializer) throws {
      this = chpl_readMoment(reader, "%T", "time").timetz();
    }
  }

  /* A date and a time of day, with or without a time zone. */
  record dateTime {
    var chpl_date: date;
    var chpl_time: time;

    /* Midnight of the default `date`. */
    proc init() { }

    /* That moment. Halts if a part is out of its range. */
    proc init(year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: int = 0, microsecond: int = 0,
              in tz: shared Timezone? = nil) {
      chpl_date = new date(year, month, day);
      chpl_time = new time(hour, minute, second, microsecond, tz);
    }

    /* That time of that day. */
    proc init(d: date, t: time = new time()) {
      chpl_date = d;
      chpl_time = t;
    }

    /* The start of the first date. */
    proc type min: dateTime do return new dateTime(date.min, time.min);

    /* The end of the last date. */
    proc type max: dateTime do return new dateTime(date.max, time.max);

    /* One microsecond. */
    proc type resolution: timeDelta do return timeDelta.resolution;

    /* What the clocks of `tz` show now. Without `tz` it is the machine's time, and has no zone. */
    proc type now(in tz: shared Timezone? = nil): dateTime do return dateTime.createFromTimestamp(hostNow(), tz);

    /* The time now in UTC, without a zone. */
    proc type utcNow(): dateTime do return dateTime.createUtcFromTimestamp(hostNow());

    /* As `now`, for the moment that many seconds after the start of 1970, UTC. */
    proc type createFromTimestamp(timestamp: real, in tz: shared Timezone? = nil): dateTime {
      const utc = dateTime.createUtcFromTimestamp(timestamp);
      if tz == nil then return utc + new timeDelta(seconds = hostZoneOffset(timestamp));
      return tz!.fromUtc(utc.replace(tz = tz));
    }

    /* The time in UTC, without a zone, that many seconds after the start of 1970. */
    proc type createUtcFromTimestamp(timestamp: real): dateTime {
      return new dateTime(1970, 1, 1) + new timeDelta(timestamp);
    }

    /* The start of the date of that number, where `date.min` is 1. */
    proc type createFromOrdinal(ordinal: int): dateTime do return new dateTime(date.createFromOrdinal(ordinal));

    /*
      The moment that the text gives, by the conversions of `strftime`. Parts that it lacks are those of the start of
      1900. Halts if the text does not fit the format.
    */
    proc type strptime(date_string: string, format: string = "%a %b %d %H:%M:%S %Y"): dateTime {
      return chpl_parseMoment(date_string, format);
    }

    /* As that of `date`. */
    proc year: int do return chpl_date.year;

    /* As that of `date`. */
    proc month: int do return chpl_date.month;

    /* As that of `date`. */
    proc day: int do return chpl_date.day;

    /* As that of `time`. */
    proc hour: int do return chpl_time.hour;

    /* As that of `time`. */
    proc minute: int do return chpl_time.minute;

    /* As that of `time`. */
    proc second: int do return chpl_time.second;

    /* As that of `time`. */
    proc microsecond: int do return chpl_time.microsecond;

    /* As that of `time`. */
    proc timezone: shared Timezone? do return chpl_time.timezone;

    /* As that of `date`. */
    proc toOrdinal(): int do return chpl_date.toOrdinal();

    /* As that of `date`. */
    proc weekday(): dayOfWeek do return chpl_date.weekday();

    /* As that of `date`. */
    proc isoWeekDate(): (int, int, int) do return chpl_date.isoWeekDate();

    /* The date. */
    proc getDate(): date do return chpl_date;

    /* The time of day, without the zone. */
    proc getTime(): time do return chpl_time.replace(tz = nil);

    /* The time of day, with the zone. */
    proc timetz(): time do return chpl_time;

    /* A moment with other values for the parts that are given. */
    proc replace(year = -1, month = -1, day = -1, hour = -1, minute = -1, second = -1, microsecond = -1,
                 in tz: shared Timezone? = chpl_zone): dateTime {
      return new dateTime(new date(given(year, this.year), given(month, this.month), given(day, this.day)),
                          chpl_time.replace(hour, minute, second, microsecond, tz));
    }

    proc chpl_zone do return chpl_time.chpl_zone;
    proc chpl_onClock: int do return chpl_ordinalOf(year, month, day) * perDay + chpl_time.chpl_sinceMidnight;

    /* The same moment on the clocks of `tz`. This one must have a zone. */
    proc astimezone(in tz: shared Timezone): dateTime {
      if chpl_zone == nil then halt("astimezone needs a dateTime that has a time zone");
      if chpl_zone == tz then return this;
      return tz.fromUtc((this - utcOffset()).replace(tz = tz));
    }

    /* How far the zone is ahead of UTC, or zero without one. */
    proc utcOffset(): timeDelta do return if chpl_zone == nil then new timeDelta() else chpl_zone!.utcOffset(this);

    /* The zone's daylight saving, or zero without one. */
    proc dst(): timeDelta do return if chpl_zone == nil then new timeDelta() else chpl_zone!.dst(this);

    /* The zone's name, or `""` without one. */
    proc tzname(): string do return if chpl_zone == nil then "" else chpl_zone!.tzname(this);

    /* The parts of this moment. */
    proc timetuple(): tm {
      const isSaving = if chpl_zone == nil then -1 else (dst() != new timeDelta()): int;
      return new tm(second: int(32), minute: int(32), hour: int(32), day: int(32), month: int(32), year: int(32),
                    chpl_date.chpl_daysSinceMonday: int(32), chpl_date.chpl_dayOfYear: int(32), isSaving: int(32));
    }

    /* The parts of this moment in UTC. */
    proc utctimetuple(): tm {
      var parts = (replace(tz = nil) - utcOffset()).timetuple();
      parts.tm_isdst = 0;
      return parts;
    }

    /* This moment as `Sat Mar  2 04:05:06 2002`. */
    proc ctime(): string do return strftime("%c");

    /* The format, with parts of this moment for the conversions of C's `strftime`, and microseconds for `%f`. */
    proc strftime(fmt: string): string do return chpl_formatMoment(this, fmt);

    /* A hash code, which equal moments share. */
    proc hash(): uint do return chpl_hash(inUtc(this));

    /* Writes the moment as its cast to `string` gives it. */
    proc serialize(writer, ref serializer) throws do writer.write(this: string);

    /* Reads what `serialize` writes. */
    proc ref deserialize(reader, ref deserializer) throws {
      this = chpl_readMoment(reader, "%FT%T", "dateTime");
    }
  }

  /* The start of 1970, without a zone. */
  const unixEpoch = new dateTime(1970, 1, 1);

  private proc clockText(t: time, offset: timeDelta): string {
    var text = chpl_zeroPadded(t.hour, 2) + ":" + chpl_zeroPadded(t.minute, 2) + ":" + chpl_zeroPadded(t.second, 2);
    if t.microsecond != 0 then text += "." + chpl_zeroPadded(t.microsecond, 6);
    if t.chpl_zone != nil then text += chpl_offsetText(offset, ":");
    return text;
  }

  /* The time as `04:05:06.000007+01:00`, without a fraction of zero, and without the offset if it has no zone. */
  operator time.:(x: time, type t: string): string do return clockText(x, x.utcOffset());

  /* The date and the time, with `T` between them. */
  operator dateTime.:(x: dateTime, type t: string): string {
    return x.chpl_date: string + "T" + clockText(x.chpl_time, x.utcOffset());
  }

  private proc inUtc(x): int do return x.chpl_onClock - inMicroseconds(x.utcOffset());

  private proc areComparable(a, b): bool do return (a.chpl_zone == nil) == (b.chpl_zone == nil);

  // Within one zone it is the clocks that count, even across a change of its offset.
  private proc distance(a, b): int {
    if a.chpl_zone == b.chpl_zone then return a.chpl_onClock - b.chpl_onClock;
    if !areComparable(a, b) then halt("cannot compare or subtract a ", a.type: string, " with a zone and one without");
    return inUtc(a) - inUtc(b);
  }

  /* With time zones, the comparisons are of the times in UTC. One with a zone never equals one without. */
  operator time.==(a: time, b: time): bool do return areComparable(a, b) && distance(a, b) == 0;

  /* The opposite of `==`. */
  operator time.!=(a: time, b: time): bool do return !(a == b);

  /* Whether `a` is earlier. Halts if just one has a zone, as the next three do. */
  operator time.<(a: time, b: time): bool do return distance(a, b) < 0;

  /* Whether `a` is not later. */
  operator time.<=(a: time, b: time): bool do return distance(a, b) <= 0;

  /* Whether `a` is later. */
  operator time.>(a: time, b: time): bool do return distance(a, b) > 0;

  /* Whether `a` is not earlier. */
  operator time.>=(a: time, b: time): bool do return distance(a, b) >= 0;

  /* With time zones, the comparisons are of the times in UTC. One with a zone never equals one without. */
  operator dateTime.==(a: dateTime, b: dateTime): bool do return areComparable(a, b) && distance(a, b) == 0;

  /* The opposite of `==`. */
  operator dateTime.!=(a: dateTime, b: dateTime): bool do return !(a == b);

  /* Whether `a` is earlier. Halts if just one has a zone, as the next three do. */
  operator dateTime.<(a: dateTime, b: dateTime): bool do return distance(a, b) < 0;

  /* Whether `a` is not later. */
  operator dateTime.<=(a: dateTime, b: dateTime): bool do return distance(a, b) <= 0;

  /* Whether `a` is later. */
  operator dateTime.>(a: dateTime, b: dateTime): bool do return distance(a, b) > 0;

  /* Whether `a` is not earlier. */
  operator dateTime.>=(a: dateTime, b: dateTime): bool do return distance(a, b) >= 0;

  /* What the same clock shows `t` later. */
  operator dateTime.+(dt: dateTime, t: timeDelta): dateTime {
    const sum = new timeDelta(days = dt.toOrdinal(), microseconds = dt.chpl_time.chpl_sinceMidnight) + t;
    var result = new dateTime(date.createFromOrdinal(sum.days), dt.chpl_time);
    result.chpl_time.chpl_sinceMidnight = sum.chpl_microseconds;
    return result;
  }

  operator dateTime.+(t: timeDelta, dt: dateTime): dateTime do return dt + t;

  /* What the same clock showed `t` earlier. */
  operator dateTime.-(dt: dateTime, t: timeDelta): dateTime do return dt + -t;

  /* The time from `b` to `a`. Either both have a zone, or neither has. */
  operator dateTime.-(a: dateTime, b: dateTime): timeDelta do return new timeDelta(microseconds = distance(a, b));

  /* The time since the start of a day, on the same clock. */
  operator dateTime.-(dt: dateTime, d: date): timeDelta do return dt.replace(tz = nil) - new dateTime(d);
}
