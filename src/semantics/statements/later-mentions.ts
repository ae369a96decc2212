/** Finds the statements that follow a declaration and bear on its name, without a search of the whole block for each. */
import type * as tree from '../../syntax/tree.js';
import { someNode } from '../syntax-queries.js';

/** The statements after some point, in order. Those that do not mention the name may be left out. */
export type Following = (name: string) => readonly tree.Statement[];

export const nothingFollows: Following = () => [];

/** So few statements are sooner searched than indexed. */
const SHORT_BLOCK = 32;

export class LaterMentions {
  private index: Map<string, number[]> | undefined;

  constructor(private readonly statements: readonly tree.Statement[]) {}

  after(statement: tree.Statement): Following {
    return (name) => {
      const { statements } = this;
      const position = statements.indexOf(statement);
      if (position < 0) return [];
      if (statements.length <= SHORT_BLOCK) return statements.slice(position + 1);
      const positions = (this.index ??= indexOf(statements)).get(name) ?? [];
      return positions.filter((at) => at > position).map((at) => statements[at]);
    };
  }
}

function indexOf(statements: readonly tree.Statement[]): Map<string, number[]> {
  const index = new Map<string, number[]>();
  statements.forEach((statement, at) => {
    if (statement.kind === 'procedure') return;
    someNode(statement, (node) => {
      if (node.kind !== 'identifier') return false;
      const positions = index.get(node.name);
      if (!positions) index.set(node.name, [at]);
      else if (positions[positions.length - 1] !== at) positions.push(at);
      return false;
    });
  });
  return index;
}
