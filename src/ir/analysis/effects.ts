/**
 * What operations, regions and functions read and write. No code runs after a dead end, so its writes are left out.
 * Its reads count for its function, but not for the regions around it: a pass that delays a store looks after those.
 */
import { hostImports } from '../../abi/imports.js';
import type * as ir from '../nodes.js';
import { properties } from '../properties.js';
import { regionsOf } from '../walk.js';
import { Aliases, isField, isReadOnly, isSlot, locate, RAW_BYTES } from './aliases.js';
import type { Location, Origin, TypeSet } from './aliases.js';
import { buildCallGraph } from './call-graph.js';
import { isDeadEnd } from './shape.js';

/** A set of places, each known only by its origin and types. */
export class Footprint {
  readonly origins = new Map<Origin, TypeSet>();
  /** The types of the places that an unknown address can reach. */
  private exposed: TypeSet = 0;
  private hasField = false;
  /** It also holds all that other tasks can see. */
  synchronizes = false;

  constructor(private readonly aliases: Aliases) {}

  add(origin: Origin, types: TypeSet): void {
    const known = this.origins.get(origin) ?? 0;
    if ((known | types) === known) return;
    this.origins.set(origin, known | types);
    if (this.aliases.escapes(origin)) this.exposed |= types;
    this.hasField ||= isField(origin);
  }

  include(other: Footprint, keepSlots: boolean): void {
    this.synchronizes ||= other.synchronizes;
    other.origins.forEach((types, origin) => {
      if (isSlot(origin) ? keepSlots : !this.synchronizes) this.add(origin, types);
    });
  }

  touches({ origin, types }: Pick<Location, 'origin' | 'types'>): boolean {
    if (isReadOnly(origin)) return false;
    if (this.synchronizes && this.aliases.isShared(origin)) return true;
    if (origin === 'unknown') return (this.exposed & types) !== 0 || (this.hasField && (types & RAW_BYTES) !== 0);
    if ((this.origins.get(origin) ?? 0) & types) return true;
    const unknown = this.origins.get('unknown') ?? 0;
    return (unknown & types) !== 0 && this.aliases.reaches(unknown, origin);
  }
}

export interface Summary {
  readonly reads: Footprint;
  readonly writes: Footprint;
}

export class Effects {
  readonly aliases: Aliases;
  private readonly summaries = new Map<ir.Func | ir.Operation, Summary>();

  /** With `ignoresLocks`, a deferrable call counts only for what its operands point at. */
  constructor(
    module: ir.Module,
    private readonly ignoresLocks = false,
  ) {
    this.aliases = new Aliases(module);
    for (const component of buildCallGraph(module).components) {
      if (component.length === 1 && component[0] === module.entry) continue;
      // Functions that call each other share one summary. No region's is kept until that is whole.
      const summary = this.empty();
      for (const func of component) this.summaries.set(func, summary);
      for (const func of component) {
        if (func.isLookup || func.isPrefetcher) continue;
        const own = this.empty();
        this.addRegion(own, func.body, false);
        include(summary, own, false);
      }
    }
  }

  /** The summary of a region operation is kept, so it covers what the operation held when it was first asked for. */
  of(operation: ir.Operation): Summary {
    if (operation.kind === 'call' && this.ignoresLocks && operation.callee.isDeferrable)
      return this.ofDeferrable(operation);
    if (operation.kind === 'call') return this.summaries.get(operation.callee) ?? this.everything();
    let summary = this.summaries.get(operation);
    if (!summary) {
      summary = this.empty();
      this.addOwn(summary, operation);
      for (const region of regionsOf(operation)) this.addRegion(summary, region, true);
      this.summaries.set(operation, summary);
    }
    return summary;
  }

  private ofDeferrable({ operands }: ir.Call): Summary {
    const summary = this.empty();
    addAccess(summary.writes, operands[0]);
    for (const operand of operands) if (operand.type === 'ptr') addAccess(summary.reads, operand);
    return summary;
  }

  private empty(): Summary {
    return { reads: new Footprint(this.aliases), writes: new Footprint(this.aliases) };
  }

  private everything(): Summary {
    const summary = this.empty();
    synchronize(summary);
    return summary;
  }

  private addRegion(summary: Summary, region: ir.Region, isRegionSummary: boolean): void {
    if (isDeadEnd(region)) {
      if (isRegionSummary) return;
      summary = { reads: summary.reads, writes: new Footprint(this.aliases) };
    }
    for (const operation of region.operations) {
      const { kind } = operation;
      if (kind === 'compute' || kind === 'const') continue;
      const { effect } = properties[kind];
      if (effect === 'none' || effect === 'local' || effect === 'leaves') continue;
      const regions = regionsOf(operation);
      if (kind === 'call' || (isRegionSummary && regions.length > 0)) include(summary, this.of(operation), true);
      else {
        this.addOwn(summary, operation);
        for (const inner of regions) this.addRegion(summary, inner, false);
      }
    }
  }

  private addOwn(summary: Summary, operation: ir.Operation): void {
    const { reads, writes } = summary;
    const { operands } = operation;
    switch (operation.kind) {
      case 'load':
        return addAccess(reads, operands[0], operation.memory);
      case 'store':
        return addAccess(writes, operands[0], operation.memory);
      case 'copy':
        addAccess(reads, operands[1]);
        return addAccess(writes, operands[0]);
      case 'fill':
        return addAccess(writes, operands[0]);
      case 'host': {
        const { effect } = hostImports[operation.name];
        if (effect === 'synchronizes') return synchronize(summary);
        for (const operand of operands) {
          if (operand.type !== 'ptr') continue;
          addAccess(reads, operand);
          if (effect === 'fills') addAccess(writes, operand);
        }
        return;
      }
      case 'atomic':
        if (!operation.isUnordered) return synchronize(summary);
        addAccess(reads, operands[0], operation.memory);
        return operation.action === 'load' ? undefined : addAccess(writes, operands[0], operation.memory);
      case 'task':
      case 'on':
        return synchronize(summary);
      default:
        if (properties[operation.kind].effect === 'synchronizes') synchronize(summary);
    }
  }
}

function addAccess(footprint: Footprint, address: ir.Value, memory?: ir.MemoryType): void {
  const { origin, types } = locate(address, memory);
  footprint.add(origin, types);
}

function synchronize({ reads, writes }: Summary): void {
  reads.synchronizes = writes.synchronizes = true;
}

function include(summary: Summary, other: Summary, keepSlots: boolean): void {
  summary.reads.include(other.reads, keepSlots);
  summary.writes.include(other.writes, keepSlots);
}
