/** The tree-building steps that are too long to stand in a rule. */
import { CompileError } from '../diagnostic.js';
import type { Token } from '../lexer.js';
import type * as tree from '../tree.js';
import { items, type List } from './list.js';
import type { Context } from './rule.js';
import type { Annotation, Row, Suffix } from './values.js';

export function identifier({ text, at }: Token): tree.Identifier {
  return { kind: 'identifier', line: at.line, column: at.column, name: text };
}

export function withSuffix(operand: tree.Expression, suffix: Suffix): tree.Expression {
  const { line, column } = suffix.at;
  switch (suffix.kind) {
    case 'call':
      return { kind: 'call', line, column, callee: operand, actuals: suffix.actuals, square: suffix.square };
    case 'member':
      return { kind: 'member', line, column, receiver: operand, name: suffix.name };
    case 'postfix!':
    case 'postfix?':
      return { kind: 'unary', line, column, operator: suffix.kind, operand };
  }
}

/** What a loop or an array type goes over: several expressions in its brackets are a domain. */
export function iterandOf(list: List<tree.Expression>, at: tree.Node): tree.Expression {
  return list.before ? { kind: 'domain', ...at, parts: items(list) } : list.last;
}

/** In the type of a formal or a result, `[D]` is an array of any element type and not an array literal. */
export function formalType(type: tree.Expression): tree.Expression {
  if (type.kind === 'loopExpression' && type.body) return { ...type, body: formalType(type.body) };
  if (type.kind !== 'array' || type.shape) return type;
  const { line, column, elements: parts } = type;
  const iterand: tree.Expression = parts.length === 1 ? parts[0] : { kind: 'domain', line, column, parts };
  return { kind: 'loopExpression', line, column, form: 'bracket', iterand };
}

/** Whether a type, or the element type of an array type, is an anonymous procedure with a body. */
export function endsInBody(type: tree.Expression): boolean {
  let element = type;
  while (element.kind === 'loopExpression' && element.body) element = element.body;
  return element.kind === 'anonymous' && element.procedure.body !== undefined;
}

/** A formal of a procedure type, which reads as a cast when it has a name. */
export function typeFormal(intent: tree.Intent | undefined, written: tree.Expression, at: tree.Node): tree.Formal {
  return written.kind === 'binary' && written.operator === ':' && written.left.kind === 'identifier'
    ? { ...at, pattern: written.left.name, intent, type: formalType(written.right) }
    : { ...at, pattern: '_', intent, type: formalType(written) };
}

/** `[1, 2; 3, 4]`. Each further semicolon between two rows steps along one more dimension. */
export function shapedArray(rows: readonly Row[], at: tree.Node, { file }: Context): tree.ArrayLiteral {
  const rank = 1 + rows.reduce((most, row) => Math.max(most, row.semicolons), 0);
  // Both start at the innermost dimension.
  const sizes: number[] = [];
  const counts = new Array<number>(rank).fill(0);
  rows.forEach((row, index) => {
    counts[0] = row.elements.length;
    const ended = rows.at(index + 1)?.semicolons ?? rank;
    for (let dimension = 0; dimension < ended; dimension++) {
      sizes[dimension] ??= counts[dimension];
      if (sizes[dimension] !== counts[dimension]) {
        const { line, column } = row.elements[0];
        throw new CompileError('the rows of an array literal must all have the same size', { file, line, column });
      }
      counts[dimension] = 0;
      if (dimension + 1 < rank) counts[dimension + 1]++;
    }
  });
  return { kind: 'array', ...at, elements: rows.flatMap((row) => row.elements), shape: sizes.reverse() };
}

/** `T implements I(U)` as the call `I(T, U)`. */
export function constraint(subject: tree.Expression | undefined, name: Token, actuals: tree.Actual[] = []): tree.Call {
  return { kind: 'call', ...name.at, callee: identifier(name), actuals: withSubject(subject, actuals) };
}

export function withSubject(subject: tree.Expression | undefined, actuals: tree.Actual[] = []): tree.Actual[] {
  return subject ? [{ value: subject }, ...actuals] : actuals;
}

export function asBlock(statement: tree.Statement): tree.Block {
  if (statement.kind === 'block') return statement;
  return { kind: 'block', line: statement.line, column: statement.column, statements: [statement] };
}

export function select(
  subject: tree.Expression,
  cases: tree.Select['cases'],
  at: tree.Node,
  { file }: Context,
): tree.Select {
  if (cases.filter(({ values }) => !values).length <= 1) return { kind: 'select', ...at, subject, cases };
  throw new CompileError("syntax error: a 'select' can have only one 'otherwise'", { file, ...at });
}

const memberKinds: readonly tree.Statement['kind'][] = ['variables', 'procedure', 'aggregate', 'enum', 'forwarding'];

/** The declarations in the body of a record, class or union, without the empty statements between them. */
export function members(form: tree.Aggregate['form'], body: tree.Block, { file }: Context): tree.Statement[] {
  const statements = body.statements.filter((member) => member.kind !== 'block' || member.statements.length > 0);
  const stray = statements.find(({ kind }) => !memberKinds.includes(kind));
  if (!stray) return statements;
  const { line, column } = stray;
  throw new CompileError(`syntax error: a ${form} can hold only fields, methods and types`, { file, line, column });
}

export function exceptions(list: List<tree.Rename>, at: tree.Node, { file }: Context): tree.Limitation {
  if (items(list).some((rename) => rename.as))
    throw new CompileError("a name after 'except' cannot be renamed", { file, ...at });
  return !list.before && list.last.name === '*' ? { mode: 'only', names: [] } : { mode: 'except', names: items(list) };
}

export function annotationsOf(list: List<Annotation>): Pick<tree.Declaration, 'pragmas' | 'attributes'> {
  const annotations = items(list);
  const pragmas = annotations.filter((annotation) => typeof annotation === 'string');
  const attributes = annotations.filter((annotation) => typeof annotation !== 'string');
  return { pragmas: pragmas.length ? pragmas : undefined, attributes: attributes.length ? attributes : undefined };
}
