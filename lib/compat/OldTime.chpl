/* The names that `Time` has in Chapel 1.30 and before. */
module OldTime {
  private import Time;
  private import Time.stopwatch;

  /* The units in which a time can be given. Now it is always in seconds. */
  enum TimeUnits { microseconds, milliseconds, seconds, minutes, hours }

  /* Now `stopwatch`. */
  type Timer = stopwatch;

  private proc secondsIn(unit: TimeUnits): real {
    select unit {
      when TimeUnits.microseconds do return 1e-6;
      when TimeUnits.milliseconds do return 1e-3;
      when TimeUnits.minutes do return 60.0;
      when TimeUnits.hours do return 3600.0;
      otherwise do return 1.0;
    }
  }

  /* The time since midnight, UTC. Now `timeSinceEpoch`. */
  proc getCurrentTime(unit: TimeUnits = TimeUnits.seconds): real {
    const now = Time.timeSinceEpoch();
    return (now.seconds + now.microseconds / 1e6) / secondsIn(unit);
  }

  /* Suspends the calling task for `t` of `unit`. */
  proc sleep(t: real, unit: TimeUnits) {
    Time.sleep(t * secondsIn(unit));
  }

  /* The time that the stopwatch has run, in `unit`. */
  proc stopwatch.elapsed(unit: TimeUnits): real do return this.elapsed() / secondsIn(unit);
}
