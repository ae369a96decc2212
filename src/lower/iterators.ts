/** A loop over an iterator is the iterator's own body, with the loop's body in place of each `yield`. */
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import type { Type } from '../semantics/types/types.js';
import { iteratorOf, ownershipFlag, resumeCoroutine, startCoroutine, yieldedAddress } from './coroutines.js';
import { evaluateInto, placeOf } from './expressions.js';
import type { Consumer, Frame, Target } from './frame.js';
import { copyBytes } from './memory.js';
import { recurseInParallel } from './parallel-recursion.js';
import { lowerBlock, lowerStatements, withLabel } from './statements.js';
import { beginTask } from './tasks.js';
import { adopt } from './variables.js';

type Iterate = typed.Statement & { kind: 'iterate' };

/** Gives the iterator's formals and outer variables the actuals that lie at the address. */
export function bindActuals(frame: Frame, type: Type, instance: typed.Instance, actuals: ir.Value): void {
  const { builder, unit } = frame;
  const { parts } = unit.layouts.of(type);
  [...instance.formals, ...unit.layouts.outerVariables(instance)].forEach((variable, at) => {
    const source = builder.offset(actuals, parts[at].offset);
    const address = parts[at].isReference ? builder.load('ptr', source) : frame.slot(variable.type, variable.name);
    if (!parts[at].isReference) copyBytes(frame, variable.type, address, source);
    frame.bind(variable, { address });
  });
}

/** What a loop promises about its order, and what the loops that its yields lead to promise. */
export function orderOf(
  { around: { consumer } }: Frame,
  order: typed.LoopOrder,
): Pick<Consumer, 'independent' | 'reduces'> {
  const outer = order.yields ? consumer : undefined;
  return {
    independent: order.independent && (outer?.independent ?? true),
    reduces: order.reduces || (outer?.reduces ?? false),
  };
}

function runBody(frame: Frame, loop: Iterate, end: Target): void {
  const { builder } = frame;
  builder.block([], (iteration) => {
    const next = frame.target(() => builder.exit(iteration));
    lowerBlock(withLabel(frame, loop.label, { break: end, continue: next }), loop.body);
  });
}

/** The iterator keeps what it yields, unless the body moves it out. */
function runAsCoroutine(frame: Frame, loop: Iterate, actuals: ir.Value, end: Target): void {
  const { builder } = frame;
  const { type } = loop.iterator;
  const cell = startCoroutine(frame, type, actuals);
  frame.onExit(() => resumeCoroutine(frame.with({ handler: undefined }), type, cell, builder.constant('i32', 0)));
  builder.loop([], [], () => {
    builder.if(
      resumeCoroutine(frame, type, cell, builder.constant('i32', 1)),
      [],
      () => undefined,
      () => frame.goTo(end),
    );
    frame.scoped(() => {
      frame.bind(loop.index, { address: yieldedAddress(frame, cell), flag: ownershipFlag(frame, cell) });
      runBody(frame, loop, end);
    });
  });
}

export function lowerIterate(frame: Frame, loop: Iterate): void {
  const { builder } = frame;
  const { iterator, index, tasks } = loop;
  const instance = iteratorOf(iterator.type);
  const actuals = placeOf(frame, iterator);
  if (instance.yieldsInTasks && frame.around.iterators.includes(instance))
    return recurseInParallel(frame, loop, actuals);
  const { position } = builder;
  const enterTask = () => {
    if (tasks) beginTask(frame, tasks);
    else if (loop.order.yields) frame.around.consumer?.enterTask();
  };
  builder.block([], (whole) => {
    const end = frame.target(() => builder.exit(whole));
    const receive = (inside: Frame, value: typed.Expression) => {
      const address = index.isAlias ? placeOf(inside, value) : inside.slot(index.type);
      if (!index.isAlias) evaluateInto(inside, value, address);
      frame.at(position, () => {
        adopt(frame, index, address);
        runBody(frame, loop, end);
      });
    };
    frame.scoped(() => {
      const isCoroutine =
        frame.around.iterators.includes(instance) || (iterator.type.kind === 'iterator' && iterator.type.isVirtual);
      if (tasks && (instance.yieldsOutsideTasks || isCoroutine)) enterTask();
      if (isCoroutine) return runAsCoroutine(frame, loop, actuals, end);
      const consumer = { receive, enterTask, ...orderOf(frame, loop.order) };
      const inner = frame.with({
        variables: new Map(),
        labels: new Map(),
        exit: end,
        result: undefined,
        consumer,
        iterators: [...frame.around.iterators, instance],
        caller: position,
        routine: instance.name,
      });
      frame.unit.sites?.enter(instance);
      bindActuals(inner, iterator.type, instance, actuals);
      lowerStatements(instance.throws ? inner : inner.with({ handler: undefined }), instance.body);
    });
  });
}
