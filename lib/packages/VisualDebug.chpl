/* The calls that mark regions for upstream's `chplvis`. Here they mark the phases of `chplw profile`, and otherwise do nothing. */
module VisualDebug {
  /* Whether the calls have any effect. */
  config const VisualDebugOn = true;

  /* Begins a phase called `rootname`. No files are written under that name. */
  proc startVdebug(rootname: string) do tagVdebug(rootname);

  /* Begins a phase called `tagname`, on every locale. */
  proc tagVdebug(tagname: string) {
    if chpl_profiles && VisualDebugOn then chpl_beginPhase(tagname);
  }

  /* Ends the phase. */
  proc pauseVdebug() {
    if chpl_profiles && VisualDebugOn then chpl_endPhase();
  }

  /* Ends the phase. */
  proc stopVdebug() do pauseVdebug();
}
