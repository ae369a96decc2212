/**
 * Reads the remote elements of a strip of iterations together, by first running a copy of the loop that only finds them.
 *
 *   for i { use A[P[i]] }   =>   for i in strip { if A[P[i]] is remote { list += (P[i], its address) } }; hostGather(list)
 *                                for i in strip { use if A[P[i]] is here { it } else { the next value of the list } }
 *
 * The loop compares the index that it wants with the one in the list, and looks the element up itself if they differ or
 * the list was full. Gives up on an index that needs a call, a gathered value, or memory that the loop writes.
 */
import { isDeadEnd } from '../../ir/analysis/shape.js';
import { Builder, newRegion, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached, isPure } from '../../ir/properties.js';
import { Cloner, regionsOf, walk } from '../../ir/walk.js';
import { takeOver } from '../expand/rewrite.js';
import { removeDeadCode } from '../scalar/remove-dead-code.js';
import type { ElementAccess, LoopAccesses } from './element-accesses.js';
import { appendInStrips, shiftIndex, type Strip } from './strips.js';

/** A strip ends once a list is half full, which leaves the rest for its last iteration. */
const LIST_BYTES = 1 << 18;
export const LARGEST_GATHERED_ELEMENT = 64;

/** Its entries are the indices, and then the address, which the value replaces. */
class List {
  private readonly valueAt: number;
  private readonly entryBytes: number;
  private readonly capacity: number;
  private readonly entries: ir.Value;
  private readonly count: ir.Value;
  private readonly cursor: ir.Value;

  constructor(
    builder: Builder,
    readonly access: ElementAccess,
  ) {
    this.valueAt = 8 * access.indices.length;
    this.entryBytes = this.valueAt + 8 * Math.ceil(access.bytes / 8);
    this.capacity = Math.floor(LIST_BYTES / this.entryBytes) - 1;
    [this.entries, this.count, this.cursor] = [LIST_BYTES, 8, 8].map((size) => builder.slot(size, 8));
  }

  private advance(builder: Builder, counter: ir.Value, from: ir.Value): void {
    builder.store('i64', counter, builder.compute('add', [from, builder.constant('i64', 1)]));
  }

  clear(builder: Builder): void {
    for (const counter of [this.count, this.cursor]) builder.store('i64', counter, builder.constant('i64', 0));
  }

  isHalfFull(builder: Builder): ir.Value {
    return builder.compute('le_u', [builder.constant('i64', this.capacity >> 1), builder.load('i64', this.count)]);
  }

  add(builder: Builder, { operands, results }: ir.Operation): void {
    const count = builder.load('i64', this.count);
    builder.if(builder.compute('lt_u', [count, builder.constant('i64', this.capacity)]), [], () => {
      const entry = builder.index(this.entries, count, this.entryBytes);
      operands.slice(2).forEach((index, d) => builder.store('i64', builder.offset(entry, 8 * d), index));
      builder.store('ptr', builder.offset(entry, this.valueAt), results[0]);
      this.advance(builder, this.count, count);
    });
  }

  fetch(builder: Builder): void {
    const count = builder.compute('wrap', [builder.load('i64', this.count)], 'i32');
    const sizes = [this.entryBytes, this.access.bytes].map((bytes) => builder.constant('i32', bytes));
    builder.if(
      count,
      [],
      () => void builder.host('hostGather', [builder.offset(this.entries, this.valueAt), count, ...sizes]),
    );
  }

  /** Puts the list in front of the loop's own lookup. */
  serve(): void {
    const { guard, lookup, indices } = this.access;
    const region = guard.whenFalse;
    const rest = region.operations.splice(region.operations.indexOf(lookup)).slice(1);
    const builder = new Builder(region, lookup.position);
    const cursor = builder.load('i64', this.cursor);
    const entry = builder.index(this.entries, cursor, this.entryBytes);
    const isListed = indices.reduce(
      (all, index, d) =>
        builder.compute('and', [
          all,
          builder.compute('eq', [builder.load('i64', builder.offset(entry, 8 * d)), index]),
        ]),
      builder.compute('lt_u', [cursor, builder.load('i64', this.count)]),
    );
    const listed = () => (this.advance(builder, this.cursor, cursor), [builder.offset(entry, this.valueAt)]);
    builder.if(isListed, ['ptr'], listed, () => [...builder.call(lookup.callee, lookup.operands)]);
    takeOver(builder, lookup.results);
    region.operations.push(...rest);
  }
}

/**
 * Builds the copy that finds the elements, and gives how many iterations it has covered and the loads and calls of the
 * loop that it still needs. A call is a load while dead code is removed, since that keeps every call.
 */
