import { CompileError } from './diagnostic.js';
import { Earley } from './earley.js';
import { tokenize } from './lexer.js';
import { syntaxError } from './syntax-error.js';
import type { SourceTree } from './tree.js';

/** The tree of a source text. Throws a CompileError at the first fault. */
export function parse(text: string, file: string): SourceTree {
  const trees = allParses(text, file);
  if (trees.length > 1) throw new CompileError('internal error: this file has more than one parse', { file, line: 1 });
  return trees[0];
}

/** One tree for each way in which the grammar derives the text, equal trees included. */
export function allParses(text: string, file: string): SourceTree[] {
  const tokens = tokenize(text);
  const earley = new Earley(tokens, file);
  const outcome = earley.run();
  if (typeof outcome === 'number') throw syntaxError(tokens, outcome, file, earley.prober(outcome));
  return outcome;
}
