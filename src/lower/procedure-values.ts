/** Procedures as values. A call of one goes through a function that chooses by the procedure's number. */
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import { encodeText } from '../semantics/types/names.js';
import type { ProcedureType, Type } from '../semantics/types/types.js';
import { functionOf, pass, signatureOf } from './calls.js';
import { halt, raiseIfAny } from './errors.js';
import { peek } from './expressions.js';
import { Frame } from './frame.js';
import { storeText } from './memory.js';
import type { Unit } from './unit.js';

export function procedureNumber({ unit, builder }: Frame, type: Type, instance: typed.Instance): ir.Value {
  if (unit.layouts.outerVariables(instance).length > 0)
    throw unit.services.unsupported('a procedure that uses outer variables as a value', instance.location);
  functionOf(unit, instance);
  const at = unit.procedureValues.findIndex((one) => one.instance === instance);
  return builder.constant('i32', at + 1 || unit.procedureValues.push({ type, instance }));
}

/** A function whose first parameter is the number. It is built when every procedure that is a value is known. */
function chooser(
  unit: Unit,
  key: string,
  type: Type,
  signature: { parameters: readonly ir.Type[]; results: ir.Type[] },
  run: (frame: Frame, instance: typed.Instance, parameters: ir.Value[]) => ir.Value[],
): ir.Func {
  const finish = (func: ir.Func) => {
    const frame = Frame.of(unit, func);
    const { builder } = frame;
    const [number, ...parameters] = func.body.parameters;
    for (const [at, one] of unit.procedureValues.entries()) {
      if (one.type === type)
        builder.if(builder.compute('eq', [number, builder.constant('i32', at + 1)]), [], () =>
          builder.return(run(frame, one.instance, [...parameters])),
        );
    }
    halt(frame, 'attempt to use a procedure that is nil');
  };
  const shape = () => ({
    name: key,
    parameters: ['i32' as const, ...signature.parameters],
    results: signature.results,
  });
  return unit.function(`${key} ${type.id}`, shape, (func) => unit.lastWork.push(() => finish(func)));
}

export function lowerValueCall(
  frame: Frame,
  type: ProcedureType,
  [callee, ...actuals]: readonly typed.Expression[],
  target: ir.Value | undefined,
): ir.Value | undefined {
  const { unit, builder } = frame;
  const formals = type.formals.map((formal) => ({ type: formal.type, isAlias: formal.access !== 'value' }));
  const signature = signatureOf(unit, { formals, result: type.result, throws: type.throws });
  const func = chooser(unit, 'callValue', type, signature, (inner, instance, parameters) =>
    inner.builder.call(functionOf(unit, instance), parameters),
  );
  const first = signature.firstFormal > 0 ? [target ?? frame.slot(type.result.type)] : [];
  const results = [...builder.call(func, [peek(frame, callee), ...first, ...pass(frame, formals, actuals)])];
  const error = type.throws ? results.pop() : undefined;
  if (error) raiseIfAny(frame, error);
  return results[0];
}

export function storeProcedureName(frame: Frame, procedure: typed.Expression, text: Type, target: ir.Value): void {
  const func = chooser(
    frame.unit,
    'procedureName',
    procedure.type,
    { parameters: ['ptr'], results: [] },
    (inner, { name }, [address]) => {
      storeText(inner, { type: text, value: encodeText(`${name}()`) }, address);
      return [];
    },
  );
  frame.builder.call(func, [peek(frame, procedure), target]);
}
