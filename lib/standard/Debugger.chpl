/* Breakpoints for the debugger of the JavaScript engine that runs the program. */
module Debugger {
  private extern proc hostBreakpoint();

  /* Whether `breakpoint` does nothing. */
  config param disableDebugTraps = false;

  /* Stops this task's worker, if a debugger is attached to it. */
  inline proc breakpoint {
    if !disableDebugTraps then hostBreakpoint();
  }
}
