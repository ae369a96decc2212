/*
  Tests in Chapel. A test is a procedure of the main module whose one formal is a `borrowed Test`. `UnitTest.main()`
  runs them in order, and reports each in the form that upstream's `mason test` reads.
*/
module UnitTest {
  private use Collections, List, Map;

  /* What ends a test early. */
  class TestError : Error {
    proc init(details: string = "") do super.init(details);
  }

  /* An assertion does not hold. */
  class AssertionError : TestError {
    proc init(details: string = "") do super.init(details);
  }

  /* The test asks not to be run. */
  class TestSkipped : TestError {
    proc init(details: string = "") do super.init(details);
  }

  /* The test needs another number of locales. */
  class TestIncorrectNumLocales : TestError {
    proc init(details: string = "") do super.init(details);
  }

  /* The test waits for others. */
  class DependencyFound : TestError {
    proc init(details: string = "") do super.init(details);
  }

  private proc fail(parts...) throws {
    throw new AssertionError(chpl_text((...parts)));
  }

  /* The assertions and the requirements of one test. */
  class Test {
    var chpl_prerequisites: list(string);

    /* Ends the test as skipped. */
    proc skip(reason: string = "") throws {
      throw new TestSkipped(reason);
    }

    /* The same, if `condition` holds. */
    proc skipIf(condition: bool, reason: string = "") throws {
      if condition then skip(reason);
    }

    /* Each of these ends the test as failed unless what its name says holds. */
    proc assertTrue(test: bool) throws {
      if !test then fail("assertTrue failed. Given expression is False");
    }

    proc assertFalse(test: bool) throws {
      if test then fail("assertFalse failed. Given expression is True");
    }

    proc assertEqual(first, second) throws {
      if !areComparable(first, second) then
        fail("assert failed - '", first, "' and '", second, "' are not of same type");
      else if areEqual(first, second) then return;
      else if isString(first) then fail("Strings differ: ", differenceOf(first, second));
      else if isTuple(first) then fail("tuple(", first.type: string, ")s differ: ", differenceOf(first, second));
      else if isArray(first) then fail("assert failed -\n'", first, "'\n!=\n'", second, "'");
      else fail("assert failed - '", first, "' != '", second, "'");
    }

    proc assertNotEqual(first, second) throws {
      if areComparable(first, second) then
        if areEqual(first, second) then fail("assert failed -\n'", first, "'\n==\n'", second, "'");
    }

    /* Arrays and ranges, like strings and tuples, are ordered by their first unequal items. */
    proc assertGreaterThan(first, second) throws {
      if orderOf(first, second) <= 0 then fail("assert failed - '", first, "' <= '", second, "'");
    }

    proc assertLessThan(first, second) throws {
      if orderOf(first, second) >= 0 then fail("assert failed - '", first, "' >= '", second, "'");
    }

    /* Numbers, or arrays of them, may differ by `absTol`, or by `relTol` of the larger one. */
    proc assertClose(actual, expected, relTol: real = 1e-5, absTol: real = 0.0) throws {
      var holds: bool;
      if isArray(actual) then holds = && reduce isClose(actual, expected, relTol, absTol);
      else holds = isClose(actual, expected, relTol, absTol);
      if !holds then fail("assert failed - '", actual, "' is not close to '", expected, "'");
    }

    /* Each of these ends the test unless the program has such a number of locales. */
    proc maxLocales(value: int) throws do requireLocales(numLocales <= value, value: string);
    proc minLocales(value: int) throws do requireLocales(numLocales >= value, value: string);

    proc addNumLocales(locales: int...) throws {
      requireLocales(|| reduce [count in locales] count == numLocales, ",".join(for count in locales do count: string));
    }

    /* Has those tests run before this one, which is skipped unless they pass. Call it first: the test starts again. */
    proc dependsOn(tests...) throws {
      if !chpl_prerequisites.isEmpty() then return;
      for param i in 0..<tests.size do chpl_prerequisites.pushBack(tests(i): string);
      throw new DependencyFound();
    }
  }

  private proc requireLocales(holds: bool, wanted: string) throws {
    if !holds then throw new TestIncorrectNumLocales("Required Locales = " + wanted);
  }

