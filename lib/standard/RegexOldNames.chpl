/*
  The spellings of `Regex` in Chapel 1.30 and before.

  They are not in compat/, since `Regex.compile` must be found through the module, and only by those who use it.
*/
module RegexOldNames {
  private use Regex;

  /* Now `new regex`. */
  proc compile(pattern: ?t, posix = false, literal = false, noCapture = false, ignoreCase = false, multiLine = false,
               dotAll = false, nonGreedy = false): regex(t) throws where chpl_isText(t) {
    return new regex(pattern, posix, literal, noCapture, ignoreCase, multiLine, dotAll, nonGreedy);
  }

  /* Now `replaceAndCount`, a method of the text. */
  proc regex.subn(repl: exprType, text: exprType, global = true): (exprType, int) {
    return text.replaceAndCount(this, repl, if global then -1 else 1);
  }

  /* Now `replace`, a method of the text. */
  proc regex.sub(repl: exprType, text: exprType, global = true): exprType do return subn(repl, text, global)(0);
}
