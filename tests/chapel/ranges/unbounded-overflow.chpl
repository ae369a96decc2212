for i in 250: uint(8).. by 2 do writeln(i);
