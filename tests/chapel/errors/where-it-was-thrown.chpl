proc parse(text: string) throws {
  return text: int;
}

proc again(text: string) throws {
  try {
    return parse(text);
  } catch error {
    throw error;
  }
}

writeln("12": int);
writeln(again("twelve"));
