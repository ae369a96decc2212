/** Finds the assignments that give a variable, declared without a value, its first one. */
import type * as tree from '../../syntax/tree.js';
import { visibleProcedures } from '../calls/calls.js';
import type { Context } from '../context.js';
import { resolveType } from '../expressions/expressions.js';
import { alwaysLeaves, isIdentifier, mentions, someNode } from '../syntax-queries.js';
import type { TypeValue } from '../typed.js';

/** The assignments found on every path, or why there are none. */
type Outcome = tree.Statement[] | 'unmentioned' | 'used';

function search(statements: readonly tree.Statement[], name: string): Outcome {
  const declares = (statement: tree.Statement) =>
    statement.kind === 'variables' && statement.declarators.some(({ pattern }) => pattern === name);
  if (statements.some(declares)) return 'unmentioned';
  for (const statement of statements) {
    const outcome = searchOne(statement, name);
    if (outcome !== 'unmentioned') return outcome;
  }
  return 'unmentioned';
}

function searchBranches(branches: readonly (readonly tree.Statement[])[], name: string): Outcome {
  const outcomes = branches.map((branch) => search(branch, name));
  if (outcomes.every((one) => one === 'unmentioned')) return 'unmentioned';
  const isSettled = outcomes.every(
    (one, at) => Array.isArray(one) || (one === 'unmentioned' && alwaysLeaves(branches[at])),
  );
  return isSettled ? outcomes.flatMap((one) => (Array.isArray(one) ? one : [])) : 'used';
}

function searchOne(statement: tree.Statement, name: string): Outcome {
  const names = new Set([name]);
  if (statement.kind === 'procedure' || statement.kind === 'aggregate' || statement.kind === 'module')
    return 'unmentioned';
  if (!mentions(statement, names)) return 'unmentioned';
  switch (statement.kind) {
    case 'assignment':
      return statement.operator === '=' && isIdentifier(statement.target, name) && !mentions(statement.value, names)
        ? [statement]
        : 'used';
    case 'block':
      return search(statement.statements, name);
    case 'local':
    case 'serial':
    case 'sync':
      return search(statement.body.statements, name);
    case 'try':
      return statement.catches.every(({ body }) => alwaysLeaves(body.statements) && !mentions(body, names))
        ? search([statement.body], name)
        : 'used';
    case 'if':
      if (mentions(statement.condition, names)) return 'used';
      return searchBranches([statement.whenTrue.statements, statement.whenFalse?.statements ?? []], name);
    case 'select': {
      const bodies = statement.cases.map(({ body }) => body.statements);
      if (mentions([statement.subject, statement.cases.map(({ values }) => values)], names)) return 'used';
      return searchBranches(statement.cases.some(({ values }) => !values) ? bodies : [...bodies, []], name);
    }
    default:
      return 'used';
  }
}

export function initializingAssignments(following: readonly tree.Statement[], name: string): tree.Statement[] {
  const outcome = search(following, name);
  return Array.isArray(outcome) ? outcome : [];
}

export interface OutUse {
  /** The formal's declared type. */
  type(): TypeValue;
  readonly isUnconditional: boolean;
}

/** The `out` formal that gives the variable its first value, if its first mention is as the actual of one. */
export function outFormalFor(context: Context, following: readonly tree.Statement[], name: string): OutUse | undefined {
  if (context.inLibrary) return undefined;
  let found: OutUse | undefined;
  const first = following.find((statement) => statement.kind !== 'procedure' && mentions(statement, new Set([name])));
  someNode(first, (node) => {
    if (node.kind !== 'call' || node.callee.kind !== 'identifier') return false;
    const at = node.actuals.findIndex(({ value }) => isIdentifier(value, name));
    for (const procedure of at < 0 ? [] : visibleProcedures(context, node.callee.name).flat()) {
      const label = node.actuals[at].name;
      const formal = procedure.node.formals?.find(({ pattern }, position) =>
        label ? pattern === label : position === at,
      );
      if (formal?.intent !== 'out') continue;
      const type = () => {
        if (!formal.type)
          throw context.unsupported(
            `a variable that takes its type from a generic 'out' formal, in a branch or a block`,
          );
        return resolveType(context.with({ scope: procedure.scope }), formal.type);
      };
      found ??= { type, isUnconditional: first?.kind === 'expression' || first?.kind === 'variables' };
    }
    return at >= 0;
  });
  return found;
}
