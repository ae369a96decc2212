/* Files and directories by their paths. An operation that fails throws a `SystemError`. */
module FileSystem {
  public use OS;
  private use IO, Path, OS.POSIX;

  private extern proc hostPathStatus(path: address, size: int, followsLinks: int(32), result: address): int;
  private extern proc hostPathList(path: address, size: int, buffer: address, capacity: int): int;
  private extern proc hostPathRemove(path: address, size: int): int;
  private extern proc hostPathRename(from: address, fromSize: int, to: address, toSize: int): int;
  private extern proc hostPathLink(target: address, targetSize: int, path: address, size: int): int;
  private extern proc hostPathPermit(path: address, size: int, permissions: int(32)): int;
  private extern proc hostPathMakeDirectory(path: address, size: int, permissions: int(32)): int;
  private extern proc hostPathEnter(path: address, size: int): int;
  private extern proc hostPathOwn(path: address, size: int, user: int, group: int): int;
  private extern proc hostPathCopyTimes(from: address, fromSize: int, to: address, toSize: int): int;
  private extern proc hostPathMask(mask: int(32)): int;

  private param regularKind = 0o10, directoryKind = 0o04, linkKind = 0o12;

  /* The host fills the first six fields. */
  private record status {
    var mode, size, device, inode, user, group: int;
    /* 0, or a negated error number. */
    var outcome: int;

    proc kind: int do return mode >> 12;
  }

  pragma "never inline"
  private proc probe(path: string, followsLinks = true): status {
    var result: status;
    const outcome =
      hostPathStatus(chpl_nearby(path.chpl_view()).data, path.numBytes,
                     followsLinks: int(32), __primitive("address of", result));
    result.outcome = outcome;
    return result;
  }

  private proc statusOf(path: string, action: string): status throws {
    const result = probe(path);
    chpl_checked(result.outcome, action, path);
    return result;
  }

  /* 0 if nothing has that path. */
  private proc kindOf(path: string, action: string, followsLinks = true): int throws {
    const result = probe(path, followsLinks);
    if result.outcome != -ENOENT && result.outcome != -ENOTDIR then chpl_checked(result.outcome, action, path);
    return result.kind;
  }

  /* Whether anything has that path. A link counts as its target does. */
  proc exists(name: string): bool throws do return kindOf(name, "exists") != 0;

  /* Whether it is a regular file, or a link to one. */
  proc isFile(name: string): bool throws do return kindOf(name, "isFile") == regularKind;

  /* Whether it is a directory, or a link to one. */
  proc isDir(name: string): bool throws do return kindOf(name, "isDir") == directoryKind;

  /* Whether it is a symbolic link. */
  proc isSymlink(name: string): bool throws do return kindOf(name, "isSymlink", false) == linkKind;

  /* Whether it is the root of a file system. */
  proc isMount(name: string): bool throws {
    if kindOf(name, "isMount", false) != directoryKind then return false;
    const own = statusOf(name, "isMount"), parent = statusOf(joinPath(name, parentDir), "isMount");
    return own.device != parent.device || own.inode == parent.inode;
  }

  /* The number of bytes in a file. */
  proc getFileSize(name: string): int throws do return statusOf(name, "getFileSize").size;

  /* The numbers of the user and of the group that own a file. */
  proc getUid(name: string): int throws do return statusOf(name, "getUid").user;
  proc getGid(name: string): int throws do return statusOf(name, "getGid").group;

  /* The permissions of a file, such as `0o644`. */
  proc getMode(name: string): int throws do return statusOf(name, "getMode").mode & 0o7777;

  /* Sets the permissions of a file. */
  proc chmod(name: string, mode: int): void throws {
    chpl_checked(hostPathPermit(chpl_nearby(name.chpl_view()).data, name.numBytes, mode: int(32)), "chmod", name);
  }

  /* Sets the user and the group that own a file. One that is -1 stays as it is. */
  proc chown(name: string, uid: int, gid: int): void throws {
    chpl_checked(hostPathOwn(chpl_nearby(name.chpl_view()).data, name.numBytes, uid, gid), "chown", name);
  }

