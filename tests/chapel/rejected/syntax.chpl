writeln("never");
var x = (1 + ;
