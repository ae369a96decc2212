use ArgumentParser;

proc parse(words: string) {
  var parser = new argumentParser(exitOnError = false, exitAfterHelp = false);
  const files = parser.addArgument("files", numArgs = 1.., help = "what to pack");
  const level = parser.addOption("level", ["-l", "--level"], defaultValue = "6", valueName = "N");
  const color = parser.addFlag("color", defaultValue = true, flagInversion = true);
  const listing = parser.addSubCommand("list"), rest = parser.addPassThrough();
  try {
    parser.parseArgs(words.split());
    if !parser.helpFlagPresent()(0) then
      writeln(files.values(), " | ", level.value(), " | ", color.valueAsBool(), " | ", listing.values(), " | ",
              rest.values());
  } catch error: ArgumentError {
    writeln(error.message());
  }
}

parse("pack a -l 9 b --no-color");
parse("pack -5 --level=-1 list --help x");
parse("pack a -- -l list");
parse("pack");
parse("pack a --colour");
parse("pack a -l");
parse("pack a -l 1 -l 2");
parse("/bin/pack -h");
