/* The text of paths, with `/` between their parts. Few of these procedures ask the system. */
module Path {
  private use IOFiles, OS, OS.POSIX;

  private extern proc hostPathResolve(path: address, size: int, buffer: address, capacity: int): int;
  private extern proc hostPathVariable(name: address, size: int, buffer: address, capacity: int): int;

  /* The working directory, its parent, and what separates the parts of a path. */
  param curDir = ".", parentDir = "..", pathSep = "/";

  /* Whether the path starts at the root. */
  proc isAbsPath(path: string): bool do return path.startsWith("/");

  /* The offset in bytes after the last separator, or 0. */
  private proc nameStart(text: chpl_span): int {
    var start = text.size;
    while start > 0 && text[start - 1] != chpl_code("/") do start -= 1;
    return start;
  }

  private proc piece(text: chpl_span, start: int, end: int) do return chpl_newText(string, text.part(start, end));

  /* The directory and the last part of a path. The directory ends in a separator only if it is the root. */
  proc splitPath(path: string): (string, string) {
    const text = path.chpl_view();
    const start = nameStart(text);
    var end = start;
    while end > 0 && text[end - 1] == chpl_code("/") do end -= 1;
    return (piece(text, 0, if end == 0 then start else end), piece(text, start, text.size));
  }

  /* The first result of `splitPath`. */
  proc dirname(path: string): string do return splitPath(path)(0);

  /* The second result of `splitPath`. */
  proc basename(path: string): string do return splitPath(path)(1);

  /* The path without its extension, and the extension with its dot. The dots that begin a name begin no extension. */
  proc splitExt(path: string): (string, string) {
    const text = path.chpl_view();
    var first = nameStart(text);
    while text.peek(first) == chpl_code(".") do first += 1;
    var dot = text.size;
    for i in first..<text.size do
      if text[i] == chpl_code(".") then dot = i;
    return (piece(text, 0, dot), piece(text, dot, text.size));
  }

  private proc extend(ref path: string, part: string): void {
    if isAbsPath(part) || path == "" then path = part;
    else if path.endsWith("/") then path += part;
    else path += "/" + part;
  }

  /* The paths, with a separator between each two. An absolute one drops those before it. */
  proc joinPath(paths: string...): string {
    var result: string;
    for part in paths do extend(result, part);
    return result;
  }

  proc joinPath(paths: [] string): string {
    var result: string;
    for part in paths do extend(result, part);
    return result;
  }

  /* The path with the values of environment variables for `$name` and `${name}`. One that is not set stays. */
  proc expandVars(path: string): string {
    const text = path.chpl_view();
    var result: chpl_buffer, position = 0;
    while position < text.size {
      var end = position + 1, isReplaced = false;
      if text[position] == chpl_code("$") {
        const isBraced = text.peek(end) == chpl_code("{"), start = end + isBraced: int;
        end = start;
        while end < text.size && (if isBraced then text[end] != chpl_code("}") else isInName(text[end])) do end += 1;
        const name = text.part(start, end), isClosed = isBraced && end < text.size;
        if isClosed then end += 1;
        isReplaced = isBraced == isClosed && addVariable(result, name);
      }
      if !isReplaced then result.addSpan(text.part(position, end));
      position = end;
    }
    return result.toText(string);
  }

  private proc isInName(code: int): bool {
    return chpl_isAsciiDigit(code) || code == chpl_code("_") || ((code | 32) >= 97 && (code | 32) <= 122);
  }

  private proc addVariable(ref text: chpl_buffer, name: chpl_span): bool {
    const size = hostPathVariable(chpl_nearby(name).data, name.size, text.data, 0);
    if size < 0 then return false;
    text.reserve(size);
    text.size += hostPathVariable(chpl_nearby(name).data, name.size, text.data + text.size, size);
    return true;
  }

  /* The path without repeated separators, `.`, and each `..` that follows a name. Links are not considered. */
  proc normPath(path: string): string {
    // POSIX lets a system give exactly two leading separators a meaning of their own.
    const root = if path.startsWith("//") && !path.startsWith("///") then "//" else if isAbsPath(path) then "/" else "";
    var result: string;
    for part in path.split("/") {
      if part == "" || part == curDir then continue;
      if part != parentDir then extend(result, part);
      else if result != "" && basename(result) != parentDir then result = dirname(result);
      else if root == "" then extend(result, part);
    }
    return if root == "" && result == "" then curDir else root + result;
  }

  /* The path from the root, normalized. */
  proc absPath(path: string): string throws {
    return normPath(if isAbsPath(path) then path else joinPath(realPath(curDir), path));
  }

  proc absPath(f: file): string throws do return f.path;

  /* The absolute path that has no links. Throws a `SystemError` if there is no such file. */
  proc realPath(path: string): string throws {
    var text: chpl_buffer;
    do {
      text.reserve(1024);
      const outcome = hostPathResolve(chpl_nearby(path.chpl_view()).data, path.numBytes, text.data, text.capacity);
      text.size = chpl_checked(outcome, "realPath", path);
      const fits = text.size <= text.capacity;
      if !fits then text.size = text.capacity;
    } while !fits;
    return text.toText(string);
  }

  proc realPath(f: file): string throws {
    if !f.isOpen() then throw new SystemError(EBADF, "in realPath with a file argument");
    return realPath(f.path);
  }

  /* The path that leads from the directory `start` to `path`. */
  proc relPath(path: string, start: string = curDir): string throws {
    const target = joinPath(absPath(path), "");
    var base = absPath(start), result = "";
    while !target.startsWith(joinPath(base, "")) && base != dirname(base) {
      base = dirname(base);
      result += "../";
    }
    return normPath(result + piece(target.chpl_view(), joinPath(base, "").numBytes, target.numBytes));
  }

  proc relPath(f: file, start: string = curDir): string throws do return relPath(f.path, start);

  /* The longest run of whole parts with which all the paths begin. */
  proc commonPath(paths: string...): string do return sharedStart(paths);
  proc commonPath(paths: [] string): string do return sharedStart(paths);

  private proc sharedStart(paths): string {
    var common: string, isFirst = true;
    for path in paths {
      if isFirst then common = path;
      isFirst = false;
      const a = common.chpl_view(), b = path.chpl_view();
      var end = 0;
      for i in 0..min(a.size, b.size) {
        if (i == a.size || a[i] == chpl_code("/")) && (i == b.size || b[i] == chpl_code("/")) then end = i;
        if a.peek(i) != b.peek(i) then break;
      }
      common = piece(a, 0, end);
    }
    return common;
  }

  /* The path with another directory. */
  proc replaceDirname(path: string, newDirname: string): string do return joinPath(newDirname, basename(path));

  /* The path with another last part. */
  proc replaceBasename(path: string, newBasename: string): string do return joinPath(dirname(path), newBasename);

  /* The path with another extension, which may be given with its dot or without. */
  proc replaceExt(path: string, newExt: string): string throws {
    if basename(path) == "" then throw new IllegalArgumentError(path, "has an empty basename");
    if newExt.count("/") != 0 then throw new IllegalArgumentError(newExt, "extension can't contain path separators");
    if newExt.count(" ") != 0 then throw new IllegalArgumentError(newExt, "extension can't contain spaces");
    const extension = newExt.strip(".", trailing = false);
    return splitExt(path)(0) + (if extension == "" then "" else ".") + extension;
  }
}
