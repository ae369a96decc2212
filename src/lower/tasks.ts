/** Counted loops, and the statements that start tasks. */
import { TASK_GROUP_BYTES } from '../abi/layout.js';
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import { evaluateInto, placeOf, scalarOf } from './expressions.js';
import type { Frame, Target } from './frame.js';
import { orderOf } from './iterators.js';
import { loadLeaves, storeLeaves } from './memory.js';
import { lowerBlock, lowerStatements, withLabel } from './statements.js';
import { adopt } from './variables.js';

type Kind<K> = typed.Statement & { kind: K };

/** A result and an error. */
const MOST_JUMP_VALUES = 2;

/** Declares a task's own variables, after those of the loops that its yields lead to. */
export function beginTask(frame: Frame, { setup, yields }: typed.TaskBody): void {
  if (yields) frame.around.consumer?.enterTask();
  lowerStatements(frame, setup);
}

function nest(
  frame: Frame,
  loop: Kind<'count'>,
  bounds: readonly { start?: ir.Value; count: ir.Value }[],
  level: number,
  end?: Target,
): void {
  const { builder } = frame;
  const { independent, reduces } = orderOf(frame, loop.order);
  const { start, count } = bounds[level];
  const iteration = (counted: ir.For) => {
    const leave = end ?? frame.target(() => builder.exit(counted));
    const next = frame.target(() => builder.next(counted));
    frame.scoped(() => {
      const [step] = counted.body.parameters;
      const address = frame.slot(loop.indices[level].type);
      builder.store('i64', address, start ? builder.compute('add', [start, step]) : step);
      frame.bind(loop.indices[level], { address });
      if (level + 1 < bounds.length) nest(frame, loop, bounds, level + 1, leave);
      else lowerBlock(withLabel(frame, loop.label, { break: leave, continue: next }), loop.body);
    });
  };
  builder.for(count, [], iteration, { independent, reorders: reduces });
}

export function lowerCount(frame: Frame, loop: Kind<'count'>): void {
  const extents = loop.extents.map((extent) => scalarOf(frame, extent));
  const { tasks } = loop;
  if (!tasks)
    return nest(
      frame,
      loop,
      extents.map((count) => ({ count })),
      0,
    );
  frame.builder.forall(extents, ({ body: { parameters } }) =>
    frame.inTask(() => {
      beginTask(frame, tasks);
      nest(
        frame,
        loop,
        extents.map((_, at) => ({ start: parameters[2 * at], count: parameters[2 * at + 1] })),
        0,
      );
    }),
  );
}

export function lowerGroup(frame: Frame, { group, body }: Kind<'group'>): void {
  const { builder } = frame;
  const address = builder.slot(TASK_GROUP_BYTES, 8);
  builder.bulk('fill', address, builder.constant('i32', 0), builder.constant('i64', TASK_GROUP_BYTES));
  frame.unit.needsHeap = true;
  const holder = frame.slot(group.type);
  builder.store('ptr', holder, address);
  frame.bind(group, { address: holder });
  frame.onExit(() => builder.join(address));
  lowerBlock(frame, body);
}

/** The task's copies travel in registers, because the starting task's slots may be used again at once. */
export function lowerTask(frame: Frame, { group, copies, tasks, body }: Kind<'task'>): void {
  const { builder, unit } = frame;
  unit.needsHeap = true;
  const carried = copies.map(({ variable, value }) => {
    if (variable.isAlias) return [placeOf(frame, value)];
    const slot = frame.slot(variable.type);
    evaluateInto(frame, value, slot);
    return loadLeaves(frame, unit.layouts.leaves(variable.type), slot);
  });
  builder.task(scalarOf(frame, group), () =>
    frame.inTask(() => {
      copies.forEach(({ variable }, at) => {
        const address = variable.isAlias ? carried[at][0] : frame.slot(variable.type, variable.name);
        if (!variable.isAlias) storeLeaves(frame, unit.layouts.leaves(variable.type), address, carried[at]);
        adopt(frame, variable, address);
      });
      beginTask(frame, tasks);
      lowerStatements(frame, body);
    }),
  );
}

/** A jump out of it leaves its number and its values in a slot, and goes on once the `on` has ended. */
export function lowerOn(frame: Frame, { locale, body }: Kind<'on'>): void {
  const { builder, unit } = frame;
  const number = scalarOf(frame, locale);
  unit.needsHeap = true;
  const note = builder.slot(8 * (1 + MOST_JUMP_VALUES), 8);
  const wordAt = (at: number) => builder.offset(note, 8 * at);
  builder.store('i64', note, builder.constant('i64', 0));
  const jumps: { target: Target; types: ir.Type[] }[] = [];
  const remember = (target: Target, values: ir.Value[]) => {
    builder.store('i64', note, builder.constant('i64', jumps.push({ target, types: values.map(({ type }) => type) })));
    values.forEach((value, at) => builder.store(value.type, wordAt(1 + at), value));
  };
  frame.visit(number, (on) =>
    frame.inTask(
      () => lowerStatements(frame, body),
      () => ({ end: frame.target(() => builder.exit(on)), remember }),
    ),
  );
  jumps.forEach(({ target, types }, at) => {
    const isTaken = builder.compute('eq', [builder.load('i64', note), builder.constant('i64', at + 1)]);
    builder.if(isTaken, [], () =>
      frame.goTo(
        target,
        types.map((type, word) => builder.load(type, wordAt(1 + word))),
      ),
    );
  });
}