  private proc areComparable(first, second) param {
    if isArray(first) && isArray(second) then return first.rank == second.rank && first.eltType == second.eltType;
    else if isArray(first) || isArray(second) || isRange(first) != isRange(second) then return false;
    else if isTuple(first) || isTuple(second) then return first.type == second.type;
    else if isDomain(first) && isDomain(second) then return first.rank == second.rank;
    else if isNumeric(first) && isNumeric(second) then return true;
    else return first.type == second.type || __primitive("resolves", "==", first, second);
  }

  private proc haveOrder(a, b) param {
    if isNumeric(a) && isNumeric(b) then return isCoercible((a + b).type, real);
    else if isArray(a) || isArray(b) then return false;
    else return a.type == b.type || !chpl_isBox(a) && !chpl_isBox(b) && __primitive("resolves", "<", a, b);
  }

  private proc signOf(a, b): int do return (b < a): int - (a < b): int;

  private proc orderOf(a, b): int throws {
    if (isArray(a) && isArray(b) && chpl_rankOf(a) == chpl_rankOf(b)) || (isRange(a) && isRange(b)) {
      if a.chpl_extents() != b.chpl_extents() then
        fail("assert failed - First element is of shape ", a.chpl_extents(),
             " and Second is of shape ", b.chpl_extents());
      for (x, y) in zip(a, b) do
        if x != y then return signOf(x, y);
    } else if haveOrder(a, b) {
      return signOf(a, b);
    } else {
      fail("assert failed - First element is of type ", a.type: string, " and Second is of type ", b.type: string);
    }
    return 0;
  }

  // The text of each character of a string, or of each component of a tuple.
  private proc partsOf(sequence) {
    var parts: list(string);
    for part in sequence do parts.pushBack(chpl_text(part));
    return parts;
  }

  private proc differenceOf(first, second): string {
    const a = partsOf(first), b = partsOf(second), common = min(a.size, b.size);
    var text = chpl_text("'", first, "' != '", second, "'");
    var i = 0;
    while i < common && a[i] == b[i] do i += 1;
    if i < common then text += chpl_text("\nFirst differing element at index ", i, ":\n'", a[i], "'\n'", b[i], "'\n");
    if a.size != b.size then
      text += chpl_text(if a.size > common then "\nFirst" else "\nSecond", " String contains ", abs(a.size - b.size),
                        " additional elements.\nFirst extra element is at index ", common, "\n'",
                        if a.size > common then a[common] else b[common], "'\n");
    return text;
  }

  private enum outcome { running, OK, FAIL, ERROR, SKIPPED, IncorrectNumLocales }

  private proc report(result: outcome, details: string): outcome {
    writeln("Flavour: ", result, "\n", "=" * 70);
    if result != outcome.OK then writeln(details);
    writeln("-" * 70);
    return result;
  }

  // Runs the test of that name, unless it has been started before.
  private proc outcomeOf(name: string, ref outcomes: map(string, outcome)): outcome {
    if outcomes.add(name, outcome.running) then outcomes.replace(name, attempt(name, new Test(), outcomes));
    return outcomes[name];
  }

  private proc attempt(name: string, test: borrowed Test, ref outcomes: map(string, outcome)): outcome {
    writeln(name);
    const tests = __primitive("test procedures", borrowed Test);
    try {
      for param i in 0..<tests.size do
        if tests(i): string == name then tests(i)(test);
    } catch e: DependencyFound {
      for other in test.chpl_prerequisites {
        const result = outcomeOf(other, outcomes);
        if result == outcome.running then
          return report(outcome.SKIPPED, name + " skipped because circular dependency found");
        if result != outcome.OK then
          return report(outcome.SKIPPED, name + " skipped because " + other + " did not pass");
      }
      return attempt(name, test, outcomes);
    } catch e: AssertionError {
      return report(outcome.FAIL, chpl_text(e));
    } catch e: TestSkipped {
      return report(outcome.SKIPPED, chpl_text(e));
    } catch e: TestIncorrectNumLocales {
      return report(outcome.IncorrectNumLocales, chpl_text(e));
    } catch e {
      return report(outcome.ERROR, chpl_text(e));
    }
    return report(outcome.OK, "");
  }

  /* Runs every test of the main module. */
  proc main() {
    const tests = __primitive("test procedures", borrowed Test);
    var outcomes: map(string, outcome);
    for param i in 0..<tests.size do outcomeOf(tests(i): string, outcomes);
  }
}
