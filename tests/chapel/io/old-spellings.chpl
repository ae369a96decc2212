use IO;

record starred {
  var n: int;
  proc writeThis(w) throws { w.write(new ioLiteral("*"), n); }
  proc readThis(r) throws { r.read(new ioLiteral("*"), n); }
}

const f = openmem();
f.writer().writeln(new starred(7), " rest");
var s: starred, rest: string;
const r = f.reader();
writeln(r.read(s), " ", s, " ", r.readstring(rest, 3), rest);
forall line in f.reader().lines() do write(line);

const g = opentmp();
g.writer(kind = iobig).write(1: int(16), "ab");
writeln(g.size, " ", g.reader(kind = iolittle).read(int(16)));
