procedure ->
    procedureName formalList:? result clauses procedureBody
      {% (d, at) => ({ kind: 'procedure', ...at, ...d[0], formals: d[1], ...d[2], ...d[3], body: d[4] }) %}
  | "inline" procedure   {% (d, at) => ({ ...d[1], ...at, inline: true }) %}
  | "override" procedure {% (d, at) => ({ ...d[1], ...at, override: true }) %}
  | linkage procedure    {% (d, at) => ({ ...d[1], ...at, ...d[0] }) %}

procedureName ->
    procedureKeyword intent:? receiver:? %name
      {% (d) => ({ form: d[0].type, thisIntent: d[1], receiver: d[2], name: d[3].text }) %}
  | "operator" intent:? receiver:? operatorName
      {% (d) => ({ form: 'operator', thisIntent: d[1], receiver: d[2], name: d[3].text }) %}
  # After a dot, `by` and `align` are names.
  | "operator" intent:? receiver %name
      {% (d) => ({ form: 'operator', thisIntent: d[1], receiver: d[2], name: d[3].text }) %}

procedureKeyword -> "proc" | "iter"

receiver ->
    %name "."              {% (d) => build.identifier(d[0]) %}
  | typeClass "."          {% (d) => build.identifier(d[0]) %}
  | management "."         {% (d) => build.identifier(d[0]) %}
  | "(" expression ")" "." {% (d) => d[1] %}

operatorName ->
    "+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "<<" | ">>" | "!" | "~"
  | "==" | "!=" | "<" | "<=" | ">" | ">=" | ":" | "#" | "by" | "align" | assignmentOperator

result -> intent:? formalType:? "throws":? {% (d) => ({ returnIntent: d[0], returnType: d[1], throws: d[2] && true }) %}

# A procedure with a body is no type, so the block in `proc f(): proc() { };` is the body of `f`.
formalType -> ":" expression {% (d) => (build.endsInBody(d[1]) ? rejected : build.formalType(d[1])) %}

clauses ->
    null             {% () => ({}) %}
  | where lifetime:? {% (d) => ({ where: d[0], lifetime: d[1] }) %}
  | lifetime where:? {% (d) => ({ where: d[1], lifetime: d[0] }) %}

where -> "where" expression {% (d) => d[1] %}

lifetime -> "lifetime" constraints {% (d) => items(d[1]) %}

constraints ->
    constraint                 {% (d) => one(d[0]) %}
  | constraints "," constraint {% (d) => append(d[0], d[2]) %}

constraint ->
    %name lifetimeOperator %name {% (d) => ({ left: d[0].text, operator: d[1].text, right: d[2].text }) %}
  | "return" %name               {% (d) => ({ operator: 'return', right: d[1].text }) %}

lifetimeOperator -> "=" | "==" | "<" | "<=" | ">" | ">="

procedureBody -> body | ";" {% () => undefined %}

# Formals

formalList -> "(" formals:? ")" {% (d) => items(d[1]) %}

formals ->
    formal             {% (d) => one(d[0]) %}
  | formals "," formal {% (d) => append(d[0], d[2]) %}

formal ->
    annotations:? intent:? pattern formalType:? initialized:?
      {% (d, at) => ({
        ...at, pattern: d[2], intent: d[1], type: d[3], default: d[4], pragmas: d[0] && build.annotationsOf(d[0]).pragmas,
      }) %}
  | annotations:? intent:? pattern formalType:? "..." expression:?
      {% (d, at) => ({
        ...at, pattern: d[2], intent: d[1], type: d[3], variadic: { count: d[5] },
        pragmas: d[0] && build.annotationsOf(d[0]).pragmas,
      }) %}

intent ->
    "in"          {% () => 'in' %}
  | "out"         {% () => 'out' %}
  | "inout"       {% () => 'inout' %}
  | "ref"         {% () => 'ref' %}
  | "const"       {% () => 'const' %}
  | "const" "in"  {% () => 'const in' %}
  | "const" "ref" {% () => 'const ref' %}
  | "param"       {% () => 'param' %}
  | "type"        {% () => 'type' %}

# Procedures as values

anonymous -> "proc" formalList result block
  {% (d, at) => ({ kind: 'procedure', ...at, form: 'proc', name: 'proc', formals: d[1], ...d[2], body: d[3] }) %}

procedureType -> "proc" "(" typeFormals:? ")" result notResult
  {% (d, at) => ({ kind: 'procedure', ...at, form: 'proc', name: 'proc', formals: items(d[2]), ...d[4] }) %}

# What can be part of a procedure type's result is part of it, and not of the text around it.
notResult -> null {% notBefore('throws', 'const', 'ref', 'param', 'type') %}

# In `if lambda(a) { } { }` and `proc f(): proc() { } { }` the first block is the body of the statement.
notStatement -> null {% notBefore('{', 'var', 'const', 'ref', 'param', 'type') %}

typeFormals ->
    typeFormal                 {% (d) => one(d[0]) %}
  | typeFormals "," typeFormal {% (d) => append(d[0], d[2]) %}

typeFormal -> intent:? expression {% (d, at) => build.typeFormal(d[0], d[1], at) %}
