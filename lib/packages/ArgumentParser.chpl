/*
  Reads a command line: positional arguments, options with values, flags, subcommands, and words to pass on.

      proc main(args: [] string) {
        var parser = new argumentParser();
        const name = parser.addArgument("name"), loud = parser.addFlag("loud", defaultValue = false);
        parser.parseArgs(args);
        writeln(if loud.valueAsBool() then name.value().toUpper() else name.value());
      }
*/
module ArgumentParser {
  private use List, ArgumentRules;
  private import IO;

  /* What is thrown for a command line that does not fit, or a definition that makes no sense. */
  class ArgumentError : Error {
    proc init(msg: string) do super.init(msg);
  }

  /* The values that one definition gets when the command line is parsed. */
  class Argument {
    var chpl_name: string;
    var chpl_values: list(string);

    /* Whether there is a value, from the command line or by default. */
    proc hasValue(): bool do return !chpl_values.isEmpty();

    /* The first value. Halts if there is none. */
    proc value(): string {
      if !hasValue() then halt("the argument '", chpl_name, "' has no value; test hasValue(), or give it a default");
      return chpl_values[0];
    }

    /* Yields the values. */
    iter values(): string {
      for one in chpl_values do yield one;
    }

    /* The first value, as `true`, `yes` or `1`, or `false`, `no` or `0`. Throws an `ArgumentError` at any other. */
    proc valueAsBool(): bool throws {
      if !hasValue() then throw new ArgumentError("No value in " + chpl_name + " to convert to a bool");
      return truthOf(value());
    }
  }

  /* Prints a parser's help. A subclass can print its own. */
  class HelpHandler {
    var chpl_text: string;

    /* Writes the help to standard output. */
    proc printHelp(): void do writeln(chpl_text);
  }

  /* The definitions of a command line. Each `add` method throws an `ArgumentError` at one that makes no sense. */
  record argumentParser {
    var chpl_rules: list(rule);
    var chpl_hasHelp, chpl_exitsOnError, chpl_exitsAfterHelp, chpl_hasOwnMessage: bool;
    var chpl_handler: shared HelpHandler;
    /* The word that asked for help, if one has. */
    var chpl_helpWord: string;

    /*
      With `addHelp`, `-h` and `--help` print the help: `helpMessage`, or what `helpHandler` prints, or else one that is
      made from the definitions. With `exitOnError`, a bad command line prints why and the help, and ends the program.
    */
    proc init(addHelp = true, exitOnError = true, exitAfterHelp = true, in helpHandler: ?h = none,
              helpMessage: ?t = none) {
      if h != nothing && t != nothing then compilerError("give a helpHandler or a helpMessage, but not both");
      if t != nothing && t != string then compilerError("a helpMessage must be a string");
      this.chpl_hasHelp = addHelp;
      this.chpl_exitsOnError = exitOnError;
      this.chpl_exitsAfterHelp = exitAfterHelp;
      this.chpl_hasOwnMessage = t != nothing;
      this.chpl_handler = sharedHandler(helpHandler);
      init this;
      if t != nothing then chpl_handler.chpl_text = helpMessage;
      if addHelp {
        var made = new rule(ruleKind.help, "help", 0..0, "Display this message and exit");
        made.words = ["-h", "--help"];
        chpl_add(made);
      }
    }

    proc ref chpl_add(in made: rule): shared Argument throws {
      for known in chpl_rules do made.checkAgainst(known);
      made.result.chpl_name = made.name;
      chpl_rules.pushBack(made);
      return chpl_rules.last.result;
    }

    /*
      Defines a positional argument. `numArgs` is a number or a range, and only the last such argument may have a range.
      `defaultValue` is a string, or a list or an array of them.
    */
    proc ref addArgument(name: string, numArgs = 1, defaultValue: ?t = none, help = "", visible = true,
                         valueName: ?v = none): shared Argument throws {
      var made = new rule(ruleKind.positional, name, countsOf(numArgs), help, visible);
      made.setDefaults(defaultValue);
      made.isRequired = made.counts.low > 0 && made.defaults.isEmpty();
      if v != nothing then made.valueName = valueName;
      return chpl_add(made);
    }

