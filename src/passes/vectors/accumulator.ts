import { constantOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import type { Operator } from '../../ir/operators.js';
import type { LaneValues } from './lane-values.js';
import { inPairs, isFloat, laneBits, shapeOf, times, vectorType, type PartMaker, type Parts } from './parts.js';
import { bitsOf, type Fit, type Ranges } from './ranges.js';
import { combine, type Reduction } from './reductions.js';

/** The partial results of one reduction, in vectors. */
export class Accumulator {
  readonly starts: Parts;
  private readonly fit: Fit;
  private readonly combiner: Operator;
  /** The lanes of the items of a sum, if they are narrower than its own. Neighbours are then added as they widen. */
  private readonly itemFit: Fit | undefined;

  constructor(
    private readonly reduction: Reduction,
    private readonly make: PartMaker,
    values: LaneValues,
    ranges: Ranges,
  ) {
    const { combiner, item, identity, narrowing } = reduction;
    this.fit = { bits: bitsOf(item.type), isSigned: true };
    this.combiner = combiner;
    if (narrowing)
      this.fit = {
        bits: Math.min(this.fit.bits, Math.max(narrowing.bits, make.fullBits, combiner === 'mul' ? 16 : 8)),
        isSigned: true,
      };
    else if (combiner === 'and' || combiner === 'or' || combiner === 'xor') this.fit = values.bestFit(item);
    else if (combiner.includes('_')) {
      this.fit = ranges.fit([item, identity], make.fullBits);
      if (!this.fit.isSigned) this.combiner = combiner.startsWith('min') ? 'min_u' : 'max_u';
    } else if (combiner === 'add' && !isFloat(item.type) && values.bestFit(item).bits < this.fit.bits) {
      this.itemFit = values.bestFit(item);
    }
    const [start] = make.splat(values.scalar(identity), this.fit.bits);
    this.starts = times(make.count(this.itemFit?.bits ?? this.fit.bits), () => this.negatedForMaximum(start));
  }

  next(partials: Parts, values: LaneValues): Parts {
    const { make, itemFit } = this;
    const items = values.vector(this.reduction.item, (itemFit ?? this.fit).bits);
    if (this.combiner === 'min' || this.combiner === 'max') {
      return partials.map((partial, at) => this.least(partial, this.negatedForMaximum(items[at])));
    }
    return make.map(this.combiner, partials, itemFit ? items.map((part) => this.addNeighbours(part, itemFit)) : items);
  }

  private negatedForMaximum(part: ir.Value): ir.Value {
    return this.combiner === 'max' ? this.make.apply('neg', part) : part;
  }

  /**
   * The instructions for `min` and `max` are long, since they also clean up a NaN's bits. Where the two orders of
   * `pmin` disagree there is a NaN or a negative zero, and `or` keeps either. A maximum is a minimum of negatives.
   */
  private least(a: ir.Value, b: ir.Value): ir.Value {
    const { make } = this;
    const bits = laneBits(a);
    const both = [make.apply('pmin', a, b), make.apply('pmin', b, a)].map((part) => make.as(vectorType(bits), part));
    return make.as(vectorType(bits, true), make.apply('or', ...both));
  }

  private addNeighbours(part: ir.Value, fit: Fit): ir.Value {
    const { code } = this.make;
    const bits = laneBits(part);
    if (bits === this.fit.bits) return part;
    const [sign, type] = [fit.isSigned ? 's' : 'u', vectorType(bits * 2)] as const;
    if (bits < 32) return this.addNeighbours(code.compute(`extadd_pairwise_${sign}`, [part], type), fit);
    const halves = [`extend_low_${sign}`, `extend_high_${sign}`] as const;
    return this.make.apply('add', ...halves.map((half) => code.compute(half, [part], type)));
  }

  /** Combines the partial results into the value that the loop started with. */
  finish(initial: ir.Value, partials: Parts): ir.Value {
    const { make } = this;
    const { code } = make;
    const { combiner, narrowing, isLogical } = this.reduction;
    let parts = partials.map((part) => this.negatedForMaximum(part));
    while (parts.length > 1) parts = inPairs(parts, (a, b) => make.apply(this.combiner, a, b));
    let total = isLogical ? code.compute('ne', [initial, code.constant('i32', 0)]) : initial;
    for (let lane = 0; lane < Math.min(make.lanes, shapeOf(parts[0]).lanes); lane++) {
      total = combine(code, combiner, total, make.extract(parts, lane, initial.type, this.fit.isSigned));
    }
    if (!narrowing) return total;
    const { operator, operands } = narrowing.operation;
    const type = initial.type === 'i64' ? 'i64' : 'i32';
    return code.compute(operator, [
      total,
      ...operands.slice(1).map((mask) => code.constant(type, constantOf(mask) ?? 0)),
    ]);
  }
}
