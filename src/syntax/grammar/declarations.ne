annotated ->
    annotations visible {% (d) => ({ ...d[1], ...build.annotationsOf(d[0]) }) %}
  | annotations loop    {% (d) => ({ ...d[1], attributes: build.annotationsOf(d[0]).attributes }) %}

annotations ->
    annotation             {% (d) => one(d[0]) %}
  | annotations annotation {% (d) => append(d[0], d[1]) %}

annotation ->
    "pragma" string                {% (d) => d[1].text %}
  | "@" attributeName notAccess    {% (d) => ({ name: d[1], actuals: [] }) %}
  | "@" attributeName arguments    {% (d) => ({ name: d[1], actuals: d[2] }) %}

attributeName ->
    %name                   {% (d) => d[0].text %}
  | attributeName "." %name {% (d) => `${d[0]}.${d[2].text}` %}

visible -> declaration | visibility declaration {% (d, at) => ({ ...d[1], ...at, visibility: d[0].type }) %}

visibility -> "public" | "private"

declaration ->
    variables
  | procedure
  | aggregate
  | module
  | use
  | "config" variables {% (d, at) => ({ ...d[1], ...at, config: true }) %}
  | linkage variables  {% (d, at) => ({ ...d[1], ...at, ...d[0] }) %}
  | linkage aggregate  {% (d, at) => ({ ...d[1], ...at, ...d[0] }) %}
  | "enum" %name "{" constants ",":? "}"
      {% (d, at) => ({ kind: 'enum', ...at, name: d[1].text, constants: items(d[3]) }) %}
  | "interface" %name interfaceFormals:? block
      {% (d, at) => ({ kind: 'interface', ...at, name: d[1].text, formals: d[2], members: d[3].statements }) %}

linkage ->
    "extern" expression:? {% (d) => ({ linkage: 'extern', linkName: d[1] }) %}
  | "export" expression:? {% (d) => ({ linkage: 'export', linkName: d[1] }) %}

# Variables

variables -> storage declarators ";" {% (d, at) => ({ kind: 'variables', ...at, storage: d[0], declarators: items(d[1]) }) %}

storage ->
    "var"         {% () => 'var' %}
  | "const"       {% () => 'const' %}
  | "ref"         {% () => 'ref' %}
  | "const" "ref" {% () => 'const ref' %}
  | "param"       {% () => 'param' %}
  | "type"        {% () => 'type' %}

declarators ->
    declarator                 {% (d) => one(d[0]) %}
  | declarators "," declarator {% (d) => append(d[0], d[2]) %}

declarator -> pattern typed:? initialized:? {% (d, at) => ({ ...at, pattern: d[0], type: d[1], value: d[2] }) %}

typed -> ":" expression {% (d) => d[1] %}

initialized -> "=" expression {% (d) => d[1] %}

pattern ->
    %name                {% (d) => d[0].text %}
  | "(" patterns ")"     {% (d) => (d[1].before ? items(d[1]) : d[1].last) %}
  | "(" patterns "," ")" {% (d) => items(d[1]) %}

patterns ->
    pattern              {% (d) => one(d[0]) %}
  | patterns "," pattern {% (d) => append(d[0], d[2]) %}

# Types

aggregate -> aggregateKeyword %name parents:? block
  {% (d, at, context) => ({
    kind: 'aggregate', ...at, form: d[0].type, name: d[1].text, parents: d[2] ?? [],
    members: build.members(d[0].type, d[3], context),
  }) %}

aggregateKeyword -> "record" | "class" | "union"

parents -> ":" expressions {% (d) => items(d[1]) %}

constants ->
    constant               {% (d) => one(d[0]) %}
  | constants "," constant {% (d) => append(d[0], d[2]) %}

constant -> annotations:? %name initialized:? {% (d) => ({ ...d[1].at, name: d[1].text, value: d[2] }) %}

interfaceFormals -> "(" names ")" {% (d) => items(d[1]) %}

names ->
    %name           {% (d) => one(d[0].text) %}
  | names "," %name {% (d) => append(d[0], d[2].text) %}

unbraced ->
    annotations:? "forwarding" expression limitation:? ";"
      {% (d) => ({ kind: 'forwarding', ...d[1].at, ...(d[0] && build.annotationsOf(d[0])), target: d[2], limitation: d[3] }) %}
  | annotations:? "forwarding" variables
      {% (d) => ({ kind: 'forwarding', ...d[1].at, ...(d[0] && build.annotationsOf(d[0])), target: d[2] }) %}
  | "implements" %name arguments ";" {% (d, at) => ({ kind: 'implements', ...at, name: d[1].text, actuals: d[2] }) %}
  | suffixed "implements" %name arguments:? ";"
      {% (d, at) => ({ kind: 'implements', ...at, name: d[2].text, actuals: build.withSubject(d[0], d[3]) }) %}