function inspect(builder: Builder, loop: ir.For, lists: readonly List[], { start, left, carried }: Strip) {
  const cloner = new Cloner();
  const copy = cloner.operation(loop);
  if (copy.kind !== 'for') throw new Error('the copy of a loop is not one');
  const originals = new Map([...cloner.values].map(([original, value]) => [value, original.definition]));
  const calls = new Map<ir.Operation, ir.Operation>();
  const listOf = new Map(lists.map((list) => [cloner.value(list.access.lookup.results[0]), list]));
  shiftIndex(copy, start);
  copy.operands = [left, ...carried];
  const [index] = copy.body.parameters;

  const body = newRegion();
  const outer = new Builder(body, loop.position);
  const [covered] = outer.block(['i64'], (whole) => {
    const strip = (region: ir.Region) => {
      const inner = new Builder(region, loop.position);
      const halts = isDeadEnd(region);
      const operations = region.operations.splice(0);
      if (region === copy.body)
        for (const list of lists) inner.if(list.isHalfFull(inner), [], () => inner.exit(whole, [index]));
      // The loop itself will halt there, after all that comes before.
      if (halts) return inner.exit(whole, [inner.compute('add', [index, inner.constant('i64', 1)])]);
      for (const operation of operations) {
        const { kind, results } = operation;
        const list = listOf.get(results[0]);
        if (list) list.add(inner, inner.append(operation));
        else if (kind === 'call' || kind === 'atomic' || (kind === 'host' && !isPure(operation))) {
          for (const result of results) {
            const stand: ir.Access = {
              ...operation,
              kind: 'load',
              memory: result.type,
              note: undefined,
              results: [result],
            };
            calls.set((result.definition = inner.append(stand)), operation);
          }
        } else if (kind !== 'store' && kind !== 'copy' && kind !== 'fill' && !isDetached(operation)) {
          regionsOf(operation).forEach(strip);
          inner.append(operation);
        }
      }
    };
    strip(copy.body);
    outer.append(copy);
    return [left];
  });
  outer.return([covered]);
  removeDeadCode({ name: 'inspector', results: ['i64'], body, position: undefined, inline: 'never', coroutine: false });
  body.operations.pop();

  const needed: ir.Operation[] = [];
  walk(body, (operation, region) => {
    const [original, call] = [originals.get(operation.results[0]), calls.get(operation)];
    if (operation.kind === 'load' && original) needed.push(original);
    if (call) operation.results[0].definition = region.operations[region.operations.indexOf(operation)] = call;
  });
  for (const operation of body.operations) builder.append(operation);
  return { covered, needed };
}

export interface GatherPlan {
  readonly gathered: readonly ElementAccess[];
  /** The loads that the copy makes early. */
  readonly loads: readonly ir.Operation[];
  readonly refused: ReadonlyMap<ElementAccess, string>;
}

/** Tries each access by itself, in a scratch region. */
export function planGathers(loop: ir.For, candidates: readonly ElementAccess[], accesses: LoopAccesses): GatherPlan {
  const refused = new Map<ElementAccess, string>();
  const loads = new Set<ir.Operation>();
  for (const access of candidates.toReversed()) {
    if (refused.has(access)) continue;
    const scratch = new Builder(newRegion());
    const [left, ...carried] = loop.operands;
    const { needed } = inspect(scratch, loop, [new List(scratch, access)], { start: left, left, carried });
    const reads = needed.filter(({ kind }) => kind === 'load');
    if (needed.some((one) => one.kind !== 'load' && !(one.kind === 'call' && one.callee.isLookup)))
      refused.set(access, 'finding its index needs a call');
    else if (reads.some((read) => accesses.writesBefore(read) === undefined))
      refused.set(access, 'finding its index needs memory that the loop writes');
    else {
      for (const read of reads) {
        loads.add(read);
        const source = accesses.readBy(read);
        if (source && candidates.includes(source)) refused.set(source, 'its value is needed to find remote elements');
      }
    }
  }
  return { gathered: candidates.filter((access) => !refused.has(access)), loads: [...loads], refused };
}

/** Appends the loop. Unless `isWanted`, a copy runs that has no lists to look into. */
export function appendGathering(
  builder: Builder,
  loop: ir.For,
  gathered: readonly ElementAccess[],
  isWanted: ir.Value,
): void {
  const { results } = loop;
  const types = results.map(({ type }) => type);
  const plain = new Cloner().operation(loop);
  const gathering = () => {
    const own = (loop.results = types.map((type) => newValue(type, loop)));
    loop.isCold = true;
    const lists = gathered.map((access) => new List(builder, access));
    appendInStrips(builder, loop, (strip) => {
      for (const list of lists) list.clear(builder);
      const { covered } = inspect(builder, loop, lists, strip);
      for (const list of lists) builder.at(list.access.guard.position, () => list.fetch(builder));
      for (const list of lists) list.serve();
      return covered;
    });
    return [...own];
  };
  builder.if(isWanted, types, gathering, () => [...builder.append(plain).results]);
  takeOver(builder, results);
}
