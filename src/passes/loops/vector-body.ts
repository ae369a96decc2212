import type { AffineAnalysis } from '../../ir/analysis/affine.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { operators } from '../../ir/operators.js';
import { vectorShapes } from '../../ir/vectors.js';
import { Cloner, terminatorOf } from '../../ir/walk.js';
import { isTruth } from '../scalar/rules.js';
import { indexType } from './rewrite-loops.js';
import { vectorOf, type VectorPlan } from './vector-plan.js';

/** x64 has no multiplication of 64-bit lanes before AVX-512. */
const WIDE_MULTIPLY_COST = 4;

/**
 * Builds one vector's worth of a loop's iterations. A value is made when it is asked for, as a vector if its operator
 * has that form, and otherwise lane by lane.
 */
export class VectorBody {
  /** The instructions saved against the scalar loop, less those spent on moving lanes. */
  saving = 0;
  /** Whether a partial result of a reduction had no vector form. */
  splitsReduction = false;
  private readonly vectors = new Map<ir.Value, ir.Value>();
  /** Maps the scalars of each lane. */
  private readonly cloners: Cloner[];
  private readonly maskType: ir.VectorType;

  constructor(
    private readonly loop: ir.For,
    private readonly plan: VectorPlan,
    private readonly affine: AffineAnalysis,
    private readonly builder: Builder,
    private readonly firstIndex: ir.Value,
    /** What the loads from fixed addresses give. They are done before the loop. */
    fixed: ReadonlyMap<ir.Value, ir.Value>,
  ) {
    this.cloners = Array.from({ length: plan.lanes }, () => new Cloner());
    for (const { values } of this.cloners) fixed.forEach((value, original) => values.set(original, value));
    this.maskType = plan.lanes === 2 ? 'i64x2' : 'i32x4';
  }

  /** Takes the vectors of partial results, and gives their next values. */
  build(carried: readonly ir.Value[]): ir.Value[] {
    const { body } = this.loop;
    carried.forEach((vector, at) => this.vectors.set(body.parameters[at + 1], vector));
    for (const operation of body.operations) {
      this.builder.position = operation.position;
      if (operation.kind === 'load') this.load(operation);
      else if (operation.kind === 'store') {
        const [address, value] = operation.operands;
        this.builder.store(this.typeOf(value), this.lane(address, 0), this.vector(value));
        this.saveOne();
      }
    }
    return terminatorOf(body).operands.map((value) => this.vector(value));
  }

  private saveOne(): void {
    this.saving += this.plan.lanes - 1;
  }

  private typeOf({ type }: ir.Value): ir.VectorType {
    const vector = vectorOf(type, this.plan.lanes);
    if (!vector) throw new Error(`${type} has no vector of ${this.plan.lanes} lanes`);
    return vector;
  }

  private load(load: ir.Access): void {
    const { builder, cloners } = this;
    const [[address], [result]] = [load.operands, load.results];
    const pattern = this.plan.patterns.get(load);
    const type = vectorOf(load.memory, this.plan.lanes);
    if (pattern === 'consecutive' && type) {
      this.vectors.set(result, builder.load(type, this.lane(address, 0)));
      this.saveOne();
    } else if (pattern !== 'fixed') {
      cloners.forEach((cloner, lane) => cloner.values.set(result, builder.load(load.memory, this.lane(address, lane))));
    }
  }

  private lane(value: ir.Value, lane: number): ir.Value {
    const { builder, loop } = this;
    const cloner = this.cloners[lane];
    const { definition } = value;
    if (!definition || this.affine.isInvariant(value) || cloner.values.has(value)) return cloner.value(value);
    this.splitsReduction ||= this.plan.reductions.some(({ chain }) => chain.has(value));
    if (value === loop.body.parameters[0]) {
      cloner.values.set(value, builder.compute('add', [this.firstIndex, builder.constant(indexType(loop), lane)]));
    } else if (definition === loop || definition.kind === 'load') {
      cloner.values.set(value, builder.extractLane(vectorShapes[this.typeOf(value)].scalar, this.vector(value), lane));
      this.saving--;
    } else {
      for (const operand of definition.operands) this.lane(operand, lane);
      builder.append(cloner.operation(definition));
    }
    return cloner.value(value);
  }

