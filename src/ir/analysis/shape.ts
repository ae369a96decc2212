/** Questions about the shape of control flow. */
import type * as ir from '../nodes.js';
import { contains, regionsOf, terminatorOf } from '../walk.js';

export function isLoop(operation: ir.Operation): operation is ir.Loop | ir.For {
  return operation.kind === 'loop' || operation.kind === 'for';
}

export function containsLoop(region: ir.Region): boolean {
  return contains(region, (operation) => isLoop(operation) || operation.kind === 'forall');
}

/** Whether control that enters the region never comes out, as in the failing arm of a check. */
export function isDeadEnd(region: ir.Region): boolean {
  if (terminatorOf(region).kind !== 'unreachable') return false;
  const inside = new Set<ir.Operation>();
  return !contains(region, (operation) => {
    if (operation.kind === 'exit' || operation.kind === 'next') return !inside.has(operation.target);
    if (regionsOf(operation).length > 0) inside.add(operation);
    return operation.kind === 'return';
  });
}

/** The number of operations that cost something. Counting stops soon after it passes the limit. */
export function sizeOf(operations: readonly ir.Operation[], limit = Infinity): number {
  let size = 0;
  for (let at = 0; at < operations.length && size <= limit; at++) {
    const operation = operations[at];
    if (operation.kind !== 'const' && operation.kind !== 'global') size++;
    for (const region of regionsOf(operation)) size += sizeOf(region.operations, limit - size);
  }
  return size;
}

export function constantOf({ definition }: ir.Value): bigint | number | undefined {
  return definition?.kind === 'const' ? definition.value : undefined;
}

/** Whether it is the test of a distributed element: is it here, or must it be looked up? Both arms give its address. */
export function isLookupGuard(operation: ir.Operation): boolean {
  return (
    operation.kind === 'if' &&
    operation.whenFalse.operations.some((inner) => inner.kind === 'call' && inner.callee.isLookup === true)
  );
}
