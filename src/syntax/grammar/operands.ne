# What binds more tightly than any prefix or infix operator.

operand -> suffixed | plain

# The operands that take any suffix. Only these can start a statement.
suffixed ->
    %name           {% (d) => build.identifier(d[0]) %}
  | suffixed suffix {% (d) => build.withSuffix(d[0], d[1]) %}
  | primary

primary ->
    parenthesized
  | string
  | literal member {% (d) => build.withSuffix(d[0], d[1]) %}
  | typeClass {% (d) => build.identifier(d[0]) %}
  | management nilable {% (d) => build.withSuffix(build.identifier(d[0]), d[1]) %}
  | management managedType notAccess
      {% (d, at) => ({ kind: 'typePrefix', ...at, prefix: d[0].type, operand: d[1] }) %}
  | "new" management:? calledType arguments notCall
      {% (d, at) => ({ kind: 'new', ...at, management: d[1]?.type, type: d[2], actuals: d[3] }) %}
  | anonymous notStatement {% (d, at) => ({ kind: 'anonymous', ...at, procedure: d[0] }) %}

plain ->
    literal
  | query
  | "sync"   {% (d) => build.identifier(d[0]) %}
  | "atomic" {% (d) => build.identifier(d[0]) %}
  | "?"     {% (_, at) => ({ kind: 'query', ...at }) %}
  | "[" "]" {% (_, at) => ({ kind: 'loopExpression', ...at, form: 'bracket' }) %}
  | "zip" "(" expressions ")" {% (d, at) => ({ kind: 'zip', ...at, iterands: items(d[2]) }) %}
  | "sparse" suffixed {% (d, at) => ({ kind: 'typePrefix', ...at, prefix: 'sparse', operand: d[1] }) %}
  | "implements" %name arguments            {% (d) => build.constraint(undefined, d[1], d[2]) %}
  | suffixed "implements" %name arguments:? {% (d) => build.constraint(d[0], d[2], d[3]) %}

# Only a member can follow these, so `[D] (int, int)` is an array type and `owned (C)` a class type.
literal ->
    %integer   {% (d, _, context) => integerLiteral(d[0], context) %}
  | %real      {% (d) => realLiteral(d[0]) %}
  | %imaginary {% (d) => imaginaryLiteral(d[0]) %}
  | "true"     {% (_, at) => ({ kind: 'literal', ...at, type: 'bool', text: 'true' }) %}
  | "false"    {% (_, at) => ({ kind: 'literal', ...at, type: 'bool', text: 'false' }) %}
  | management {% (d) => build.identifier(d[0]) %}
  | "{" expressions ",":? "}" {% (d, at) => ({ kind: 'domain', ...at, parts: items(d[1]) }) %}
  | "[" expressions ",":? "]" {% (d, at) => ({ kind: 'array', ...at, elements: items(d[1]) }) %}
  | "[" entries ",":? "]"     {% (d, at) => ({ kind: 'associative', ...at, entries: items(d[1]) }) %}
  | "[" rows semicolons:? "]" {% (d, at, context) => build.shapedArray(items(d[1]), at, context) %}

string -> %string {% (d, _, context) => stringLiteral(d[0], context) %}

query -> %query {% (d, at) => ({ kind: 'query', ...at, name: d[0].text.slice(1) }) %}

parenthesized ->
    "(" expression ")"       {% (d) => d[1] %}
  | "(" expression "," ")"   {% (d, at) => ({ kind: 'tuple', ...at, components: [d[1]] }) %}
  | "(" expression "," expressions ",":? ")"
      {% (d, at) => ({ kind: 'tuple', ...at, components: [d[1], ...items(d[3])] }) %}
  | "(" "..." expression ")" {% (d, at) => ({ kind: 'expand', ...at, operand: d[2] }) %}

entries ->
    entry             {% (d) => one(d[0]) %}
  | entries "," entry {% (d) => append(d[0], d[2]) %}

entry -> expression "=>" expression {% (d) => ({ key: d[0], value: d[2] }) %}

rows ->
    row semicolons row  {% (d) => append(one({ semicolons: 0, elements: d[0] }), { semicolons: d[1], elements: d[2] }) %}
  | rows semicolons row {% (d) => append(d[0], { semicolons: d[1], elements: d[2] }) %}

row -> expressions ",":? {% (d) => items(d[0]) %}

semicolons ->
    ";"            {% () => 1 %}
  | semicolons ";" {% (d) => d[0] + 1 %}

# Suffixes

suffix -> access | nilable | "!" {% (_, at) => ({ kind: 'postfix!', at }) %}

access -> member | subscript | arguments {% (d, at) => ({ kind: 'call', at, actuals: d[0] }) %}

member ->
    "." %name        {% (d) => ({ kind: 'member', at: d[1].at, name: d[1].text }) %}
  | "." operatorName {% (d) => ({ kind: 'member', at: d[1].at, name: d[1].text }) %}

subscript -> "[" actuals:? "]" {% (d, at) => ({ kind: 'call', at, actuals: items(d[1]), square: true }) %}

nilable -> "?" {% (_, at) => ({ kind: 'postfix?', at }) %}

arguments ->
    "(" ")"         {% () => [] %}
  | "(" actuals ")" {% (d) => items(d[1]) %}

actuals ->
    actual             {% (d) => one(d[0]) %}
  | actuals "," actual {% (d) => append(d[0], d[2]) %}

actual ->
    expression           {% (d) => ({ value: d[0] }) %}
  | %name "=" expression {% (d) => ({ name: d[0].text, value: d[2] }) %}

# Class types

management -> "owned" | "shared" | "borrowed" | "unmanaged"

typeClass -> "class" | "record" | "enum"

# `owned M.C(int)?` is `(owned (M.C(int)))?`.
managedType ->
    %name              {% (d) => build.identifier(d[0]) %}
  | typeClass          {% (d) => build.identifier(d[0]) %}
  | managedType access {% (d) => build.withSuffix(d[0], d[1]) %}
  | parenthesized
  | query
  | management managedType notAccess
      {% (d, at) => ({ kind: 'typePrefix', ...at, prefix: d[0].type, operand: d[1] }) %}

notAccess -> null {% notBefore('.', '(', '[') %}

# In `new f(a)(b)` the type is `f(a)`.
calledType ->
    newType
  | calledType arguments {% (d) => build.withSuffix(d[0], { kind: 'call', at: d[0], actuals: d[1] }) %}

notCall -> null {% notBefore('(') %}

newType ->
    %name             {% (d) => build.identifier(d[0]) %}
  | newType member    {% (d) => build.withSuffix(d[0], d[1]) %}
  | newType subscript {% (d) => build.withSuffix(d[0], d[1]) %}
  | newType nilable   {% (d) => build.withSuffix(d[0], d[1]) %}
  | parenthesized
