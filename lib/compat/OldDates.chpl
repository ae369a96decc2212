/* The names that dates and times have in Chapel 1.33 and before. */
module OldDates {
  private use TimeDeltas, TimeDates, TimeOfDay;

  /* Now `dateTime`. */
  type datetime = dateTime;

  /* Now `timeDelta`. */
  type timedelta = timeDelta;

  /* Now `Timezone`. */
  type TZInfo = Timezone;

  /* Now `date.min.year` and `date.max.year`. */
  param MINYEAR = 1, MAXYEAR = 9999;

  /* Now `dayOfWeek`. */
  enum isoDayOfWeek { Monday = 1, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday }

  /* Now `weekday`. */
  proc date.isoWeekday(): isoDayOfWeek do return __primitive("enum at", isoDayOfWeek, chpl_daysSinceMonday);
  proc dateTime.isoWeekday(): isoDayOfWeek do return getDate().isoWeekday();

  /* Now `isoWeekDate`. */
  proc date.isoCalendar() do return isoWeekDate();
  proc dateTime.isoCalendar() do return isoWeekDate();

  /* Now a cast to `string`. */
  proc date.isoFormat(): string do return this: string;
  proc time.isoFormat(): string do return this: string;
  proc dateTime.isoFormat(sep = "T"): string do return (this: string).replace("T", sep);

  /* Now `createFromOrdinal`. */
  proc type date.fromOrdinal(ordinal: int) do return date.createFromOrdinal(ordinal);
  proc type dateTime.fromOrdinal(ordinal: int) do return dateTime.createFromOrdinal(ordinal);

  /* Now `createFromTimestamp`. */
  proc type date.fromTimestamp(timestamp: real) do return date.createFromTimestamp(timestamp);

  proc type dateTime.fromTimestamp(timestamp: real, in tz: shared Timezone? = nil) {
    return dateTime.createFromTimestamp(timestamp, tz);
  }

  /* Now `createUtcFromTimestamp`. */
  proc type dateTime.utcFromTimestamp(timestamp: real) do return dateTime.createUtcFromTimestamp(timestamp);

  /* Now `new dateTime(d, t)`. */
  proc type dateTime.combine(d: date, t: time) do return new dateTime(d, t);

  /* Now `getDate`. */
  proc dateTime.getdate() do return getDate();

  /* Now `getTime`. */
  proc dateTime.gettime() do return getTime();

  /* Now `timezone`. */
  proc time.tzinfo do return timezone;
  proc dateTime.tzinfo do return timezone;
}
