/** Turns a condition inside a nest into a test before it, that the condition holds in every iteration. */
import type * as ir from '../../ir/nodes.js';
import { Ranges } from './ranges.js';
import type { Arithmetic } from './rewrite-nests.js';

/** Its proofs hold under the assumptions of `ranges`. */
export class Prover {
  readonly ranges: Ranges;
  private readonly proofs = [new Map<ir.Value, ir.Value | undefined>(), new Map<ir.Value, ir.Value | undefined>()];

  constructor(
    private readonly order: ReadonlyMap<ir.Value, number>,
    private readonly math: Arithmetic,
  ) {
    this.ranges = new Ranges(order, math);
  }

  /** A truth value that, where it is 1, shows that the condition is as wanted in every iteration. */
  always(condition: ir.Value, wanted: boolean): ir.Value | undefined {
    const proofs = this.proofs[Number(wanted)];
    if (!proofs.has(condition)) proofs.set(condition, this.prove(condition, wanted));
    return proofs.get(condition);
  }

  private prove(condition: ir.Value, wanted: boolean): ir.Value | undefined {
    const { math } = this;
    const { definition } = condition;
    if (!this.order.has(condition)) {
      const isZero = math.builder.compute('eqz', [condition]);
      return wanted ? math.builder.compute('eqz', [isZero]) : isZero;
    }
    if (definition?.kind !== 'compute') return undefined;
    const { operator, operands } = definition;
    if (operator === 'eqz') return operands[0].type === 'i32' ? this.always(operands[0], !wanted) : undefined;
    if (operator === (wanted ? 'and' : 'or')) {
      if (wanted && !operands.every(isTruth)) return undefined;
      const [left, right] = operands.map((operand) => this.always(operand, wanted));
      return left && right && math.all([left, right]);
    }
    if (!['lt_s', 'le_s', 'lt_u', 'le_u'].includes(operator)) return undefined;
    // The ranges of two varying values would overlap though the values never cross.
    if (operands.every((operand) => this.order.has(operand))) return undefined;
    const [less, more] = (wanted ? operands : [...operands].reverse()).map((operand) => this.ranges.of(operand));
    if (!less || !more) return undefined;
    const isOrdered = math.apply(operator.startsWith('lt') === wanted ? 'lt_s' : 'le_s', less.high, more.low);
    return operator.endsWith('_s') ? isOrdered : math.all([isOrdered, math.apply('le_s', 0, less.low)]);
  }
}

/** Whether it is 0 or 1. */
function isTruth({ definition }: ir.Value): boolean {
  if (definition?.kind !== 'compute') return false;
  const { operator, operands } = definition;
  return operator === 'and' ? operands.some(isTruth) : /^(eqz?|ne|l[te](_[su])?)$/.test(operator);
}
