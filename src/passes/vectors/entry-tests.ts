/** The tests before a vector loop. Addresses wrap, and a guarded access may start anywhere, so they work on a circle. */
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner } from '../../ir/walk.js';
import { bytesOf, type OverlapTest } from './overlaps.js';
import type { Plan, Reference } from './plan.js';

/** A load that takes more than its lanes stays within so many bytes of them. */
const MARGIN = 256;

/** Below this, a count times a stride cannot overflow. */
const LONGEST = 2 ** 29;

interface Extent {
  readonly start: ir.Value;
  /** An i64. */
  readonly bytes: ir.Value;
}

export class EntryTests {
  private readonly conditions: ir.Value[] = [];
  private readonly extents = new Map<Reference, Extent>();
  private readonly cloners = new Map<ir.Value | undefined, Cloner>();

  constructor(
    private readonly plan: Plan,
    private readonly builder: Builder,
  ) {}

  /** Gives an i32 that says whether so many iterations may run together. */
  build(lanes: number): ir.Value {
    const { builder, conditions } = this;
    for (const test of this.plan.tests) {
      if (test.kind === 'trails') this.trails(test, lanes);
      else this.avoids(test);
    }
    for (const reference of this.plan.speculated) {
      const { start, bytes } = this.extent(reference);
      const low = builder.compute('sub', [this.long(start), this.number(MARGIN)]);
      const room = builder.compute('sub', [builder.host('hostHeapEnd', [])[0], this.number(2 * MARGIN)]);
      for (const end of [low, builder.compute('add', [low, bytes])])
        conditions.push(builder.compute('lt_u', [end, room]));
    }
    return conditions.reduce((all, one) => builder.compute('and', [all, one]), builder.constant('i32', 1));
  }

  private number(value: number): ir.Value {
    return this.builder.constant('i64', value);
  }

  private long(value: ir.Value): ir.Value {
    return value.type === 'i64' ? value : this.builder.compute('extend_u', [value], 'i64');
  }

  /** What a value is where every index is 0, but for one that is 1. */
  private at(value: ir.Value, raised?: ir.Value): ir.Value {
    const cloner = this.cloners.get(raised) ?? new Cloner();
    this.cloners.set(raised, cloner);
    const { definition } = value;
    if (!this.plan.own.has(value) || cloner.values.has(value)) return cloner.value(value);
    if (!definition || definition === this.plan.flat.loop) {
      cloner.values.set(value, this.builder.constant(value.type === 'i32' ? 'i32' : 'i64', value === raised ? 1 : 0));
    } else {
      for (const operand of definition.operands) this.at(operand, raised);
      this.builder.append(cloner.operation(definition));
    }
    return cloner.value(value);
  }

  private trails({ earlier, later }: OverlapTest, lanes: number): void {
    const { builder } = this;
    const stride = earlier.stride ?? 0;
    const gap = builder.compute('sub', [this.at(later.access.operands[0]), this.at(earlier.access.operands[0])]);
    const least = Math.min(stride, (lanes - 1) * stride) - bytesOf(later) + 1;
    const most = Math.max(stride, (lanes - 1) * stride) + bytesOf(earlier) - 1;
    const beyond = builder.compute('sub', [gap, builder.constant('ptr', least)]);
    this.conditions.push(builder.compute('lt_u', [builder.constant('ptr', most - least), beyond]));
  }

  private avoids({ earlier, later }: OverlapTest): void {
    const { builder } = this;
    const [a, b] = [this.extent(earlier), this.extent(later)];
    for (const [first, second] of [
      [a, b],
      [b, a],
    ]) {
      const gap = this.long(builder.compute('sub', [second.start, first.start]));
      this.conditions.push(builder.compute('le_u', [first.bytes, gap]));
    }
  }

  private extent(reference: Reference): Extent {
    const known = this.extents.get(reference);
    if (known) return known;
    const { builder } = this;
    const { loop } = this.plan.flat;
    const [address] = reference.access.operands;
    const first = this.at(address);
    let [start, bytes] = [first, this.number(bytesOf(reference))];
    const outermost = { index: loop.body.parameters[0], count: loop.operands[0] };
    for (const counter of [outermost, ...reference.nest.map((inner) => inner.counter)]) {
      const constant = counter === outermost ? reference.stride : undefined;
      if (!counter || constant === 0 || this.plan.changing.has(counter.count)) continue;
      const count = this.long(this.at(counter.count));
      const stride =
        constant === undefined
          ? builder.compute('extend_s', [builder.compute('sub', [this.at(address, counter.index), first])], 'i64')
          : this.number(constant);
      const steps = builder.compute('sub', [
        count,
        builder.compute('extend_u', [builder.compute('ne', [count, this.number(0)])], 'i64'),
      ]);
      const span = builder.compute('mul', [steps, stride]);
      const descends = builder.compute('lt_s', [stride, this.number(0)]);
      const down = builder.compute('select', [descends, span, this.number(0)]);
      const length = builder.compute('select', [descends, builder.compute('sub', [this.number(0), span]), span]);
      start = builder.compute('add', [start, builder.compute('wrap', [down], 'ptr')]);
      bytes = builder.compute('add', [bytes, length]);
      const reach = builder.compute('add', [stride, this.number(LONGEST)]);
      this.conditions.push(
        builder.compute('lt_u', [count, this.number(4 * LONGEST)]),
        builder.compute('lt_u', [reach, this.number(2 * LONGEST)]),
      );
    }
    this.extents.set(reference, { start, bytes });
    return { start, bytes };
  }
}
