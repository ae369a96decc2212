/** Which accesses can overlap, by the rules in nodes.ts and by which addresses the program ever lets out of sight. */
import type * as ir from '../nodes.js';
import { isDetached, memoryBytes } from '../properties.js';
import { regionsOf } from '../walk.js';

/** A class field's origin is its name after a dot. */
export type Origin = ir.Slot | ir.Global | `.${string}` | 'elements' | 'unknown';

/** A set of memory types, one bit for each. A vector counts as its lanes. */
export type TypeSet = number;

const typeBits: Readonly<Record<ir.MemoryType, TypeSet>> = {
  i8: 1,
  u8: 1,
  i8x16: 1,
  i16: 2,
  u16: 2,
  i16x8: 2,
  i32: 4,
  i32x4: 4,
  i64: 8,
  i64x2: 8,
  f32: 16,
  f32x4: 16,
  f64: 32,
  f64x2: 32,
  ptr: 64,
};

/** Marks `copy`, `fill` and the host, which can cover a whole object and so every field of it. */
export const RAW_BYTES: TypeSet = 128;
const EVERY_TYPE: TypeSet = 255;

export interface Location {
  readonly origin: Origin;
  /** The address is `base` + `offset`. */
  readonly base: ir.Value;
  readonly offset: number;
  /** Whether `base` is the start of the slot, global or field. */
  readonly anchored: boolean;
  readonly bytes: number;
  readonly types: TypeSet;
}

export function originOf(address: ir.Value): Origin {
  for (let { definition } = address; definition; { definition } = definition.operands[0]) {
    switch (definition.kind) {
      case 'offset':
      case 'index':
        continue;
      case 'slot':
        return definition;
      case 'global':
        return definition.global;
      case 'field':
        return `.${definition.name}`;
      case 'element':
        return 'elements';
      default:
        return 'unknown';
    }
  }
  return 'unknown';
}

/** Without a memory type, it is any number of raw bytes from the address on. */
export function locate(address: ir.Value, memory?: ir.MemoryType): Location {
  let base = address;
  let offset = 0;
  while (base.definition?.kind === 'offset') {
    offset += base.definition.bytes;
    base = base.definition.operands[0];
  }
  const kind = base.definition?.kind;
  return {
    origin: originOf(base),
    base,
    offset,
    anchored: kind === 'slot' || kind === 'global' || kind === 'field',
    bytes: memory ? memoryBytes[memory] : Infinity,
    types: memory ? typeBits[memory] : EVERY_TYPE,
  };
}

export function isSlot(origin: Origin): origin is ir.Slot {
  return typeof origin === 'object' && 'kind' in origin;
}

export function isGlobal(origin: Origin): origin is ir.Global {
  return typeof origin === 'object' && !('kind' in origin);
}

export function isField(origin: Origin): boolean {
  return typeof origin === 'string' && origin.startsWith('.');
}

export function isReadOnly(origin: Origin): boolean {
  return isGlobal(origin) && origin.data !== undefined;
}

/** How many of the first operands are addresses that the operation uses without keeping or passing them on. */
function addressOperands(kind: ir.Operation['kind']): number {
  switch (kind) {
    case 'copy':
      return 2;
    case 'offset':
    case 'index':
    case 'load':
    case 'store':
    case 'fill':
      return 1;
    default:
      return 0;
  }
}

/** It stays true while passes only move, merge and remove operations. */
export class Aliases {
  private readonly escaped = new Set<Origin>(['unknown', 'elements']);
  /** The slots that a forall, task or on uses from outside it. */
  private readonly captured = new Set<Origin>();

  constructor(module: ir.Module) {
    for (const func of module.functions) this.scan(func.body, undefined);
  }

  private scan(region: ir.Region, ownSlots: Set<Origin> | undefined): void {
    const { operations } = region;
    for (let place = 0; place < operations.length; place++) {
      const operation = operations[place];
      const { kind, operands } = operation;
      if (kind === 'const') continue;
      if (kind === 'slot') ownSlots?.add(operation);
      const kept = addressOperands(kind);
      for (let at = ownSlots ? 0 : kept; at < operands.length; at++) {
        if (operands[at].type !== 'ptr') continue;
        const origin = originOf(operands[at]);
        if (at >= kept && origin !== 'unknown') this.escaped.add(origin);
        if (ownSlots && isSlot(origin) && !ownSlots.has(origin)) this.captured.add(origin);
      }
      if (kept > 0 || kind === 'compute') continue;
      const regions = regionsOf(operation);
      for (let inner = 0; inner < regions.length; inner++)
        this.scan(regions[inner], kind !== 'if' && isDetached(operation) ? new Set() : ownSlots);
    }
  }

  /** Whether an address of unknown origin can point into it. */
  escapes(origin: Origin): boolean {
    return this.escaped.has(origin);
  }

  /** Whether another task can write it. */
  isShared(origin: Origin): boolean {
    return isSlot(origin) ? this.escaped.has(origin) || this.captured.has(origin) : !isReadOnly(origin);
  }

  mayOverlap(a: Location, b: Location): boolean {
    if ((a.types & b.types) === 0) return false;
    if (a.base === b.base || (a.origin === b.origin && a.anchored && b.anchored)) {
      return a.offset < b.offset + b.bytes && b.offset < a.offset + a.bytes;
    }
    if (a.origin === b.origin) return true;
    if (a.origin === 'unknown') return this.reaches(a.types, b.origin);
    return b.origin === 'unknown' && this.reaches(b.types, a.origin);
  }

  /** Whether an access of these types through an unknown address can touch the origin. */
  reaches(types: TypeSet, origin: Origin): boolean {
    return this.escaped.has(origin) || ((types & RAW_BYTES) !== 0 && isField(origin));
  }
}
