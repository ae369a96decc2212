/**
 * Procedures and their calls. The parameters are: the address for a result that is no scalar; each formal, as a scalar
 * or an address; and the address of each outer variable. A procedure that throws has the error, or nil, as a last result.
 */
import { hostImports, isHostImport } from '../abi/imports.js';
import type * as ir from '../ir/nodes.js';
import { storageRoles } from '../ir/properties.js';
import { hasPragma } from '../semantics/scopes/declarations.js';
import type * as typed from '../semantics/typed.js';
import { voidType } from '../semantics/types/types.js';
import { methodDispatcher, newObject } from './classes.js';
import { checkNotNil, halt, raiseIfAny } from './errors.js';
import { evaluateInto, outerAddresses, placeOf, scalarOf, storeParts } from './expressions.js';
import { Frame } from './frame.js';
import { memoryOf, registerOf, scalarMemory } from './layout.js';
import { Unclaimed } from './memory.js';
import { lowerStatements } from './statements.js';
import type { Unit } from './unit.js';
import { adopt } from './variables.js';

type Formal = Pick<typed.Variable, 'type' | 'isAlias'>;
type Callable = typed.Instance | (Pick<typed.Instance, 'result' | 'throws'> & { readonly formals: readonly Formal[] });

function isInRegister({ type, isAlias }: Formal): boolean {
  return !isAlias && scalarMemory(type) !== undefined;
}

function resultOf({ result }: Callable) {
  return result ?? { type: voidType, access: 'value' };
}

function returnsInMemory(unit: Unit, instance: Callable): boolean {
  const { type, access } = resultOf(instance);
  return access === 'value' && !scalarMemory(type) && unit.layouts.of(type).size > 0;
}

export function signatureOf(unit: Unit, instance: Callable) {
  const { type, access } = resultOf(instance);
  const parameters: ir.ScalarType[] = [
    ...(returnsInMemory(unit, instance) ? ['ptr' as const] : []),
    ...instance.formals.map((formal) => (isInRegister(formal) ? registerOf(formal.type) : 'ptr')),
    ...('id' in instance ? unit.layouts.outerVariables(instance) : []).map(() => 'ptr' as const),
  ];
  const value: ir.ScalarType[] = access !== 'value' ? ['ptr'] : scalarMemory(type) ? [registerOf(type)] : [];
  return {
    parameters,
    value,
    results: instance.throws ? [...value, 'ptr' as const] : value,
    firstFormal: Number(returnsInMemory(unit, instance)),
  };
}

function hasPragmaOn({ procedure }: typed.Instance, pragma: string): boolean {
  return procedure !== undefined && hasPragma(procedure.node, pragma);
}

export function functionOf(unit: Unit, instance: typed.Instance): ir.Func {
  const shape = () => {
    const { name, location, procedure } = instance;
    const inline = ['never inline', 'local', 'moves storage'].some((pragma) => hasPragmaOn(instance, pragma))
      ? 'never'
      : instance.inline
        ? 'always'
        : 'auto';
    const owner = procedure?.aggregate ? `${procedure.aggregate.name}.` : '';
    const position = location && { file: location.file, line: location.line };
    const { parameters, results } = signatureOf(unit, instance);
    return {
      name: owner + (/^\w/.test(name) ? name : 'operator'),
      parameters,
      results,
      position,
      inline,
      isLocal: hasPragmaOn(instance, 'local'),
      isLookup: hasPragmaOn(instance, 'lookup'),
      isPrefetcher: hasPragmaOn(instance, 'prefetcher'),
      storageRole: storageRoles.find((role) => hasPragmaOn(instance, `${role} storage`)),
      isDeferrable: hasPragmaOn(instance, 'deferrable'),
      marksLocal: hasPragmaOn(instance, 'marks local'),
    } as const;
  };
  return unit.function(`procedure ${instance.id}`, shape, (func) => lowerProcedure(unit, instance, func));
}

function lowerProcedure(unit: Unit, instance: typed.Instance, func: ir.Func): void {
  const start = Frame.of(unit, func);
  const { builder } = start;
  const { value, firstFormal } = signatureOf(unit, instance);
  const parameters = func.body.parameters.slice(firstFormal);
  const frame = start.with({
    routine: instance.procedure?.name,
    exit: start.target((values) => builder.return(instance.throws ? [...values, builder.constant('ptr', 0)] : values)),
    handler: instance.throws
      ? start.target((error) => builder.return([...value.map((type) => builder.constant(type, 0)), ...error]))
      : undefined,
    result: { access: resultOf(instance).access, address: firstFormal > 0 ? func.body.parameters[0] : undefined },
  });
  instance.formals.forEach((formal, at) => {
    const address = isInRegister(formal) ? frame.slot(formal.type, formal.name) : parameters[at];
    if (isInRegister(formal)) builder.store(memoryOf(formal.type), address, parameters[at]);
    adopt(frame, formal, address);
  });
  unit.layouts
    .outerVariables(instance)
    .forEach((variable, at) => frame.bind(variable, { address: parameters[instance.formals.length + at] }));
  unit.sites?.enter(instance);
  lowerStatements(frame, instance.body);
  if (value.length > 0 || firstFormal > 0)
    halt(frame, `control reaches the end of '${instance.name}', which must return a value`);
  else frame.goTo(frame.around.exit);
}

