/** `return` and `yield`, and the result type that they imply. */
import type * as tree from '../../syntax/tree.js';
import { move, none, typeValue, use } from '../build.js';
import { preferMutable } from '../calls/passing.js';
import type { Context } from '../context.js';
import { resolveExpression } from '../expressions/expressions.js';
import { makeMutable, tryMutable } from '../expressions/mutation.js';
import { hasPragma } from '../scopes/declarations.js';
import type * as typed from '../typed.js';
import { asValue, coerce, commonType } from '../types/conversions.js';
import { completeInitialization } from '../types/initializers.js';
import { typeName } from '../types/names.js';
import { isGeneric, isLibraryRecord, voidType } from '../types/types.js';
import { initialValue, isPlainData, stored } from '../types/values.js';

function checkPlace(context: Context, kind: 'return' | 'yield'): void {
  const { routine } = context;
  if (!routine.node)
    throw context.error(`'${kind}' is allowed only in ${kind === 'yield' ? 'an iterator' : 'a procedure'}`);
  if (kind === 'yield' && !routine.instance.isIterator) throw context.error("'yield' is allowed only in an iterator");
  let isInTask = false;
  for (let one = context.enclosing; one; one = one.outer) {
    if (one.kind === 'defer') throw context.error(`'${kind}' is not allowed in a 'defer'`);
    if (kind === 'return' && (one.kind === 'task' || (one.kind === 'loop' && one.construct)))
      throw context.error(`'return' cannot leave ${one.construct}`);
    if (one.kind !== 'task') continue;
    if (!isInTask) one.yields = true;
    if (kind === 'yield') routine.instance.yieldsInTasks = true;
    isInTask ||= !one.isInline;
  }
  if (kind === 'yield') routine.yieldCount++;
  if (kind === 'yield' && !isInTask) routine.instance.yieldsOutsideTasks = true;
}

/** A param or a type. Only a type's run-time part is returned when the program runs. */
function constantResult(context: Context, intent: 'param' | 'type', operand: typed.Operand): typed.Statement {
  const { instance, declaredResult } = context.routine;
  const declared = intent === 'param' ? declaredResult?.(context) : undefined;
  const constant = declared && operand.kind === 'literal' ? coerce(context, operand, declared.type) : operand;
  if (constant.kind !== 'type' && constant.kind !== 'literal')
    throw context.error(`'${instance.name}' must return a ${intent}`);
  if ((constant.kind === 'type') !== (intent === 'type'))
    throw context.error(`'${instance.name}' must return a ${intent}`);
  const earlier = instance.constant;
  if (
    earlier &&
    (earlier.type !== constant.type ||
      (earlier.kind === 'literal' && constant.kind === 'literal' && earlier.value !== constant.value))
  ) {
    throw context.error(
      `what '${instance.name}' returns must not depend on values that are known only when the program runs`,
    );
  }
  instance.constant = constant;
  const value = constant.kind === 'type' && constant.runtime ? stored(context, constant.runtime()) : undefined;
  instance.result = { type: value?.type ?? voidType, access: 'value' };
  return { kind: 'return', value };
}

function isOwnLocal(context: Context, value: typed.Expression): value is typed.VariableUse {
  return (
    value.kind === 'variable' &&
    value.variable.owner === context.routine.instance &&
    !value.variable.isAlias &&
    !value.variable.module
  );
}

function resultValue(context: Context, kind: 'return' | 'yield', given: typed.Expression): typed.Expression {
  const { node, declaredResult, instance } = context.routine;
  const intent = node?.returnIntent;
  if (node && hasPragma(node, 'keeps access')) return preferMutable(given);
  if (intent === 'ref' || intent === 'const ref') {
    if (intent === 'const ref' && given.kind === 'call' && given.shared) return given.shared();
    if (given.access === 'value' && given.kind === 'call' && given.mutable)
      return resultValue(context, kind, given.mutable());
    const named = given.kind === 'variable' && given.variable.referent ? use(given.variable.referent) : given;
    if (kind === 'return' && (isOwnLocal(context, named) || given.access === 'value') && given.kind !== 'literal') {
      throw context.error(`'${instance.name}' cannot return a reference to a value that ends with the call`);
    }
    const isLenient = context.inLibrary || instance.isIterator;
    return intent === 'const ref'
      ? given
      : (isLenient && tryMutable(given)) ||
          (context.inLibrary ? given : makeMutable(context, given, `${kind} a 'ref' to`));
  }
  const isIterator = given.type.kind === 'iterator';
  // lib/ returns views of arrays and lazy expressions as they are.
  const isKept =
    context.inLibrary && given.access === 'value' && (given.type.kind === 'aggregate' || isIterator) && !declaredResult;
  if (isKept || (isIterator && instance.name === 'these' && kind === 'return')) return given;
  const isMoved =
    kind === 'return' &&
    isOwnLocal(context, given) &&
    !isPlainData(context, given.type) &&
    stored(context, given, true).kind !== 'call';
  const value = isMoved ? move(given.variable) : given;
  const declared = declaredResult?.(context);
  if (declared?.runtime && isLibraryRecord(value.type, '_array') && value.type === declared.type)
    return stored(context, value);
  return declared ? initialValue(context, declared, value) : stored(context, value);
}

