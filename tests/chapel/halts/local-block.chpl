// Communication inside `local` halts at that statement.
var far = 1;
on Locales[1] {
  var near = far;
  local do near += 1;
  local near < 0 do far += near;
  writeln(far);
  local do far += near;
  writeln("unreached");
}
