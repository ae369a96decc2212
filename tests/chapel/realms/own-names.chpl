// A program may use the names of realms for its own things.
config param numRealms = 1;
record realm { var name: string; }
const Realms = [new realm("north")];
writeln(numRealms, " ", Realms, " ", thisRealm.id, " ", totalLocales);
