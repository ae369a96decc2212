/* The names that `FileSystem` has in Chapel 1.30 and before. */
module OldFiles {
  private import FileSystem;

  /* Now `isSymlink`. */
  proc isLink(name: string): bool throws do return FileSystem.isSymlink(name);

  /* Now `getUid`. */
  proc getUID(name: string): int throws do return FileSystem.getUid(name);

  /* Now `getGid`. */
  proc getGID(name: string): int throws do return FileSystem.getGid(name);

  /* Now `copy`, without the permissions. */
  proc copyFile(src: string, dest: string): void throws do FileSystem.copy(src, dest, permissions = false);

  /* Now `chmod` with `getMode`. */
  proc copyMode(src: string, dest: string): void throws do FileSystem.chmod(dest, FileSystem.getMode(src));

  /* Now `listDir`. */
  iter listdir(path = ".", hidden = false, dirs = true, files = true, listlinks = true): string {
    for name in FileSystem.listDir(path, hidden, dirs, files, listlinks) do yield name;
  }

  /* Now `walkDirs`. */
  iter walkdirs(path = ".", topdown = true, depth = max(int), hidden = false, followlinks = false,
                sort = false): string {
    for directory in FileSystem.walkDirs(path, topdown, depth, hidden, followlinks, sort) do yield directory;
  }

  /* Now `findFiles`. */
  iter findfiles(startdir = ".", recursive = false, hidden = false): string {
    for path in FileSystem.findFiles(startdir, recursive, hidden) do yield path;
  }
}
