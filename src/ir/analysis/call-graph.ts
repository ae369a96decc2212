import type * as ir from '../nodes.js';
import { hasRegions, regionsOf } from '../walk.js';

export interface CallGraph {
  /** The functions that can run, in groups that call each other. A group comes after the groups that it calls. */
  readonly components: readonly (readonly ir.Func[])[];
  readonly recursive: ReadonlySet<ir.Func>;
  /** How many operations name each function. Being the entry or one of the heap's counts as one. */
  readonly references: ReadonlyMap<ir.Func, number>;
}

/** Tarjan's algorithm, from the entry and from the heap's functions, which code made later may call. */
export function buildCallGraph(module: ir.Module): CallGraph {
  const components: ir.Func[][] = [];
  const recursive = new Set<ir.Func>();
  const references = new Map<ir.Func, number>();
  const numbers = new Map<ir.Func, number>();
  const stack: ir.Func[] = [];

  /** Gives the lowest number of an unfinished function that this one reaches. */
  function reach(func: ir.Func): number {
    references.set(func, (references.get(func) ?? 0) + 1);
    const known = numbers.get(func);
    if (known !== undefined) return known;
    const number = numbers.size;
    const depth = stack.length;
    numbers.set(func, number);
    stack.push(func);
    let lowest = Infinity;
    for (const callee of calleesOf(func.body)) lowest = Math.min(lowest, reach(callee));
    if (lowest <= number) recursive.add(func);
    if (lowest < number) return lowest;
    const component = stack.splice(depth).reverse();
    for (const member of component) numbers.set(member, Infinity);
    components.push(component);
    return Infinity;
  }

  reach(module.entry);
  for (const func of Object.values({ ...module.heap, ...module.copies })) reach(func);
  return { components, recursive, references };
}

/** One for each operation that names it. */
function calleesOf({ operations }: ir.Region, callees: ir.Func[] = []): ir.Func[] {
  for (let at = 0; at < operations.length; at++) {
    const operation = operations[at];
    const { kind } = operation;
    if (kind === 'call' || kind === 'start' || kind === 'resume') callees.push(operation.callee);
    else if (hasRegions(kind)) for (const region of regionsOf(operation)) calleesOf(region, callees);
  }
  return callees;
}