export function lowerReturn(frame: Frame, value: typed.Expression | undefined): void {
  const { result, exit } = frame.around;
  const values = frame.scoped(() => {
    if (!value || !result) return [];
    if (result.access !== 'value') return [placeOf(frame, value)];
    if (scalarMemory(value.type)) return [scalarOf(frame, value)];
    evaluateInto(frame, value, result.address ?? frame.slot(value.type));
    return [];
  });
  frame.goTo(exit, values);
}

/** Calls with operands that are already lowered, and passes an error on. */
export function invoke(
  frame: Frame,
  instance: typed.Instance,
  operands: ir.Value[],
  more: { target?: ir.Value; outer?: ir.Value[]; callee?: ir.Func } = {},
): ir.Value | undefined {
  const { builder, unit } = frame;
  const { name, procedure } = instance;
  if (procedure?.scope.module.isLibrary && !procedure.node.body && isHostImport(name)) {
    const [result] = builder.host(name, operands);
    unit.needsHeap ||= 'waits' in hostImports[name];
    if (hostImports[name].effect === 'ends') builder.unreachable();
    return result;
  }
  const first = returnsInMemory(unit, instance) ? [more.target ?? frame.slot(resultOf(instance).type)] : [];
  const results = [
    ...builder.call(more.callee ?? functionOf(unit, instance), [
      ...first,
      ...operands,
      ...(more.outer ?? outerAddresses(frame, instance)),
    ]),
  ];
  const error = instance.throws ? results.pop() : undefined;
  if (error) raiseIfAny(frame, error);
  if (hasPragmaOn(instance, 'never returns')) builder.unreachable();
  return results[0];
}

export function pass(frame: Frame, formals: readonly Formal[], actuals: readonly typed.Expression[]): ir.Value[] {
  const made = new Unclaimed(frame);
  const operands = actuals.map((actual, at) => {
    if (formals[at].isAlias) return placeOf(frame, actual);
    const memory = scalarMemory(actual.type);
    const isLast = at === actuals.length - 1;
    if (memory && (isLast || !made.guards(actual.type))) return scalarOf(frame, actual);
    const slot = frame.slot(actual.type);
    evaluateInto(frame, actual, slot);
    if (!isLast) made.add(actual.type, slot);
    return memory ? frame.builder.load(memory, slot) : slot;
  });
  made.handOver();
  return operands;
}

function closureAddresses(frame: Frame, closure: typed.Expression, instance: typed.Instance): ir.Value[] {
  const { builder, unit } = frame;
  const held = closure.type.kind === 'closure' ? unit.layouts.outerVariables(closure.type.closure.first) : [];
  const [address, { parts }] = [placeOf(frame, closure), unit.layouts.of(closure.type)];
  return unit.layouts.outerVariables(instance).map((variable) => {
    if (!held.includes(variable))
      throw frame.unsupported(`a loop expression that uses '${variable.name}' only when it runs in parallel`);
    return builder.load('ptr', builder.offset(address, parts[held.indexOf(variable)].offset));
  });
}

export function lowerCall(frame: Frame, call: typed.Call, target: ir.Value | undefined): ir.Value | undefined {
  const { instance, actuals, closure } = call;
  if (instance.isIterator)
    return void (target && storeParts(frame, call.type, actuals, outerAddresses(frame, instance), target));
  const operands = pass(frame, instance.formals, actuals);
  const isOnObject = call.virtual && !instance.formals[0].isAlias;
  if (
    isOnObject &&
    instance.location &&
    instance.formals[0].type.kind === 'class' &&
    !instance.formals[0].type.nilable
  ) {
    checkNotNil(frame, operands[0], 'attempt to dereference nil');
  }
  const receiver = isOnObject && frame.unit.services.mayBeOverridden(instance) ? 0 : instance.dynamicFormal;
  const callee = receiver === undefined ? undefined : methodDispatcher(frame.unit, instance, receiver);
  return invoke(frame, instance, operands, {
    target,
    callee,
    outer: closure && closureAddresses(frame, closure, instance),
  });
}

export function lowerConstruction(
  frame: Frame,
  { type, instance, actuals, postinits }: typed.Construct,
  target: ir.Value | undefined,
): ir.Value | undefined {
  const operands = pass(frame, instance.formals.slice(1), actuals);
  const object = type.kind === 'class' && type.object ? newObject(frame, type.object) : undefined;
  const self = object ?? target ?? frame.slot(type);
  invoke(frame, instance, [self, ...operands]);
  for (const postinit of postinits) invoke(frame, postinit, [self]);
  return object;
}
