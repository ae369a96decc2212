/*
  The calls that mark regions for upstream's `chplvis`. They are accepted so that programs that make them compile, and
  they record nothing. `chplw profile` shows where a program's time and messages go.
*/
module VisualDebug {
  /* Accepted on the command line; it has no effect. */
  config const VisualDebugOn = true;

  /* Marks where recording would start. No files are written under `rootname`. */
  proc startVdebug(rootname: string) {}

  /* Marks the start of a region called `tagname`. */
  proc tagVdebug(tagname: string) {}

  /* Marks where recording would pause until the next tag. */
  proc pauseVdebug() {}

  /* Marks where recording would stop. */
  proc stopVdebug() {}
}
