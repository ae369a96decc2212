/** What the loop passes share. */
import { addressingOf } from '../../abi/layout.js';
import { AffineAnalysis } from '../../ir/analysis/affine.js';
import { isDeadEnd, isLoop } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner, eachFunction, hasRegions, regionsOf } from '../../ir/walk.js';

export type Analyze = (loop: ir.For, held?: ir.Value) => AffineAnalysis;

export interface LoopSite {
  readonly loop: ir.Loop | ir.For;
  /** It holds no other loop, except in dead ends. */
  readonly innermost: boolean;
  /** Appends at the loop's place. */
  readonly builder: Builder;
  readonly analyze: Analyze;
}

/**
 * Visits the loops that are not cold, inner ones first. What the visitor builds comes before the loop, unless it gives
 * `replaced`: then it has put in the loop itself, or something that has the loop's results.
 */
export function rewriteLoops(module: ir.Module, visit: (site: LoopSite) => 'replaced' | undefined): void {
  const analyze: Analyze = (loop, held) => new AffineAnalysis(loop, addressingOf(module).pointerBytes, held);
  /** Gives whether the region has a loop. */
  function rewrite(region: ir.Region): boolean {
    const input = region.operations;
    let found = false;
    region.operations = [];
    for (const operation of input) {
      if (!hasRegions(operation.kind)) {
        region.operations.push(operation);
        continue;
      }
      if (operation.kind === 'for' && operation.isCold) {
        found = true;
        region.operations.push(operation);
        continue;
      }
      let innermost = true;
      for (const inner of regionsOf(operation)) if (rewrite(inner) && !isDeadEnd(inner)) innermost = false;
      found ||= !innermost || isLoop(operation) || operation.kind === 'forall';
      const outcome =
        isLoop(operation) &&
        visit({ loop: operation, innermost, builder: new Builder(region, operation.position), analyze });
      if (outcome !== 'replaced') region.operations.push(operation);
    }
    return found;
  }
  eachFunction(module, (func) => rewrite(func.body));
}

/** Visits the operations of a region at any depth, except those in dead ends. */
export function walkLivePaths(region: ir.Region, visit: (operation: ir.Operation, region: ir.Region) => void): void {
  if (isDeadEnd(region)) return;
  for (const operation of region.operations) {
    visit(operation, region);
    for (const inner of regionsOf(operation)) walkLivePaths(inner, visit);
  }
}

export function isAccess(operation: ir.Operation): operation is ir.Access {
  return operation.kind === 'load' || operation.kind === 'store';
}

export function indexType(loop: ir.For): 'i32' | 'i64' {
  return loop.operands[0].type === 'i32' ? 'i32' : 'i64';
}

/** Gives a function that computes, with the builder, what an affine address is in the loop's first iteration. */
export function firstIteration(loop: ir.For, affine: AffineAnalysis, builder: Builder): (value: ir.Value) => ir.Value {
  const cloner = new Cloner();
  return function compute(value): ir.Value {
    const { definition } = value;
    if (!definition || affine.isInvariant(value) || cloner.values.has(value)) return cloner.value(value);
    if (definition === loop) cloner.values.set(value, builder.constant(indexType(loop), 0));
    else {
      definition.operands.forEach(compute);
      builder.append(cloner.operation(definition));
    }
    return cloner.value(value);
  };
}
