/**
 * Takes the branches out of a loop's body, and the small procedures that it calls into it.
 *
 *   if c { x = A[i] } else { x = 0 }; B[i] = x   =>   t = A[i] where c; B[i] = select(c, t, 0)
 *
 * Every jump becomes a guard. An iteration that leaves an inner loop keeps what it left with, while the others go on.
 */
import { constantOf, sizeOf } from '../../ir/analysis/shape.js';
import { Builder, newRegion, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { canTrap, isPure } from '../../ir/properties.js';
import { isVector } from '../../ir/vectors.js';
import { Cloner, contains, regionsOf, terminatorOf } from '../../ir/walk.js';
import { FoldingBuilder } from '../scalar/folding-builder.js';
import { match } from '../scalar/rules.js';
import { dependents, type Carried, type FlatLoop, type InnerLoop, type Step } from './flat-loop.js';
import { Ranges } from './ranges.js';
import { withVectorForms } from './rewrites.js';

/** In operations, with those of the procedures that it calls. */
const LARGEST_BODY = 700;
const DEEPEST_CALLS = 4;

/** Gives the body, or why it cannot be had. */
export function flatten(loop: ir.For): FlatLoop | string {
  return new Survey(loop).obstacleIn(loop.body, 0) ?? new Flattener().run(loop);
}

class Survey {
  private size = 0;
  private readonly inside = new Set<ir.Operation>();

  constructor(private readonly loop: ir.For) {}

  obstacleIn({ operations }: ir.Region, calls: number): string | undefined {
    for (const operation of operations) {
      if (operation.kind !== 'const' && ++this.size > LARGEST_BODY) return 'its body is too large';
      let obstacle = this.obstacleOf(operation, calls);
      for (const region of regionsOf(operation)) {
        this.inside.add(operation);
        obstacle ??= this.obstacleIn(region, calls);
      }
      if (obstacle) return obstacle;
    }
    return undefined;
  }

  private obstacleOf(operation: ir.Operation, calls: number): string | undefined {
    const { operands, results } = operation;
    if (results.some(({ type }) => isVector(type)) || operands.some(({ type }) => isVector(type))) {
      return this.inside.size > 0 ? 'a loop inside it uses vectors' : 'it already uses vectors';
    }
    switch (operation.kind) {
      case 'if':
        return regionsOf(operation).some((arm) => terminatorOf(arm).kind === 'unreachable') ? 'it can halt' : undefined;
      case 'load':
      case 'store':
      case 'block':
      case 'loop':
      case 'for':
        return undefined;
      case 'exit':
      case 'next': {
        const stays =
          this.inside.has(operation.target) || (operation.kind === 'next' && operation.target === this.loop);
        return stays ? undefined : 'it can end early';
      }
      case 'return':
        return calls > 0 ? undefined : 'it can end early';
      case 'unreachable':
        return 'it can halt';
      case 'call': {
        const { inline, body, isLookup, isPrefetcher } = operation.callee;
        const isOpen = inline !== 'never' && !isLookup && !isPrefetcher && calls < DEEPEST_CALLS;
        const fits = isOpen && sizeOf(body.operations, LARGEST_BODY) < LARGEST_BODY;
        return !fits || this.obstacleIn(body, calls + 1) ? 'it calls a procedure' : undefined;
      }
      case 'host':
        return isPure(operation) && [...operands, ...results].every(({ type }) => type === 'f64')
          ? undefined
          : 'it calls a procedure';
      case 'slot':
      case 'copy':
      case 'fill':
        return 'it keeps a record or tuple in memory';
      default:
        return isPure(operation) ? undefined : 'it synchronizes, or resumes an iterator';
    }
  }
}

/** The iterations that take a jump, and the values that they bring. */
interface Arrival {
  readonly guard: ir.Value;
  readonly values: readonly ir.Value[];
}

/** A `next` goes to its loop's body, and any other jump to the operation that it leaves. */
type Destination = ir.Operation | ir.Region;

class Flattener {
  private readonly maker = new FoldingBuilder();
  private readonly ranges = new Ranges();
  private readonly always = this.maker.constant('i32', 1);
  private readonly never = this.maker.constant('i32', 0);
  private readonly cloner = new Cloner();
  /** The values that may differ between iterations and are not computed from others. */
  private readonly sources: ir.Value[] = [];
  private readonly calls: ir.Call[] = [];
  /** The addresses that every iteration has stored to. */
  private written = new Set<ir.Value>();
  private guard = this.always;
  private steps: Step[] = [];
  private arrivals = new Map<Destination, Arrival[]>();

  run(loop: ir.For): FlatLoop {
    const { maker, ranges } = this;
    const [index, ...carried] = loop.body.parameters;
    this.sources.push(index, ...carried);
    const inductions = new Map<ir.Value, ir.Value>();
    const last = terminatorOf(loop.body);
    const hasOneWay = !contains(loop.body, (jump) => jump !== last && jump.kind === 'next' && jump.target === loop);
    carried.forEach((value, at) => {
      const [left, step] = (hasOneWay && match(last.operands[at], 'add')) || [];
      if (left !== value || value.type !== index.type || typeof constantOf(step) !== 'bigint') return;
      inductions.set(value, maker.constant(value.type, constantOf(step) ?? 0));
      const passed = maker.compute('mul', [index, inductions.get(value) ?? step]);
      this.cloner.values.set(value, maker.compute('add', [loop.operands[at + 1], passed]));
    });
    this.region(loop.body);
    return { loop, steps: this.steps, next: this.merge(this.take(loop.body)).values, inductions, maker, ranges };
  }

  private both(a: ir.Value, b: ir.Value): ir.Value {
    return this.maker.compute('and', [a, b]);
  }

  private take(destination: Destination): Arrival[] {
    const arrivals = this.arrivals.get(destination) ?? [];
    this.arrivals.delete(destination);
    return arrivals;
  }

  private arrive(destination: Destination, arrival: Arrival): void {
    this.arrivals.set(destination, [...(this.arrivals.get(destination) ?? []), arrival]);
  }

  private merge(arrivals: readonly Arrival[]): Arrival {
    if (arrivals.length === 0) return { guard: this.never, values: [] };
    return arrivals.reduceRight((rest, { guard, values }) => ({
      guard: this.maker.compute('or', [guard, rest.guard]),
      values: values.map((value, at) => this.maker.compute('select', [guard, value, rest.values[at]])),
    }));
  }

  private region({ operations }: ir.Region): void {
    for (const operation of operations) {
      this.maker.position = operation.position;
      const operands = operation.operands.map((operand) => this.cloner.value(operand));
      switch (operation.kind) {
        case 'exit':
          return this.arrive(operation.target, { guard: this.guard, values: operands });
        case 'next':
          return this.arrive(operation.target.body, { guard: this.guard, values: operands });
        case 'return':
          return this.arrive(this.calls[this.calls.length - 1], { guard: this.guard, values: operands });
        case 'block':
        case 'if':
        case 'loop':
        case 'for':
        case 'call':
          this.compound(operation, operands);
          break;
        default:
          this.simple(operation);
      }
    }
  }

  private simple(original: ir.Operation): void {
    const { maker, cloner } = this;
    const operation = cloner.operation(original);
    if (operation.kind === 'const' || operation.kind === 'global') {
      cloner.values.set(original.results[0], maker.intern(operation));
    } else if (operation.kind === 'store') this.store(operation);
    else if (operation.kind === 'load' || operation.kind === 'host') this.act(operation, this.guard);
    else if (canTrap(operation)) {
      const { operands } = operation;
      operands[1] = maker.compute('select', [this.guard, operands[1], maker.constant(operands[1].type, 1)]);
      this.act(operation, this.always);
    } else {
      const rewritten = operation.kind === 'compute' && withVectorForms(operation, maker, this.ranges);
      cloner.values.set(original.results[0], rewritten || maker.add(operation));
    }
  }

  private act(operation: ir.Operation, guard: ir.Value): void {
    this.maker.operations.push(operation);
    this.steps.push({ kind: 'action', operation, guard: guard === this.always ? undefined : guard });
  }

  /** Where an iteration stores in any case, no other task can tell if it stores the same again. */
  private store(store: ir.Access): void {
    const [address, value] = store.operands;
    if (this.guard === this.always) this.written.add(address);
    else if (this.written.has(address)) {
      const builder = new Builder(newRegion(), store.position);
      const old = builder.load(store.memory, address);
      this.act(builder.region.operations[0], this.always);
      store.operands[1] = this.maker.compute('select', [this.guard, value, old]);
      return this.act(store, this.always);
    }
    this.act(store, this.guard);
  }

  private compound(operation: ir.Block | ir.If | ir.Loop | ir.For | ir.Call, operands: ir.Value[]): void {
    const entry = this.guard;
    const waiting = () => [...this.arrivals.values()].reduce((total, { length }) => total + length, 0);
    const before = waiting();
    let joined: Arrival;
    if (operation.kind === 'if') joined = this.branch(operation, operands[0]);
    else {
      if (operation.kind === 'block') this.region(operation.body);
      else if (operation.kind === 'call') this.call(operation, operands);
      else this.loop(operation, operands);
      joined = this.merge(this.take(operation));
    }
    this.guard = waiting() === before ? entry : joined.guard;
    operation.results.forEach((result, at) =>
      this.cloner.values.set(result, joined.values.at(at) ?? this.maker.constant(result.type, 0)),
    );
  }

  private call(call: ir.Call, operands: readonly ir.Value[]): void {
    const { body } = call.callee;
    body.parameters.forEach((parameter, at) => this.cloner.values.set(parameter, operands[at]));
    this.calls.push(call);
    this.region(body);
    this.calls.pop();
  }

  private branch(branch: ir.If, condition: ir.Value): Arrival {
    const { maker, guard: entry } = this;
    const holds = this.ranges.isTruth(condition) ? condition : maker.compute('ne', [condition, this.never]);
    const outer = this.steps;
    const [first, second] = regionsOf(branch).map((region, at) => {
      const guard = (this.guard = this.both(entry, at === 0 ? holds : maker.compute('eqz', [holds])));
      const steps: Step[] = (this.steps = []);
      this.region(region);
      const arrivals = this.take(branch);
      return { guard, steps, exit: arrivals.length > 0 ? this.merge(arrivals) : undefined };
    });

    const lastStore = ({ guard, steps }: typeof first) => {
      const last = steps.at(-1);
      return last?.kind === 'action' && last.guard === guard && last.operation.kind === 'store' && last.operation;
    };
    const shared: ir.Access[] = [];
    for (let a, b; (a = lastStore(first)) && (b = lastStore(second));) {
      if (a.operands[0] !== b.operands[0] || a.memory !== b.memory) break;
      shared.unshift({
        ...a,
        operands: [a.operands[0], maker.compute('select', [condition, a.operands[1], b.operands[1]])],
      });
      first.steps.pop();
      second.steps.pop();
    }
    outer.push(...first.steps, ...second.steps);
    [this.steps, this.guard] = [outer, entry];
    for (const store of shared) this.store(store);

    const [a, b] = [first.exit, second.exit];
    if (!a || !b) return a ?? b ?? this.merge([]);
    const values = a.values.map((value, at) => maker.compute('select', [condition, value, b.values[at]]));
    return { guard: maker.compute('or', [a.guard, b.guard]), values };
  }

  private source(type: ir.Type, isTruth = false): ir.Value {
    const value = newValue(type);
    this.sources.push(value);
    if (isTruth) this.ranges.setTruth(value);
    return value;
  }

  private loop(loop: ir.Loop | ir.For, operands: readonly ir.Value[]): void {
    const { maker, cloner, guard: entry, steps: outerSteps, arrivals: outerArrivals, written } = this;
    const count = loop.kind === 'for' ? operands[0] : undefined;
    const hasOwnCount = count !== undefined && dependents(this.sources, maker.operations, []).has(count);
    const index = count && (hasOwnCount ? this.source(count.type) : newValue(count.type));
    const initial = operands.slice(count ? 1 : 0);
    const parameters = initial.map(({ type }) => this.source(type));
    (index ? [index, ...parameters] : parameters).forEach((value, at) =>
      cloner.values.set(loop.body.parameters[at], value),
    );
    const active = !count || hasOwnCount || canBeLeft(loop) ? this.source('i32', true) : undefined;

    [this.guard, this.steps, this.arrivals, this.written] = [active ?? entry, [], new Map(), new Set(written)];
    if (index && hasOwnCount) {
      const isDue = maker.compute('lt_u', [index, count]);
      this.arrive(loop, { guard: this.both(this.guard, maker.compute('eqz', [isDue])), values: parameters });
      this.guard = this.both(this.guard, isDue);
    }
    this.region(loop.body);
    const { guard: goesOn, values: next } = this.merge(this.take(loop.body));
    const { steps, arrivals: departures } = this;
    [this.steps, this.arrivals, this.written] = [outerSteps, outerArrivals, written];

    const carried: Carried[] = [];
    const carry = (parameter: ir.Value, start: ir.Value, after: ir.Value) => {
      const result = this.source(parameter.type, this.ranges.isTruth(parameter));
      carried.push({ parameter, initial: start, next: after, result });
      return result;
    };
    const results = parameters.map((parameter, at) => carry(parameter, initial[at], next.at(at) ?? parameter));
    const remaining = active ? carry(active, entry, goesOn) : entry;
    const counters = new Map<ir.Value, [start: ir.Value, step: ir.Value]>();
    for (const { parameter, initial: start, next: after } of carried) {
      const [left, step] = match(after, 'add') ?? [];
      if (left === parameter && typeof constantOf(step) === 'bigint') counters.set(parameter, [start, step]);
    }
    if (index) {
      const [zero, one] = [maker.constant(index.type, 0), maker.constant(index.type, 1)];
      counters.set(index, [zero, one]);
      if (hasOwnCount) carry(index, zero, maker.compute('add', [index, one]));
    }

    /** What the value was when the iteration left. A counter need only stop counting. */
    const keep = (value: ir.Value, leaves: ir.Value): ir.Value => {
      if (constantOf(value) !== undefined) return value;
      const sum = match(value, 'add');
      if (sum && counters.has(sum[0]) && constantOf(sum[1]) !== undefined) {
        return maker.compute('add', [keep(sum[0], leaves), sum[1]]);
      }
      const kept = this.source(value.type);
      const [start, step] = counters.get(value) ?? [maker.constant(value.type, 0)];
      const choice = step ? [goesOn, maker.compute('add', [kept, step]), kept] : [leaves, value, kept];
      return carry(kept, start, maker.compute('select', choice));
    };
    if (count && !hasOwnCount) this.arrive(loop, { guard: remaining, values: results });
    for (const [destination, arrivals] of departures) {
      const { guard, values } = this.merge(arrivals);
      const hasLeft = this.source('i32', true);
      // With one way out, the last value from while the iteration was active is the one that it left with.
      const leaves = active && departures.size === 1 ? active : guard;
      this.arrive(destination, {
        guard: carry(hasLeft, this.never, maker.compute('or', [hasLeft, guard])),
        values: values.map((value) => keep(value, leaves)),
      });
    }
    const counter = count && index && !hasOwnCount ? { index, count } : undefined;
    const guard = entry === this.always ? undefined : entry;
    const inner: InnerLoop = { kind: 'loop', position: loop.position, guard, counter, active, carried, steps };
    this.steps.push(inner);
  }
}

function canBeLeft(loop: ir.Loop | ir.For): boolean {
  const inside = new Set<ir.Operation>();
  return contains(loop.body, (operation) => {
    if (regionsOf(operation).length > 0) inside.add(operation);
    if (operation.kind !== 'exit' && operation.kind !== 'next') return operation.kind === 'return';
    return !inside.has(operation.target) && (operation.kind === 'exit' || operation.target !== loop);
  });
}
