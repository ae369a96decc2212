/** The loops that the passes on communication work on, and the order of what happens in one iteration. */
import type { Effects, Footprint, Summary } from '../../ir/analysis/effects.js';
import { isDeadEnd, isLoop } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached } from '../../ir/properties.js';
import { contains, regionsOf, walk } from '../../ir/walk.js';

export interface ParallelLoop {
  readonly func: ir.Func;
  readonly forall: ir.Forall;
  readonly loop: ir.For;
  /** Appends at the loop's place. */
  readonly builder: Builder;
}

/** Visits the outermost counted loops of each forall. The visitor gives whether it has put in the loop itself. */
export function rewriteParallelLoops(module: ir.Module, visit: (site: ParallelLoop) => boolean): void {
  const rewrite = (func: ir.Func, region: ir.Region, forall: ir.Forall | undefined) => {
    const builder = new Builder(region);
    for (const operation of region.operations.splice(0)) {
      const within =
        operation.kind === 'forall'
          ? operation
          : isDetached(operation) || operation.kind === 'for'
            ? undefined
            : forall;
      for (const inner of regionsOf(operation)) rewrite(func, inner, within);
      builder.position = operation.position;
      if (!(forall && operation.kind === 'for' && visit({ func, forall, loop: operation, builder })))
        region.operations.push(operation);
    }
  };
  for (const func of [...module.functions])
    if (contains(func.body, ({ kind }) => kind === 'forall')) rewrite(func, func.body, undefined);
}

/** Whether it ends only after its last iteration, or with the program, or else by a `break` if that is allowed. */
export function runsToItsEnd(loop: ir.For | ir.Loop, mayBreak = false): boolean {
  const inside = new Set<ir.Operation>(mayBreak ? [loop] : []);
  walk(loop.body, (operation) => inside.add(operation));
  return !contains(loop.body, (operation) => {
    if (operation.kind === 'next') return operation.target !== loop && !inside.has(operation.target);
    return operation.kind === 'exit' ? !inside.has(operation.target) : operation.kind === 'return';
  });
}

/** An operation of a loop, outside its dead ends. A detached one counts as a whole. */
export interface Step {
  readonly operation: ir.Operation;
  readonly order: number;
  /** The loops around it, outermost first. */
  readonly nest: readonly (ir.Loop | ir.For)[];
}

export function stepsOf(loop: ir.For): Step[] {
  const steps: Step[] = [];
  const visit = (region: ir.Region, nest: Step['nest']) => {
    if (isDeadEnd(region)) return;
    for (const operation of region.operations) {
      steps.push({ operation, order: steps.length, nest });
      if (!isDetached(operation))
        for (const inner of regionsOf(operation)) visit(inner, isLoop(operation) ? [...nest, operation] : nest);
    }
  };
  visit(loop.body, [loop]);
  return steps;
}

export const isSerial = (loop: ir.Loop | ir.For): boolean => loop.kind === 'loop' || !loop.independent;

/** Whether one can run before the other with an order that the program may count on, for the elements of arrays. */
export function mayPrecede(first: Step, second: Step): boolean {
  return first.order < second.order || first.nest.some((loop, depth) => loop === second.nest[depth] && isSerial(loop));
}

/** What a step does itself. That of a region's operations is theirs. */
export function ownEffects({ operation }: Step, effects: Effects): Summary | undefined {
  const acts = ['load', 'store', 'copy', 'fill', 'atomic', 'call', 'host'].includes(operation.kind);
  return acts || isDetached(operation) ? effects.of(operation) : undefined;
}

export const isOnlyElements = ({ origins, synchronizes }: Footprint): boolean =>
  !synchronizes && [...origins.keys()].every((origin) => origin === 'elements');
