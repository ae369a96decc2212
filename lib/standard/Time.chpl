/* Measuring time, and waiting. */
module Time {
  public use OldTime;

  private extern proc hostNow(): real;

  private param microsecondsPerSecond = 1000000;
  private param secondsPerDay = 86400;

  /* A length of time, in whole microseconds. */
  record timeDelta {
    var chpl_microseconds: int;

    /* The sum of the arguments, each of which may be negative. */
    proc init(days: int = 0, seconds: int = 0, microseconds: int = 0, milliseconds: int = 0, minutes: int = 0,
              hours: int = 0, weeks: int = 0) {
      const wholeSeconds = (7 * weeks + days) * secondsPerDay + 3600 * hours + 60 * minutes + seconds;
      this.chpl_microseconds = wholeSeconds * microsecondsPerSecond + 1000 * milliseconds + microseconds;
    }

    /* The whole days, rounded down. */
    proc days: int {
      param day = secondsPerDay * microsecondsPerSecond;
      return (chpl_microseconds - mod(chpl_microseconds, day)) / day;
    }

    /* The whole seconds beyond `days`, from 0 to 86399. */
    proc seconds: int do return mod(chpl_microseconds, secondsPerDay * microsecondsPerSecond) / microsecondsPerSecond;

    /* The microseconds beyond `seconds`, from 0 to 999999. */
    proc microseconds: int do return mod(chpl_microseconds, microsecondsPerSecond);

    /* The whole length, in seconds. */
    proc totalSeconds(): real do return chpl_microseconds: real / microsecondsPerSecond;

    /* The same length, not negative. */
    proc abs(): timeDelta do return if chpl_microseconds < 0 then -this else this;

    /* Writes the length as `2 days, 3:04:05.000006`, without the days or the fraction if they are zero. */
    proc serialize(writer, ref serializer) throws {
      if days != 0 then writer.write(days, if days == 1 || days == -1 then " day, " else " days, ");
      writer.write(seconds / 3600, ":", padded(seconds / 60 % 60, 2), ":", padded(seconds % 60, 2));
      if microseconds != 0 then writer.write(".", padded(microseconds, 6));
    }
  }

  private proc padded(n: int, width: int): string {
    const digits = n: string;
    return "0" * (width - digits.size) + digits;
  }

  /* Lengths of time can be added, subtracted, negated and scaled. */
  operator +(a: timeDelta, b: timeDelta) {
    return new timeDelta(microseconds = a.chpl_microseconds + b.chpl_microseconds);
  }

  operator -(a: timeDelta, b: timeDelta) do return a + -b;
  operator -(a: timeDelta) do return new timeDelta(microseconds = -a.chpl_microseconds);
  operator *(a: timeDelta, factor: int) do return new timeDelta(microseconds = a.chpl_microseconds * factor);
  operator *(factor: int, a: timeDelta) do return a * factor;
  operator /(a: timeDelta, divisor: int) do return new timeDelta(microseconds = a.chpl_microseconds / divisor);

  /* The time since the start of 1970, UTC. */
  proc timeSinceEpoch(): timeDelta do return new timeDelta(microseconds = (hostNow() * microsecondsPerSecond): int);

  /* Suspends the calling task for `t` seconds. */
  proc sleep(t: real) {
    if t < 0.0 then warning("sleep() called with negative time parameter: '", t, "'");
    else chpl_sleep(t);
  }

  /* Adds up the time that passes while it runs. It starts out stopped, at zero. */
  record stopwatch {
    var chpl_startedAt: real;
    var chpl_accumulated: real;
    /* Whether it has been started and not stopped since. */
    var running: bool;

    /* Starts it, keeping the time that it has. */
    proc ref start() {
      if running {
        warning("start called on a timer that has not been stopped");
      } else {
        running = true;
        chpl_startedAt = hostNow();
      }
    }

    /* Stops it. */
    proc ref stop() {
      if running {
        chpl_accumulated = this.elapsed();
        running = false;
      } else {
        warning("stop called on a timer that has not been started");
      }
    }

    /* Sets its time to zero. If it is running, it goes on running. */
    proc ref clear() {
      chpl_accumulated = 0.0;
      if running then chpl_startedAt = hostNow();
    }

    /* Sets its time to zero and stops it. */
    proc ref reset() {
      running = false;
      this.clear();
    }

    /* Sets its time to zero and starts it. */
    proc ref restart() {
      running = true;
      this.clear();
    }

    /* The seconds that it has run since it was last set to zero. */
    proc elapsed(): real do return chpl_accumulated + (if running then hostNow() - chpl_startedAt else 0.0);
  }
}
