/**
 * Decides whether arrays may exchange their storage. A view keeps the address of its array's elements, so it must not
 * be alive at an exchange.
 */
import { Builder } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import { contains } from '../ir/walk.js';
import { isArrayView, type Type } from '../semantics/types/types.js';
import type { Frame } from './frame.js';
import type { Unit } from './unit.js';

/** The operations that run while a view is alive. */
export interface ViewLifetime {
  readonly region: ir.Region;
  readonly from: number;
  /** Without it, they last to the end of the region. */
  to?: number;
}

function holdsView(unit: Unit, type: Type): boolean {
  if (isArrayView(type)) return true;
  return unit.layouts.of(type).parts.some((part) => !part.isReference && holdsView(unit, part.type));
}

/** Call it when a value begins that ends with the innermost scope. */
export function noteLifetime(frame: Frame, type: Type): void {
  if (!holdsView(frame.unit, type)) return;
  const { region } = frame.builder;
  const lifetime: ViewLifetime = { region, from: region.operations.length };
  frame.unit.viewLifetimes.push(lifetime);
  frame.onExit(() => {
    if (frame.builder.region === region) lifetime.to = region.operations.length;
  });
}

/** A function that gives whether a view may be alive at any of its calls. It is built when all the others are. */
export function viewQuery(unit: Unit): ir.Func {
  return unit.function(
    'view query',
    () => ({ name: 'mayViewBeAlive', parameters: [], results: ['i32'] }),
    (func) => (unit.viewQuery = func),
  );
}

/** `isConcurrent` says that tasks of the user's, or calls from JavaScript, can run beside the code that has a view. */
export function answerViewQuery({ viewQuery: query, viewLifetimes }: Unit, isConcurrent: boolean): void {
  if (!query) return;
  const seen = new Set<ir.Func>();
  const pending: ir.Func[] = [];
  const asks = (operation: ir.Operation): boolean => {
    if (!('callee' in operation) || seen.has(operation.callee)) return false;
    seen.add(operation.callee);
    pending.push(operation.callee);
    return operation.callee === query;
  };
  // Anything may run while a coroutine that has a view is suspended.
  let mayBeAlive = viewLifetimes.some(
    ({ region, from, to }) =>
      isConcurrent ||
      contains(
        { parameters: [], operations: region.operations.slice(from, to) },
        (one) => one.kind === 'suspend' || asks(one),
      ),
  );
  for (let func; !mayBeAlive && (func = pending.pop());) mayBeAlive = contains(func.body, asks);
  const builder = new Builder(query.body);
  builder.return([builder.constant('i32', Number(mayBeAlive))]);
}
