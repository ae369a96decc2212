/** Builds the loop that runs several iterations of a flat loop at a time. */
import type { Aliases } from '../../ir/analysis/aliases.js';
import { newRegion, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner } from '../../ir/walk.js';
import { indexType } from '../loops/rewrite-loops.js';
import { Accumulator } from './accumulator.js';
import { Code } from './code.js';
import type { Action, Carried, InnerLoop, Step } from './flat-loop.js';
import { LaneMemory } from './lane-memory.js';
import { LaneValues } from './lane-values.js';
import { laneBits, PartMaker, times, type Parts } from './parts.js';
import type { Plan } from './plan.js';

export interface VectorLoop {
  readonly lanes: number;
  /** The loop and what surrounds it. Its one parameter is the number of rounds, which is not zero. */
  readonly region: ir.Region;
  readonly loop: ir.For;
  /** What the carried values of the scalar loop are afterwards. */
  readonly results: readonly ir.Value[];
}

export function buildVectorLoop(plan: Plan, lanes: number, aliases: Aliases): VectorLoop {
  const { loop, inductions, ranges } = plan.flat;
  const type = indexType(loop);
  const rounds = newValue(type);
  const code = new Code({ ...newRegion(), parameters: [rounds] }, loop.position);
  const make = new PartMaker(code, lanes);
  const outside = new LaneValues(plan, make, rounds);
  const accumulators = plan.reductions.map((reduction) => new Accumulator(reduction, make, outside, ranges));
  const starts = accumulators.map((accumulator) => accumulator.starts);

  let built = loop;
  const build = (vectorLoop: ir.For) => {
    built = vectorLoop;
    const [round, ...carried] = vectorLoop.body.parameters;
    const values = new LaneValues(plan, make, code.compute('mul', [round, code.constant(type, lanes)]));
    new Body(plan, code, make, values, new LaneMemory(plan, code, make, values, aliases)).steps(plan.flat.steps);
    code.position = loop.position;
    return regroup(carried, starts).flatMap((partials, at) => accumulators[at].next(partials, values));
  };
  const partials = regroup(code.for(rounds, starts.flat(), build, loop), starts);

  const results = loop.operands.slice(1).map((initial, place) => {
    const step = inductions.get(loop.body.parameters[place + 1]);
    const at = plan.reductions.findIndex((reduction) => reduction.place === place);
    if (!step) return accumulators[at].finish(initial, partials[at]);
    const stride = code.compute('mul', [outside.scalar(step), code.constant(type, lanes)]);
    return code.compute('add', [initial, code.compute('mul', [rounds, stride])]);
  });
  return { lanes, region: code.region, loop: built, results };
}

/** Cuts a list into pieces as long as those of the pattern. */
function regroup(values: Parts, pattern: readonly Parts[]): Parts[] {
  let end = 0;
  return pattern.map(({ length }) => values.slice(end, (end += length)));
}

class Body {
  /** The guards that hold in at least one lane. */
  private taken: (ir.Value | undefined)[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly code: Code,
    private readonly make: PartMaker,
    private readonly values: LaneValues,
    private readonly memory: LaneMemory,
  ) {}

  steps(steps: readonly Step[]): void {
    const { memory } = this;
    for (const step of steps) {
      if (step.kind === 'loop') {
        memory.settle();
        this.code.at(step.position, () => this.loop(step));
        continue;
      }
      this.code.position = step.operation.position ?? this.code.position;
      const reference = this.plan.references.get(step.operation);
      if (!reference) this.inLanes(step);
      else if (step.operation.kind === 'load') memory.load(reference, this.taken.includes(step.guard));
      else memory.store(reference);
    }
    memory.settle();
  }

  /** A division or a call, once for each lane that wants it. */
  private inLanes({ operation, guard }: Action): void {
    const { code, make, values } = this;
    const {
      operands,
      results: [result],
    } = operation;
    const copy = (scalars: Parts) => {
      const cloner = new Cloner();
      operands.forEach((operand, at) => cloner.values.set(operand, scalars[at]));
      return code.append(cloner.operation(operation)).results[0];
    };
    if (!guard || !values.varies(result)) {
      const lanes = values.varies(result) ? make.lanes : 1;
      return values.setScalars(
        result,
        times(lanes, (lane) => copy(operands.map((one) => values.scalar(one, lane)))),
      );
    }
    const inputs = operands.map((operand) => values.vector(operand));
    const [unchanged] = inputs;
    const [isWanted, mask] = [values.any(guard), values.mask(guard, 64)];
    const callWanted = () =>
      unchanged.map((start, part) => {
        const flags = code.compute('bitmask', [mask[part]], 'i32');
        return [0, 1].reduce((vector, lane) => {
          const call = () => [
            code.replaceLane(vector, lane, copy(inputs.map((parts) => make.lane([parts[part]], lane)))),
          ];
          return code.branch(this.memory.flag(flags, lane), [vector.type], call, () => [vector])[0];
        }, start);
      });
    const types = unchanged.map(({ type }) => type);
    values.setVector(
      result,
      code.branch(isWanted, types, callWanted, () => [...unchanged]),
    );
  }

  private loop({ guard, counter, active, carried, steps }: InnerLoop): void {
    const { code, values, taken } = this;
    const starts = carried.map((one) => this.partsOf(one, one.initial));
    const types = starts.flat().map(({ type }) => type);
    const iterate = (loop: ir.Loop | ir.For) => {
      const { parameters } = loop.body;
      if (counter) values.setScalars(counter.index, [parameters[0]]);
      const current = regroup(parameters.slice(counter ? 1 : 0), starts);
      carried.forEach(({ parameter }, at) => this.hold(parameter, current[at]));
      // At the top, the test finds only the carried values in registers. V8 would move the body's work past a later one.
      if (active) code.if(code.compute('eqz', [values.any(active)]), [], () => code.exit(loop, current.flat()));
      this.taken = [...taken, guard, active];
      this.steps(steps);
      this.taken = taken;
      return carried.flatMap((one, at) => this.partsOf(one, one.next, starts[at]));
    };
    const count = counter && values.scalar(counter.count);
    const run = () => (count ? code.for(count, starts.flat(), iterate) : code.loop(starts.flat(), types, iterate));
    const results =
      guard && !active && !taken.includes(guard) ? code.if(values.any(guard), types, run, () => starts.flat()) : run();
    regroup(results, starts).forEach((parts, at) => this.hold(carried[at].result, parts));
  }

  /** A value in the form in which the loop carries it. */
  private partsOf({ parameter, next }: Carried, value: ir.Value, like?: Parts): Parts {
    const { values, make } = this;
    if (!values.varies(parameter)) return [values.scalar(value)];
    if (!this.plan.flat.ranges.isTruth(parameter)) return values.vector(value);
    return values.mask(value, like ? laneBits(like[0]) : Math.max(make.fullBits, values.maskBits(next)));
  }

  private hold(value: ir.Value, parts: Parts): void {
    const { values } = this;
    if (!values.varies(value)) values.setScalars(value, parts);
    else if (this.plan.flat.ranges.isTruth(value)) values.setMask(value, parts);
    else values.setVector(value, parts);
  }
}