  /* Sets the permissions that new files and directories do not get, and gives those that were set before. */
  proc locale.umask(mask: int): int {
    const before = hostPathMask(mask: int(32));
    if before < 0 then halt("not supported: 'umask' where files have no permissions");
    return before;
  }

  /* Whether two paths lead to the same file. */
  proc sameFile(file1: string, file2: string): bool throws {
    const a = probe(file1), b = probe(file2);
    const outcome = min(a.outcome, b.outcome);
    if outcome < 0 then throw createSystemError(-outcome, "in sameFile(" + file1 + ", " + file2 + ")");
    return a.device == b.device && a.inode == b.inode;
  }

  /* Removes a file, a link or an empty directory. */
  proc remove(name: string): void throws {
    chpl_checked(hostPathRemove(chpl_nearby(name.chpl_view()).data, name.numBytes), "remove", name);
  }

  /* Removes a directory and all that is in it. A link in it is removed, and not followed. */
  proc rmTree(root: string): void throws {
    if kindOf(root, "rmTree", false) != directoryKind then
      throw createSystemError(if exists(root) then ENOTDIR else ENOENT, "in rmTree(" + root + ")");
    for name in namesIn(root, "rmTree") {
      const path = joinPath(root, name);
      if kindOf(path, "rmTree", false) == directoryKind then rmTree(path); else remove(path);
    }
    remove(root);
  }

  /* Gives a file or a directory another path. */
  proc rename(oldname: string, newname: string): void throws {
    const outcome = hostPathRename(chpl_nearby(oldname.chpl_view()).data, oldname.numBytes,
                                   chpl_nearby(newname.chpl_view()).data, newname.numBytes);
    chpl_checked(outcome, "rename", oldname);
  }

  /* Makes `newName` a symbolic link to `oldName`. */
  proc symlink(oldName: string, newName: string): void throws {
    const outcome = hostPathLink(chpl_nearby(oldName.chpl_view()).data, oldName.numBytes,
                                 chpl_nearby(newName.chpl_view()).data, newName.numBytes);
    chpl_checked(outcome, "symlink", newName);
  }

  /* Makes a directory. With `parents`, it also makes those above it, and one that exists is no error. */
  proc mkdir(name: string, mode: int = 0o777, parents: bool = false): void throws {
    if name == "" then throw new FileNotFoundError("mkdir called with illegal path: ''");
    if parents && dirname(name) != "" && !exists(dirname(name)) then mkdir(dirname(name), mode, true);
    const outcome = hostPathMakeDirectory(chpl_nearby(name.chpl_view()).data, name.numBytes, mode: int(32));
    if !(parents && outcome == -EEXIST && isDir(name)) then chpl_checked(outcome, "mkdir", name);
  }

  /* Copies a file to `dest`, or into it if that is a directory. `metadata` is its owners and its times. */
  proc copy(src: string, dest: string, metadata: bool = false, permissions: bool = true): void throws {
    const target = if isDir(dest) then joinPath(dest, basename(src)) else dest;
    const from = openReader(src);
    if exists(target) && sameFile(src, target) then throw new SystemError(EINVAL, "in copy(" + src + ", " + dest + ")");
    const to = openWriter(target);
    var block: bytes;
    while from.readBytes(block, 65536) do to.writeBytes(block);
    to.close();
    if metadata then copyMetadata(src, target);
    if permissions then chmod(target, getMode(src));
  }

  private proc copyMetadata(src: string, dest: string): void throws {
    chown(dest, getUid(src), getGid(src));
    chpl_checked(hostPathCopyTimes(chpl_nearby(src.chpl_view()).data, src.numBytes,
                                   chpl_nearby(dest.chpl_view()).data, dest.numBytes), "copy", dest);
  }

