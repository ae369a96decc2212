/** The WebAssembly instruction for each operation of the IR that is one. */
import type * as ir from '../ir/nodes.js';
import { memoryBytes } from '../ir/properties.js';
import { isVector, VECTOR_BYTES, vectorShapes } from '../ir/vectors.js';
import type { Addresses } from './addresses.js';
import type { Expression } from './binaryen.js';

type Instruction = (...operands: Expression[]) => Expression;

export function constant(addresses: Addresses, type: ir.Type, value: bigint | number): Expression {
  const { wasm } = addresses;
  if (type === 'ptr') return addresses.constant(value);
  if (type === 'i64') return wasm.i64.const(BigInt(value));
  return wasm[type === 'f32' || type === 'f64' ? type : 'i32'].const(Number(value));
}

export function compute(addresses: Addresses, operation: ir.Compute, operands: Expression[]): Expression {
  const { wasm } = addresses;
  const { operator } = operation;
  const from = operation.operands[0].type;
  const [first, second, third] = operands;
  const [source, target] = [addresses.valueTypeOf(from), addresses.valueTypeOf(operation.results[0].type)];
  switch (operator) {
    case 'select':
      return wasm.select(first, second, third);
    case 'reinterpret':
    case 'wrap':
    case 'extend_s':
    case 'extend_u':
    case 'promote':
    case 'demote':
      return source === target ? first : named(wasm[target], operator)(first);
    case 'convert_s':
    case 'convert_u':
      return named(wasm[target === 'f32' ? 'f32' : 'f64'][operator], source)(first);
    case 'trunc_s':
    case 'trunc_u':
      return named(wasm[target === 'i32' ? 'i32' : 'i64'][`${operator}_sat`], source)(first);
    default:
      return named(wasm[source], operator)(first, second);
  }
}

/** The IR's operators have the names of the instructions, and Binaryen groups those by type. */
export function named(group: object, name: string): Instruction {
  const instruction: unknown = Reflect.get(group, name);
  if (!isInstruction(instruction)) throw new Error(`WebAssembly has no '${name}' for this type`);
  return instruction;
}

function isInstruction(value: unknown): value is Instruction {
  return typeof value === 'function';
}

function alignmentOf(memory: ir.MemoryType): number {
  return isVector(memory) ? VECTOR_BYTES / vectorShapes[memory].lanes : memoryBytes[memory];
}

export function load(addresses: Addresses, memory: ir.MemoryType, offset: number, address: Expression): Expression {
  const { wasm } = addresses;
  const align = alignmentOf(memory);
  switch (memory) {
    case 'i8':
      return wasm.i32.load8_s(offset, align, address);
    case 'u8':
      return wasm.i32.load8_u(offset, align, address);
    case 'i16':
      return wasm.i32.load16_s(offset, align, address);
    case 'u16':
      return wasm.i32.load16_u(offset, align, address);
    default:
      return wasm[addresses.valueTypeOf(memory)].load(offset, align, address);
  }
}

export function store(
  addresses: Addresses,
  memory: ir.MemoryType,
  offset: number,
  address: Expression,
  value: Expression,
): Expression {
  const { wasm } = addresses;
  const align = alignmentOf(memory);
  switch (memory) {
    case 'i8':
    case 'u8':
      return wasm.i32.store8(offset, align, address, value);
    case 'i16':
    case 'u16':
      return wasm.i32.store16(offset, align, address, value);
    default:
      return wasm[addresses.valueTypeOf(memory)].store(offset, align, address, value);
  }
}

export function atomic(addresses: Addresses, { action, memory }: ir.Atomic, operands: Expression[]): Expression {
  const { wasm } = addresses;
  const [address, value, replacement] = operands;
  const group = wasm[memory === 'i64' || (memory === 'ptr' && addresses.is64) ? 'i64' : 'i32'].atomic;
  const bits = memory === 'u8' ? 8 : memory === 'u16' ? 16 : undefined;
  if (action === 'load') return group[bits ? (`load${bits}_u` as const) : 'load'](0, address);
  if (action === 'store') return group[bits ? (`store${bits}` as const) : 'store'](0, address, value);
  const updates = group[bits ? (`rmw${bits}_u` as const) : 'rmw'];
  return action === 'cmpxchg' ? updates.cmpxchg(0, address, value, replacement) : updates[action](0, address, value);
}
