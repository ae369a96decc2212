/** The accesses that a loop makes to the elements of distributed arrays, and what stands in the way of reading early. */
import { locate } from '../../ir/analysis/aliases.js';
import type { Effects } from '../../ir/analysis/effects.js';
import { constantOf, isLookupGuard } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { isPure, properties } from '../../ir/properties.js';
import { substitute, walk } from '../../ir/walk.js';
import { expandOperations } from '../expand/rewrite.js';
import { isOnlyElements, mayPrecede, ownEffects, type Step } from './parallel-loops.js';

/** The operands of a prefetcher, which lib/internal/DistributedPrefetch.chpl declares. Three indices follow. */
export const Prefetcher = { piece: 0, number: 1, ownPlace: 2, request: 3, offer: 4 } as const;

/** What a prefetcher can give: a window on an array, or the one of a locale's many boxes that has an index. */
export const Offer = { stridedWindows: 0, unitWindows: 1, runs: 2 } as const;

/** The size of a `chpl_place`, of lib/internal/ElementPlaces.chpl. */
export const placeWords = (rank: number): number => 6 * rank + 1;

/** Whether it is a call of a prefetcher that carries no request. */
export const isPlainPrefetcher = (operation: ir.Operation): operation is ir.Call =>
  operation.kind === 'call' &&
  !!operation.callee.isPrefetcher &&
  operation.operands[Prefetcher.request].definition?.kind === 'const';

/** Replaces such calls by the places that they stand for. */
export function usePlaces(region: ir.Region, placeOf: (call: ir.Call) => ir.Value | undefined): void {
  const places = new Map<ir.Value, ir.Value>();
  expandOperations(region, (call) => {
    const place = isPlainPrefetcher(call) ? placeOf(call) : undefined;
    if (place) places.set(call.results[0], place);
    return place !== undefined;
  });
  if (places.size > 0) substitute(region, places);
}

export interface ElementAccess {
  /** `if here { its address } else { lookup }` */
  readonly guard: ir.If;
  readonly step: Step;
  readonly lookup: ir.Call;
  /** The call that gives the place of the elements that count as here. Not every distribution has one. */
  readonly prefetcher: ir.Call | undefined;
  readonly piece: ir.Value;
  readonly indices: readonly ir.Value[];
  readonly bytes: number;
  /** What uses its address. */
  readonly users: ir.Operation[];
}

export function useOf({ users }: ElementAccess, accesses: LoopAccesses): 'read' | 'write' | 'update' | 'reference' {
  const kinds = new Set(users.map((user) => accesses.roleOf(user)));
  return (['reference', 'update', 'write'] as const).find((kind) => kinds.has(kind)) ?? 'read';
}

export class LoopAccesses {
  readonly all: ElementAccess[] = [];
  private readonly addresses = new Map<ir.Value, ElementAccess>();
  private readonly stepOf: ReadonlyMap<ir.Operation, Step>;
  private readonly writers: readonly Step[];

  constructor(
    loop: ir.For,
    readonly steps: readonly Step[],
    private readonly effects: Effects,
  ) {
    this.stepOf = new Map(steps.map((step) => [step.operation, step]));
    this.writers = steps.filter((step) => ownEffects(step, effects)?.writes.origins.size);
    for (const step of steps)
      if (step.operation.kind === 'if' && isLookupGuard(step.operation)) this.add(step, step.operation);
    if (this.all.length > 0) walk(loop.body, (operation) => this.follow(operation));
  }

  private add(step: Step, guard: ir.If): void {
    const lookup = guard.whenFalse.operations.find((one) => one.kind === 'call' && one.callee.isLookup);
    const local = guard.whenTrue.operations.at(-1)?.operands[0]?.definition;
    if (lookup?.kind !== 'call' || guard.results.length !== 1) return;
    const [piece, , ...indices] = lookup.operands;
    const bytes = local?.kind === 'element' ? local.size : Infinity;
    const access = {
      guard,
      step,
      lookup,
      prefetcher: prefetcherBehind(guard.operands[0]),
      piece,
      indices,
      bytes,
      users: [],
    };
    this.all.push(access);
    this.addresses.set(guard.results[0], access);
  }

  private follow(operation: ir.Operation): void {
    operation.operands.forEach((operand, at) => {
      const access = this.addresses.get(operand);
      if (access && at === 0 && properties[operation.kind].derivesAddress)
        this.addresses.set(operation.results[0], access);
      else access?.users.push(operation);
    });
  }

  roleOf({ kind, operands: [first, second] }: ir.Operation): 'read' | 'write' | 'update' | 'reference' {
    if (kind === 'load') return 'read';
    if (kind === 'atomic') return 'update';
    if (kind === 'copy') return this.addresses.has(first) ? 'write' : 'read';
    return kind === 'fill' || (kind === 'store' && !this.addresses.has(second)) ? 'write' : 'reference';
  }

  /** The access whose element has this address. */
  at(address: ir.Value): ElementAccess | undefined {
    return this.addresses.get(address);
  }

  /** Nothing in a dead end. */
  stepAt(operation: ir.Operation): Step | undefined {
    return this.stepOf.get(operation);
  }

  /** The access whose element the operation reads. */
  readBy(operation: ir.Operation): ElementAccess | undefined {
    return this.addresses.get(operation.operands[operation.kind === 'copy' ? 1 : 0]);
  }

  /**
   * The accesses whose writes the read must see if they are of the same array. Nothing if some other write may have
   * changed what it reads since the loop began.
   */
  writesBefore(read: ir.Operation): ElementAccess[] | undefined {
    const step = this.stepOf.get(read);
    // Only a halt's message is read in a dead end.
    if (!step) return [];
    const location = read.kind === 'load' ? locate(read.operands[0], read.memory) : locate(read.operands[1]);
    const found: ElementAccess[] = [];
    for (const writer of this.writers) {
      const { writes } = this.effects.of(writer.operation);
      if (!writes.touches(location)) continue;
      const access =
        ['store', 'copy', 'fill', 'atomic'].includes(writer.operation.kind) &&
        this.addresses.get(writer.operation.operands[0]);
      if ((access || isOnlyElements(writes)) && location.origin === 'elements' && !mayPrecede(writer, step)) continue;
      if (!access || !this.readBy(read)) return undefined;
      found.push(access);
    }
    return found;
  }
}

function prefetcherBehind({ definition }: ir.Value, depth = 0): ir.Call | undefined {
  if (definition?.kind === 'call') return definition.callee.isPrefetcher ? definition : undefined;
  if (!definition || depth > 12) return undefined;
  // A load leads on only from a constant offset, so that an index that another access gave is not followed.
  const isFromPlace = definition.kind === 'load' && locate(definition.operands[0]).base.definition?.kind === 'call';
  if (!isFromPlace && !isPure(definition)) return undefined;
  for (const operand of definition.operands.toReversed()) {
    const found = prefetcherBehind(operand, depth + 1);
    if (found) return found;
  }
  return undefined;
}

export const offerOf = ({ operands }: ir.Call): number => Number(constantOf(operands[Prefetcher.offer]));

/** For a report: the variable from which the array's number was loaded. */
export function nameOf({ lookup }: ElementAccess): string {
  for (
    let { definition } = lookup.operands[1];
    definition;
    definition = definition.operands.at(definition.kind === 'index' ? 1 : 0)?.definition
  ) {
    if (definition.kind === 'global') return `'${definition.global.name.replace(/^[^.]*\.|\.\d+$/g, '')}'`;
    if (definition.kind === 'slot' && definition.variable) return `'${definition.variable}'`;
  }
  return 'an array';
}
