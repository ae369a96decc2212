/**
 * Moves each invariant operation and load out of as many loops as it can leave, also from under a condition.
 *
 *   for i { for j { use element(A.origin, i, A.step, j) } }   =>   o = A.origin; s = A.step; for i { for j { … } }
 *
 * A load moves if the loop neither writes its place nor synchronizes, or if it is steady and reads something older than
 * the forall around it. One at a computed index stays under its conditions, since a wild index can lie beyond the
 * memory. A division that could trap moves only from the very start of a `for`, and divides by 1 if the loop will not run.
 * Nothing leaves a forall, a task, an on or a dead end.
 */
import { locate } from '../../ir/analysis/aliases.js';
import { Effects } from '../../ir/analysis/effects.js';
import { containsLoop, isDeadEnd, isLookupGuard, isLoop } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { canTrap, isDetached, isPure, isRegionOperation } from '../../ir/properties.js';
import { regionsOf } from '../../ir/walk.js';
import type { Pass, PassContext } from '../pass.js';
import { indexType } from './rewrite-loops.js';

export const hoist: Pass = {
  name: 'hoist',
  run(module, context) {
    const effects = new Effects(module);
    for (const { body } of module.functions) if (containsLoop(body)) new Hoister(effects, context).region(body, 0, 0);
  },
};

/** For a region that is not yet part of a function. */
export function hoistWithin(region: ir.Region, effects: Effects): void {
  new Hoister(effects, { remark: () => undefined }).region(region, 0, 0);
}

interface Level {
  readonly loop: ir.Loop | ir.For;
  /** The region that holds the loop. The loop is appended to it last. */
  readonly outside: ir.Region;
}

class Hoister {
  private readonly nest: Level[] = [];
  /** The number of loops around each value's definition, if there are any. */
  private readonly depths = new Map<ir.Value, number>();
  /** In a forall, the values that may name something made after it began. */
  private ofTask: Set<ir.Value> | undefined;

  constructor(
    private readonly effects: Effects,
    private readonly context: Pick<PassContext, 'remark'>,
  ) {}

  /** No operation moves to a depth below `floor`, and none below `tested` without passing a condition. */
  region(region: ir.Region, floor: number, tested: number): void {
    const input = region.operations;
    const depth = this.nest.length;
    const level = this.nest.at(-1);
    let startOf = level?.loop.kind === 'for' && level.loop.body === region ? level.loop : undefined;
    region.operations = [];
    this.define(region.parameters, depth);
    for (const parameter of region.parameters) this.ofTask?.add(parameter);
    for (const operation of input) {
      let target = depth > floor ? this.outermostPlace(operation, floor, tested) : depth;
      if (target < depth && canTrap(operation)) {
        target = startOf ? depth - 1 : depth;
        if (startOf) guardDivisor(operation, startOf, this.nest[target].outside);
      }
      if (target === depth && operation.kind !== 'load' && (!isPure(operation) || canTrap(operation)))
        startOf = undefined;
      if (!this.isOlderThanTask(operation)) for (const result of operation.results) this.ofTask?.add(result);
      if (operation.kind === 'load' && depth > floor) this.report(operation, target === floor);
      this.descend(operation, region, floor, tested);
      if (
        (operation.kind === 'call' && !operation.callee.isPrefetcher) ||
        (isRegionOperation(operation) && !isLookupGuard(operation))
      )
        tested = depth;
      this.define(operation.results, target);
      (target < depth ? this.nest[target].outside : region).operations.push(operation);
      if (target < depth && operation.kind === 'load') {
        this.context.remark(this.nest[target].loop.position, 'invariant loads moved out of the loop');
      }
    }
  }

  private descend(operation: ir.Operation, outside: ir.Region, floor: number, tested: number): void {
    if (isLoop(operation)) {
      // The summary must be taken while the loop's regions are whole.
      this.effects.of(operation);
      this.nest.push({ loop: operation, outside });
    }
    const { ofTask } = this;
    if (isDetached(operation)) this.ofTask = operation.kind === 'forall' ? new Set() : undefined;
    for (const inner of regionsOf(operation)) {
      const depth = this.nest.length;
      this.region(
        inner,
        isDetached(operation) || isDeadEnd(inner) ? depth : floor,
        operation.kind === 'if' ? depth : tested,
      );
    }
    this.ofTask = ofTask;
    if (isLoop(operation)) this.nest.pop();
  }

  private isOlderThanTask(operation: ir.Operation): boolean {
    const { ofTask } = this;
    const isFixed =
      operation.kind === 'load' ? !!operation.note?.isSteady : operation.kind !== 'slot' && isPure(operation);
    return !!ofTask && isFixed && !operation.operands.some((operand) => ofTask.has(operand));
  }

  private report(load: ir.Access, hasLeft: boolean): void {
    const { subject, ...rest } = load.note ?? {};
    if (!subject || !this.ofTask) return;
    const outcome = hasLeft
      ? 'made once for each task, before the loop'
      : 'left in the loop, since it may differ from one iteration to the next';
    this.context.remark(load.position, `read of ${subject}: ${outcome}`, 'communication');
    load.note = rest;
  }

  private define(values: readonly ir.Value[], depth: number): void {
    if (depth > 0) for (const value of values) this.depths.set(value, depth);
  }

  private outermostPlace(operation: ir.Operation, floor: number, tested: number): number {
    const depth = this.nest.length;
    if (operation.kind !== 'load' && !isPure(operation)) return depth;
    let place = floor;
    for (const operand of operation.operands) place = Math.max(place, this.depths.get(operand) ?? 0);
    if (operation.kind === 'load' && place < depth) {
      const location = locate(operation.operands[0], operation.memory);
      const kind = location.base.definition?.kind;
      if (kind === 'element' || kind === 'index' || kind === 'compute') place = Math.max(place, tested);
      if (this.isOlderThanTask(operation)) return place;
      while (place < depth && this.effects.of(this.nest[place].loop).writes.touches(location)) place++;
    }
    return place;
  }
}

function guardDivisor({ operands, position }: ir.Operation, loop: ir.For, outside: ir.Region): void {
  const builder = new Builder(outside, position);
  const runs = builder.compute('ne', [loop.operands[0], builder.constant(indexType(loop), 0)]);
  const { type } = operands[1];
  operands[1] = builder.compute('select', [
    runs,
    operands[1],
    builder.constant(type === 'i32' || type === 'ptr' ? type : 'i64', 1),
  ]);
}
