/**
 * The values of a flat loop, for the iterations that run together. Each is made when it is asked for, and in the form
 * that is asked for: as scalars, as vectors, or as a mask. An integer takes lanes no wider than its range or its use
 * needs, so bytes that the program adds as `int` are added sixteen or eight at a time.
 */
import { constantOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { operators, type Operator } from '../../ir/operators.js';
import { Cloner } from '../../ir/walk.js';
import { indexType } from '../loops/rewrite-loops.js';
import { match } from '../scalar/rules.js';
import { copySigns, longsToDoubles, narrowDoubles, widenToDoubles } from './conversions.js';
import { inPairs, isFloat, laneBits, times, vectorType, type PartMaker, type Parts } from './parts.js';
import type { Plan } from './plan.js';
import { bitsOf, type Fit, type Ranges } from './ranges.js';

const SCALAR_ONLY: readonly Operator[] = ['div_s', 'div_u', 'rem_s', 'rem_u', 'rotl', 'rotr', 'clz', 'ctz', 'popcnt'];

export class LaneValues {
  private readonly ranges: Ranges;
  private readonly scalars = new Map<ir.Value, Map<number, ir.Value>>();
  private readonly vectors = new Map<ir.Value, Map<number, Parts>>();
  private readonly masks = new Map<ir.Value, Map<number, Parts>>();
  /** What loads and loops have given, as vectors and as masks. */
  private readonly held = new Map<ir.Value, Parts>();
  private readonly heldMasks = new Map<ir.Value, Parts>();
  private readonly maskWidths = new Map<ir.Value, number>();
  private readonly inVectors = new Map<ir.Value, boolean>();

  constructor(
    private readonly plan: Plan,
    private readonly make: PartMaker,
    private readonly firstIndex: ir.Value,
  ) {
    this.ranges = plan.flat.ranges;
  }

  private remembered<K, T>(table: Map<ir.Value, Map<K, T>>, value: ir.Value, key: K, make: () => T): T {
    let forms = table.get(value);
    if (!forms) table.set(value, (forms = new Map()));
    const form = forms.get(key) ?? this.make.code.at(value.definition?.position, make);
    forms.set(key, form);
    return form;
  }

  varies(value: ir.Value): boolean {
    return this.plan.varying.has(value);
  }

  /** One scalar for each lane, or one for all. */
  setScalars(value: ir.Value, scalars: Parts): void {
    this.scalars.set(value, new Map(scalars.entries()));
  }

  setVector(value: ir.Value, parts: Parts): void {
    this.held.set(value, parts);
  }

  setMask(value: ir.Value, parts: Parts): void {
    this.heldMasks.set(value, parts);
  }

  scalar(value: ir.Value, lane = 0): ir.Value {
    if (!this.plan.own.has(value)) return value;
    const key = this.varies(value) ? lane : 0;
    return this.remembered(this.scalars, value, key, () => this.makeScalar(value, key));
  }

  private makeScalar(value: ir.Value, lane: number): ir.Value {
    const { make, plan } = this;
    const { code } = make;
    const { definition } = value;
    const { loop } = plan.flat;
    if (value === loop.body.parameters[0]) {
      return lane === 0
        ? this.firstIndex
        : code.compute('add', [this.firstIndex, code.constant(indexType(loop), lane)]);
    }
    const isComputed = this.hasVectorForm(value) && this.isInVectors(value);
    if (!definition || isComputed || this.held.has(value)) {
      const { bits, isSigned } = this.bestFit(value);
      return make.extract(this.vector(value, bits), lane, value.type, isSigned);
    }
    const cloner = new Cloner();
    for (const operand of definition.operands) cloner.values.set(operand, this.scalar(operand, lane));
    return code.append(cloner.operation(definition)).results[0];
  }

  /** Whether it is computed from something that is at hand only in vectors. */
  isInVectors(value: ir.Value): boolean {
    if (this.held.has(value) || this.heldMasks.has(value)) return true;
    if (!this.varies(value) || !this.hasVectorForm(value)) return false;
    const needs = this.inVectors.get(value) ?? !!value.definition?.operands.some((one) => this.isInVectors(one));
    this.inVectors.set(value, needs);
    return needs;
  }

  private hasVectorForm({ definition, type }: ir.Value): boolean {
    if (definition?.kind !== 'compute' || type === 'ptr') return false;
    const { operator, operands } = definition;
    if (SCALAR_ONLY.includes(operator) || operands.some((operand) => operand.type === 'ptr')) return false;
    if (operator.startsWith('sh')) return !this.varies(operands[1]);
    if (operator === 'trunc_s' || operator === 'trunc_u') return type === 'i32';
    return (
      !operator.startsWith('convert') || type === 'f64' || operands[0].type === 'i32' || this.fitsWord(operands[0])
    );
  }

  private fitsWord(value: ir.Value): boolean {
    const { bits, isSigned } = this.ranges.fit([value], 32);
    return bits === 32 && isSigned;
  }

  /** Lanes that hold the whole value, and in which it comes at the least cost. */
  bestFit(value: ir.Value): Fit {
    if (isFloat(value.type)) return { bits: bitsOf(value.type), isSigned: true };
    const inner = (match(value, 'extend_s') ?? match(value, 'extend_u'))?.[0] ?? value;
    const condition = this.ranges.isTruth(inner) ? inner : match(value, 'select')?.[0];
    return this.ranges.fit([value], Math.max(this.make.fullBits, condition ? this.maskBits(condition) : 0));
  }

  /** Of an integer, the low bits. */
  vector(value: ir.Value, bits = bitsOf(value.type)): Parts {
    return this.remembered(this.vectors, value, bits, () => this.makeVector(value, bits));
  }

  private makeVector(value: ir.Value, bits: number): Parts {
    const { make, ranges } = this;
    const { definition } = value;
    if (!this.varies(value)) return make.splat(this.scalar(value), bits);
    const held = this.held.get(value);
    if (held) return make.resize(held, bits, !ranges.isNatural(value));
    const { loop } = this.plan.flat;
    if (value === loop.body.parameters[0]) {
      const steps = times(make.lanes, (lane) => make.code.constant(indexType(loop), lane));
      return make.map('add', make.splat(this.firstIndex, bits), make.pack(steps, bits));
    }
    if (this.heldMasks.has(value) || (this.hasVectorForm(value) && this.isTest(value))) return this.ones(value, bits);
    if (definition?.kind !== 'compute' || !this.hasVectorForm(value)) {
      return make.pack(
        times(make.lanes, (lane) => this.scalar(value, lane)),
        bits,
      );
    }
    if (isFloat(value.type)) return this.floats(definition, bits);
    const best = this.bestFit(value);
    if (best.bits < bits) return make.resize(this.vector(value, best.bits), bits, best.isSigned);
    return this.integers(definition, bits);
  }

  /** Whether it is a comparison, or logic on truth values. */
  private isTest({ definition }: ir.Value): boolean {
    if (definition?.kind !== 'compute') return false;
    const { operator, operands } = definition;
    const isLogic = operator === 'and' || operator === 'or' || operator === 'xor';
    return isLogic ? operands.every((one) => this.ranges.isTruth(one)) : operators[operator].gives === 'truth';
  }

  private ones(condition: ir.Value, bits: number): Parts {
    return this.mask(condition, bits).map((part) => this.make.apply('and', part, this.make.constantLike(part, 1)));
  }

  private floats(operation: ir.Compute, bits: number): Parts {
    const { make } = this;
    const { operator, operands } = operation;
    const [a, b] = operands;
    switch (operator) {
      case 'select':
        return this.select(operation, bits);
      case 'copysign':
        return copySigns(make, this.vector(a), this.vector(b), bits);
      case 'promote':
        return widenToDoubles(make, operator, this.vector(a));
      case 'demote':
        return narrowDoubles(make, operator, this.vector(a), 'f32x4');
      case 'reinterpret':
        return this.vector(a).map((part) => make.as(vectorType(bits, true), part));
      case 'convert_s':
      case 'convert_u': {
        const isSigned = operator === 'convert_s' || this.ranges.isNatural(a);
        if (a.type === 'i64' && !(isSigned && this.fitsWord(a))) {
          if (bits === 64) return longsToDoubles(make, this.vector(a), isSigned);
          const scalars = times(make.lanes, (lane) => make.code.compute(operator, [this.scalar(a, lane)], 'f32'));
          return make.pack(scalars, bits);
        }
        const conversion = isSigned ? 'convert_s' : operator;
        const words = this.vector(a, 32);
        if (bits === 64) return widenToDoubles(make, conversion, words);
        return words.map((part) => make.code.compute(conversion, [part], 'f32x4'));
      }
      default:
        return make.map(operator, ...operands.map((operand) => this.vector(operand)));
    }
  }

  private integers(operation: ir.Compute, bits: number): Parts {
    const { make, ranges } = this;
    const { operator, operands } = operation;
    const [a, b] = operands;
    switch (operator) {
      case 'select':
        return this.select(operation, bits);
      case 'wrap':
        return this.vector(a, bits);
      case 'extend_s':
      case 'extend_u':
        if (this.isTest(a)) return this.ones(a, bits);
        return bits <= 32 ? this.vector(a, bits) : make.resize(this.vector(a), bits, operator === 'extend_s');
      case 'extend8_s':
      case 'extend16_s': {
        const spare = bits - (operator === 'extend8_s' ? 8 : 16);
        const parts = this.vector(a, bits);
        return spare <= 0 ? parts : make.shift('shr_s', make.shift('shl', parts, spare), spare);
      }
      case 'reinterpret': {
        const type = vectorType(bitsOf(a.type));
        return make.resize(
          this.vector(a).map((part) => make.as(type, part)),
          bits,
          true,
        );
      }
      case 'trunc_s':
      case 'trunc_u': {
        const words =
          a.type === 'f64'
            ? narrowDoubles(make, operator, this.vector(a), 'i32x4')
            : this.vector(a).map((part) => make.code.compute(operator, [part], 'i32x4'));
        return make.resize(words, bits, true);
      }
      case 'shl':
      case 'shr_s':
      case 'shr_u':
        return this.shift(operation, bits);
      default: {
        const [low, high] = ranges.of(b);
        if (operator === 'and' && low === high && BigInt.asIntN(bits, low) === -1n) return this.vector(a, bits);
        if (operator === 'mul' && low === high && low > 0n && (low & (low - 1n)) === 0n) {
          const count = low.toString(2).length - 1;
          if (count < bits && bits > 8) return make.shift('shl', this.vector(a, bits), count);
        }
        const width = operator === 'mul' ? Math.max(bits, 16) : bits;
        return make.resize(make.map(operator, this.vector(a, width), this.vector(b, width)), bits, true);
      }
    }
  }

  private shift({ operator, operands: [value, amount] }: ir.Compute, bits: number): Parts {
    const { make, ranges } = this;
    const whole = bitsOf(value.type);
    const known = constantOf(amount);
    const count = known === undefined ? undefined : Number(BigInt(known) & BigInt(whole - 1));
    const isNatural = ranges.isNatural(value);
    let width = operator === 'shl' ? bits : Math.max(bits, ranges.fit([value], make.fullBits).bits);
    if (count === undefined || count >= width || (operator === 'shr_u' && !isNatural)) width = whole;
    const scalar = count === undefined ? this.scalar(amount) : undefined;
    const by = scalar?.type === 'i64' ? make.code.compute('wrap', [scalar], 'i32') : (scalar ?? count ?? 0);
    const shifted = make.shift(operator === 'shr_s' && isNatural ? 'shr_u' : operator, this.vector(value, width), by);
    return make.resize(shifted, bits, true);
  }

  private select({ operands: [condition, a, b] }: ir.Compute, bits: number): Parts {
    const { make } = this;
    if (!this.varies(condition)) {
      const [x, y] = [this.vector(a, bits), this.vector(b, bits)];
      return x.map((part, at) => make.code.compute('select', [this.scalar(condition), part, y[at]]));
    }
    const extreme = this.extreme(condition, a, b, bits);
    if (extreme) return extreme;
    const mask = this.mask(condition, bits);
    const [base, step] = match(a, 'add') ?? [];
    if (base === b && constantOf(step) === 1n) return make.map('sub', this.vector(b, bits), mask);
    if (constantOf(b) === 0n) return make.map('and', this.vector(a, bits), mask);
    if (constantOf(a) === 0n) return make.map('andnot', this.vector(b, bits), mask);
    return make.map('select', mask, this.vector(a, bits), this.vector(b, bits));
  }

  /** A choice between the two sides of its own comparison is one instruction. */
  private extreme({ definition }: ir.Value, a: ir.Value, b: ir.Value, bits: number): Parts | undefined {
    if (definition?.kind !== 'compute' || !/^(lt|l[te]_.)$/.test(definition.operator)) return undefined;
    const [left, right] = definition.operands;
    const isLeast = left === a && right === b;
    if (!isLeast && (left !== b || right !== a)) return undefined;
    if (isFloat(a.type)) return this.make.map(isLeast ? 'pmin' : 'pmax', this.vector(b), this.vector(a));
    const fit = this.ranges.fit([a, b], Math.max(bits, this.make.fullBits));
    const operator =
      `${isLeast ? 'min' : 'max'}_${fit.isSigned && definition.operator.endsWith('s') ? 's' : 'u'}` as const;
    return this.make.resize(this.make.map(operator, this.vector(a, fit.bits), this.vector(b, fit.bits)), bits, true);
  }

  /** The width in which a condition's mask arises, or 0 if any is as good. */
  maskBits(condition: ir.Value): number {
    const held = this.heldMasks.get(condition);
    if (held) return laneBits(held[0]);
    const bits = this.maskWidths.get(condition) ?? this.findMaskBits(condition);
    this.maskWidths.set(condition, bits);
    return bits;
  }

  private findMaskBits(condition: ir.Value): number {
    const { definition } = condition;
    if (!this.varies(condition) || (!definition && this.ranges.isTruth(condition))) return 0;
    const tested = this.testedBy(condition);
    if (tested) return this.maskBits(tested);
    const isChoice = definition?.kind === 'compute' && definition.operator === 'select' && condition.type === 'i32';
    if (definition?.kind !== 'compute' || !(isChoice || this.isTest(condition)) || !this.hasVectorForm(condition)) {
      return this.ranges.fit([condition], this.make.fullBits).bits;
    }
    const { operator, operands } = definition;
    if (operators[operator].gives !== 'truth') {
      const widths = operands.map((operand) => this.maskBits(operand)).filter((bits) => bits > 0);
      return widths.length > 0 ? Math.min(...widths) : 0;
    }
    return isFloat(operands[0].type) ? bitsOf(operands[0].type) : this.ranges.fit(operands, this.make.fullBits).bits;
  }

  /** The i32 that the condition only compares with zero, if that has a mask of its own. */
  private testedBy(condition: ir.Value): ir.Value | undefined {
    const [tested, zero] = match(condition, 'eqz') ?? match(condition, 'ne') ?? [];
    if (tested?.type !== 'i32' || (zero && constantOf(zero) !== 0n)) return undefined;
    return this.ranges.isTruth(tested) || match(tested, 'select') ? tested : undefined;
  }

  /** All bits set in the lanes where the i32 is not zero. */
  mask(condition: ir.Value, bits: number): Parts {
    return this.remembered(this.masks, condition, bits, () => {
      const own = this.maskBits(condition) || bits;
      const held = this.heldMasks.get(condition);
      if (held) return this.make.resizeMask(held, bits);
      return own === bits ? this.makeMask(condition, bits) : this.make.resizeMask(this.mask(condition, own), bits);
    });
  }

  private makeMask(condition: ir.Value, bits: number): Parts {
    const { make, ranges } = this;
    const { code } = make;
    const { definition } = condition;
    if (!this.varies(condition)) {
      const type = bits === 64 ? 'i64' : 'i32';
      const choice = [this.scalar(condition), code.constant(type, -1), code.constant(type, 0)];
      return make.splat(code.compute('select', choice), bits);
    }
    const zeros = () => times(make.count(bits), () => make.constant(vectorType(bits), 0));
    const isChoice = match(condition, 'select') !== undefined;
    if (definition?.kind !== 'compute' || !(isChoice || this.isTest(condition)) || !this.hasVectorForm(condition)) {
      return make.map('ne', this.vector(condition, bits), zeros());
    }
    const { operator, operands } = definition;
    const tested = this.testedBy(condition);
    if (tested) return operator === 'eqz' ? make.not(this.mask(tested, bits)) : this.mask(tested, bits);
    if (operator === 'eqz') return make.map('eq', this.vector(operands[0], bits), zeros());
    if (operators[operator].gives !== 'truth') {
      const at = operator === 'and' ? operands.findIndex((one) => match(one, 'eqz') && this.testedBy(one)) : -1;
      const negated = at >= 0 && this.testedBy(operands[at]);
      if (negated) return make.map('andnot', this.mask(operands[1 - at], bits), this.mask(negated, bits));
      return make.map(operator, ...operands.map((operand) => this.mask(operand, bits)));
    }
    let comparison = operator;
    if (operator.includes('_')) {
      const { isSigned } = ranges.fit(operands, bits);
      const keepsSign = operator.endsWith('s') || operands.every((operand) => ranges.isNatural(operand));
      comparison = `${operator.startsWith('lt') ? 'lt' : 'le'}_${isSigned && keepsSign ? 's' : 'u'}`;
    }
    return make.map(comparison, ...operands.map((operand) => this.vector(operand, bits)));
  }

  /** An i32 that is not zero if the condition holds in any lane. */
  any(condition: ir.Value): ir.Value {
    if (!this.varies(condition)) return this.scalar(condition);
    const { make } = this;
    let parts = this.mask(condition, Math.max(make.fullBits, this.maskBits(condition)));
    while (parts.length > 1) parts = inPairs(parts, (a, b) => make.apply('or', a, b));
    return make.code.compute('any_true', [parts[0]], 'i32');
  }

  /** An i32 with a bit for each lane. */
  flags(condition: ir.Value): ir.Value {
    return this.make.code.compute('bitmask', [this.mask(condition, this.make.fullBits)[0]], 'i32');
  }
}
