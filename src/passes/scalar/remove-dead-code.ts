/**
 * Removes what has no effect and is not needed by anything that has, down to single results and carried values.
 *
 *   s, t = for n (s = 0, t = 1) { next s + k, t * 2 }; return s   =>   s = for n (s = 0) { next s + k }; return s
 *
 * Keeps every call, and every `loop`, which might not end.
 */
import type * as ir from '../../ir/nodes.js';
import { isPure, isRegionOperation, properties } from '../../ir/properties.js';
import { regionsOf } from '../../ir/walk.js';

export function removeDeadCode(func: ir.Func): void {
  const liveness = new Liveness();
  liveness.scan(func.body, undefined);
  liveness.propagate();
  liveness.sweep(func.body);
}

interface Nest {
  readonly operation: ir.RegionOperation;
  readonly parent: Nest | undefined;
  /** The exits and nexts that target it, each with the nest that holds it. */
  readonly jumps: { readonly jump: ir.Exit | ir.Next; readonly from: Nest | undefined }[];
  live: boolean;
}

function isRemovable(operation: ir.Operation): boolean {
  const { kind } = operation;
  if (kind === 'compute' || kind === 'const') return true;
  const { effect } = properties[kind];
  return effect === 'none' || effect === 'local' || effect === 'reads' || (kind === 'host' && isPure(operation));
}

class Liveness {
  private readonly nests = new Map<ir.Operation, Nest>();
  private readonly live = new Set<ir.Value>();
  private readonly pendingValues: ir.Value[] = [];
  private readonly pendingNests: Nest[] = [];

  scan(region: ir.Region, nest: Nest | undefined): void {
    for (const operation of region.operations) {
      if (isRemovable(operation)) continue;
      if (isRegionOperation(operation)) {
        const inner: Nest = { operation, parent: nest, jumps: [], live: false };
        this.nests.set(operation, inner);
        if (operation.kind === 'loop' || operation.kind === 'on') this.needNest(inner);
        for (const body of regionsOf(operation)) this.scan(body, inner);
      } else if (operation.kind === 'exit' || operation.kind === 'next') {
        this.nests.get(operation.target)?.jumps.push({ jump: operation, from: nest });
      } else {
        this.needNest(nest);
        for (const operand of operation.operands) this.need(operand);
      }
    }
  }

  private need(value: ir.Value): void {
    const { live } = this;
    if (live.size < live.add(value).size) this.pendingValues.push(value);
  }

  private needNest(nest: Nest | undefined): void {
    if (!nest || nest.live) return;
    nest.live = true;
    this.pendingNests.push(nest);
  }

  propagate(): void {
    while (this.pendingValues.length > 0 || this.pendingNests.length > 0) {
      for (let value; (value = this.pendingValues.pop());) this.followValue(value);
      for (let nest; (nest = this.pendingNests.pop());) this.followNest(nest);
    }
  }

  private followNest({ operation, parent, jumps }: Nest): void {
    this.needNest(parent);
    for (const { from } of jumps) this.needNest(from);
    if (operation.kind === 'for') this.need(operation.operands[0]);
    else if (operation.kind !== 'loop') for (const operand of operation.operands) this.need(operand);
  }

  private followValue(value: ir.Value): void {
    const { definition } = value;
    if (!definition) return;
    const nest = isRegionOperation(definition) ? this.nests.get(definition) : undefined;
    if (!nest) {
      const { operands } = definition;
      for (let at = 0; at < operands.length; at++) this.need(operands[at]);
      return;
    }
    this.needNest(nest);
    const result = definition.results.indexOf(value);
    if (result >= 0) {
      for (const { jump } of nest.jumps) if (jump.kind === 'exit') this.need(jump.operands[result]);
      if (definition.kind === 'for') this.need(definition.body.parameters[result + 1]);
    } else if (definition.kind === 'loop' || definition.kind === 'for') {
      const parameter = definition.body.parameters.indexOf(value);
      const carried = definition.kind === 'for' ? parameter - 1 : parameter;
      if (carried < 0) return;
      this.need(definition.operands[parameter]);
      for (const { jump } of nest.jumps) if (jump.kind === 'next') this.need(jump.operands[carried]);
      if (definition.kind === 'for') this.need(definition.results[carried]);
    }
  }

  sweep(region: ir.Region): void {
    region.operations = region.operations.filter((operation) => {
      if (isRemovable(operation)) return this.live.has(operation.results[0]);
      const nest = isRegionOperation(operation) ? this.nests.get(operation) : undefined;
      if (!nest?.live) return !nest;
      this.narrow(nest);
      for (const inner of regionsOf(operation)) this.sweep(inner);
      return true;
    });
  }

  private narrow({ operation, jumps }: Nest): void {
    if (operation.kind === 'if' && operation.results.length === 0) return;
    const results = operation.results.map((result) => this.live.has(result));
    let carried = results;
    if (operation.kind === 'loop' || operation.kind === 'for') {
      const { body } = operation;
      const kept = body.parameters.map((value, at) => (at === 0 && operation.kind === 'for') || this.live.has(value));
      if (operation.kind === 'loop') carried = kept;
      body.parameters = body.parameters.filter((_, at) => kept[at]);
      operation.operands = operation.operands.filter((_, at) => kept[at]);
    }
    if (!results.includes(false) && !carried.includes(false)) return;
    operation.results = operation.results.filter((_, at) => results[at]);
    for (const { jump } of jumps) {
      const kept = jump.kind === 'exit' ? results : carried;
      jump.operands = jump.operands.filter((_, at) => kept[at]);
    }
  }
}
