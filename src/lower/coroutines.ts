/**
 * An iterator that cannot be inlined, because it follows in a zip or is recursive, runs as a coroutine.
 * It shares a cell with its loop: the frame, an error, whether to go on, the item's address, whether the
 * coroutine still owns that item, and the actuals.
 */
import { WIDE_POINTER_BYTES } from '../abi/layout.js';
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import type { Type } from '../semantics/types/types.js';
import { dispatcher, heapFunctions } from './classes.js';
import { raiseIfAny } from './errors.js';
import { evaluateInto, placeOf } from './expressions.js';
import { Frame } from './frame.js';
import { bindActuals } from './iterators.js';
import { copyBytes, own } from './memory.js';
import { lowerStatements } from './statements.js';
import type { Unit } from './unit.js';

const [FRAME, ERROR, GOES_ON, ITEM, OWNS_ITEM, ACTUALS] = [0, 1, 2, 3, 4, 5].map((word) => word * WIDE_POINTER_BYTES);

export function iteratorOf(type: Type): typed.Instance {
  if (type.kind !== 'iterator') throw new Error(`a ${type.kind} is not an iterator`);
  return type.instance;
}

/** An override has the same formals as the iterator that it overrides, so the actuals lie alike. */
function coroutineOf(unit: Unit, type: Type, instance = iteratorOf(type)): ir.Func {
  const { name, location } = instance;
  const position = location && { file: location.file, line: location.line };
  const shape = () => ({ name, parameters: ['ptr' as const], results: [], position, coroutine: true });
  return unit.function(`coroutine ${instance.id}`, shape, (func) => {
    const start = Frame.of(unit, func).with({ routine: name });
    const { builder } = start;
    const [cell] = func.body.parameters;
    const exit = start.target(() => builder.return());
    const stopIfTold = (at: Frame) =>
      builder.if(
        builder.load('i32', builder.offset(cell, GOES_ON)),
        [],
        () => undefined,
        () => at.goTo(exit),
      );
    const receive = (at: Frame, value: typed.Expression) => {
      if (!at.isInTaskOf(exit))
        throw at.unsupported(`the iterator '${name}', which yields from a task or an 'on', in a zip or in a recursion`);
      const item = value.access === 'value' ? at.slot(value.type) : placeOf(at, value);
      if (value.access === 'value') {
        evaluateInto(at, value, item);
        builder.store('u8', ownershipFlag(at, cell), builder.constant('i32', 1));
        own(at, value.type, item, ownershipFlag(at, cell));
      }
      builder.store('ptr', builder.offset(cell, ITEM), item);
      builder.suspend();
      stopIfTold(at);
    };
    const handler = start.target(([error]) => {
      builder.store('ptr', builder.offset(cell, ERROR), error);
      builder.return();
    });
    const consumer = { receive, enterTask: () => undefined, independent: false, reduces: false };
    const frame = start.with({ exit, handler: instance.throws ? handler : undefined, consumer, iterators: [instance] });
    stopIfTold(frame);
    bindActuals(frame, type, instance, builder.offset(cell, ACTUALS));
    frame.unit.sites?.enter(instance);
    lowerStatements(frame, instance.body);
    frame.goTo(exit);
  });
}

function run(
  { builder, unit }: Frame,
  kind: 'start' | 'resume',
  type: Type,
  cell: ir.Value,
  operands: ir.Value[],
): ir.Value {
  if (type.kind !== 'iterator' || !type.isVirtual) return builder.coroutine(kind, coroutineOf(unit, type), operands);
  const { instance } = type;
  const base = instance.formals[0].type;
  const parameters = ['ptr' as const, ...operands.map((operand) => operand.type)];
  const signature = {
    name: `${kind}.${instance.name}`,
    parameters,
    results: [kind === 'start' ? ('ptr' as const) : ('i32' as const)],
  };
  const func = dispatcher(
    unit,
    `${kind} ${type.id}`,
    signature,
    base.kind === 'class' ? base.object : undefined,
    (object) => {
      const override = unit.services.override(instance, object);
      if (unit.layouts.outerVariables(override).length > 0)
        throw unit.services.unsupported('an overriding iterator that uses outer variables', override.location);
      const callee = coroutineOf(unit, type, override);
      return { key: callee, build: ([, ...rest], inner) => [inner.coroutine(kind, callee, rest)] };
    },
  );
  return builder.call(func, [builder.load('ptr', builder.offset(cell, ACTUALS)), ...operands])[0];
}

export function startCoroutine(frame: Frame, type: Type, actuals: ir.Value): ir.Value {
  const { builder, unit } = frame;
  unit.needsHeap = true;
  const [cell] = builder.call(heapFunctions(unit).allocate, [
    builder.constant('i64', ACTUALS + unit.layouts.of(type).size),
  ]);
  copyBytes(frame, type, builder.offset(cell, ACTUALS), actuals);
  builder.store('ptr', builder.offset(cell, ERROR), builder.constant('ptr', 0));
  builder.store('ptr', builder.offset(cell, FRAME), run(frame, 'start', type, cell, [cell]));
  return cell;
}

/** Runs to the next item, and says whether there is one. Told not to go on, it ends, and the cell is released. */
export function resumeCoroutine(frame: Frame, type: Type, cell: ir.Value, goesOn: ir.Value): ir.Value {
  const { builder, unit } = frame;
  builder.store('i32', builder.offset(cell, GOES_ON), goesOn);
  const hasItem = atHome(frame, cell, () => {
    const result = run(frame, 'resume', type, cell, [builder.load('ptr', builder.offset(cell, FRAME)), goesOn]);
    builder.if(builder.compute('eqz', [goesOn]), [], () =>
      [builder.load('ptr', builder.offset(cell, FRAME)), cell].forEach((block) =>
        builder.call(heapFunctions(unit).release, [block]),
      ),
    );
    return result;
  });
  if (iteratorOf(type).throws)
    builder.if(goesOn, [], () => raiseIfAny(frame, builder.load('ptr', builder.offset(cell, ERROR))));
  return hasItem;
}

/** A coroutine runs on the locale that started it, wherever the loop's leader has gone since. */
function atHome({ builder, unit }: Frame, cell: ir.Value, compute: () => ir.Value): ir.Value {
  if (!unit.services.isDistributed) return compute();
  const result = builder.slot(4, 4);
  builder.on(builder.host('hostLocaleOf', [cell])[0], () => builder.store('i32', result, compute()));
  return builder.load('i32', result);
}

export function yieldedAddress({ builder }: Frame, cell: ir.Value): ir.Value {
  return builder.load('ptr', builder.offset(cell, ITEM));
}

/** A loop that moves the item out clears this. */
export function ownershipFlag({ builder }: Frame, cell: ir.Value): ir.Value {
  return builder.offset(cell, OWNS_ITEM);
}
