// An unresolved call says why each candidate failed.
proc area(side: int) do return side * side;
proc area(width: real, height: real) do return width * height;
proc area(x) where isTuple(x) do return 0;
area("wide");
