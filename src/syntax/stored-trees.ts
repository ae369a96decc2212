/**
 * The text in which the build stores a module of lib/. A program calls few of a module's procedures, so the statements
 * of each are read only when they are first asked for.
 *
 * It is a JSON array with a tab, the only ones in the text, after each comma that parts its elements: first the tree,
 * with every procedure's body left empty, and then those bodies in order.
 */
import type * as tree from './tree.js';

function bodiesOf(statements: readonly tree.Statement[], bodies: tree.Block[] = []): tree.Block[] {
  for (const statement of statements) {
    if (statement.kind === 'procedure' && statement.body) bodies.push(statement.body);
    else if (statement.kind === 'aggregate') bodiesOf(statement.members, bodies);
    else if (statement.kind === 'module') bodiesOf(statement.statements, bodies);
  }
  return bodies;
}

export function storeTree(source: tree.SourceTree): string {
  const bodies = new Set(bodiesOf(source.statements));
  const outline = JSON.stringify(source, (_, part: tree.Block) =>
    bodies.has(part) ? { ...part, statements: undefined } : part,
  );
  return `[${[outline, ...[...bodies].map(({ statements }) => JSON.stringify(statements))].join(',\t')}]`;
}

export function restoreTree(text: string): tree.SourceTree {
  const parts = text.slice(1, -1).split(',\t');
  const source: tree.SourceTree = JSON.parse(parts[0]);
  bodiesOf(source.statements).forEach((body, at) => {
    let statements: tree.Statement[] | undefined;
    const get = () => (statements ??= JSON.parse(parts[at + 1]));
    Object.defineProperty(body, 'statements', { get, enumerable: true });
  });
  return source;
}