export function resolveResult(context: Context, { kind, value: written }: tree.Return | tree.Yield): typed.Statement {
  checkPlace(context, kind);
  const { routine } = context;
  const { instance, node, initialization } = routine;
  const location = context.userLocation;
  if (written && kind === 'return' && (instance.isIterator || initialization)) {
    throw context.error(`${initialization ? 'an initializer' : 'an iterator'} cannot return a value`);
  }
  if (!written && kind === 'return') {
    const before =
      initialization && !initialization.progress.isComplete ? completeInitialization(context, initialization) : [];
    const statement: typed.Result = { kind };
    if (!instance.isIterator) routine.results.push({ statement, context });
    return { kind: 'block', body: [...before, statement] };
  }
  const operand = written ? resolveExpression(context, written) : none;
  if (node?.returnIntent === 'param' || node?.returnIntent === 'type') {
    if (kind === 'yield') throw context.unsupported(`an iterator that yields a ${node.returnIntent}`);
    return constantResult(context, node.returnIntent, operand);
  }
  if (operand.kind === 'type')
    throw context.error(`cannot ${kind} a type, unless the procedure has the 'type' return intent`);
  if (operand.type.kind === 'void' && kind === 'return') {
    return {
      kind: 'block',
      body: [
        { kind: 'evaluate', expression: operand, location },
        resolveResult(context, { ...context.node, kind, value: undefined }),
      ],
    };
  }
  const value = resultValue(context, kind, asValue(context, operand));
  const statement = { kind, value, location };
  routine.results.push({ statement, context });
  instance.result ??= { type: value.type, access: declaredAccess(node) ?? value.access };
  return statement;
}

function declaredAccess(node: tree.Procedure | undefined): typed.Access | undefined {
  if (node && hasPragma(node, 'keeps access')) return undefined;
  return node?.returnIntent === 'ref' ? 'ref' : node?.returnIntent === 'const ref' ? 'constRef' : 'value';
}

/** Settles the procedure's result type, and converts every result to it. */
export function finishResults(context: Context): void {
  const { instance, node, results, declaredResult } = context.routine;
  if (node?.returnIntent === 'param' || node?.returnIntent === 'type') {
    instance.result ??= { type: voidType, access: 'value' };
    return;
  }
  const values = results.flatMap(({ statement }) => statement.value ?? []);
  const declared =
    declaredResult && instance.result && !isGeneric(declaredResult(context).type) ? instance.result.type : undefined;
  const bare = results.find(({ statement }) => !statement.value);
  if (bare && (values.length > 0 || (declared && declared !== voidType)))
    throw bare.context.error(`'${instance.name}' must return a value here too`);
  if (values.length === 0) {
    instance.result ??= { type: instance.isIterator ? none.type : voidType, access: 'value' };
    return;
  }
  const accesses = new Set(values.map(({ access }) => access));
  const access =
    declaredAccess(node) ?? (accesses.size === 1 ? values[0].access : accesses.has('value') ? 'value' : 'constRef');
  const isUniform = values.every((value) => value.type === values[0].type);
  const type =
    isUniform && (!declared || access !== 'value') ? values[0].type : (declared ?? commonType(context, values));
  if (!type || (access !== 'value' && !isUniform)) {
    const names = [...new Set(values.map((value) => `'${typeName(value.type)}'`))];
    throw context.error(`'${instance.name}' gives results of different types: ${names.join(', ')}`);
  }
  for (const { statement, context: at } of results) {
    const { value } = statement;
    if (value && access === 'value' && (value.type !== type || value.access !== 'value'))
      statement.value = initialValue(at, typeValue(type), value);
  }
  instance.result = { type, access };
}
