# Chapel's grammar, which scripts/build/grammar.js compiles. A text has at most one parse.
#
# An action is TypeScript, of the type Action in rule.ts, and values.ts has the type of each nonterminal.
# An alternative without an action has the value of its first symbol, and `x:?` is undefined when x is absent.
# Lists are left-recursive rules over list.ts, since `:*` and `:+` would copy the list for each element.
# A nonterminal named notSomething matches no text: it forbids some tokens from coming next.

# The terminals are the token types of lexer.ts.
@lexer tokens

@{%
import * as build from '../grammar/actions.js';
import { append, items, one } from '../grammar/list.js';
import { imaginaryLiteral, integerLiteral, realLiteral, stringLiteral } from '../grammar/literals.js';
import { group, infix, prefix } from '../grammar/precedence.js';
import { notBefore, rejected } from '../grammar/rule.js';
%}

program -> statements:? %end {% (d) => ({ statements: items(d[0]) }) %}

@include "statements.ne"
@include "loops.ne"
@include "declarations.ne"
@include "procedures.ne"
@include "modules.ne"
@include "expressions.ne"
@include "operands.ne"
@include "old-spellings.ne"
