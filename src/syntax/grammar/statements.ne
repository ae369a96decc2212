statements ->
    statement            {% (d) => one(d[0]) %}
  | statements statement {% (d) => append(d[0], d[1]) %}

statement -> block | unbraced

block -> "{" statements:? "}" {% (d, at) => ({ kind: 'block', ...at, statements: items(d[1]) }) %}

body -> block | "do" statement {% (d) => build.asBlock(d[1]) %}

unbraced ->
    visible
  | annotated
  | include
  | loop
  | ";" {% (_, at) => ({ kind: 'block', ...at, statements: [] }) %}
  | suffixed ";" {% (d, at) => ({ kind: 'expression', ...at, expression: d[0] }) %}
  | let ";"      {% (d, at) => ({ kind: 'expression', ...at, expression: d[0] }) %}
  | suffixed assignmentOperator expression ";"
      {% (d, at) => ({ kind: 'assignment', ...at, operator: d[1].type, target: d[0], value: d[2] }) %}
  | suffixed "reduce=" expression ";"
      {% (d, at) => ({ kind: 'assignment', ...at, operator: 'reduce=', target: d[0], value: d[2] }) %}
  | "init" %name ";"          {% (_, at) => ({ kind: 'initThis', ...at }) %}
  | "delete" expressions ";"  {% (d, at) => ({ kind: 'delete', ...at, operands: items(d[1]) }) %}
  | "require" expressions ";" {% (d, at) => ({ kind: 'require', ...at, files: items(d[1]) }) %}
  | %externBlock              {% (d, at) => ({ kind: 'externBlock', ...at, code: d[0].text }) %}

assignmentOperator ->
    "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "**=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "&&=" | "||=" | "<=>"

# Control flow

unbraced ->
    "if" condition consequent notElse {% (d, at) => ({ kind: 'if', ...at, condition: d[1], whenTrue: d[2] }) %}
  | "if" condition consequent "else" statement
      {% (d, at) => ({ kind: 'if', ...at, condition: d[1], whenTrue: d[2], whenFalse: build.asBlock(d[4]) }) %}
  | "select" expression "{" cases:? "}" {% (d, at, context) => build.select(d[1], items(d[3]), at, context) %}
  | "while" condition body {% (d, at) => ({ kind: 'while', ...at, condition: d[1], body: d[2] }) %}
  | "do" statement "while" expression ";"
      {% (d, at) => ({ kind: 'doWhile', ...at, condition: d[3], body: build.asBlock(d[1]) }) %}
  | "label" %name statement   {% (d, at) => ({ kind: 'label', ...at, label: d[1].text, statement: d[2] }) %}
  | "break" %name:? ";"       {% (d, at) => ({ kind: 'break', ...at, label: d[1]?.text }) %}
  | "continue" %name:? ";"    {% (d, at) => ({ kind: 'continue', ...at, label: d[1]?.text }) %}
  | "return" expression:? ";" {% (d, at) => ({ kind: 'return', ...at, value: d[1] }) %}
  | "yield" expression:? ";"  {% (d, at) => ({ kind: 'yield', ...at, value: d[1] }) %}

condition ->
    expression
  | constancy %name "=" expression
      {% (d, at) => ({ kind: 'declared', ...at, storage: d[0].type, name: d[1].text, value: d[3] }) %}

constancy -> "var" | "const"

consequent -> block | "then" statement {% (d) => build.asBlock(d[1]) %}

# An `else` belongs to the nearest `if`.
notElse -> null {% notBefore('else') %}

cases ->
    case       {% (d) => one(d[0]) %}
  | cases case {% (d) => append(d[0], d[1]) %}

case ->
    "when" expressions body      {% (d, at) => ({ ...at, values: items(d[1]), body: d[2] }) %}
  | "otherwise" "do":? statement {% (d, at) => ({ ...at, body: build.asBlock(d[2]) }) %}

# Errors and clean-up

unbraced ->
    "throw" expression ";" {% (d, at) => ({ kind: 'throw', ...at, value: d[1] }) %}
  | tryKeyword unbraced
      {% (d, at) => ({ kind: 'try', ...at, halts: d[0].type === 'try!' || undefined, body: d[1], catches: [] }) %}
  | tryKeyword block catches:? notCatch
      {% (d, at) => ({ kind: 'try', ...at, halts: d[0].type === 'try!' || undefined, body: d[1], catches: items(d[2]) }) %}
  | "defer" statement      {% (d, at) => ({ kind: 'defer', ...at, body: build.asBlock(d[1]) }) %}
  | "manage" managers body {% (d, at) => ({ kind: 'manage', ...at, managers: items(d[1]), body: d[2] }) %}

catches ->
    catch         {% (d) => one(d[0]) %}
  | catches catch {% (d) => append(d[0], d[1]) %}

catch ->
    "catch" block                       {% (d, at) => ({ ...at, body: d[1] }) %}
  | "catch" %name typed:? block         {% (d, at) => ({ ...at, name: d[1].text, type: d[2], body: d[3] }) %}
  | "catch" "(" %name typed:? ")" block {% (d, at) => ({ ...at, name: d[2].text, type: d[3], body: d[5] }) %}

notCatch -> null {% notBefore('catch') %}

managers ->
    manager              {% (d) => one(d[0]) %}
  | managers "," manager {% (d) => append(d[0], d[2]) %}

manager ->
    expression                      {% (d) => ({ value: d[0] }) %}
  | expression "as" storage:? %name {% (d) => ({ value: d[0], storage: d[2], name: d[3].text }) %}

# Tasks and locales

unbraced ->
    "begin" with:? statement   {% (d, at) => ({ kind: 'begin', ...at, intents: d[1], body: build.asBlock(d[2]) }) %}
  | "cobegin" with:? block     {% (d, at) => ({ kind: 'cobegin', ...at, intents: d[1], body: d[2] }) %}
  | "sync" statement           {% (d, at) => ({ kind: 'sync', ...at, body: build.asBlock(d[1]) }) %}
  | "serial" expression:? body {% (d, at) => ({ kind: 'serial', ...at, operand: d[1], body: d[2] }) %}
  | "local" expression:? body  {% (d, at) => ({ kind: 'local', ...at, operand: d[1], body: d[2] }) %}
  | "on" expression body       {% (d, at) => ({ kind: 'on', ...at, operand: d[1], body: d[2] }) %}
  | "on" expression variables  {% (d, at) => ({ ...d[2], ...at, locale: d[1] }) %}
