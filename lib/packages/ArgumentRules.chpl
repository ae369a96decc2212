/* The definitions of `ArgumentParser`, how a command line is matched with them, and the help that they give. */
module ArgumentRules {
  private use List;
  private import ArgumentParser.{Argument, ArgumentError};

  enum ruleKind { positional, option, flag, help, subcommand, passThrough }

  record rule {
    var kind: ruleKind;
    var name: string;
    /* How many values it takes. */
    var counts: range;
    var help: string;
    var isVisible = true;
    var isRequired, isInvertible: bool;
    var valueName: string;
    /* The words that select it. */
    var words: list(string);
    var defaults: list(string);
    var result = new shared Argument();

    proc takesTheRest: bool do return kind == ruleKind.subcommand || kind == ruleKind.passThrough;
    proc isDashed: bool do return kind == ruleKind.option || kind == ruleKind.flag || kind == ruleKind.help;

    proc isClearedBy(word: string): bool {
      return isInvertible && word.startsWith("--no-") && words.contains("--" + word[5..]);
    }

    proc isSelectedBy(word: string): bool do return words.contains(word) || isClearedBy(word);

    proc ref setWords(given: [] string): void throws {
      words = given;
      if words.isEmpty() then words.pushBack("");
      for word in words do
        if !word.startsWith("-") then
          throw new ArgumentError("Use '-' or '--' to indicate option/flag, or use positional arguments.");
    }

    proc ref setDefaults(given): void throws {
      if given.type == string then defaults.pushBack(given);
      else if isSequenceOfStrings(given) then defaults.pushBack(given);
      else if given.type != nothing then
        throw new ArgumentError("Only string and list of strings are supported as default values at this time");
    }

    proc checkAgainst(const ref known: rule): void throws {
      if name == known.name && known.kind != ruleKind.help then
        throw new ArgumentError("Option name " + name + " is previously defined");
      for word in words do
        if known.isSelectedBy(word) then throw new ArgumentError("Option/flag " + word + " is previously defined");
      if kind == ruleKind.positional && known.kind == kind && known.counts.low != known.counts.high then
        throw new ArgumentError("Positional arguments that allow for range of values must be last relative to other " +
                                "positional arguments");
    }

    /* How the help shows it. */
    proc synopsis(): string {
      if !isDashed then return if kind == ruleKind.positional then shownValue() else name;
      var text: string;
      for word in words do
        text += (if text == "" then "" else ", ") +
                (if isInvertible && word.startsWith("--") then "--[no]-" + word[2..] else word);
      if counts.high == 0 then return text;
      return text + " " + placeholder();
    }

    proc shownValue(): string do return if valueName != "" then valueName else name.strip("-").toUpper();

    proc placeholder(): string {
      const text = "<" + shownValue() + (if counts.high > 1 then " ...>" else ">");
      return if counts.low == 0 then "[" + text + "]" else text;
    }
  }

  private proc isSequenceOfStrings(x) param : bool {
    if isArray(x) || isSubtype(x.type, list(?)) then return x.eltType == string; else return false;
  }

  proc wordsFor(name: string) do return [if name.startsWith("-") then name else "--" + name];

  proc countsOf(count: integral): range throws do return countsOf(count..count);

  proc countsOf(counts: range(?)): range throws {
    var low = 0, high = max(int);
    if counts.hasLowBound() then low = counts.lowBound: int;
    else throw new ArgumentError("numArgs must have low bound");
    if counts.hasHighBound() then high = counts.highBound: int;
    if low < 0 || high < low then throw new ArgumentError("numArgs must not be negative or empty");
    return low..high;
  }

  proc truthOf(word: string): bool throws {
    select word.strip().toLower() {
      when "true", "yes", "1" do return true;
      when "false", "no", "0" do return false;
      otherwise do throw new ArgumentError("Unrecognized value " + word);
    }
  }

  /* One parse. The copies of the rules share their results with the originals. */
  record commandLine {
    const rules: list(rule);
    const words: list(string);

    /* The index of the rule that a word selects, alone or before `=`, or -1. */
    proc ruleFor(word: string): int {
      for i in rules.indices do
        if rules[i].isSelectedBy(word) || (rules[i].isDashed && rules[i].isSelectedBy(word.partition("=")(0))) then
          return i;
      return -1;
    }

    /* The word that asks this parser, and not a subcommand, for help. Empty if there is none. */
    proc helpWord(): string {
      for i in 1..<words.size {
        const selected = ruleFor(words[i]);
        if selected < 0 then continue;
        if rules[selected].takesTheRest then break;
        if rules[selected].kind == ruleKind.help then return words[i];
      }
      return "";
    }

