/**
 * The body of a loop without its branches, still in scalars. Pure operations have no place in it: they are reached from
 * the values that need them. All else is a list of steps, each done only in the iterations where its guard holds.
 */
import type * as ir from '../../ir/nodes.js';
import type { FoldingBuilder } from '../scalar/folding-builder.js';
import type { Ranges } from './ranges.js';

/** A load, a store, a division that can trap, or a call of the host's mathematics. */
export interface Action {
  readonly kind: 'action';
  readonly operation: ir.Operation;
  /** An i32 that is 0 or 1. Without one, every iteration does it. */
  guard: ir.Value | undefined;
}

export interface Carried {
  readonly parameter: ir.Value;
  readonly initial: ir.Value;
  readonly next: ir.Value;
  readonly result: ir.Value;
}

/** Repeats its steps, at most `count` times, for as long as `active` holds in any of the iterations that run together. */
export interface InnerLoop {
  readonly kind: 'loop';
  readonly position: ir.Position | undefined;
  readonly guard: ir.Value | undefined;
  readonly counter: { readonly index: ir.Value; readonly count: ir.Value } | undefined;
  /** Holds in the iterations that have not left it yet. */
  readonly active: ir.Value | undefined;
  carried: Carried[];
  steps: Step[];
}

export type Step = Action | InnerLoop;

export interface FlatLoop {
  readonly loop: ir.For;
  steps: Step[];
  /** What an iteration passes to the next. */
  readonly next: readonly ir.Value[];
  /** The step of each carried value that only counts. */
  readonly inductions: ReadonlyMap<ir.Value, ir.Value>;
  /** Its `operations` are all those of the body, each after the ones that it uses. */
  readonly maker: FoldingBuilder;
  readonly ranges: Ranges;
}

export function eachStep(steps: readonly Step[], visit: (step: Step, nest: readonly InnerLoop[]) => void): void {
  const descend = (inner: readonly Step[], nest: readonly InnerLoop[]) => {
    for (const step of inner) {
      visit(step, nest);
      if (step.kind === 'loop') descend(step.steps, [...nest, step]);
    }
  };
  descend(steps, []);
}

export function innerLoops(steps: readonly Step[]): InnerLoop[] {
  return steps.flatMap((step) => (step.kind === 'loop' ? [step, ...innerLoops(step.steps)] : []));
}

/** The seeds, and all that is computed from them. */
export function dependents(
  seeds: Iterable<ir.Value>,
  operations: readonly ir.Operation[],
  carried: readonly Carried[],
): Set<ir.Value> {
  const found = new Set(seeds);
  for (let known = -1; known < found.size;) {
    for (const { operands, results } of operations) {
      if (results.length > 0 && operands.some((operand) => found.has(operand))) found.add(results[0]);
    }
    known = found.size;
    for (const { parameter, initial, next, result } of carried) {
      if (found.has(initial) || found.has(next)) found.add(parameter).add(result);
    }
  }
  return found;
}

/** The values that the step itself needs, whatever becomes of its results. */
export function inputsOf(step: Step): ir.Value[] {
  const inputs = step.kind === 'action' ? step.operation.operands : [step.counter?.count, step.active];
  return [step.guard, ...inputs].filter((value) => value !== undefined);
}

/** Drops the loads, calls and carried values that nothing needs. */
export function prune(flat: FlatLoop): void {
  const sources = new Map<ir.Value, readonly ir.Value[]>();
  const pending = [...flat.next];
  for (const { operands, results } of flat.maker.operations) if (results.length > 0) sources.set(results[0], operands);
  eachStep(flat.steps, (step) => {
    if (step.kind === 'loop' || step.operation.kind === 'store') pending.push(...inputsOf(step));
    else sources.set(step.operation.results[0], inputsOf(step));
    for (const { parameter, initial, next, result } of step.kind === 'loop' ? step.carried : []) {
      sources.set(parameter, [initial, next]).set(result, [parameter]);
    }
  });
  const live = new Set<ir.Value>();
  for (let value; (value = pending.pop());) {
    if (!live.has(value)) pending.push(...(sources.get(value) ?? []));
    live.add(value);
  }
  const isNeeded = (step: Step) => step.kind === 'loop' || step.operation.results.every((value) => live.has(value));
  flat.steps = flat.steps.filter(isNeeded);
  for (const inner of innerLoops(flat.steps)) {
    inner.steps = inner.steps.filter(isNeeded);
    inner.carried = inner.carried.filter(({ parameter }) => live.has(parameter));
  }
}
