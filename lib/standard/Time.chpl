/* Measuring time, and waiting. `TimeDeltas`, `TimeDates` and `TimeOfDay` are its parts for dates and times. */
module Time {
  public use TimeDeltas, TimeDates, TimeOfDay, OldTime, OldDates;

  private extern proc hostNow(): real;

  /* The time since the start of 1970, UTC. */
  proc timeSinceEpoch(): timeDelta do return new timeDelta(hostNow());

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
