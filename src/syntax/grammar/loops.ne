loop ->
    loopKeyword loopHeader body      {% (d, at) => ({ kind: 'loop', ...at, form: d[0].type, ...d[1], body: d[2] }) %}
  | "coforall" loopHeader body       {% (d, at) => ({ kind: 'loop', ...at, form: 'coforall', ...d[1], body: d[2] }) %}
  | "for" "param" indexedHeader body {% (d, at) => ({ kind: 'loop', ...at, form: 'param', ...d[2], body: d[3] }) %}
  | "[" indexedHeader "]" statement
      {% (d, at) => ({ kind: 'loop', ...at, form: 'bracket', ...d[1], body: build.asBlock(d[3]) }) %}
  | "[" expressions with:? "]" statement
      {% (d, at) => ({
        kind: 'loop', ...at, form: 'bracket', iterand: build.iterandOf(d[1], at), intents: d[2], body: build.asBlock(d[4]),
      }) %}

loopHeader -> indexedHeader | expression with:? {% (d) => ({ iterand: d[0], intents: d[1] }) %}

indexedHeader -> pattern "in" expression with:? {% (d) => ({ index: d[0], iterand: d[2], intents: d[3] }) %}

with -> "with" "(" taskIntents ")" {% (d) => items(d[2]) %}

taskIntents ->
    taskIntent                 {% (d) => one(d[0]) %}
  | taskIntents "," taskIntent {% (d) => append(d[0], d[2]) %}

taskIntent ->
    taskStorage %name typed:? initialized:?
      {% (d, at) => ({ ...at, name: d[1].text, intent: d[0], type: d[2], value: d[3] }) %}
  | %reductionOperator "reduce" %name
      {% (d, at) => ({ ...at, name: d[2].text, intent: 'reduce', operator: build.identifier(d[0]) }) %}
  | suffixed "reduce" %name {% (d, at) => ({ ...at, name: d[2].text, intent: 'reduce', operator: d[0] }) %}

taskStorage ->
    "var"         {% () => 'var' %}
  | "const"       {% () => 'const' %}
  | "in"          {% () => 'in' %}
  | "ref"         {% () => 'ref' %}
  | "const" "in"  {% () => 'const in' %}
  | "const" "ref" {% () => 'const ref' %}