  /* Copies a directory, and all that is in it, to the new directory `dest`. */
  proc copyTree(src: string, dest: string, copySymbolically: bool = false, metadata: bool = false): void throws {
    const details = "in copyTree(" + src + ", " + dest + ")";
    if exists(dest) then throw new FileExistsError(details);
    if !isDir(src) then throw new NotADirectoryError(details);
    if joinPath(absPath(dest), "").startsWith(joinPath(absPath(src), "")) then throw new SystemError(EINVAL, details);
    mkdir(dest, parents = true);
    for name in namesIn(src, "copyTree") {
      const from = joinPath(src, name), to = joinPath(dest, name);
      if copySymbolically && isSymlink(from) then symlink(realPath(from), to);
      else if isDir(from) then copyTree(from, to, copySymbolically, metadata);
      else copy(from, to, metadata);
    }
    if metadata then copyMetadata(src, dest);
    chmod(dest, getMode(src));
  }

  /* Gives a directory the path `dest`, which nothing has yet. */
  proc moveDir(src: string, dest: string): void throws {
    const details = "in moveDir(" + src + ", " + dest + ")";
    if isDir(dest) then throw new IsADirectoryError(details);
    if exists(dest) || !isDir(src) then throw new NotADirectoryError(details);
    rename(src, dest);
  }

  /* The working directory. All tasks share it. */
  proc locale.cwd(): string throws do return realPath(curDir);

  /* Sets the working directory. */
  proc locale.chdir(name: string): void throws {
    chpl_checked(hostPathEnter(chpl_nearby(name.chpl_view()).data, name.numBytes), "chdir", name);
  }

  /* Gathers the names in a directory, with separators between them. Gives 0, or a negated error number. */
  private proc list(path: string, ref names: chpl_buffer): int {
    var size = 4096;
    do {
      names.reserve(size);
      size = hostPathList(chpl_nearby(path.chpl_view()).data, path.numBytes, names.data, names.capacity);
    } while size > names.capacity;
    names.size = max(size, 0);
    return min(size, 0);
  }

  private iter namesOf(const ref names: chpl_buffer): string {
    if names.size != 0 then
      for name in names.toText(string).split("/") do yield name;
  }

  private iter namesIn(path: string, action: string): string throws {
    var names: chpl_buffer;
    chpl_checked(list(path, names), action, path);
    for name in namesOf(names) do yield name;
  }

  /* Yields the names in a directory, in sorted order. If it cannot be listed, prints why. */
  iter listDir(path: string = ".", hidden: bool = false, dirs: bool = true, files: bool = true,
               listlinks: bool = true): string {
    var names: chpl_buffer;
    const outcome = list(path, names);
    if outcome < 0 then stderr.writeln("error in listDir(): ", path, ": ", errorToString(-outcome));
    for name in namesOf(names) {
      const whole = joinPath(path, name);
      if name.startsWith(".") && !hidden then continue;
      if !listlinks && probe(whole, false).kind == linkKind then continue;
      if (if probe(whole).kind == directoryKind then dirs else files) then yield name;
    }
  }

  /* Yields a directory and those below it, to that depth. They always come sorted. */
  iter walkDirs(path: string = ".", topdown: bool = true, depth: int = max(int), hidden: bool = false,
                followlinks: bool = false, sort: bool = false): string {
    var found: chpl_buffer;
    gatherDirectories(found, path, topdown, depth, hidden, followlinks);
    for directory in found.toText(string).split("\x00", ignoreEmpty = true) do yield directory;
  }

  private proc gatherDirectories(ref found: chpl_buffer, path: string, topdown: bool, depth: int, hidden: bool,
                                 followsLinks: bool): void {
    if topdown then found.add(path + "\x00");
    if depth > 0 then
      for name in listDir(path, hidden, files = false, listlinks = followsLinks) do
        gatherDirectories(found, path + "/" + name, topdown, depth - 1, hidden, followsLinks);
    if !topdown then found.add(path + "\x00");
  }

  /* Yields the paths of the files in a directory, and if `recursive` of those below it. */
  iter findFiles(startdir: string = ".", recursive: bool = false, hidden: bool = false): string {
    for directory in walkDirs(startdir, depth = if recursive then max(int) else 0, hidden = hidden) do
      for name in listDir(directory, hidden, dirs = false) do yield directory + "/" + name;
  }

  /* Yields the paths that match a pattern of the shell, with `*`, `?` and `[...]`. */
  iter glob(pattern: string = "*"): string {
    var found: chpl_buffer;
    gatherMatches(found, "", pattern);
    for path in found.toText(string).split("\x00", ignoreEmpty = true) do yield path;
  }

