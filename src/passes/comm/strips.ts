import { Builder, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { takeOver } from '../expand/rewrite.js';

/** Makes the loop's index count from `start`. */
export function shiftIndex(loop: ir.For, start: ir.Value): void {
  const [index] = loop.body.parameters;
  const operations = loop.body.operations.splice(0);
  const top = new Builder(loop.body, loop.position);
  top.compute('add', [start, (loop.body.parameters[0] = newValue(index.type, loop))]);
  takeOver(top, [index]);
  loop.body.operations = loop.body.operations.concat(operations);
}

export interface Strip {
  readonly start: ir.Value;
  /** How many iterations are left. It is not 0. */
  readonly left: ir.Value;
  readonly carried: readonly ir.Value[];
}

/**
 * Appends a loop that runs to its end as a series of strips. `measure` builds what precedes each, and gives its length,
 * from 1 to what is left. `put` appends the loop, which by then runs one strip.
 */
export function appendInStrips(
  builder: Builder,
  loop: ir.For,
  measure: (strip: Strip) => ir.Value,
  put: () => void = () => void builder.append(loop),
): void {
  const [total, ...initial] = loop.operands;
  const { results } = loop;
  const zero = builder.constant(total.type === 'i32' ? 'i32' : 'i64', 0);
  builder.loop(
    [zero, ...initial],
    results.map(({ type }) => type),
    (driver) => {
      const [start, ...carried] = driver.body.parameters;
      builder.if(builder.compute('eq', [start, total]), [], () => builder.exit(driver, carried));
      const length = measure({ start, left: builder.compute('sub', [total, start]), carried });
      shiftIndex(loop, start);
      loop.operands = [length, ...carried];
      const after = (loop.results = results.map(({ type }) => newValue(type, loop)));
      put();
      return [builder.compute('add', [start, length]), ...after];
    },
  );
  takeOver(builder, results);
}
