/** What the build turns each alternative of the .ne files into. */
import type { Token } from '../lexer.js';
import type { Node } from '../tree.js';

export interface Context {
  readonly file: string;
  /** The token after the text that the rule has matched. */
  readonly next: Token;
}

/** What an action returns when its rule does not apply here. */
export const rejected = Symbol('rejected');

/** Builds a rule's value from those of its symbols; `at` is where its first token stands. */
export type Action<Parts, Value> = (parts: Parts, at: Node, context: Context) => Value | typeof rejected;

export interface Rule {
  readonly name: string;
  readonly symbols: (string | { readonly type: string })[];
  /** The tokens at which the rule can start, as a `1` or a `0` for each of the grammar's terminals. */
  readonly starts: string;
  /** The tokens that can come after it, in the same form. */
  readonly follows: string;
  build(parts: unknown[], at: Node, context: Context): unknown;
}

/** Has the type checker compare an action with its rule. */
export function rule<Parts extends unknown[], Value>(
  name: string,
  symbols: Rule['symbols'],
  starts: string,
  follows: string,
  build: Action<Parts, Value>,
): Rule {
  return { name, symbols, starts, follows, build };
}

/** The action of an empty rule that matches only where the next token is none of these. */
export function notBefore(...types: string[]): Action<[], undefined> {
  return (_parts, _at, { next }) => (types.includes(next.type) ? rejected : undefined);
}
