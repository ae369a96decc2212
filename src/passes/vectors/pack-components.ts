/**
 * Does the like operations on the components of a tuple, a record or a complex number as one operation on a vector.
 *
 *   Z[i].re = a.re * w - b; Z[i].im = a.im * w + c   =>   Z[i] = (a.re, a.im) * (w, w) + (-b, c)
 *
 * It starts from neighbouring stores to an array's element in a loop, and follows their operands back to neighbouring
 * loads. Gives up if an access between the neighbours may touch them, or if moving lanes costs what the vectors save.
 */
import { Aliases, locate } from '../../ir/analysis/aliases.js';
import { isDeadEnd, isLoop } from '../../ir/analysis/shape.js';
import { Builder, newRegion } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { operators } from '../../ir/operators.js';
import { isPure, memoryBytes } from '../../ir/properties.js';
import { isVector, VECTOR_BYTES, vectorShapes } from '../../ir/vectors.js';
import { regionsOf, walk } from '../../ir/walk.js';
import { isAccess, rewriteLoops } from '../loops/rewrite-loops.js';
import type { Pass } from '../pass.js';
import { costOfOperation } from './costs.js';

const LARGEST_REGION = 1000;
const DEEPEST = 24;
const LEAST_SAVING = 1.5;

export const packComponents: Pass = {
  name: 'pack-components',
  run(module, context) {
    let aliases: Aliases | undefined;
    const packIn = (region: ir.Region, loop: ir.Operation) => {
      for (const operation of region.operations) {
        for (const inner of isLoop(operation) ? [] : regionsOf(operation)) if (!isDeadEnd(inner)) packIn(inner, loop);
      }
      const packing = findSeeds(region).length > 0 && findPacking(region, (aliases ??= new Aliases(module)));
      if (!packing) return;
      region.operations = packing.operations;
      context.remark(loop.position, 'the components of its elements are packed in vectors');
    };
    rewriteLoops(module, ({ loop }) => void packIn(loop.body, loop));
  },
};

export interface Packing {
  readonly operations: ir.Operation[];
  readonly saving: number;
}

/** Gives what the region's operations could become, if that is cheaper. It changes nothing. */
export function findPacking(region: ir.Region, aliases: Aliases): Packing | undefined {
  const seeds = findSeeds(region);
  if (seeds.length === 0) return undefined;
  const packer = new Packer(region, aliases);
  for (const seed of seeds) packer.store(seed);
  const operations = packer.finish();
  const total = (list: readonly ir.Operation[]) =>
    list.reduce((sum, one) => sum + (one.kind === 'call' || regionsOf(one).length > 0 ? 0 : costOfOperation(one)), 0);
  const saving = total(region.operations) - total(operations);
  return saving >= LEAST_SAVING && packer.hasStored ? { operations, saving } : undefined;
}

function vectorOf(type: ir.MemoryType): ir.VectorType | undefined {
  const name = `${type}x${VECTOR_BYTES / memoryBytes[type]}`;
  return memoryBytes[type] >= 4 && isVector(name) ? name : undefined;
}

const placeOf = (access: ir.Access) => locate(access.operands[0], access.memory);

/** The runs of stores that would fill a vector. */
function findSeeds({ operations }: ir.Region): ir.Access[][] {
  const seeds: ir.Access[][] = [];
  const runs = new Map<ir.Value, ir.Access[]>();
  for (const store of operations.length <= LARGEST_REGION ? operations : []) {
    if (store.kind !== 'store' || !vectorOf(store.memory)) continue;
    const { base, origin } = placeOf(store);
    if (origin !== 'elements') continue;
    const known = runs.get(base) ?? [];
    const run = known.length > 0 && areNeighbours([...known, store]) ? [...known, store] : [store];
    const isFull = run.length * memoryBytes[store.memory] === VECTOR_BYTES;
    if (isFull) seeds.push(run);
    runs.set(base, isFull ? [] : run);
  }
  return seeds;
}

function areNeighbours(accesses: readonly ir.Access[]): boolean {
  const first = placeOf(accesses[0]);
  return accesses.every((access, at) => {
    const { base, offset, bytes } = placeOf(access);
    return access.memory === accesses[0].memory && base === first.base && offset === first.offset + at * bytes;
  });
}

class Packer {
  hasStored = false;
  private readonly places: ReadonlyMap<ir.Operation | undefined, number>;
  /** What comes after the operation at each place. The first place is -1. */
  private readonly additions = new Map<number, Builder>();
  private readonly replaced = new Set<ir.Operation>();
  private readonly packs = new Map<ir.Value, { scalars: readonly ir.Value[]; vector: ir.Value }[]>();

  constructor(
    private readonly region: ir.Region,
    private readonly aliases: Aliases,
  ) {
    this.places = new Map(region.operations.map((operation, at) => [operation, at]));
  }

  private after(operations: readonly (ir.Operation | undefined)[]): Builder {
    const place = Math.max(...operations.map((operation) => this.places.get(operation) ?? -1));
    const builder = this.additions.get(place) ?? new Builder(newRegion(), operations[0]?.position);
    this.additions.set(place, builder);
    return builder;
  }

  /** Whether all these accesses may be done at the place of the last. */
  private canJoin(accesses: readonly ir.Access[]): boolean {
    const places = accesses.map((access) => this.places.get(access) ?? -1);
    const end = Math.max(...places);
    return accesses.every((access, at) => {
      const isObstacle = (other: ir.Operation) => {
        if (!isAccess(other)) return !isPure(other);
        return (
          (access.kind === 'store' || other.kind === 'store') &&
          this.aliases.mayOverlap(placeOf(access), placeOf(other))
        );
      };
      return places[at] >= 0 && !this.region.operations.slice(places[at] + 1, end).some(isObstacle);
    });
  }

