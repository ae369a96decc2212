# An expression is a flat run of operators and operands, which precedence.ts groups.

expression ->
    operand
  | greedy
  | steps operand {% (d, _, context) => group(d[0], d[1], context) %}
  | steps greedy  {% (d, _, context) => group(d[0], d[1], context) %}
  | dots          {% (d, _, context) => group(d[0], undefined, context) %}

expressions ->
    expression                 {% (d) => one(d[0]) %}
  | expressions "," expression {% (d) => append(d[0], d[2]) %}

# The start of an expression, up to an operator.
steps ->
    prefix              {% (d) => one(d[0]) %}
  | steps prefix        {% (d) => append(d[0], d[1]) %}
  | operand infix       {% (d) => one(infix(d[0], d[1])) %}
  | steps operand infix {% (d) => append(d[0], infix(d[1], d[2])) %}
  | dots notSign infix  {% (d) => append(d[0], infix(undefined, d[2])) %}
  | dots

# The same up to a `..`, which needs no operand on either side.
dots ->
    ".."               {% (d) => one(prefix(d[0])) %}
  | steps ".."         {% (d) => append(d[0], prefix(d[1])) %}
  | operand ".."       {% (d) => one(infix(d[0], d[1])) %}
  | steps operand ".." {% (d) => append(d[0], infix(d[1], d[2])) %}

prefix ->
    "+"   {% (d) => prefix(d[0]) %}
  | "-"   {% (d) => prefix(d[0]) %}
  | "!"   {% (d) => prefix(d[0]) %}
  | "~"   {% (d) => prefix(d[0]) %}
  | "..<" {% (d) => prefix(d[0]) %}
  | %reductionOperator reduction {% (d) => ({ kind: 'reduction', operator: d[1], by: build.identifier(d[0]) }) %}

infix ->
    ":" | "**" | "reduce" | "scan" | "dmapped" | "*" | "/" | "%" | "<<" | ">>" | "&" | "^" | "|" | "+" | "-" | "..<"
  | "<" | "<=" | ">" | ">=" | "==" | "!=" | "&&" | "||" | "by" | "#" | "align"

reduction -> "reduce" | "scan"

# Settles the operators that are both prefix and infix: `1..-n` has an upper bound, and `[1, 2] - n` subtracts.
notSign -> null {% notBefore('+', '-', '..', '..<') %}

# The forms that end in an expression take all that follows, so they can only be the last operand.
greedy ->
    "if" expression "then" expression "else" expression
      {% (d, at) => ({ kind: 'ifExpression', ...at, condition: d[1], whenTrue: d[3], whenFalse: d[5] }) %}
  | loopKeyword loopHeader "do" loopBody
      {% (d, at) => ({ kind: 'loopExpression', ...at, form: d[0].type, ...d[1], body: d[3] }) %}
  | "[" indexedHeader "]" loopBody
      {% (d, at) => ({ kind: 'loopExpression', ...at, form: 'bracket', ...d[1], body: d[3] }) %}
  | "[" expressions with:? "]" notSign loopBody
      {% (d, at) => ({
        kind: 'loopExpression', ...at, form: 'bracket', iterand: build.iterandOf(d[1], at), intents: d[2], body: d[5],
      }) %}
  | "[" "]" notSign expression {% (d, at) => ({ kind: 'loopExpression', ...at, form: 'bracket', body: d[3] }) %}
  | "sync" notSign expression   {% (d, at) => ({ kind: 'typePrefix', ...at, prefix: 'sync', operand: d[2] }) %}
  | "atomic" notSign expression {% (d, at) => ({ kind: 'typePrefix', ...at, prefix: 'atomic', operand: d[2] }) %}
  | tryKeyword expression
      {% (d, at) => ({ kind: 'tryExpression', ...at, halts: d[0].type === 'try!' || undefined, operand: d[1] }) %}
  | procedureType {% (d, at) => ({ kind: 'anonymous', ...at, procedure: d[0] }) %}
  | let

loopBody ->
    expression
  | "if" expression "then" expression notElse
      {% (d, at) => ({ kind: 'ifExpression', ...at, condition: d[1], whenTrue: d[3] }) %}

loopKeyword -> "for" | "foreach" | "forall"

tryKeyword -> "try" | "try!"

let -> "let" declarators "in" expression {% (d, at) => ({ kind: 'let', ...at, declarators: items(d[1]), body: d[3] }) %}
