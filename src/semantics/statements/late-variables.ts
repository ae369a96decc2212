/** Variables and `out` formals that get their first values after their declarations. */
import type * as tree from '../../syntax/tree.js';
import { declare, newVariable, typeValue, use } from '../build.js';
import { resolvePattern } from '../calls/patterns.js';
import type { Context } from '../context.js';
import { someNode } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { aType } from '../types/names.js';
import { intType, isGeneric, isLibraryRecord, isNumeric, nothingType } from '../types/types.js';
import { defaultValue } from '../types/values.js';
import { initializingAssignments, outFormalFor, type OutUse } from './split-initialization.js';
import { declaredType, give, paramValue, settledType, startingValue, symbolOf, variableOf } from './variables.js';

/** Declares a variable whose first value comes from later assignments, if there are such and it makes a difference. */
export function splitDeclaration(
  context: Context,
  node: tree.Variables,
  name: string,
  written: tree.Expression | undefined,
  following: readonly tree.Statement[],
) {
  const symbol = symbolOf(context, name);
  const assignments = new Set(initializingAssignments(following, name));
  if (!symbol || assignments.size === 0) return undefined;
  const statements: typed.Statement[] = [];
  const given = written && declaredType(context, written);
  const isSimple = given && (isNumeric(given.type) || given.type.kind === 'bool' || given.type.kind === 'enum');
  if (node.storage === 'var' && isSimple) return undefined;
  const type = given && settledType(context, given, statements);
  const declaration: typed.Statement & { kind: 'declare'; variable: typed.Variable } = {
    kind: 'declare',
    variable: newVariable(context, name, intType),
  };
  const introduce = (value: Pick<typed.Expression, 'type' | 'access'>) => {
    const variable = (declaration.variable = variableOf(context, name, node.storage, value));
    variable.tracked = variable.isSplit = true;
    symbol.meaning = use(variable);
    return variable;
  };
  const isKnown = type && !isGeneric(type.type) && (node.storage === 'var' || node.storage === 'const');
  let variable = isKnown ? introduce({ type: type.type, access: 'value' }) : undefined;
  const initialize = (at: Context, operand: typed.Operand): typed.Statement[] => {
    if (node.storage === 'param' || node.storage === 'type') {
      if (node.storage === 'type' && operand.kind !== 'type') throw at.error(`the type alias '${name}' needs a type`);
      if (node.storage === 'type' && symbol.meaning && symbol.meaning.type !== operand.type)
        throw at.error(`'${name}' must be the same type in every branch`);
      if (symbol.meaning?.kind === 'type' && symbol.meaning.runtime)
        throw at.unsupported("a type alias that is given an array's or a domain's type in several branches");
      symbol.meaning = node.storage === 'param' ? paramValue(at, name, type, operand) : operand;
      return [];
    }
    const value = startingValue(at, name, node.storage, type, operand);
    variable ??= introduce(value);
    (context.scope.initialized ??= new Set()).add(variable);
    if (node.storage.endsWith('ref') && variable.isAlias === (value.access === 'value'))
      throw at.unsupported(`a reference that is given a variable in one branch and a new value in another`);
    if (variable.type !== value.type) {
      throw at.error(
        `'${name}' is initialized as ${aType(variable.type)} in one branch and ${aType(value.type)} in another`,
      );
    }
    return [{ kind: 'initialize', target: use(variable), value, keepsTemporaries: true, location: at.userLocation }];
  };
  symbol.pending = { assignments, initialize };
  return [...statements, declaration];
}

/** An `out` formal whose first mention is an assignment is initialized by that, and may take its type from it. */
export function splitOutFormal(
  context: Context,
  formal: tree.Formal,
  variable: typed.Variable,
  body: readonly tree.Statement[],
): void {
  const symbol = symbolOf(context, variable.name);
  const assignments = new Set(initializingAssignments(body, variable.name));
  const returnsEarly =
    someNode(body, ({ kind }) => kind === 'return') && ![...assignments].some((one) => one === body[0]);
  const isUntyped = !formal.default && (!formal.type || (formal.type.kind === 'loopExpression' && !formal.type.body));
  if (assignments.size === 0 && isUntyped && !context.inLibrary && !outFormalFor(context, body, variable.name))
    throw context.error(`the 'out' formal '${variable.name}' needs a type, or an assignment that gives it one`);
  if (!symbol || assignments.size === 0 || returnsEarly || isLibraryRecord(variable.type, '_array')) return;
  variable.isRaw = true;
  let isSettled = !!formal.type && !isGeneric(resolvePattern(context, formal.type));
  const initialize = (at: Context, operand: typed.Operand): typed.Statement[] => {
    const value = startingValue(at, variable.name, 'var', isSettled ? typeValue(variable.type) : undefined, operand);
    [variable.type, isSettled] = [value.type, true];
    symbol.meaning = use(variable);
    return [{ kind: 'initialize', target: use(variable), value, location: at.userLocation }];
  };
  symbol.pending = { assignments, initialize };
}

/** A variable whose first mention passes it to an `out` formal. In a branch, it gets a default value first. */
export function defineForOut(
  context: Context,
  storage: tree.Storage,
  name: string,
  written: tree.Expression | undefined,
  output: OutUse,
): typed.Statement[] {
  const given = written && declaredType(context, written);
  const type = given && !isGeneric(given.type) ? given : undefined;
  const value = output.isUnconditional && !type?.runtime ? undefined : defaultValue(context, type ?? output.type());
  const variable = variableOf(
    context,
    name,
    value ? 'var' : storage,
    value ?? { type: type?.type ?? nothingType, access: 'value' },
  );
  variable.isRaw = variable.tracked = !value;
  give(context, name, use(variable));
  return [declare(context, variable, value)];
}