  store(stores: readonly ir.Access[]): void {
    const type = vectorOf(stores[0].memory);
    if (!type || !this.canJoin(stores)) return;
    const vector = this.pack(
      stores.map(({ operands }) => operands[1]),
      type,
      0,
    );
    this.after(stores).store(type, stores[0].operands[0], vector);
    for (const store of stores) this.replaced.add(store);
    this.hasStored = true;
  }

  /** The vector is made just after the last of its scalars. */
  private pack(scalars: readonly ir.Value[], type: ir.VectorType, depth: number): ir.Value {
    const known = this.packs.get(scalars[0])?.find((pack) => pack.scalars.every((one, at) => one === scalars[at]));
    if (known) return known.vector;
    const builder = this.after(scalars.map(({ definition }) => definition));
    const isSplat = scalars.every((scalar) => scalar === scalars[0]);
    let vector = isSplat ? undefined : (this.load(scalars, type, depth) ?? this.compute(scalars, type, depth));
    vector ??= scalars.reduce(
      (partial, scalar, lane) => (scalar === scalars[0] ? partial : builder.replaceLane(partial, lane, scalar)),
      builder.splat(type, scalars[0]),
    );
    this.packs.set(scalars[0], [...(this.packs.get(scalars[0]) ?? []), { scalars, vector }]);
    return vector;
  }

  private load(scalars: readonly ir.Value[], type: ir.VectorType, depth: number): ir.Value | undefined {
    const loads = scalars.flatMap(({ definition }) => (definition?.kind === 'load' ? [definition] : []));
    if (loads.length < scalars.length || vectorOf(loads[0].memory) !== type) return undefined;
    const sorted = loads.toSorted((a, b) => placeOf(a).offset - placeOf(b).offset);
    // A variable was likely stored a moment ago, by halves, and a load of the whole would have to wait for those.
    if (placeOf(loads[0]).origin !== 'elements' || !areNeighbours(sorted) || !this.canJoin(sorted)) return undefined;
    const builder = this.after(loads);
    if (areNeighbours(loads)) return builder.load(type, loads[0].operands[0]);
    const whole = this.pack(
      sorted.map(({ results }) => results[0]),
      type,
      depth,
    );
    return builder.shuffle(
      whole,
      whole,
      loads.map((load) => sorted.indexOf(load)),
    );
  }

  private compute(scalars: readonly ir.Value[], type: ir.VectorType, depth: number): ir.Value | undefined {
    const lanes = scalars.flatMap(({ definition }) =>
      definition?.kind === 'compute' && this.places.has(definition) ? [definition] : [],
    );
    if (lanes.length < scalars.length || depth === DEEPEST) return undefined;
    const { operator } = lanes[0];
    const isAlike = lanes.every((lane) => lane.operator === operator);
    const alternates =
      type.startsWith('f') && lanes.every((lane) => lane.operator === 'add' || lane.operator === 'sub');
    const isLaneWise = operators[operator].gives === 'same' && operator !== 'select' && !operator.startsWith('sh');
    if (!(isAlike || alternates) || !isLaneWise || !vectorShapes[type].operators.includes(operator)) return undefined;

    const model = (lanes.find((lane) => !operators[lane.operator].commutes) ?? lanes[0]).operands;
    const rows = lanes.map(({ operator: own, operands }) => {
      const turned = operands.toReversed();
      return operators[own].commutes && likeness(turned, model, 2) > likeness(operands, model, 2) ? turned : operands;
    });
    const vectors = model.map((_, at) =>
      this.pack(
        rows.map((row) => row[at]),
        type,
        depth + 1,
      ),
    );
    const builder = this.after(lanes);
    if (isAlike) return builder.compute(operator, vectors);
    const { scalar } = vectorShapes[type];
    const sign = (lane: ir.Compute) => builder.constant(scalar, lane.operator === 'sub' ? -1 : 1);
    const signs = lanes.reduce(
      (partial, lane, at) => (at === 0 ? partial : builder.replaceLane(partial, at, sign(lane))),
      builder.splat(type, sign(lanes[0])),
    );
    return builder.compute('add', [vectors[0], builder.compute('mul', [vectors[1], signs])]);
  }

  /** The operations with the vectors in, and without the scalars that nothing needs any more. */
  finish(): ir.Operation[] {
    const added = (place: number) => this.additions.get(place)?.region.operations ?? [];
    const all = [
      ...added(-1),
      ...this.region.operations.flatMap((one, at) => [...(this.replaced.has(one) ? [] : [one]), ...added(at)]),
    ];
    const used = new Set<ir.Value>();
    const use = ({ operands }: ir.Operation) => operands.forEach((operand) => used.add(operand));
    return all
      .reverse()
      .filter((operation) => {
        if ((isPure(operation) || operation.kind === 'load') && !used.has(operation.results[0])) return false;
        use(operation);
        for (const inner of regionsOf(operation)) walk(inner, use);
        return true;
      })
      .reverse();
  }
}

/** How well two lists of operands would pack, place by place. */
function likeness(left: readonly ir.Value[], right: readonly ir.Value[], depth: number): number {
  return left.reduce((total, value, at) => {
    const [a, b] = [value.definition, right[at].definition];
    if (value === right[at]) return total + 3;
    if (a?.kind === 'load' && b?.kind === 'load') return total + (placeOf(a).base === placeOf(b).base ? 2 : 0);
    if (a?.kind !== 'compute' || b?.kind !== 'compute' || a.operator !== b.operator) return total;
    if (depth === 0) return total + 1;
    const orders = operators[a.operator].commutes ? [a.operands, a.operands.toReversed()] : [a.operands];
    return total + 1 + Math.max(...orders.map((order) => likeness(order, b.operands, depth - 1))) / 2;
  }, 0);
}