  /* In a `forall`, each of these finds all its paths first. */
  iter glob(pattern: string = "*", param tag: iterKind): string where tag == iterKind.standalone {
    const all = for path in glob(pattern) do path;
    forall path in all do yield path;
  }

  iter glob(pattern: string = "*", param tag: iterKind) where tag == iterKind.leader {
    const all = for path in glob(pattern) do path;
    for chunk in chpl_boxChunks((all.size,), tag = tag) do yield chunk;
  }

  iter glob(pattern: string = "*", followThis, param tag: iterKind): string where tag == iterKind.follower {
    const all = for path in glob(pattern) do path;
    for position in followThis(0) {
      if position >= all.size then
        halt("glob() is being zipped with something too big; it only has ", all.size, " matches");
      yield all[position];
    }
  }

  iter walkDirs(path: string = ".", topdown: bool = true, depth: int = max(int), hidden: bool = false,
                followlinks: bool = false, sort: bool = false, param tag: iterKind): string
      where tag == iterKind.standalone {
    const all = for directory in walkDirs(path, topdown, depth, hidden, followlinks) do directory;
    forall directory in all do yield directory;
  }

  iter findFiles(startdir: string = ".", recursive: bool = false, hidden: bool = false, param tag: iterKind): string
      where tag == iterKind.standalone {
    const all = for path in findFiles(startdir, recursive, hidden) do path;
    forall path in all do yield path;
  }

  /* `prefix` is empty, or ends in a separator. */
  private proc gatherMatches(ref found: chpl_buffer, prefix: string, pattern: string): void {
    const (part, separator, rest) = pattern.partition("/");
    if part.count("*") + part.count("?") + part.count("[") == 0 {
      if separator != "" then gatherMatches(found, prefix + part + "/", rest);
      else if probe(prefix + part, false).outcome == 0 then found.add(prefix + part + "\x00");
      return;
    }
    var names: chpl_buffer;
    list(if prefix == "" then curDir else prefix, names);
    for name in namesOf(names) {
      if (name.startsWith(".") && !part.startsWith(".")) || !fits(name.chpl_view(), part.chpl_view()) then continue;
      if separator != "" then gatherMatches(found, prefix + name + "/", rest);
      else found.add(prefix + name + "\x00");
    }
  }

  /* After a mismatch, only the last `*` need take one more character. */
  private proc fits(name: chpl_span, pattern: chpl_span): bool {
    var at = 0, next = 0, afterStar = -1, starEnd = 0;
    while at < name.size {
      if pattern.peek(next) == chpl_code("*") {
        next += 1;
        (afterStar, starEnd) = (next, at);
      } else if next == pattern.size || !accepts(pattern, next, chpl_nextCharacter(name, at, true)) {
        if afterStar < 0 then return false;
        starEnd = chpl_skipCodepoints(name, starEnd, 1);
        (next, at) = (afterStar, starEnd);
      }
    }
    while pattern.peek(next) == chpl_code("*") do next += 1;
    return next == pattern.size;
  }

  /* Whether the pattern's item at `next`, which moves past it, stands for the character. */
  private proc accepts(pattern: chpl_span, ref next: int, character: int): bool {
    const item = chpl_nextCharacter(pattern, next, true);
    if item != chpl_code("[") then return item == character || item == chpl_code("?");
    const isNegated = pattern.peek(next) == chpl_code("!") || pattern.peek(next) == chpl_code("^");
    const first = next + (isNegated: int);
    var at = first, isListed = false;
    while at < pattern.size && (at == first || pattern[at] != chpl_code("]")) {
      const low = chpl_nextCharacter(pattern, at, true);
      var high = low;
      if pattern.peek(at) == chpl_code("-") && at + 1 < pattern.size && pattern[at + 1] != chpl_code("]") {
        at += 1;
        high = chpl_nextCharacter(pattern, at, true);
      }
      if low <= character && character <= high then isListed = true;
    }
    if at == pattern.size then return item == character;
    next = at + 1;
    return isListed != isNegated;
  }
}
