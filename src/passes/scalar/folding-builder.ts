import { isGlobal, locate } from '../../ir/analysis/aliases.js';
import { constantOf } from '../../ir/analysis/shape.js';
import { newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { operators, type Operator } from '../../ir/operators.js';
import { roomFor } from '../../ir/properties.js';
import { isVector } from '../../ir/vectors.js';
import { evaluate, floatOfBits } from './evaluate.js';
import { Expressions } from './expressions.js';
import { rules, type Maker } from './rules.js';

/** A constant index beyond this stays an index, since an offset must not wrap. */
const LARGEST_OFFSET = 1n << 30n;

/** Appends pure operations to a list, unless they fold to a value that is already there. */
export class FoldingBuilder implements Maker {
  operations: ir.Operation[] = [];
  position: ir.Position | undefined = undefined;
  readonly expressions = new Expressions();
  /** One of each constant and global address, for the start of the function. */
  readonly prologue: ir.Operation[] = [];
  private readonly constants: Partial<Record<ir.Type, Map<bigint | number | string | ir.Global, ir.Value>>> = {};

  constant(type: ir.Type, given: bigint | number): ir.Value {
    const value =
      type === 'f64'
        ? given
        : type === 'f32'
          ? Math.fround(Number(given))
          : BigInt.asIntN(roomFor(type) * 8, BigInt(given));
    return this.intern(define({ kind: 'const', operands: [], results: [], position: undefined, value }, type));
  }

  intern(operation: ir.Constant | ir.GlobalAddress): ir.Value {
    const [result] = operation.results;
    const key =
      operation.kind === 'global' ? operation.global : Object.is(operation.value, -0) ? '-0' : operation.value;
    const table = (this.constants[result.type] ??= new Map());
    const known = table.get(key);
    if (known) return known;
    table.set(key, result);
    this.prologue.push(operation);
    return result;
  }

  compute(operator: Operator, operands: ir.Value[], to?: ir.Type): ir.Value {
    const type = to ?? (operators[operator].gives === 'truth' ? 'i32' : operands[operands.length - 1].type);
    return this.add(define({ kind: 'compute', operands, results: [], position: this.position, operator }, type));
  }

  /** Gives the value that stands for the result of this pure operation. */
  add(operation: ir.Operation): ir.Value {
    const known = this.simplify(operation) ?? this.expressions.findOrAdd(operation)?.results[0];
    if (known) return known;
    this.operations.push(operation);
    return operation.results[0];
  }

  /** The value of a load from a constant global. */
  constantLoad({ operands: [address], memory, results: [{ type }] }: ir.Access): ir.Value | undefined {
    const start = address.definition?.kind === 'offset' ? address.definition.operands[0] : address;
    if (start.definition?.kind !== 'global' || isVector(memory)) return undefined;
    const { origin, offset, bytes } = locate(address, memory);
    if (!isGlobal(origin) || !origin.data || offset < 0 || offset + bytes > origin.data.length) return undefined;
    const bits = origin.data
      .subarray(offset, offset + bytes)
      .reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
    if (memory !== 'f32' && memory !== 'f64') {
      return this.constant(type, memory.startsWith('u') ? bits : BigInt.asIntN(bytes * 8, bits));
    }
    const value = floatOfBits(bits, memory);
    return value === undefined ? undefined : this.constant(type, value);
  }

  private offset(address: ir.Value, bytes: number): ir.Value {
    return this.add(
      define({ kind: 'offset', operands: [address], results: [], position: this.position, bytes }, 'ptr'),
    );
  }

  private simplify(operation: ir.Operation): ir.Value | undefined {
    const { operands } = operation;
    switch (operation.kind) {
      case 'compute':
        return this.simplifyCompute(operation);
      case 'offset': {
        const inner = operands[0].definition;
        if (inner?.kind === 'offset') return this.offset(inner.operands[0], inner.bytes + operation.bytes);
        return operation.bytes === 0 ? operands[0] : undefined;
      }
      case 'index': {
        const index = constantOf(operands[1]);
        if (typeof index !== 'bigint' || index < 0n || index * BigInt(operation.size) > LARGEST_OFFSET)
          return undefined;
        return this.offset(operands[0], Number(index) * operation.size);
      }
      default:
        return undefined;
    }
  }

  private simplifyCompute({ operator, operands, results }: ir.Compute): ir.Value | undefined {
    const { type } = results[0];
    if (isVector(type)) return undefined;
    const first = constantOf(operands[0]);
    if (first !== undefined && operator !== 'select') {
      const second = operands.length > 1 ? constantOf(operands[1]) : first;
      if (second !== undefined) {
        const value = evaluate(operator, operands[0].type, type, first, second);
        return value === undefined ? undefined : this.constant(type, value);
      }
      if (operators[operator].commutes) operands.reverse();
    }
    for (const rule of rules[operator] ?? []) {
      const value = rule(this, operands[0], operands[1], operands[2], type);
      if (value) return value;
    }
    return undefined;
  }
}

function define<T extends ir.Operation>(operation: T, type: ir.Type): T {
  operation.results = [newValue(type, operation)];
  return operation;
}
