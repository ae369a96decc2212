/** What each kind of operation takes, gives and does. */
import { hostImports, type HostSignature } from '../abi/imports.js';
import { valueType } from './builder.js';
import type * as ir from './nodes.js';
import { operators } from './operators.js';
import { isVector, VECTOR_BYTES, vectorShapes } from './vectors.js';
import { hasRegions } from './walk.js';

/**
 * - `none`: the result depends on the operands and the attributes alone.
 * - `local`: it has no effect, but its result belongs to this very operation, or to the worker that runs it.
 * - `reads`, `writes`: memory, through its operands.
 * - `synchronizes`: any shared memory may be read and written.
 * - `callee`, `regions`: whatever those do.
 * - `leaves`: a terminator.
 */
export type Effect = 'none' | 'local' | 'reads' | 'writes' | 'synchronizes' | 'callee' | 'regions' | 'leaves';

export interface Properties {
  readonly effect: Effect;
  /** Its result is an address within whatever its first operand points to. */
  readonly derivesAddress?: boolean;
  /** Its body may run on another worker, and can be left only at its end. */
  readonly detached?: boolean;
}

export const properties: Readonly<Record<ir.Operation['kind'], Properties>> = {
  const: { effect: 'none' },
  compute: { effect: 'none' },
  position: { effect: 'local' },
  splat: { effect: 'none' },
  extractLane: { effect: 'none' },
  replaceLane: { effect: 'none' },
  shuffle: { effect: 'none' },
  slot: { effect: 'local' },
  global: { effect: 'none' },
  workerState: { effect: 'local' },
  offset: { effect: 'none', derivesAddress: true },
  index: { effect: 'none', derivesAddress: true },
  field: { effect: 'none', derivesAddress: true },
  element: { effect: 'none', derivesAddress: true },
  load: { effect: 'reads' },
  store: { effect: 'writes' },
  copy: { effect: 'writes' },
  fill: { effect: 'writes' },
  atomic: { effect: 'synchronizes' },
  call: { effect: 'callee' },
  tableEntry: { effect: 'local' },
  host: { effect: 'callee' },
  start: { effect: 'synchronizes' },
  resume: { effect: 'synchronizes' },
  suspend: { effect: 'synchronizes' },
  join: { effect: 'synchronizes' },
  block: { effect: 'regions' },
  if: { effect: 'regions' },
  loop: { effect: 'regions' },
  for: { effect: 'regions' },
  forall: { effect: 'regions', detached: true },
  task: { effect: 'regions', detached: true },
  on: { effect: 'regions', detached: true },
  exit: { effect: 'leaves' },
  next: { effect: 'leaves' },
  return: { effect: 'leaves' },
  unreachable: { effect: 'leaves' },
};

export function isRegionOperation(operation: ir.Operation): operation is ir.RegionOperation {
  return hasRegions(operation.kind);
}

export function isDetached(operation: ir.Operation): operation is ir.Forall | ir.Task | ir.On {
  return properties[operation.kind].detached === true;
}

/** Whether its result depends on its operands and attributes alone. It may still trap. */
export function isPure(operation: ir.Operation): boolean {
  const { kind } = operation;
  return (kind === 'host' ? hostImports[operation.name] : properties[kind]).effect === 'none';
}

/** Whether it would be wrong to run it where the program does not. */
export function canTrap(operation: ir.Operation): boolean {
  if (operation.kind !== 'compute' || !operators[operation.operator].traps) return false;
  const divisor = operation.operands[1].definition;
  return divisor?.kind !== 'const' || divisor.value === 0n || divisor.value === -1n;
}

/** A `ptr` is as wide as the module says. Its size here is the least, which is enough to tell two accesses apart. */
export const memoryBytes: Readonly<Record<ir.MemoryType, number>> = {
  i8: 1,
  u8: 1,
  i16: 2,
  u16: 2,
  i32: 4,
  i64: 8,
  f32: 4,
  f64: 8,
  ptr: 4,
  i8x16: VECTOR_BYTES,
  i16x8: VECTOR_BYTES,
  i32x4: VECTOR_BYTES,
  i64x2: VECTOR_BYTES,
  f32x4: VECTOR_BYTES,
  f64x2: VECTOR_BYTES,
};

/** Enough for a value of the type in any module. A constant keeps this many bytes too. */
export const roomFor = (type: ir.MemoryType): number => (type === 'ptr' ? 8 : memoryBytes[type]);

/** The types of the results, unless the operation is free to choose them. */
export function impliedResults(operation: ir.Operation): readonly ir.Type[] | undefined {
  const types = operation.operands.map(({ type }) => type);
  switch (operation.kind) {
    case 'const':
    case 'splat':
    case 'block':
    case 'if':
    case 'loop':
      return undefined;
    case 'compute': {
      const { gives } = operators[operation.operator];
      if (gives === 'other') return undefined;
      if (gives === 'truth') return [isVector(types[0]) ? vectorShapes[types[0]].mask : 'i32'];
      return [types[operation.operator === 'select' ? 1 : 0]];
    }
    case 'extractLane':
      return isVector(types[0]) ? [vectorShapes[types[0]].scalar] : undefined;
    case 'replaceLane':
    case 'shuffle':
      return [types[0]];
    case 'position':
    case 'tableEntry':
    case 'resume':
    case 'suspend':
      return ['i32'];
    case 'slot':
    case 'global':
    case 'workerState':
    case 'offset':
    case 'index':
    case 'field':
    case 'element':
    case 'start':
      return ['ptr'];
    case 'load':
      return [valueType(operation.memory)];
    case 'atomic':
      return operation.action === 'store' ? [] : [valueType(operation.memory)];
    case 'call':
      return operation.callee.results;
    case 'host': {
      const { result }: HostSignature = hostImports[operation.name];
      return result ? [result] : [];
    }
    case 'for':
      return types.slice(1);
    case 'store':
    case 'copy':
    case 'fill':
    case 'join':
    case 'forall':
    case 'task':
    case 'on':
    case 'exit':
    case 'next':
    case 'return':
    case 'unreachable':
      return [];
  }
}

/** The types of the parameters of a region operation's regions. */
export function impliedParameters(operation: ir.RegionOperation): ir.Type[] {
  const types = operation.operands.map(({ type }) => type);
  if (operation.kind === 'loop' || operation.kind === 'for') return types;
  return operation.kind === 'forall' ? [...types, ...types] : [];
}

export const storageRoles = ['takes', 'drops', 'moves'] as const;
