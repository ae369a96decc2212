use IO, JSON, Set, Time;

// A sample of the days of the calendar, each checked against the one after it.
var wrong = 0;
for ordinal in 1..<date.max.toOrdinal() by 11 {
  const d = date.createFromOrdinal(ordinal), next = d + date.resolution;
  const expected = if d.day < daysInMonth(d.year, d.month) then d.replace(day = d.day + 1)
                   else if d.month < 12 then new date(d.year, d.month + 1, 1) else new date(d.year + 1, 1, 1);
  if d.toOrdinal() != ordinal || next != expected || !(d < next) then wrong += 1;
}
writeln(wrong, " ", date.max.toOrdinal(), " ", [y in [1900, 2000, 2023, 2024]] daysInMonth(y, 2));

const landing = new dateTime(1969, 7, 20, 20, 17, 40, 5000);
writeln(landing, " ", landing.weekday(), " ", landing.weekday(): int, " ", new date(2021, 1, 3).isoWeekDate());
writeln(landing.strftime("%A %-d %B %Y, %I:%M %p, day %j, weeks %U %W %V, %f %^b %s %q 100%%"));
writeln(landing.ctime(), " | ", unixEpoch - landing, " | ", dateTime.createUtcFromTimestamp(1e9 + 0.25));
writeln(dateTime.strptime("3 feb 04, 12:05 am", "%d %b %y, %I:%M %p"), " ", dateTime.strptime("2024 60", "%Y %j"));

var span = new timeDelta(hours = -1, milliseconds = 1);
span += new timeDelta(1.5);
writeln(span, " | ", abs(span), " | ", span * 1000, " | ", span / 7, " | ", timeDelta.max / 2);

class Fixed : Timezone {
  const minutes: int;
  override proc utcOffset(dt: dateTime) do return new timeDelta(minutes = minutes);
  override proc dst(dt: dateTime) do return new timeDelta();
  override proc tzname(dt: dateTime) do return "fixed";
}

const east = landing.replace(tz = new shared Fixed(330)), west = east.astimezone(new shared Fixed(-210));
writeln(east, " ", west, " ", east == west, " ", east == landing, " ", west.strftime("%z %Z"));
writeln(new set(dateTime, [east, west, east + new timeDelta(1)]).size);

record entry { var day: date; var at: time; var stamp: dateTime; }
const original = new entry(landing.getDate(), landing.getTime(), west);
writeln(toJson(original), " ", fromJson(toJson(original), entry) == original);
writeln(openStringReader("%?".format(original)).read(entry) == original);
try {
  openStringReader("2023-02-29").read(date);
} catch e: BadFormatError {
  writeln("no such day");
}
writeln(abs(dateTime.now() - dateTime.utcNow()) < new timeDelta(hours = 15));
writeln(datetime.combine(date.fromOrdinal(1), time.max).isoFormat(" "));
