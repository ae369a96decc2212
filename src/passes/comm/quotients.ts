/**
 * Takes the divisions out of the guards and addresses of a strided box, such as a locale's part of a cyclic array.
 *
 *   for k { (first + k * step) / stride }   =>   if first % stride == 0 && step == stride { for k { first / stride + k } }
 *
 * The innermost loop that moves an index is taken to go from each element to the next, as a loop over the array's own
 * domain does, so that the later passes see a known stride. An index that is not linear asks for a stride of 1.
 */
import { buildSum, type Term } from '../../ir/analysis/polynomials.js';
import { constantOf } from '../../ir/analysis/shape.js';
import { Builder, newRegion } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { definedValues, walk } from '../../ir/walk.js';
import { takeOver } from '../expand/rewrite.js';
import { Walks } from '../nests/dependences.js';
import type { Arithmetic } from '../nests/rewrite-nests.js';
import { conjuncts, match } from '../scalar/rules.js';

const LEAST_INTEGER = -(2 ** 63);

type Claim = readonly [quotient: ir.Value, dividend: ir.Value, divisor: ir.Value];

/** A division that has left a loop is by 1 if that loop does not run, and then nothing uses its result. */
function unguarded(divisor: ir.Value): ir.Value {
  const [, chosen, otherwise] = match(divisor, 'select') ?? [];
  return otherwise && constantOf(otherwise) === 1n ? unguarded(chosen) : divisor;
}

export class Quotients {
  /** The rewritten loop is right only if these hold. */
  readonly tests: ir.Value[] = [];
  /** The dividend and the divisor of each. */
  private readonly operands = new Map<ir.Value, readonly ir.Value[]>();
  private readonly inside: Set<ir.Value>;
  private readonly loops: ir.For[];

  constructor(
    loop: ir.For | ir.Loop,
    conditions: readonly ir.Value[],
    private readonly math: Arithmetic,
    private readonly mayNeedUnit: boolean,
  ) {
    this.inside = definedValues(loop.body);
    this.loops = loop.kind === 'for' ? [loop] : [];
    const exact = this.exactQuotients(conditions);
    const divisions: [ir.Operation, ir.Region][] = [];
    if (exact.size === 0) return;
    walk(loop.body, (operation, region) => {
      if (operation.kind === 'for') this.loops.push(operation);
      if (exact.has(operation.results[0])) divisions.push([operation, region]);
    });
    for (const [division, region] of divisions) this.replace(division, region);
  }

  /** Whether the term of a guard says that a quotient which is now gone was exact. */
  isExactness(term: ir.Value): boolean {
    return this.claimsOf(term).some(([quotient, dividend, divisor]) => {
      const operands = this.operands.get(quotient);
      return operands?.[0] === dividend && operands[1] === divisor;
    });
  }

  /** Each way to read the term as `quotient * divisor == dividend`. */
  private claimsOf(term: ir.Value): Claim[] {
    const sides = match(term, 'eq') ?? [];
    return sides.flatMap((side, at) => {
      const factors = match(side, 'mul') ?? [];
      return factors.map((factor, which): Claim => [factor, sides[1 - at], factors[1 - which]]);
    });
  }

  /** The quotients by a fixed divisor that the conditions require to be exact. */
  private exactQuotients(conditions: readonly ir.Value[]): Set<ir.Value> {
    const claims = conditions.flatMap(conjuncts).flatMap((term) => this.claimsOf(term));
    const isFixed = ([quotient, dividend, divisor]: Claim) => {
      const operands = this.inside.has(quotient) ? match(quotient, 'div_s') : undefined;
      return operands?.[0] === dividend && unguarded(operands[1]) === divisor && !this.inside.has(divisor);
    };
    return new Set(claims.filter(isFixed).map(([quotient]) => quotient));
  }

  private replace(division: ir.Operation, region: ir.Region): void {
    const { math, loops } = this;
    const [dividend, divisor] = [division.operands[0], unguarded(division.operands[1])];
    const counters = loops.map(({ body }) => body.parameters[0]);
    const form = new Walks(counters, 8, (value) => !this.inside.has(value)).linear(dividend);
    const builder = new Builder(newRegion(), division.position);
    if (form && form.strides.every((stride, at) => stride.length === 0 || counters[at].type === 'i64')) {
      const innermost = form.strides.findLastIndex((stride) => stride.length > 0);
      const terms = form.strides.flatMap((stride, at): Term[] => {
        if (stride.length === 0) return [];
        const isUnit = at === innermost && stride.length === 1;
        const step = isUnit ? math.number(stride[0].coefficient) : this.divide(stride, divisor);
        this.require(step, divisor, stride, loops[at]);
        return [{ coefficient: 1n, factors: [step, counters[at]] }];
      });
      const start = this.divide(form.start, divisor);
      this.require(start, divisor, form.start);
      builder.compute('add', [start, buildSum(terms, 'i64', builder)]);
    } else if (this.mayNeedUnit) {
      this.tests.push(math.apply('eq', divisor, 1));
      builder.compute('add', [dividend, builder.constant('i64', 0)]);
    } else return;
    takeOver(builder, division.results);
    for (const { results } of builder.region.operations) this.inside.add(results[0]);
    region.operations.splice(region.operations.indexOf(division), 1, ...builder.region.operations);
    this.operands.set(division.results[0], [dividend, divisor]);
  }

  /** It never traps, since the loop may not reach the array at all. */
  private divide(sum: readonly Term[], divisor: ir.Value): ir.Value {
    const { math } = this;
    const dividend = buildSum(sum, 'i64', math.builder);
    const traps = math.apply('or', math.apply('eq', divisor, 0), math.apply('eq', dividend, LEAST_INTEGER));
    return math.apply('div_s', dividend, math.select(traps, 1, divisor));
  }

  /** The step of a loop that runs at most once does not matter. */
  private require(quotient: ir.Value, divisor: ir.Value, sum: readonly Term[], loop?: ir.For): void {
    const { math } = this;
    const isExact = math.apply('eq', math.apply('mul', quotient, divisor), buildSum(sum, 'i64', math.builder));
    const count = loop && !this.inside.has(loop.operands[0]) && loop.operands[0];
    this.tests.push(count ? math.apply('or', isExact, math.apply('le_u', count, 1)) : isExact);
  }
}
