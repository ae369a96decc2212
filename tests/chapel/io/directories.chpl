use IO, FileSystem, Path;

writeln(splitPath("/a//b.c"), splitExt("x.y/.z.tar.gz"), " ", joinPath("a", "/b/", "c"), " ", normPath("a/../../b/./c/"));
writeln(relPath("/a/b/c", "/a/d"), " ", commonPath("a/bc/d", "a/b"), " ", dirname("/a"), " ", basename("a/") == "");

const root = "directories.tmp";
mkdir(joinPath(root, "sub", "deep"), parents = true);
const home = here.cwd();
here.chdir(root);
openWriter("b.txt").writeln("one");
open("b.txt", ioMode.a).writer().writeln("two");
copy("b.txt", "sub");
rename("b.txt", "a.txt");
writeln(listDir(), "; ", findFiles(recursive = true), "; ", glob("s?[a-c]/*.txt"));
writeln(exists("b.txt"), " ", isFile("a.txt"), " ", isDir("a.txt"), " ", getFileSize("sub/b.txt"));
writeln(basename(open("a.txt", ioMode.r).path));
const mask = here.umask(0o027);
openWriter("masked").close();
writef("%oi %oi\n", getMode("masked"), here.umask(mask));
copy("masked", "twin", metadata = true);
chown("twin", -1, getGid("twin"));
writeln(expandVars("$PATH") != "$PATH", " ", expandVars("a$/${NO_SUCH_NAME}$NO_SUCH_NAME/${PATH"));
forall (path, i) in zip(glob("tw*"), 1..) do writeln(i, " ", path);
try { remove("sub"); } catch e: SystemError { writeln(e.message()); }
here.chdir(home);
rmTree(root);
writeln(exists(root));
