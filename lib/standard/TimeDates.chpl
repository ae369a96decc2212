/* Days of the Gregorian calendar, from the year 1 to the year 9999. A part of `Time`. */
module TimeDates {
  private use TimeDeltas, TimeOfDay, TimeFormats;

  /* Whether `dayOfWeek` counts from 1. Up to Chapel 1.33 it counted from 0. */
  config param cIsoDayOfWeek = true;

  /* The days of the week. */
  enum dayOfWeek { Monday = cIsoDayOfWeek: int, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday }

  /* Whether February has 29 days in that year. */
  proc isLeapYear(year: int): bool do return year % (if year % 100 == 0 then 400 else 4) == 0;

  /* The number of days in a month. Throws an `IllegalArgumentError` if `month` is not from 1 to 12. */
  proc daysInMonth(year: int, month: int): int throws {
    if month < 1 || month > 12 then throw new IllegalArgumentError("month must be between 1 and 12");
    return chpl_ordinalOf(year, month + 1, 1) - chpl_ordinalOf(year, month, 1);
  }

  // Counts in years that begin with March: their months have 153 days in each five, and the leap day comes last.
  // Month 13 is the next January.
  proc chpl_ordinalOf(year: int, month: int, day: int): int {
    const years = year - (month < 3): int, months = (month + 9) % 12;
    const leapDays = chpl_floorDivide(years, 4) - chpl_floorDivide(years, 100) + chpl_floorDivide(years, 400);
    return 365 * years + leapDays + (153 * months + 2) / 5 + day - 306;
  }

  proc chpl_isDate(year: int, month: int, day: int): bool {
    return 1 <= year && year <= 9999 && 1 <= month && month <= 12 && 1 <= day && day <= daysInMonth(year, month);
  }

  private param lastOrdinal = 3652059;

  /* The parts of a date and a time, as `timetuple` gives them. */
  record tm {
    /* The second, the minute, the hour, the day of the month, the month from 1, and the year. */
    var tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year: int(32);
    /* The day of the week, from 0 for Monday, and the day of the year, from 1. */
    var tm_wday, tm_yday: int(32);
    /* 1 in daylight saving time, 0 outside it, and -1 if that is not known. */
    var tm_isdst: int(32);
  }

  /* A day. Dates can be compared, and subtracted to give a `timeDelta`. */
  record date {
    var chpl_year, chpl_month, chpl_day: int;

    /* `0000-00-00`, which stands for no date. */
    proc init() { }

    /* That day. Halts if there is none. */
    proc init(year: int, month: int, day: int) {
      if !chpl_isDate(year, month, day) then
        halt(if !chpl_isDate(year, 1, 1) then "year" else if !chpl_isDate(year, month, 1) then "month" else "day",
             " is out of the valid range");
      chpl_year = year;
      chpl_month = month;
      chpl_day = day;
    }

    /* The first date. */
    proc type min: date do return new date(1, 1, 1);

    /* The last date. */
    proc type max: date do return new date(9999, 12, 31);

    /* One day. */
    proc type resolution: timeDelta do return new timeDelta(days = 1);

    /* The date now, in the machine's time zone. */
    proc type today(): date do return dateTime.now().getDate();

    /* The date now, in UTC. */
    proc type utcToday(): date do return dateTime.utcNow().getDate();

    /* The date, in UTC, that many seconds after the start of 1970. */
    proc type createFromTimestamp(timestamp: real): date do return dateTime.createUtcFromTimestamp(timestamp).getDate();

    /* The date of that number, where `date.min` is 1. */
    proc type createFromOrdinal(ordinal: int): date {
      if ordinal < 1 || ordinal > lastOrdinal then halt("ordinal (", ordinal, ") out of range");
      // By the mean year and the longest month. Neither guess is late, or early by more than one.
      var year = (ordinal - 1) * 400 / 146097 + 1;
      if chpl_ordinalOf(year + 1, 1, 1) <= ordinal then year += 1;
      var month = (ordinal - chpl_ordinalOf(year, 1, 1)) / 31 + 1;
      if chpl_ordinalOf(year, month + 1, 1) <= ordinal then month += 1;
      return new date(year, month, ordinal - chpl_ordinalOf(year, month, 0));
    }

    /* The year. */
    proc year: int do return chpl_year;

    /* The month, from 1. */
    proc month: int do return chpl_month;

    /* The day of the month, from 1. */
    proc day: int do return chpl_day;

    /* A date with other values for the parts that are given. */
    proc replace(year = 0, month = 0, day = 0): date {
      return new date(if year > 0 then year else chpl_year, if month > 0 then month else chpl_month,
                      if day > 0 then day else chpl_day);
    }

    /* The number of this date, where `date.min` is 1. */
    proc toOrdinal(): int {
      if chpl_month == 0 then halt("this date has not been given a value");
      return chpl_ordinalOf(chpl_year, chpl_month, chpl_day);
    }

    proc chpl_daysSinceMonday: int do return (toOrdinal() - 1) % 7;
    proc chpl_dayOfYear: int do return toOrdinal() - chpl_ordinalOf(chpl_year, 1, 0);

    /* The day of the week. */
    proc weekday(): dayOfWeek do return __primitive("enum at", dayOfWeek, chpl_daysSinceMonday);

    /* The year, the week and the day of the week of ISO 8601, where a week is in the year of its Thursday. */
    proc isoWeekDate(): (int, int, int) {
      const thursday = date.createFromOrdinal(toOrdinal() - chpl_daysSinceMonday + 3);
      return (thursday.year, (thursday.chpl_dayOfYear + 6) / 7, chpl_daysSinceMonday + 1);
    }

    /* The parts of the start of this day. */
    proc timetuple(): tm do return new dateTime(this).timetuple();

    /* The start of this day, as `Sat Mar  2 00:00:00 2002`. */
    proc ctime(): string do return new dateTime(this).ctime();

    /* The start of this day, as `dateTime.strftime` gives it. */
    proc strftime(fmt: string): string do return new dateTime(this).strftime(fmt);

    /* Writes the date as its cast to `string` gives it. */
    proc serialize(writer, ref serializer) throws do writer.write(this: string);

    /* Reads what `serialize` writes. */
    proc ref deserialize(reader, ref deserializer) throws {
      this = chpl_readMoment(reader, "%F", "date").getDate();
    }
  }

  /* The date as `2002-03-02`. */
  operator date.:(x: date, type t: string): string {
    return chpl_zeroPadded(x.year, 4) + "-" + chpl_zeroPadded(x.month, 2) + "-" + chpl_zeroPadded(x.day, 2);
  }

  /* The date that is `t.days` later. */
  operator date.+(d: date, t: timeDelta): date do return date.createFromOrdinal(d.toOrdinal() + t.days);
  operator date.+(t: timeDelta, d: date): date do return d + t;

  /* The date that is `t.days` earlier. */
  operator date.-(d: date, t: timeDelta): date do return date.createFromOrdinal(d.toOrdinal() - t.days);

  /* The days from `b` to `a`. */
  operator date.-(a: date, b: date): timeDelta do return new timeDelta(days = a.toOrdinal() - b.toOrdinal());

  /* The year, the month and the day now, in the machine's time zone. */
  proc getCurrentDate(): (int, int, int) {
    const today = date.today();
    return (today.year, today.month, today.day);
  }

  /* The day of the week now, in the machine's time zone. */
  proc getCurrentDayOfWeek(): dayOfWeek do return date.today().weekday();
}
