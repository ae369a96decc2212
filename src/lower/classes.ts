/** Objects, and the functions that choose by an object's class. There is no table of methods, so every call is direct. */
import { Builder } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import { encodeText, typeName } from '../semantics/types/names.js';
import { addressType, intType, type AggregateType, type Type } from '../semantics/types/types.js';
import { functionOf, invoke, signatureOf } from './calls.js';
import { Frame } from './frame.js';
import { CLASS_NUMBER_OFFSET, OWNER_COUNT_OFFSET } from './layout.js';
import { deinitialize, storeText } from './memory.js';
import type { Dispatcher, Unit } from './unit.js';

export function heapFunctions(unit: Unit): { allocate: ir.Func; release: ir.Func } {
  const allocate = functionOf(unit, unit.services.library('chpl_allocate', [intType]));
  return { allocate, release: functionOf(unit, unit.services.library('chpl_releaseHere', [addressType])) };
}

export function setClass({ builder, unit }: Frame, pointer: ir.Value, object: AggregateType): void {
  builder.store(
    'i32',
    builder.field(pointer, CLASS_NUMBER_OFFSET, 'class'),
    builder.constant('i32', unit.classNumber(object)),
  );
}

export function newObject(frame: Frame, object: AggregateType): ir.Value {
  const { builder, unit } = frame;
  const [pointer] = builder.call(heapFunctions(unit).allocate, [builder.constant('i64', unit.layouts.of(object).size)]);
  setClass(frame, pointer, object);
  builder.store('i32', builder.field(pointer, OWNER_COUNT_OFFSET, 'owners'), builder.constant('i32', 0));
  return pointer;
}

type Signature = {
  readonly name: string;
  readonly parameters: readonly ir.Type[];
  readonly results: ir.Type[];
  readonly receiver?: number;
};

export function dispatcher(
  unit: Unit,
  key: string,
  signature: Signature,
  base: AggregateType | undefined,
  caseFor: Dispatcher['caseFor'],
): ir.Func {
  const receiver = signature.receiver ?? 0;
  return unit.function(
    key,
    () => signature,
    (func) => unit.dispatchers.push({ func, base, receiver, caseFor, cases: new Map() }),
  );
}

/** Asks each dispatcher for the cases of the classes that it has not met. This may bring new work. */
export function extendDispatchers(unit: Unit): void {
  for (const { base, caseFor, cases } of unit.dispatchers) {
    for (const object of unit.classes) {
      if (!cases.has(object) && (!base || unit.services.ancestry(object).includes(base)))
        cases.set(object, caseFor(object));
    }
  }
}

export function finishDispatcher(unit: Unit, { func, cases, receiver }: Dispatcher): void {
  const builder = new Builder(func.body);
  const { parameters } = func.body;
  const groups = new Map<unknown, AggregateType[]>();
  for (const [object, { key }] of cases) groups.set(key, [...(groups.get(key) ?? []), object]);
  // The largest group comes last, and needs no test.
  const ordered = [...groups.values()].sort((first, second) => first.length - second.length);
  for (const objects of ordered) {
    const run = () => builder.return(cases.get(objects[0])?.build(parameters, builder));
    if (objects === ordered.at(-1)) return run();
    const number = builder.load('i32', builder.field(parameters[receiver], CLASS_NUMBER_OFFSET, 'class'));
    const tests = objects.map((object) =>
      builder.compute('eq', [number, builder.constant('i32', unit.classNumber(object))]),
    );
    builder.if(
      tests.reduce((either, test) => builder.compute('or', [either, test])),
      [],
      run,
    );
  }
  builder.unreachable();
}

export function methodDispatcher(unit: Unit, method: typed.Instance, receiver: number): ir.Func {
  const { type } = method.formals[receiver];
  const own = signatureOf(unit, method);
  const signature = { name: `dispatch.${method.name}`, ...own, receiver: own.firstFormal + receiver };
  return dispatcher(
    unit,
    `dispatch ${method.id}`,
    signature,
    type.kind === 'class' ? type.object : undefined,
    (object) => {
      const override = unit.services.override(method, object);
      const callee = functionOf(unit, override);
      if (
        String(signatureOf(unit, override).parameters) !== String(signature.parameters) ||
        (override.throws && !method.throws)
      ) {
        throw unit.services.unsupported(
          `an override of '${method.name}' that differs in its intents, its outer variables or 'throws'`,
          override.location,
        );
      }
      const build = (parameters: ir.Value[], builder: Builder) => [
        ...builder.call(callee, [...parameters]),
        ...(method.throws && !override.throws ? [builder.constant('ptr', 0)] : []),
      ];
      return { key: callee, build };
    },
  );
}

export function isInstance({ builder, unit }: Frame, pointer: ir.Value, wanted: AggregateType): ir.Value {
  const signature: Signature = { name: `is.${wanted.symbol.name}`, parameters: ['ptr'], results: ['i32'] };
  const func = dispatcher(unit, `is ${wanted.id}`, signature, undefined, (object) => {
    const answer = Number(unit.services.ancestry(object).includes(wanted));
    return { key: answer, build: (_, inner) => [inner.constant('i32', answer)] };
  });
  return builder.call(func, [pointer])[0];
}

/** A case that calls a function of its own. */
function calling(unit: Unit, key: string, signature: Signature, build: (frame: Frame, parameters: ir.Value[]) => void) {
  const callee = unit.function(
    key,
    () => signature,
    (func) => {
      const frame = Frame.of(unit, func);
      build(frame, func.body.parameters);
      frame.builder.return();
    },
  );
  return { key: callee, build: (parameters: ir.Value[], builder: Builder) => builder.call(callee, [...parameters]) };
}

export function storeClassName({ builder, unit }: Frame, pointer: ir.Value, type: Type, target: ir.Value): void {
  const signature: Signature = { name: 'className', parameters: ['ptr', 'ptr'], results: [] };
  const func = dispatcher(unit, 'class name', signature, undefined, (object) =>
    calling(unit, `name ${object.id}`, signature, (frame, [, text]) =>
      storeText(frame, { type, value: encodeText(typeName(object)) }, text),
    ),
  );
  builder.call(func, [pointer, target]);
}

/** Each class in turn, from the object's own upward, runs its `deinit` and then ends its fields. */
export function destroy({ builder, unit }: Frame, base: AggregateType | undefined, pointer: ir.Value): void {
  const signature = (object?: AggregateType): Signature => ({
    name: `destroy.${object?.symbol.name}`,
    parameters: ['ptr'],
    results: [],
  });
  const { services, layouts } = unit;
  const func = dispatcher(unit, `destroy any ${base?.id}`, signature(base), base, (object) =>
    calling(unit, `destroy ${object.id}`, signature(object), (frame, [self]) => {
      const ancestry = services.ancestry(object);
      const { parts } = layouts.of(object);
      ancestry.forEach((one, level) => {
        const method = services.deinit(one);
        if (method && layouts.outerVariables(method).length > 0)
          throw services.unsupported(
            "a class's deinit that uses a variable of an enclosing procedure",
            method.location,
          );
        if (method) invoke(frame, method, [self]);
        const inherited = level + 1 < ancestry.length ? services.fields(ancestry[level + 1]).length : 0;
        for (let at = services.fields(one).length - 1; at >= inherited; at--) {
          deinitialize(
            frame,
            parts[at].type,
            frame.builder.field(self, parts[at].offset, layouts.fieldName(object, at)),
          );
        }
      });
      invoke(frame, services.library('chpl_release', [addressType]), [self]);
    }),
  );
  builder.call(func, [pointer]);
}
