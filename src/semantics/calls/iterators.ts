/** The value of a call to an iterator, and the way from it to the iterator's parallel overloads. */
import { componentsOf, hold, sequence } from '../build.js';
import type { Context } from '../context.js';
import type * as typed from '../typed.js';
import { asValue } from '../types/conversions.js';
import { typeName } from '../types/names.js';
import type { IteratorType, Type } from '../types/types.js';
import { tryCall, tryMethod, visibleProcedures, type Actual } from './calls.js';
import { siteFromSignature } from './instances.js';
import { findMethods } from './methods.js';

export function iteratorType(context: Context, instance: typed.Instance, isVirtual: boolean): Type {
  if (isVirtual)
    return (instance.virtualIteratorType ??= {
      kind: 'iterator',
      id: context.program.types.newId(),
      instance,
      isVirtual,
    });
  return (instance.iteratorType ??= { kind: 'iterator', id: context.program.types.newId(), instance });
}

/** `call.these(tag = …)`: the overload of the iterator that takes the same actuals and these as well. */
export function callIteratorAgain(
  context: Context,
  call: typed.Expression,
  { instance }: IteratorType,
  more: readonly Actual[],
) {
  const { procedure } = instance;
  if (more.length === 0 || !procedure) return call;
  const statements: typed.Statement[] = [];
  const base = hold(context, call, statements);
  const formal = (index: number): typed.Expression => {
    const { type, isConst } = instance.formals[index];
    return { kind: 'field', type, access: isConst ? 'constRef' : 'ref', base, index };
  };
  const site = siteFromSignature(context, instance, formal, componentsOf);
  const home = context.with({ scope: procedure.scope });
  const overloads = site.receiver
    ? [findMethods(context, site.receiver.type, site.name)]
    : [...visibleProcedures(home, site.name), ...visibleProcedures(context, site.name)];
  const result = tryCall(context, { ...site, bare: false, actuals: [...site.actuals, ...more] }, overloads);
  return result && sequence(statements, asValue(context, result));
}

export interface Iteration {
  readonly call: typed.Expression;
  readonly instance: typed.Instance;
}

/** The iterator that `iterand.these(actuals)` names, if there is one. */
export function tryIterator(
  context: Context,
  iterand: typed.Operand,
  actuals: readonly Actual[],
): Iteration | undefined {
  const call = tryMethod(context, iterand, 'these', actuals);
  if (!call || call.kind === 'type') return undefined;
  return call.type.kind === 'iterator' ? { call, instance: call.type.instance } : tryIterator(context, call, []);
}

export function serialIterator(context: Context, iterand: typed.Operand): Iteration {
  const iteration = tryIterator(context, iterand, []);
  const what = `${iterand.kind === 'type' ? 'the type' : 'a value of type'} '${typeName(iterand.type)}'`;
  if (!iteration) throw context.error(`cannot iterate over ${what}`);
  return iteration;
}
