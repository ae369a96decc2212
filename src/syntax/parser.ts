import { CompileError } from './diagnostic.js';
import { Earley } from './earley.js';
import { tokenize } from './lexer.js';
import { syntaxError } from './syntax-error.js';
import type { SourceTree } from './tree.js';

/** The tree of a source text. Throws a CompileError at the first fault. */
export function parse(text: string, file: string): SourceTree {
  const [tree, ...rivals] = allParses(text, file);
  if (rivals.length === 0) return tree;
  // Rival parses share the statements before the one on which they differ.
  const { line } = tree.statements.find((statement, index) => statement !== rivals[0].statements[index]) ?? { line: 1 };
  throw new CompileError('syntax error: this statement can be read in two ways: add parentheses', { file, line });
}

/** One tree for each way in which the grammar derives the text, equal trees included. */
export function allParses(text: string, file: string): SourceTree[] {
  const tokens = tokenize(text);
  const earley = new Earley(tokens, file);
  const outcome = earley.run();
  if (typeof outcome === 'number') throw syntaxError(tokens, outcome, file, earley.prober(outcome));
  return outcome;
}
