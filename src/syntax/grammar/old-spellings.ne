# The spellings of Chapel 1.28 to 1.33 that Chapel 2 has dropped. No other file of the grammar has any.

# `proc f() return x;` is now `proc f() do return x;`.
procedureBody -> bareReturn

bareReturn -> "return" expression:? ";" {% (d, at) => build.asBlock({ kind: 'return', ...at, value: d[1] }) %}

# `lambda(x: int) { … }` is now an anonymous `proc`.
anonymous -> "lambda" formalList result lambdaBody
  {% (d, at) => ({ kind: 'procedure', ...at, form: 'proc', name: 'proc', formals: d[1], ...d[2], body: d[3] }) %}

lambdaBody -> block | bareReturn

# Without a body, it is a call of something that Chapel 2 lets a program name `lambda`.
primary -> "lambda" arguments
  {% (d, at) => build.withSuffix(build.identifier(d[0]), { kind: 'call', at, actuals: d[1] }) %}

# `single int` is now `sync int`.
greedy -> "single" expression {% (d, at) => ({ kind: 'typePrefix', ...at, prefix: 'single', operand: d[1] }) %}

# `atomic { … }` has no successor.
unbraced -> "atomic" statement {% (d, at) => ({ kind: 'atomic', ...at, body: build.asBlock(d[1]) }) %}

# `deprecated "why"` and `@unstable "why"` are now attributes with parentheses.
annotation ->
    "deprecated" string:?    {% (d) => ({ name: 'deprecated', actuals: d[1] ? [{ value: d[1] }] : [] }) %}
  | "@" attributeName string {% (d) => ({ name: d[1], actuals: [{ value: d[2] }] }) %}
