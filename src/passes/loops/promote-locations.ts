/**
 * Keeps in a variable a place in memory that a loop updates through an invariant address.
 *
 *   for n { total = total + A[k] }   =>   t = total; for n { t = t + A[k] }; if n != 0 { total = t }
 *
 * The variable is a slot, for `simplify` to promote. It is written back on every way out of the loop, dead ends
 * included, and only if the loop stored to it, since another task may own the place otherwise.
 * Gives up when anything else in the loop may touch the place, or may free it, and when the loop synchronizes.
 */
import { locate, type Location } from '../../ir/analysis/aliases.js';
import { Effects } from '../../ir/analysis/effects.js';
import { isDeadEnd, sizeOf } from '../../ir/analysis/shape.js';
import { Builder, isTerminator } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached, isRegionOperation, roomFor, properties } from '../../ir/properties.js';
import { definedValues, regionsOf } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { indexType, isAccess, rewriteLoops, walkLivePaths, type LoopSite } from './rewrite-loops.js';

const LARGEST_LOOP = 1000;
const MOST_PLACES = 8;

export const promoteLocations: Pass = {
  name: 'promote-locations',
  run(module, context) {
    const effects = new Effects(module);
    rewriteLoops(module, (site) => {
      const plan = planFor(site.loop, effects);
      if (!plan) return undefined;
      promote(site, plan);
      context.remark(site.loop.position, 'a variable that the loop updates is kept in a register');
      return 'replaced';
    });
  },
};

interface Place {
  readonly location: Location;
  readonly memory: ir.MemoryType;
  readonly accesses: readonly ir.Access[];
}

interface Plan {
  readonly places: readonly Place[];
  /** The terminators that leave the loop for somewhere else than its end. */
  readonly departures: ReadonlySet<ir.Operation>;
  /** Whether each iteration runs to the end of the body, or else halts. */
  readonly isRegular: boolean;
}

function planFor(loop: ir.Loop | ir.For, effects: Effects): Plan | undefined {
  if (sizeOf(loop.body.operations, LARGEST_LOOP) > LARGEST_LOOP) return undefined;
  const operations: ir.Operation[] = [];
  walkLivePaths(loop.body, (operation) => operations.push(operation));
  if (operations.some((operation) => isDetached(operation) || operation.kind === 'unreachable')) return undefined;
  const inside = definedValues(loop.body);
  const touching = operations.filter(
    (operation) => !['none', 'local', 'regions', 'leaves'].includes(properties[operation.kind].effect),
  );

  const tried: Place[] = [];
  for (const store of touching) {
    if (store.kind !== 'store' || tried.length === MOST_PLACES) continue;
    const location = locate(store.operands[0], store.memory);
    if (inside.has(location.base) || tried.some(({ accesses }) => accesses.includes(store))) continue;
    const accesses = touching.filter(isAccess).filter(({ operands, memory }) => {
      const { base, offset } = locate(operands[0]);
      return base === location.base && offset === location.offset && memory === store.memory;
    });
    tried.push({ location, memory: store.memory, accesses });
  }
  const places = tried.filter((place) => !touching.some((operation) => disturbs(operation, place, effects)));
  if (places.length === 0) return undefined;

  const nested = new Set(operations.filter(isRegionOperation));
  const jumps = operations.filter(isTerminator).filter((jump) => !('target' in jump && nested.has(jump.target)));
  const departures = new Set(jumps.filter((jump) => !('target' in jump && jump.target === loop)));
  return { places, departures, isRegular: jumps.length === 1 && jumps[0].kind === 'next' && departures.size === 0 };
}

function disturbs(operation: ir.Operation, { location, accesses }: Place, effects: Effects): boolean {
  // The allocator writes through unknown addresses, whatever types the program kept in the block.
  const canBeFreed = typeof location.origin === 'string';
  if (isAccess(operation)) {
    if (accesses.includes(operation)) return false;
    const other = locate(operation.operands[0], operation.memory);
    const mayFree = operation.kind === 'store' && other.origin === 'unknown' && other.base !== location.base;
    return effects.aliases.mayOverlap(location, other) || (canBeFreed && mayFree);
  }
  const { reads, writes } = effects.of(operation);
  return (
    writes.synchronizes ||
    reads.touches(location) ||
    writes.touches(location) ||
    (canBeFreed && writes.origins.has('unknown'))
  );
}

function promote({ loop, builder }: LoopSite, { places, departures, isRegular }: Plan): void {
  const flags = new Map<ir.Operation, ir.Value>();
  const writeBacks = places.map(({ location, memory, accesses }) => {
    const address = builder.offset(location.base, location.offset);
    const variable = builder.slot(roomFor(memory), roomFor(memory));
    const isStored = builder.slot(4, 4);
    const stores = accesses.filter(({ kind }) => kind === 'store');
    builder.store(memory, variable, builder.load(memory, address));
    if (loop.kind === 'for' && isRegular && stores.some((store) => loop.body.operations.includes(store))) {
      builder.store('i32', isStored, builder.compute('ne', [loop.operands[0], builder.constant(indexType(loop), 0)]));
    } else {
      builder.store('i32', isStored, builder.constant('i32', 0));
      for (const store of stores) flags.set(store, isStored);
    }
    for (const access of accesses) access.operands[0] = variable;
    return (at: Builder) =>
      at.if(at.load('i32', isStored), [], () => at.store(memory, address, at.load(memory, variable)));
  });

  function rewrite(region: ir.Region): void {
    const input = region.operations;
    const halts = isDeadEnd(region);
    const inner = new Builder(region, loop.position);
    region.operations = [];
    if (halts) for (const writeBack of writeBacks) writeBack(inner);
    for (const operation of input) {
      const flag = flags.get(operation);
      if (flag) inner.store('i32', flag, inner.constant('i32', 1));
      if (departures.has(operation)) for (const writeBack of writeBacks) writeBack(inner);
      if (!halts) regionsOf(operation).forEach(rewrite);
      region.operations.push(operation);
    }
  }

  rewrite(loop.body);
  builder.append(loop);
  for (const writeBack of writeBacks) writeBack(builder);
}
