writeln((..10 by 2 align 1).high);
writeln((..10 by 2).high);
