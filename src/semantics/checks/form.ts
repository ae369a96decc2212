/** The rules that need only a file's syntax tree. They hold for all of its code, whether anything calls it or not. */
import { CompileError } from '../../syntax/diagnostic.js';
import { MOST_BLOCK_DEPTH, MOST_TREE_DEPTH } from '../../syntax/limits.js';
import type * as tree from '../../syntax/tree.js';
import { eachChild, isIdentifier, type AnyNode } from '../syntax-queries.js';
import { procedureFault, type Fault } from './procedures.js';

const reservedNames = /^(u?int|real|imag|complex|bool|string|bytes|nothing|void|none|nil|noinit|domain|_)$/;

function variablesFault(node: tree.Variables): Fault | undefined {
  for (const declarator of node.declarators) {
    const { pattern, type } = declarator;
    if (typeof pattern === 'string' && reservedNames.test(pattern))
      return [`'${pattern}' is reserved, so it cannot be declared`, declarator];
    if (node.storage !== 'type' && isIdentifier(type, 'void'))
      return [`'${String(pattern)}' cannot be 'void': use 'nothing'`, declarator];
    if (node.config && type?.kind === 'typePrefix' && /^(sync|single|atomic)$/.test(type.prefix))
      return [`a config cannot be ${type.prefix}`, declarator];
  }
  return undefined;
}

function clauseFault({ kind }: tree.Use, clause: tree.UseClause): Fault | undefined {
  const { path, limitation } = clause;
  if (path.length === 1 && path[0] === 'this' && !limitation)
    return [`'this' must be followed by the name of what to ${kind}`, clause];
  if (path.some((name, at) => /^(super|this)$/.test(name) && at > 0 && !/^(super|this)$/.test(path[at - 1])))
    return ["'super' and 'this' can stand only at the start of a path", clause];
  const names = limitation?.names ?? [];
  if ((kind === 'import' && clause.as === '_') || names.some(({ as }) => as === '_'))
    return ["only a module that is used can be renamed to '_'", clause];
  const clash = names.find((one) =>
    names.some((other) => other.name !== one.name && (other.as ?? other.name) === (one.as ?? one.name)),
  );
  return clash && [`this gives two symbols the name '${clash.as ?? clash.name}'`, clause];
}

function privateVariableFault(intents: readonly tree.TaskIntent[] = []): Fault | undefined {
  const own = intents.find(({ type, value }) => type ?? value);
  return own && [`only a 'forall' or a 'foreach' can declare a variable such as '${own.name}' for each task`, own];
}

function faultOf(node: AnyNode, parent: AnyNode | undefined): Fault | undefined {
  switch (node.kind) {
    case 'procedure':
      return parent?.kind === 'anonymous' ? undefined : procedureFault(node, parent);
    case 'variables':
      return variablesFault(node);
    case 'module':
      return parent && parent.kind !== 'module'
        ? ['a module must be declared in a file or in a module', node]
        : undefined;
    case 'use':
    case 'import':
      return node.clauses.map((clause) => clauseFault(node, clause)).find(Boolean);
    case 'select':
      return node.cases.length === 0 ? ["a 'select' needs at least one 'when'", node] : undefined;
    case 'try': {
      const general = node.catches.slice(0, -1).find(({ type }) => !type);
      return general && ["this 'catch' takes every error, so it must be the last", general];
    }
    case 'begin':
    case 'cobegin':
      return privateVariableFault(node.intents);
    case 'loop':
      return node.form === 'coforall' ? privateVariableFault(node.intents) : undefined;
    default:
      return undefined;
  }
}

function depthFault(node: AnyNode, depth: number, blocks: number): Fault | undefined {
  if (blocks > MOST_BLOCK_DEPTH) return [`blocks can be nested at most ${MOST_BLOCK_DEPTH} deep`, node];
  return depth > MOST_TREE_DEPTH
    ? [`an expression or a chain of 'else if' can have at most ${MOST_TREE_DEPTH} links: split it`, node]
    : undefined;
}

export function checkForm(source: tree.SourceTree, file: string): void {
  const visit = (node: AnyNode, parent: AnyNode | undefined, depth: number, blocks: number) => {
    const fault = depthFault(node, depth, blocks) ?? faultOf(node, parent);
    if (fault) throw new CompileError(fault[0], { file, line: fault[1].line, column: fault[1].column });
    const isBlock = node.kind === 'block';
    const isElseIf = isBlock && parent?.kind === 'if' && parent.whenFalse === node && node.statements[0]?.kind === 'if';
    eachChild(node, (child) => visit(child, node, depth + Number(!isBlock), blocks + Number(isBlock && !isElseIf)));
  };
  for (const statement of source.statements) visit(statement, undefined, 0, 0);
}
