/** What the passes on whole nests share. */
import { isDeadEnd } from '../../ir/analysis/shape.js';
import { Builder, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { regionsOf } from '../../ir/walk.js';
import { takeOver } from '../expand/rewrite.js';

export interface NestSite {
  readonly func: ir.Func;
  readonly loop: ir.For;
  /** Appends at the loop's place. */
  readonly builder: Builder;
}

/**
 * Visits the counted loops that are not cold, outer ones first. A visitor that has put in the loop, or something with
 * its results, gives the regions in which to go on. Otherwise the visit goes on in the loop's body.
 */
export function rewriteNests(module: ir.Module, visit: (site: NestSite) => readonly ir.Region[] | undefined): void {
  function rewrite(func: ir.Func, region: ir.Region): void {
    if (!region.operations.some((operation) => regionsOf(operation).length > 0) || isDeadEnd(region)) return;
    for (const operation of region.operations.splice(0)) {
      const isCold = operation.kind === 'for' && operation.isCold;
      const rest =
        operation.kind === 'for' && !isCold
          ? visit({ func, loop: operation, builder: new Builder(region, operation.position) })
          : undefined;
      if (!rest) region.operations.push(operation);
      if (!isCold) for (const inner of rest ?? regionsOf(operation)) rewrite(func, inner);
    }
  }
  for (const func of [...module.functions]) rewrite(func, func.body);
}

/** Appends `if condition { what is built } else { the loop }`, which takes over the loop's results. */
export function appendVersions(
  builder: Builder,
  condition: ir.Value,
  loop: ir.For | ir.Loop,
  build: () => ir.Value[] | void,
): void {
  const { results } = loop;
  builder.if(
    condition,
    results.map(({ type }) => type),
    build,
    () => {
      loop.results = results.map(({ type }) => newValue(type, loop));
      return [...builder.append(loop).results];
    },
  );
  takeOver(builder, results);
}

/** Arithmetic on i64 for the tests before a nest. */
export class Arithmetic {
  constructor(readonly builder: Builder) {}

  number(value: ir.Value | number | bigint): ir.Value {
    return typeof value === 'object' ? value : this.builder.constant('i64', value);
  }

  apply(operator: ir.Compute['operator'], left: ir.Value | number, right: ir.Value | number): ir.Value {
    return this.builder.compute(operator, [this.number(left), this.number(right)]);
  }

  select(condition: ir.Value, whenTrue: ir.Value | number, whenFalse: ir.Value | number): ir.Value {
    return this.builder.compute('select', [condition, this.number(whenTrue), this.number(whenFalse)]);
  }

  least(left: ir.Value, right: ir.Value | number): ir.Value {
    return this.select(this.apply('lt_s', left, right), left, right);
  }

  greatest(left: ir.Value, right: ir.Value | number): ir.Value {
    return this.select(this.apply('lt_s', left, right), right, left);
  }

  /** How many pieces of the size cover the count. */
  pieces(count: ir.Value, size: ir.Value | number): ir.Value {
    return this.apply('div_u', this.apply('sub', this.apply('add', count, size), 1), size);
  }

  all(conditions: readonly ir.Value[]): ir.Value {
    if (conditions.length === 0) return this.builder.constant('i32', 1);
    return conditions.reduce((all, one) => this.apply('and', all, one));
  }

  /** Appends a loop over the pieces of a count. */
  inPieces(count: ir.Value, size: ir.Value | number, build: (start: ir.Value, length: ir.Value) => void): void {
    this.builder.for(this.pieces(count, size), [], ({ body }) => {
      const start = this.apply('mul', body.parameters[0], size);
      build(start, this.least(this.apply('sub', count, start), size));
    });
  }
}
