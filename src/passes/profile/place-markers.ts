/**
 * Makes a profiled program say where it is, by storing a marker and its context in the worker's block.
 *
 *   func @f() { a; for n { b; c }; call @g() }
 *     =>  func @f(%context) { mark 1; a; mark 2; for n { b; c }; mark 3; call @g(%context + k) }
 *
 * It runs after every optimization, so the code that is measured is the code that would run. A short stretch of code has
 * one marker, whose time is divided among its statements by their estimated costs: a short loop then holds no store. A
 * task takes its context along like any other value, which joins its stack to that of the task that started it.
 * A function of lib/ that calls none of the user's keeps its caller's marker, and only carries it to its tasks.
 */
import { hostImports, type HostSignature } from '../../abi/imports.js';
import { workerWords } from '../../abi/layout.js';
import { INDEX_COUNT_BITS } from '../../abi/profile.js';
import { constantOf, isDeadEnd, isLoop } from '../../ir/analysis/shape.js';
import { Builder, isTerminator, newRegion, newValue } from '../../ir/builder.js';
import type { MarkerTables } from '../../ir/markers.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached, isPure } from '../../ir/properties.js';
import { regionsOf } from '../../ir/walk.js';
import { expandOperations } from '../expand/rewrite.js';
import type { Pass } from '../pass.js';
import { costOfOperation } from '../vectors/costs.js';
import { Contexts, passesContext, PositionTable } from './contexts.js';
import { countAccesses } from './count-accesses.js';
import { armsOfAccess } from './remote-arms.js';

/** A stretch ends at the first new statement after it has cost so much. */
const GRAIN = 40;

interface Marker {
  readonly number: number;
  readonly group: number;
  readonly shares: Map<number | undefined, number>;
  cost: number;
}

export const placeMarkers: Pass = {
  name: 'place-markers',
  run(module) {
    if (!module.isProfiled) return;
    const table = new PositionTable();
    const contexts = new Contexts(module, table);
    const markers: Marker[] = [{ number: 0, group: -1, shares: new Map(), cost: 0 }];
    const counters: MarkerTables['counters'][number][] = [];
    for (const func of module.functions) {
      const group = contexts.groupOf.get(func);
      if (group === undefined) {
        carryMarker(func);
        continue;
      }
      if (module.isDistributed) countAccesses(func, group, table, counters);
      new Marking(func, func === module.entry, group, contexts, table, markers).run();
    }
    module.markerTables = {
      positions: table.positions,
      groups: contexts.groups,
      markers: markers.map(({ group, shares }) => ({ group, shares: [...shares] })),
      counters,
    };
  },
};

const wordOf = (builder: Builder, name: 'marker' | 'indices', offset = 0) =>
  builder.offset(builder.workerState(), workerWords[name] + offset);

function mayChangeWorker(operation: ir.Operation): boolean {
  if (operation.kind !== 'host')
    return operation.kind === 'join' || operation.kind === 'resume' || isDetached(operation);
  const { waits }: HostSignature = hostImports[operation.name];
  return waits ?? false;
}

function carryMarker(func: ir.Func): void {
  expandOperations(func.body, (operation, builder) => {
    if (!mayChangeWorker(operation)) return false;
    const word = builder.load('i64', wordOf(builder, 'marker'));
    for (const body of regionsOf(operation)) {
      const start = new Builder(newRegion());
      start.store('i64', wordOf(start, 'marker'), word);
      body.operations.unshift(...start.region.operations);
    }
    builder.append(operation);
    builder.store('i64', wordOf(builder, 'marker'), word);
    return true;
  });
}

/** Whether its time is not that of a few instructions. */
function standsAlone(operation: ir.Operation): boolean {
  const { kind } = operation;
  if (kind === 'host') return !isPure(operation);
  if (kind === 'copy' || kind === 'fill') return operation.operands[2].definition?.kind !== 'const';
  return kind === 'call' || kind === 'start' || kind === 'resume' || kind === 'join' || kind === 'suspend';
}

/** The indices of the element that an access of another locale reaches, if its array is not distributed. */
function indicesOf(operation: ir.Operation): ir.Value[] {
  const addresses = operation.kind === 'host' ? operation.operands.filter(({ type }) => type === 'ptr') : [];
  for (let { definition } of addresses) {
    while (definition?.kind === 'offset') ({ definition } = definition.operands[0]);
    // A distributed array finds an address, and then takes element 0 there.
    const isFound = definition?.operands.length === 3 && constantOf(definition.operands[1]) === 0n;
    if (definition?.kind === 'element' && !isFound)
      return [1, 3].flatMap((at) => definition.operands.slice(at, at + 1));
  }
  return [];
}

class Marking {
  private context: ir.Value | undefined;
  private position: ir.Position | undefined;
  /** The statement of the last operation that costs something. */
  private site: number | undefined;
  /** The marker that is stored, if that is known. */
  private current: Marker | undefined;
  /** Those that a jump must leave stored. */
  private readonly destinations = { exit: new Map<ir.Operation, Marker>(), next: new Map<ir.Operation, Marker>() };