    /* Defines an option that takes `numArgs` values after any of `opts`, or one after `=`. */
    proc ref addOption(name: string, opts: [] string = wordsFor(name), numArgs = 1, required = false,
                       defaultValue: ?t = none, help = "", valueName: ?v = none,
                       visible = true): shared Argument throws {
      var made = new rule(ruleKind.option, name, countsOf(numArgs), help, visible, required);
      made.setWords(opts);
      made.setDefaults(defaultValue);
      if v != nothing then made.valueName = valueName;
      return chpl_add(made);
    }

    /*
      Defines a flag, whose value is `"true"` or `"false"`. `numArgs` may let it take that value as a word. With
      `flagInversion`, `--no-name` clears what `--name` sets.
    */
    proc ref addFlag(name: string, opts: [] string = wordsFor(name), required = false, defaultValue: ?t = none,
                     flagInversion = false, numArgs = 0, help = "", visible = true,
                     valueName: ?v = none): shared Argument throws {
      var made = new rule(ruleKind.flag, name, countsOf(numArgs), help, visible, required, flagInversion);
      made.setWords(opts);
      if flagInversion && made.counts.high > 0 then
        throw new ArgumentError("Creating 'no' flag options prevents using value to set flag");
      if made.counts.high > 1 then throw new ArgumentError("Maximum number of values for a flag is 1");
      if t == bool {
        if required && defaultValue && !flagInversion && made.counts.high == 0 then
          throw new ArgumentError("Setting up a required flag that defaults to true with no way for user to set false");
        made.defaults.pushBack(defaultValue: string);
      } else if t != nothing {
        throw new ArgumentError("The default value of a flag must be a bool");
      }
      if v != nothing then made.valueName = valueName;
      return chpl_add(made);
    }

    /* Defines a subcommand. Its values are its own name and all that follows, which suits another parser. */
    proc ref addSubCommand(cmd: string, help = "", visible = true): shared Argument throws {
      var made = new rule(ruleKind.subcommand, cmd, 0..max(int), help, visible);
      made.words.pushBack(cmd);
      return chpl_add(made);
    }

    /* Defines a word after which nothing is parsed. Its values are all that follows. */
    proc ref addPassThrough(delimiter = "--"): shared Argument throws {
      var made = new rule(ruleKind.passThrough, delimiter, 0..max(int));
      made.words.pushBack(delimiter);
      return chpl_add(made);
    }

    /*
      Gives each definition its values. The first of `arguments` is the program's name. Without `exitOnError`, it throws
      an `ArgumentError` if they do not fit. A `--` that no definition has is passed over.
    */
    proc ref parseArgs(arguments: [] string): void throws {
      const words = withDoubleDash(new list(arguments));
      var line = new commandLine(chpl_rules, words);
      chpl_helpWord = line.helpWord();
      if !chpl_hasOwnMessage then
        chpl_handler.chpl_text = helpText(chpl_rules, if words.isEmpty() then "" else words[0]);
      if chpl_helpWord != "" {
        chpl_handler.printHelp();
        if chpl_exitsAfterHelp then exit(0);
        return;
      }
      try {
        line.parse();
      } catch error: ArgumentError {
        if !chpl_exitsOnError then throw error;
        IO.stderr.writeln(error.message());
        if chpl_hasHelp then chpl_handler.printHelp();
        exit(1);
      }
    }

    /* Whether the command line that was parsed asked for help, and with which word. */
    proc helpFlagPresent(): (bool, string) do return (chpl_helpWord != "", chpl_helpWord);
  }

  /* `main` is not given the `--` that ends the configs, so its arguments get that back. */
  private proc withDoubleDash(const ref words: list(string)): list(string) {
    return if words == new list(chpl_arguments()) then new list(chpl_commandLine()) else words;
  }

  private proc sharedHandler(in handler): shared HelpHandler {
    if handler.type == nothing then return new shared HelpHandler();
    else if isOwnedClass(handler) then return shared.adopt(handler);
    else return handler;
  }
}
