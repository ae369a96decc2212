/*
  Sends a `readf` whose literal format has a regex to `RegexScanning`, so that other programs compile none of `Regex`.
  A format that is not a param can have a regex where `Regex` is used.
*/
module IOPatterns {
  private use IOReaders;

  private proc hasPattern(param format: string) param : bool {
    for param i in 1..<format.numBytes do
      if __primitive("byte", format, i) == chpl_code("/") then
        if __primitive("byte", format, i - 1) == chpl_code("%") then return true;
    return false;
  }

  /* `readf` with a regex, as `Regex` describes it. */
  proc fileReader.readf(param format: string, ref args...): bool throws where hasPattern(format) {
    import RegexScanning;
    return RegexScanning.chpl_scanPatterns(this, format, (...args));
  }

  /* As above, for a format that takes no arguments. */
  proc fileReader.readf(param format: string): bool throws where hasPattern(format) {
    import RegexScanning;
    return RegexScanning.chpl_scanPatterns(this, format);
  }
}
