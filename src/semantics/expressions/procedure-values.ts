/** Procedures as values. A value is the procedure's number, and carries no variables. */
import { CompileError } from '../../syntax/diagnostic.js';
import type * as tree from '../../syntax/tree.js';
import { intrinsic, typeValue } from '../build.js';
import { resolveCall, type Actual } from '../calls/calls.js';
import { concreteIntent } from '../calls/intents.js';
import type { Context } from '../context.js';
import { newProcedure } from '../scopes/declarations.js';
import type { ProcedureSymbol } from '../scopes/scope.js';
import { noteThrow } from '../statements/errors.js';
import type * as typed from '../typed.js';
import { asValue, coerce } from '../types/conversions.js';
import { aType } from '../types/names.js';
import {
  isGeneric,
  isLibraryRecord,
  voidType,
  type ProcedureFormal,
  type ProcedureType,
  type Type,
} from '../types/types.js';
import { stored } from '../types/values.js';
import { resolveExpression, resolveType } from './expressions.js';
import { makeMutable } from './mutation.js';

/** An array of the default intent is constant, unless `mayModify`. */
function formalOf(context: Context, type: Type, intent?: tree.Intent, mayModify = false): ProcedureFormal {
  const concrete = concreteIntent(intent, type);
  if (concrete === 'param' || concrete === 'type' || isGeneric(type))
    throw context.error('a generic procedure cannot be a value');
  if (concrete === 'out' || concrete === 'inout')
    throw context.unsupported(`a procedure with an '${concrete}' formal as a value`);
  const isConstant =
    concrete === 'const ref' || (concrete === 'maybe ref' && !mayModify && isLibraryRecord(type, '_array'));
  return { type, access: concrete.endsWith('in') ? 'value' : isConstant ? 'constRef' : 'ref' };
}

function declaredFormals(context: Context, { formals = [] }: tree.Procedure, isType: boolean): ProcedureFormal[] {
  return formals.map((formal) => {
    // A formal of a procedure type may be written as its type alone.
    const bare: tree.Expression | undefined =
      isType && typeof formal.pattern === 'string'
        ? { ...formal, kind: 'identifier', name: formal.pattern }
        : undefined;
    const written = formal.type ?? formal.default ?? bare;
    if (!written || formal.variadic) throw context.error('a generic procedure cannot be a value');
    const { type } = resolveExpression(context, written);
    const isAnyManagement = type.kind === 'class' && !type.management;
    return formalOf(
      context,
      isAnyManagement ? context.program.types.class(type.object, 'borrowed', type.nilable) : type,
      formal.intent,
      !isType,
    );
  });
}

export function procedureValue(context: Context, found: readonly ProcedureSymbol[]): typed.Expression {
  const [procedure] = found;
  const { node, name } = procedure;
  if (found.length > 1) throw context.error(`'${name}' is overloaded, so it cannot be a value`);
  if (node.form === 'iter') throw context.unsupported(`the iterator '${name}' as a value`);
  if (node.returnIntent === 'type' || node.returnIntent === 'param')
    throw context.error(`'${name}' returns a ${node.returnIntent}, so it cannot be a value`);
  if (procedure.isBecomingValue) throw context.error(`the formals of '${name}' need '${name}' itself as a value`);
  let declared: ProcedureFormal[];
  try {
    procedure.isBecomingValue = true;
    declared = declaredFormals(context.with({ scope: procedure.scope }), node, false);
  } catch (error) {
    throw error instanceof CompileError && !error.location ? context.error(error.message) : error;
  } finally {
    procedure.isBecomingValue = false;
  }
  const actuals = declared.map(({ type, access }) => ({ operand: intrinsic(context, 'zero', type, [], { access }) }));
  const guarded = context.with({ enclosing: { kind: 'try', catchesAll: true, outer: undefined } });
  const call = resolveCall(guarded, { name, actuals }, [[procedure]]);
  if (call.kind !== 'call') throw context.unsupported(`the procedure '${name}' as a value`);
  const { instance } = call;
  const [captured] = instance.outerVariables;
  if (captured) throw context.error(`'${name}' uses the outer variable '${captured.name}', so it cannot be a value`);
  const formals = declared.map((formal, at): ProcedureFormal =>
    instance.formals[at]?.modified === false && isLibraryRecord(formal.type, '_array')
      ? { ...formal, access: 'constRef' }
      : formal,
  );
  const type = context.program.types.procedure(formals, { type: call.type, access: call.access }, instance.throws);
  return { ...intrinsic(context, 'procedure', type, []), instance };
}

export function resolveAnonymous(context: Context, node: tree.Procedure): typed.Operand {
  if (node.body) return procedureValue(context, [newProcedure(node, context.scope)]);
  const type = node.returnType ? resolveType(context, node.returnType).type : voidType;
  const access = node.returnIntent === 'ref' ? 'ref' : node.returnIntent === 'const ref' ? 'constRef' : 'value';
  return typeValue(
    context.program.types.procedure(declaredFormals(context, node, true), { type, access }, node.throws ?? false),
  );
}

/** `func(formals…, result)`, as a procedure type was written before 2.0. */
export function oldProcedureType(context: Context, types: readonly Type[]): typed.TypeValue {
  const formals = types.slice(0, -1).flatMap((type) => (type === voidType ? [] : [formalOf(context, type)]));
  return typeValue(
    context.program.types.procedure(formals, { type: types.at(-1) ?? voidType, access: 'value' }, false),
  );
}

export function callValue(
  context: Context,
  callee: typed.Expression,
  type: ProcedureType,
  actuals: readonly Actual[],
): typed.Expression {
  if (actuals.length !== type.formals.length)
    throw context.error(`${aType(type)} takes ${type.formals.length} actuals, not ${actuals.length}`);
  if (actuals.some(({ name }) => name)) throw context.unsupported('a named actual for a procedure that is a value');
  const passed = type.formals.map((formal, at) => {
    const value = coerce(context, asValue(context, actuals[at].operand), formal.type);
    const exact = value.type === formal.type ? value : stored(context, value);
    return formal.access === 'ref'
      ? makeMutable(context, exact, "pass to a 'ref' formal")
      : formal.access === 'value'
        ? stored(context, exact)
        : exact;
  });
  if (type.throws) noteThrow(context, 'call');
  return intrinsic(context, 'call value', type.result.type, [callee, ...passed], { access: type.result.access });
}

export function procedureMember(context: Context, type: ProcedureType, name: string): typed.Operand | undefined {
  if (name === 'retType') return typeValue(type.result.type);
  return name === 'argTypes' && type.formals.length > 0
    ? typeValue(context.program.types.tuple(type.formals.map((formal) => formal.type)))
    : undefined;
}