  constructor(
    private readonly func: ir.Func,
    isEntry: boolean,
    private readonly group: number,
    private readonly contexts: Contexts,
    private readonly table: PositionTable,
    private readonly markers: Marker[],
  ) {
    this.position = func.position;
    if (isEntry) return;
    this.context = newValue('i64');
    func.body.parameters = [...func.body.parameters, this.context];
  }

  run(): void {
    this.region(this.func.body, this.newMarker(this.func.position, 0.1), 1);
  }

  private newMarker(position: ir.Position | undefined, weight: number): Marker {
    const shares = new Map([[this.table.numberOf(position), weight]]);
    const marker = { number: this.markers.length, group: this.group, shares, cost: 0 };
    this.markers.push(marker);
    return marker;
  }

  private plusContext(builder: Builder, amount: bigint): ir.Value {
    const constant = builder.constant('i64', amount);
    return this.context ? builder.compute('add', [this.context, constant]) : constant;
  }

  private mark(builder: Builder, marker: Marker, indices: readonly ir.Value[] = []): void {
    if (this.current === marker) return;
    indices.forEach((index, at) => builder.store('i64', wordOf(builder, 'indices', 8 * at), index));
    const word = BigInt((marker.number << INDEX_COUNT_BITS) | indices.length);
    builder.store('i64', wordOf(builder, 'marker'), this.plusContext(builder, word));
    this.current = marker;
  }

  /** `likelihood` is how often the region is taken to run, for each time that the stretch `start` does. */
  private region(region: ir.Region, start: Marker, likelihood: number): void {
    const builder = new Builder(region);
    let home = start;
    for (const operation of region.operations.splice(0)) {
      // In the user's functions, code that a pass has made goes with the code before it.
      const position = operation.position ?? (this.func.position && this.position);
      this.position = position;
      const { kind } = operation;
      if (isTerminator(operation)) {
        const wanted = kind === 'exit' || kind === 'next' ? this.destinations[kind].get(operation.target) : undefined;
        if (wanted) this.mark(builder, wanted);
      } else if (standsAlone(operation)) this.alone(operation, builder);
      else if (isLoop(operation) || isDetached(operation)) this.apart(operation, builder);
      else {
        const inner = regionsOf(operation);
        const cost = kind === 'if' ? 1 : inner.length > 0 ? 0 : costOfOperation(operation);
        if (cost > 0 && home.cost >= GRAIN && position?.site !== this.site && likelihood === 1)
          home = this.newMarker(position, 0);
        if (cost > 0 || inner.length > 0) this.mark(builder, home);
        if (cost > 0) this.site = position?.site;
        const number = this.table.numberOf(position);
        if (cost > 0) home.shares.set(number, (home.shares.get(number) ?? 0) + cost * likelihood);
        home.cost += cost * likelihood;
        if (inner.length > 0) this.branch(operation, home, likelihood);
      }
      region.operations.push(operation);
    }
  }

  /** An arm that is long, and so may take much or none of the time, has its own marker. */
  private branch(operation: ir.Operation, home: Marker, likelihood: number): void {
    const arms = regionsOf(operation);
    const far = armsOfAccess(operation)?.far;
    const live = arms.filter((arm) => !isDeadEnd(arm) && arm !== far);
    this.destinations.exit.set(operation, home);
    for (const arm of arms) {
      this.current = home;
      const own = arm.operations.filter((one) => !standsAlone(one) && regionsOf(one).length === 0);
      const isLong = live.length > 1 && own.reduce((cost, one) => cost + costOfOperation(one), 0) >= GRAIN / 2;
      if (isLong) this.region(arm, this.newMarker(this.position, 0), 1);
      else this.region(arm, home, live.includes(arm) ? likelihood / live.length : 0);
    }
    this.current = home;
  }

  private apart(operation: ir.Loop | ir.For | ir.Forall | ir.Task | ir.On, builder: Builder): void {
    const { position } = this;
    const marker = this.newMarker(position, 1);
    this.mark(builder, marker);
    if (isLoop(operation)) this.destinations.next.set(operation, marker);
    else this.current = undefined;
    // The message of an `on` has that statement's marker alone.
    this.region(operation.body, isLoop(operation) ? marker : this.newMarker(position, 0.1), 1);
    this.current = undefined;
  }

  private alone(operation: ir.Operation, builder: Builder): void {
    this.mark(builder, this.newMarker(this.position, 1), indicesOf(operation));
    this.current = undefined;
    if (!passesContext(operation) || !this.contexts.groupOf.has(operation.callee)) return;
    const entrance = this.contexts.entrances.get(operation);
    const first = BigInt(entrance?.first ?? 0) << 32n;
    const context = entrance?.isCut ? builder.constant('i64', first) : this.plusContext(builder, first);
    operation.operands = [...operation.operands, context];
  }
}
