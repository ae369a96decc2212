/* What the command line gives to a program: the values of configs, and the arguments of `main`. */
module ChapelConfigs {
  private extern proc hostConfigValue(number: int(32), buffer: address, capacity: int): int;
  private extern proc hostRejectConfig(number: int(32));
  private extern proc hostArgument(number: int(32), buffer: address, capacity: int): int;

  proc chpl_hasConfig(number: int): bool do return hostConfigValue(number: int(32), nil, 0) >= 0;

  pragma "never inline"
  private proc configText(number: int): string {
    var text: chpl_buffer;
    text.reserve(hostConfigValue(number: int(32), nil, 0));
    text.size = hostConfigValue(number: int(32), text.data, text.capacity);
    return text.toText(string);
  }

  pragma "never inline"
  proc chpl_configValue(number: int, type t): t {
    var isValid = true;
    const value = chpl_parseConfig(configText(number), t, isValid);
    if !isValid then hostRejectConfig(number: int(32));
    return value;
  }

  /* For a config whose type has no text form. */
  proc chpl_refuseConfig(number: int, type t) {
    hostRejectConfig(number: int(32));
    return __primitive("zero", t);
  }

  /* The arguments of `main`, which lack the first `--`. */
  proc chpl_arguments() {
    const words = chpl_commandLine();
    var dash = 1;
    while dash < words.size && words[dash] != "--" do dash += 1;
    var arguments: [0..<words.size - (dash < words.size): int] string;
    for i in arguments.domain do arguments[i] = words[i + (i >= dash): int];
    return arguments;
  }

  /* The program's name, and the words that set no config. */
  proc chpl_commandLine() {
    var count = 0;
    while hostArgument(count: int(32), nil, 0) >= 0 do count += 1;
    var arguments: [0..<count] string;
    for i in 0..<count {
      var text: chpl_buffer;
      text.reserve(hostArgument(i: int(32), nil, 0));
      text.size = hostArgument(i: int(32), text.data, text.capacity);
      arguments[i] = text.toText(string);
    }
    return arguments;
  }
}
