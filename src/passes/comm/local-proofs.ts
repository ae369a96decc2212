/**
 * Solves the guards of distributed elements for a whole nest. lib/internal/ElementPlaces.chpl writes them: in each
 * dimension `coordinate - low <= span`, without a sign. A span of -1 holds any index, also one whose range is not known.
 */
import { buildSum, constantSum } from '../../ir/analysis/polynomials.js';
import type * as ir from '../../ir/nodes.js';
import { definedValues } from '../../ir/walk.js';
import { Walks } from '../nests/dependences.js';
import { Prover } from '../nests/prover.js';
import type { Arithmetic } from '../nests/rewrite-nests.js';
import { conjuncts, match } from '../scalar/rules.js';
import { Quotients } from './quotients.js';

/** The iterations from `low` up to, but without, `high`. */
export interface Run {
  readonly low: ir.Value;
  readonly high: ir.Value;
}

export interface ProofOptions {
  /** The loop, if it is innermost and can be cut into runs of iterations. */
  readonly splittable: ir.For | undefined;
  /** Whether an index of unknown range may ask that its whole dimension is here. */
  readonly mayNeedWhole: boolean;
}

/** What makes one term of a guard hold. */
type Need =
  | { readonly kind: 'test'; readonly test: ir.Value }
  | { readonly kind: 'range'; readonly span: ir.Value; readonly fits: ir.Value | undefined }
  | { readonly kind: 'run'; readonly span: ir.Value; readonly start: ir.Value };

/** Builds what it needs before the loop, and rewrites the divisions in the loop. */
export class GuardProofs {
  /** The conditions that hold in the run, if the test does. */
  readonly proven = new Set<ir.Value>();
  private readonly needs = new Map<ir.Value, Need>();
  private readonly quotients: Quotients;
  private readonly order: ReadonlyMap<ir.Value, number>;
  private readonly prover: Prover;
  private readonly forms: Walks | undefined;

  constructor(
    loop: ir.For | ir.Loop,
    conditions: readonly ir.Value[],
    private readonly math: Arithmetic,
    private readonly options: ProofOptions,
  ) {
    this.quotients = new Quotients(loop, conditions, math, options.mayNeedWhole);
    const order = (this.order = new Map([...definedValues(loop.body)].map((value, at) => [value, at])));
    this.prover = new Prover(order, math);
    this.forms = options.splittable && new Walks([loop.body.parameters[0]], 8, (value) => !order.has(value));
    for (const condition of conditions) {
      const terms = conjuncts(condition).filter((term) => !this.quotients.isExactness(term));
      const needs = terms.flatMap((term) => this.needs.get(term) ?? this.needOf(term) ?? []);
      if (needs.length < terms.length) continue;
      terms.forEach((term, at) => this.needs.set(term, needs[at]));
      this.proven.add(condition);
    }
  }

  private needOf(term: ir.Value): Need | undefined {
    if (!this.order.has(term)) return { kind: 'test', test: term };
    const [offset, span] = match(term, 'le_u') ?? [];
    if (!span || this.order.has(span)) return undefined;
    const form = this.forms?.linear(offset);
    if (form && constantSum(form.strides[0]) === 1n)
      return { kind: 'run', span, start: buildSum(form.start, 'i64', this.math.builder) };
    const fits = this.prover.always(term, true);
    return fits || this.options.mayNeedWhole ? { kind: 'range', span, fits } : undefined;
  }

  test(): ir.Value {
    const { math } = this;
    const isSound = math.all(this.prover.ranges.assumptions);
    const tests = [...this.needs.values()].flatMap((need) => {
      if (need.kind !== 'range') return need.kind === 'test' ? need.test : [];
      const isWhole = math.apply('eq', need.span, -1);
      return need.fits ? math.apply('or', isWhole, math.all([need.fits, isSound])) : isWhole;
    });
    return math.all([...this.quotients.tests, ...tests]);
  }

  /** Nothing if the test decides for all the iterations. */
  run(test: ir.Value): Run | undefined {
    const { math } = this;
    const runs = [...this.needs.values()].filter((need) => need.kind === 'run');
    const count = this.options.splittable?.operands[0];
    if (!count || runs.length === 0) return undefined;
    let [low, high] = [math.number(0), count];
    for (const { start, span } of runs) {
      const isWhole = math.apply('eq', span, -1);
      low = math.select(isWhole, low, math.greatest(low, math.apply('sub', 0, start)));
      high = math.select(isWhole, high, math.least(high, math.apply('add', math.apply('sub', span, start), 1)));
    }
    const isEmpty = math.apply('or', math.builder.compute('eqz', [test]), math.apply('le_s', high, low));
    return { low: math.select(isEmpty, count, low), high: math.select(isEmpty, count, high) };
  }
}
