/** Questions about the syntax tree that need no scopes. */
import type * as tree from '../syntax/tree.js';

export type AnyNode = tree.Expression | tree.Statement;

function isNode(value: object): value is AnyNode {
  return 'kind' in value;
}

/** Whether the test holds for any expression or statement in a part of the tree. */
export function someNode(part: unknown, test: (node: AnyNode) => boolean): boolean {
  if (typeof part !== 'object' || part === null) return false;
  if (Array.isArray(part)) {
    for (let at = 0; at < part.length; at++) if (someNode(part[at], test)) return true;
    return false;
  }
  if (isNode(part) && test(part)) return true;
  for (const key in part) {
    if (key === 'kind' || key === 'line' || key === 'column') continue;
    const child: unknown = Reflect.get(part, key);
    if (typeof child === 'object' && someNode(child, test)) return true;
  }
  return false;
}

/** Calls `visit` for the outermost expressions and statements within a part of the tree. */
export function eachChild(part: object, visit: (node: AnyNode) => void): void {
  const children: unknown[] = Object.values(part);
  for (const child of children) {
    if (typeof child !== 'object' || child === null) continue;
    if (isNode(child)) visit(child);
    else eachChild(child, visit);
  }
}

/** The first node within the part that passes the test, other than in nested procedures and types. */
export function findOwn(part: object, test: (node: AnyNode) => boolean): AnyNode | undefined {
  let found: AnyNode | undefined;
  eachChild(part, (node) => {
    if (found || node.kind === 'procedure' || node.kind === 'aggregate') return;
    found = test(node) ? node : findOwn(node, test);
  });
  return found;
}

/** The name of the type on which a method is declared outside that type. */
export function receiverName({ receiver }: tree.Procedure): string | undefined {
  let head = receiver;
  while (head?.kind === 'call' || head?.kind === 'typePrefix' || head?.kind === 'unary')
    head = head.kind === 'call' ? head.callee : head.operand;
  return head?.kind === 'identifier' || head?.kind === 'member' ? head.name : undefined;
}

/** Whether a part of the tree has an identifier with one of the names. */
export function mentions(part: unknown, names: ReadonlySet<string>): boolean {
  return names.size > 0 && someNode(part, (node) => node.kind === 'identifier' && names.has(node.name));
}

export function identifier(name: string, { line, column }: tree.Node): tree.Identifier {
  return { kind: 'identifier', name, line, column };
}

export function member(receiver: tree.Expression, name: string): tree.Member {
  return { kind: 'member', receiver, name, line: receiver.line, column: receiver.column };
}

export function isIdentifier(expression: tree.Expression | undefined, name: string): boolean {
  return expression?.kind === 'identifier' && expression.name === name;
}

/** Whether every path through the statements ends in a return or a throw. */
export function alwaysLeaves(statements: readonly tree.Statement[]): boolean {
  return statements.some((statement) => {
    if (statement.kind === 'block') return alwaysLeaves(statement.statements);
    if (statement.kind !== 'if') return statement.kind === 'return' || statement.kind === 'throw';
    return alwaysLeaves(statement.whenTrue.statements) && alwaysLeaves(statement.whenFalse?.statements ?? []);
  });
}

/** An expression that names storage, as it was written, with dots for its more involved parts. */
export function sketch(node: tree.Expression): string {
  switch (node.kind) {
    case 'identifier':
      return node.name;
    case 'literal':
      return node.type === 'int' ? node.text : '...';
    case 'member':
      return `${sketch(node.receiver)}.${node.name}`;
    case 'unary':
      return node.operator === 'postfix!' ? `${sketch(node.operand)}!` : '...';
    case 'binary':
      return `${sketch(node.left)}${node.operator}${sketch(node.right)}`;
    case 'call': {
      const actuals = node.actuals.map(({ value }) => sketch(value)).join(', ');
      return sketch(node.callee) + (node.square ? `[${actuals}]` : `(${actuals})`);
    }
    default:
      return '...';
  }
}
