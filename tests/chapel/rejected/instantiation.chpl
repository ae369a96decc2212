// An error inside a generic names the calls that instantiated it.
proc inner(x) { if isString(x) then compilerError("no strings, please"); }
proc outer(x) do inner(x);
outer(1);
outer("one");
