module -> "prototype":? "module" %name block
  {% (d, at) => ({ kind: 'module', ...at, name: d[2].text, prototype: d[0] && true, statements: d[3].statements }) %}

include -> "include" visibility:? "prototype":? "module" %name ";"
  {% (d, at) => ({ kind: 'include', ...at, name: d[4].text, visibility: d[1]?.type, prototype: d[2] && true }) %}

# A limitation takes the rest of its statement, so a `use` that has one names one module.
use ->
    "use" useClauses ";"           {% (d, at) => ({ kind: 'use', ...at, clauses: items(d[1]) }) %}
  | "use" useClause limitation ";" {% (d, at) => ({ kind: 'use', ...at, clauses: [{ ...d[1], limitation: d[2] }] }) %}
  | "import" importClauses ";"     {% (d, at) => ({ kind: 'import', ...at, clauses: items(d[1]) }) %}

useClauses ->
    useClause                {% (d) => one(d[0]) %}
  | useClauses "," useClause {% (d) => append(d[0], d[2]) %}

useClause -> path alias:? {% (d, at) => ({ ...at, path: items(d[0]), as: d[1] }) %}

importClauses ->
    importClause                   {% (d) => one(d[0]) %}
  | importClauses "," importClause {% (d) => append(d[0], d[2]) %}

importClause ->
    useClause
  | path "." operatorName {% (d, at) => ({ ...at, path: items(append(d[0], d[2].text)) }) %}
  | path "." "{" renames "}"
      {% (d, at) => ({ ...at, path: items(d[0]), limitation: { mode: 'only', names: items(d[3]) } }) %}

path ->
    %name          {% (d) => one(d[0].text) %}
  | path "." %name {% (d) => append(d[0], d[2].text) %}

alias -> "as" %name {% (d) => d[1].text %}

limitation ->
    "only" renames:? {% (d) => ({ mode: 'only', names: items(d[1]) }) %}
  | "except" renames {% (d, at, context) => build.exceptions(d[1], at, context) %}

renames ->
    rename             {% (d) => one(d[0]) %}
  | renames "," rename {% (d) => append(d[0], d[2]) %}

rename ->
    %name alias:? {% (d) => ({ name: d[0].text, as: d[1] }) %}
  | operatorName  {% (d) => ({ name: d[0].text }) %}
