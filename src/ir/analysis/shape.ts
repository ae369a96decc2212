/** Questions about the shape of control flow. */
import type * as ir from '../nodes.js';
import { contains, regionsOf, terminatorOf } from '../walk.js';

export function isLoop(operation: ir.Operation): operation is ir.Loop | ir.For {
  const { kind } = operation;
  return kind === 'loop' || kind === 'for';
}

export function containsLoop(region: ir.Region): boolean {
  return contains(region, ({ kind }) => kind === 'loop' || kind === 'for' || kind === 'forall');
}

/** Whether control that enters the region never comes out, as in the failing arm of a check. */
export function isDeadEnd(region: ir.Region): boolean {
  if (terminatorOf(region).kind !== 'unreachable') return false;
  return !isLeft(region, []);
}

/** Whether a jump or a return leaves the region and the operations `inside`, which lie around it. */
function isLeft(region: ir.Region, inside: ir.Operation[]): boolean {
  const last = region.operations.at(-1);
  if (last?.kind === 'return') return true;
  if ((last?.kind === 'exit' || last?.kind === 'next') && !inside.includes(last.target)) return true;
  for (const operation of region.operations) {
    const regions = regionsOf(operation);
    if (regions.length === 0) continue;
    inside.push(operation);
    if (regions.some((inner) => isLeft(inner, inside))) return true;
    inside.pop();
  }
  return false;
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