    proc parse(): void throws {
      var isPresent: [rules.indices] bool, loose, unknown: list(string), next = 1;
      for one in rules do one.result.chpl_values.clear();
      while next < words.size {
        const selected = ruleFor(words[next]);
        if selected < 0 {
          if words[next] != "--" then loose.pushBack(words[next]);
          next += 1;
        } else {
          isPresent[selected] = true;
          takeValues(rules[selected], next);
        }
      }
      var open = 0;
      for word in loose {
        while open < rules.size && (rules[open].kind != ruleKind.positional ||
                                    rules[open].result.chpl_values.size == rules[open].counts.high) do open += 1;
        if open == rules.size || looksLikeOption(word) {
          unknown.pushBack(word);
        } else {
          isPresent[open] = true;
          rules[open].result.chpl_values.pushBack(word);
        }
      }
      if !unknown.isEmpty() then
        throw new ArgumentError("Found some unrecognizable arguments: " + " ".join(unknown.these()));
      for i in rules.indices do settle(rules[i], isPresent[i]);
    }

    /* Moves `next` past a word that selects the rule, and past its values. */
    proc takeValues(const ref selected: rule, ref next: int): void throws {
      const word = words[next];
      const (head, equals, attached) = if selected.isSelectedBy(word) then (word, "", "") else word.partition("=");
      var given: list(string);
      if selected.kind == ruleKind.subcommand then given.pushBack(word);
      if equals != "" then given.pushBack(attached);
      next += 1;
      while next < words.size && given.size < selected.counts.high &&
            (selected.takesTheRest || ruleFor(words[next]) < 0) {
        given.pushBack(words[next]);
        next += 1;
      }
      ref values = selected.result.chpl_values;
      if selected.kind == ruleKind.flag {
        // The last mention of a flag decides.
        checkCount(selected, given.size);
        values.clear();
        values.pushBack((if given.isEmpty() then !selected.isClearedBy(head) else truthOf(given[0])): string);
      } else {
        values.pushBack(given);
      }
    }
  }

  /* A negative number and a lone dash are values. */
  private proc looksLikeOption(word: string): bool {
    return word.size > 1 && word.startsWith("-") && !word[1].isDigit() && word[1] != ".";
  }

  private proc checkCount(const ref checked: rule, count: int): void throws {
    const counts = checked.counts;
    if counts.contains(count) then return;
    throw new ArgumentError(checked.name + (if count < counts.low then " Not enough" else " Too many") +
                            " values: expected " + counts.low: string + ".." +
                            (if counts.high == max(int) then "" else counts.high: string) + " got " + count: string);
  }

  private proc settle(const ref settled: rule, isPresent: bool): void throws {
    ref values = settled.result.chpl_values;
    if !isPresent && settled.isRequired then throw new ArgumentError(settled.name + " Required value missing");
    if isPresent && settled.kind != ruleKind.flag then checkCount(settled, values.size);
    if values.isEmpty() then values.pushBack(settled.defaults);
  }

  proc helpText(const ref rules: list(rule), program: string): string {
    var positionals, switches, options, ending: string;
    var positionalLines, optionLines, subcommandLines: list((string, string));
    for one in rules {
      if !one.isVisible then continue;
      const line = "\t" + one.synopsis() + (if one.help == "" then "" else "\t" + one.help) + "\n";
      if one.kind == ruleKind.positional {
        const shown = one.placeholder();
        positionals += " " + (if one.isRequired || one.counts.low == 0 then shown else "[" + shown + "]");
        positionalLines.pushBack((one.name, line));
      } else if one.isDashed {
        const shown = if one.isRequired then " " + one.synopsis() else " [" + one.synopsis() + "]";
        if one.kind == ruleKind.option then options += shown; else switches += shown;
        optionLines.pushBack((if one.kind == ruleKind.help then "" else one.name.strip("-"), line));
      } else if one.kind == ruleKind.subcommand {
        subcommandLines.pushBack((one.name, line));
      } else {
        ending += " [" + one.name + " ...]";
      }
    }
    optionLines.sort();
    subcommandLines.sort();
    return "USAGE: " + program[program.rfind("/") + 1..] + positionals + switches + options +
           (if subcommandLines.isEmpty() then "" else " [SUBCOMMAND]") + ending + "\n\n" +
           section("ARGUMENTS", positionalLines) + section("OPTIONS", optionLines) +
           section("SUBCOMMANDS", subcommandLines);
  }

  private proc section(title: string, const ref lines: list((string, string))): string {
    var text: string;
    for (_, line) in lines do text += line;
    return if text == "" then "" else title + ":\n" + text + "\n";
  }
}