  private pack(type: ir.VectorType, scalars: readonly ir.Value[]): ir.Value {
    const first = this.builder.splat(type, scalars[0]);
    if (scalars.every((scalar) => scalar === scalars[0])) return first;
    this.saving -= scalars.length;
    return scalars.reduce(
      (vector, scalar, lane) => (lane === 0 ? vector : this.builder.replaceLane(vector, lane, scalar)),
      first,
    );
  }

  private lanesOf(value: ir.Value): ir.Value[] {
    return this.cloners.map((_, lane) => this.lane(value, lane));
  }

  /** The value must be as wide as a lane. */
  private vector(value: ir.Value): ir.Value {
    let vector = this.vectors.get(value);
    if (!vector) {
      vector = this.nativeVector(value) ?? this.pack(this.typeOf(value), this.lanesOf(value));
      this.vectors.set(value, vector);
    }
    return vector;
  }

  private nativeVector(value: ir.Value): ir.Value | undefined {
    const { builder, affine } = this;
    const { definition } = value;
    const type = this.typeOf(value);
    if (value === this.loop.body.parameters[0]) return this.indexVector(type);
    if (definition?.kind !== 'compute' || affine.isInvariant(value)) return undefined;
    const { operator, operands } = definition;
    if (operator === 'select') {
      this.saveOne();
      const condition = affine.isInvariant(operands[0]) ? operands[0] : this.mask(operands[0]);
      return builder.compute('select', [condition, this.vector(operands[1]), this.vector(operands[2])], type);
    }
    if (!this.hasVectorForm(definition) || operators[operator].gives === 'truth') return undefined;
    if (operator.startsWith('sh')) {
      if (!affine.isInvariant(operands[1])) return undefined;
      const count = operands[1].type === 'i64' ? builder.compute('wrap', [operands[1]], 'i32') : operands[1];
      this.saveOne();
      return builder.compute(operator, [this.vector(operands[0]), count], type);
    }
    if (operator === 'mul' && type === 'i64x2') this.saving -= WIDE_MULTIPLY_COST;
    return this.apply(definition, type);
  }

  private hasVectorForm({ operator, operands }: ir.Compute): boolean {
    const type = vectorOf(operands[0].type, this.plan.lanes);
    return type !== undefined && vectorShapes[type].operators.includes(operator);
  }

  private apply({ operator, operands }: ir.Compute, type: ir.VectorType): ir.Value {
    this.saveOne();
    const vectors = operands.map((operand) => this.vector(operand));
    return this.builder.compute(operator, vectors, type);
  }

  private indexVector(type: ir.VectorType): ir.Value {
    const { builder } = this;
    const constant = (lane: number) => builder.constant(indexType(this.loop), lane);
    const steps = this.cloners.reduce(
      (vector, _, lane) => (lane === 0 ? vector : builder.replaceLane(vector, lane, constant(lane))),
      builder.splat(type, constant(0)),
    );
    this.saving--;
    return builder.compute('add', [builder.splat(type, this.firstIndex), steps]);
  }

  /** All bits set in the lanes where the i32 is not zero. */
  private mask(condition: ir.Value): ir.Value {
    const { builder, maskType } = this;
    const { definition } = condition;
    const { scalar } = vectorShapes[maskType];
    if (definition?.kind === 'compute' && !this.affine.isInvariant(condition) && isTruth(condition)) {
      const { operator, operands } = definition;
      if (operators[operator].gives === 'truth' && this.hasVectorForm(definition))
        return this.apply(definition, maskType);
      if (operator === 'and' || operator === 'or' || operator === 'xor') {
        return builder.compute(operator, [this.mask(operands[0]), this.mask(operands[1])]);
      }
      if (operator === 'eqz' && (operands[0].type === scalar || operands[0].type === 'i32')) {
        const tested =
          operands[0].type === scalar && !isTruth(operands[0]) ? this.vector(operands[0]) : this.mask(operands[0]);
        return builder.compute('eq', [tested, builder.splat(maskType, builder.constant(scalar, 0))], maskType);
      }
    }
    const [set, clear] = [builder.constant(scalar, -1), builder.constant(scalar, 0)];
    const lanes = this.affine.isInvariant(condition) ? [condition] : this.lanesOf(condition);
    return this.pack(
      maskType,
      lanes.map((lane) => builder.compute('select', [lane, set, clear])),
    );
  }
}
