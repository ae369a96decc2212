/**
 * Turns each coroutine into a function that makes its frame, and a state machine that runs over that frame.
 *
 *   for n (i) { a(i); suspend; b(i) }
 *     =>  if state == RUNNING { frame.i = 0 }
 *         loop {
 *           if state == RUNNING { if frame.i == frame.n { exit }; a(frame.i); state = 1; return 1 }
 *           state = RUNNING
 *           b(frame.i); frame.i += 1
 *         }
 *
 * The suspensions are numbered in the order of the text. A resumed coroutine walks in from the top, skips every
 * stretch of code while its state is not RUNNING, and enters only the regions that hold its suspension. Slots, and
 * values that are used outside the stretch that defines them, lie in the frame. Code that holds no suspension is left
 * as it is.
 */
import { Builder, isTerminator } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { contains, freeValues, regionsOf, substitute, walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { callHeap, Cells, expandOperations, FunctionMaker, isRematerialized, takeOver } from './rewrite.js';

const RUNNING = 0;
const FINISHED = -1;

export const expandCoroutines: Pass = {
  name: 'expand-coroutines',
  run(module) {
    const coroutines = module.functions.filter((func) => func.coroutine);
    if (coroutines.length === 0) return;
    const maker = new FunctionMaker(module);
    const parts = new Map(coroutines.map((func) => [func, expandCoroutine(module, func, maker)]));
    module.functions = module.functions.filter((func) => !func.coroutine);
    for (const func of module.functions) {
      expandOperations(func.body, (operation, builder) => {
        if (operation.kind !== 'start' && operation.kind !== 'resume') return false;
        const callee = parts.get(operation.callee)?.[operation.kind];
        if (!callee) throw new Error(`@${operation.callee.name} is not a coroutine of the module`);
        builder.call(callee, operation.operands);
        takeOver(builder, operation.results);
        return true;
      });
    }
  },
};

function expandCoroutine(
  module: ir.Module,
  coroutine: ir.Func,
  maker: FunctionMaker,
): Record<'start' | 'resume', ir.Func> {
  const cells = new Cells();
  const resume = maker.make(coroutine, 'resume', ['ptr', 'i32'], ['i32']);
  new StateMachine(resume, cells).build(coroutine.body);

  const { parameters } = coroutine.body;
  const start = maker.make(
    coroutine,
    'start',
    parameters.map(({ type }) => type),
    ['ptr'],
  );
  for (const parameter of parameters) cells.offsetOf(parameter);
  const builder = new Builder(start.body);
  const [frame] = callHeap(builder, module, 'allocate', builder.constant('i64', cells.size));
  builder.store('i32', frame, builder.constant('i32', RUNNING));
  parameters.forEach((parameter, at) => cells.store(builder, frame, parameter, start.body.parameters[at]));
  builder.return([frame]);
  return { start, resume };
}

const isSuspend = (operation: ir.Operation) => operation.kind === 'suspend';

function countSuspensions(operation: ir.Operation): number {
  let count = isSuspend(operation) ? 1 : 0;
  for (const region of regionsOf(operation)) walk(region, (inner) => (count += isSuspend(inner) ? 1 : 0));
  return count;
}

/** Operations that run without a pause, and then the one that may suspend, unless the region ends first. */
interface Stretch {
  readonly operations: ir.Operation[];
  readonly pausing?: ir.Operation;
}

class StateMachine {
  private readonly builder: Builder;
  /** Its first word is the state. */
  private readonly frame: ir.Value;
  private readonly sent: ir.Value;
  private suspensions = 0;
  /** For each region operation that holds a suspension, what an `exit` and a `next` now go to. */
  private readonly exits = new Map<ir.Operation, ir.Block>();
  private readonly nexts = new Map<ir.Operation, ir.Loop>();
  /** The stores that wait to learn which values are needed outside their stretch. */
  private readonly definitions = new Map<ir.Operation, ir.Value>();
  private readonly recovered = new Set<ir.Value>();
  private readonly slots = new Map<ir.Value, number>();

  constructor(
    resume: ir.Func,
    private readonly cells: Cells,
  ) {
    this.builder = new Builder(resume.body, resume.position);
    [this.frame, this.sent] = resume.body.parameters;
    cells.reserve(4, 4);
  }

  build(body: ir.Region): void {
    const { builder } = this;
    this.moveSlots(body);
    builder.if(this.stateIs('eq', FINISHED), [], () => builder.return([builder.constant('i32', 0)]));
    this.region(body);
    expandOperations(builder.region, (operation, inner) => {
      const value = this.definitions.get(operation);
      if (value && this.recovered.has(value)) this.cells.store(inner, this.frame, value);
      return value !== undefined;
    });
  }

  private moveSlots(body: ir.Region): void {
    expandOperations(body, (operation) => {
      if (operation.kind !== 'slot') return false;
      this.slots.set(operation.results[0], this.cells.reserve(operation.size, operation.align));
      return true;
    });
  }

  private stateIs(comparison: 'eq' | 'le_u', state: number): ir.Value {
    const { builder } = this;
    return builder.compute(comparison, [builder.load('i32', this.frame), builder.constant('i32', state)]);
  }

  private setState(builder: Builder, state: number): void {
    builder.store('i32', this.frame, builder.constant('i32', state));
  }

  private recover(value: ir.Value): ir.Value {
    const slot = this.slots.get(value);
    if (slot !== undefined) return this.builder.offset(this.frame, slot);
    this.recovered.add(value);
    return this.cells.recover(this.builder, this.frame, value);
  }

  private region(region: ir.Region): void {
    const { builder } = this;
    const stretches = split(region);
    stretches.forEach(({ operations, pausing }, at) => {
      // Past the last suspension of a region, the coroutine is running.
      if (!pausing) return this.stretch(operations);
      builder.if(this.stateIs('eq', RUNNING), [], () => {
        this.stretch(operations);
        this.enter(pausing);
      });
      if (at === stretches.length - 2) return this.pausing(pausing);
      builder.if(this.stateIs('le_u', this.suspensions + countSuspensions(pausing)), [], () => this.pausing(pausing));
    });
  }

  private stretch(operations: ir.Operation[]): void {
    const { builder } = this;
    const region: ir.Region = { parameters: [], operations };
    substitute(region, new Map(freeValues(region).map((value) => [value, this.recover(value)])));
    expandOperations(region, (operation, inner) => isTerminator(operation) && this.leave(operation, inner));
    const original = new Set(operations);
    for (const operation of region.operations) {
      builder.append(operation);
      if (!original.has(operation)) continue;
      for (const value of operation.results.filter((result) => !isRematerialized(result))) {
        builder.store(value.type, this.frame, value);
        this.definitions.set(builder.region.operations[builder.region.operations.length - 1], value);
      }
    }
  }

  /** Replaces a terminator that leaves its stretch. */
  private leave(terminator: ir.Terminator, builder: Builder): boolean {
    const assign = (values: readonly ir.Value[]) =>
      values.forEach((value, at) => this.cells.store(builder, this.frame, value, terminator.operands[at]));
    switch (terminator.kind) {
      case 'unreachable':
        return false;
      case 'return':
        this.setState(builder, FINISHED);
        builder.return([builder.constant('i32', 0)]);
        return true;
      case 'exit': {
        const block = this.exits.get(terminator.target);
        if (!block) return false;
        assign(terminator.target.results);
        builder.exit(block);
        return true;
      }
      case 'next': {
        const { kind, body } = terminator.target;
        const loop = this.nexts.get(terminator.target);
        if (!loop) return false;
        assign(body.parameters.slice(kind === 'for' ? 1 : 0));
        if (kind === 'for') {
          const [index] = body.parameters;
          const current = this.cells.recover(builder, this.frame, index);
          this.cells.store(
            builder,
            this.frame,
            index,
            builder.compute('add', [current, builder.constant(scalarType(index), 1)]),
          );
        }
        builder.next(loop);
        return true;
      }
    }
  }

  /** What an operation that may suspend does when it is reached, and not when it is resumed. */
  private enter(operation: ir.Operation): void {
    const { builder } = this;
    if (operation.kind === 'suspend') {
      this.setState(builder, this.suspensions + 1);
      builder.return([builder.constant('i32', 1)]);
    } else if (operation.kind === 'loop' || operation.kind === 'for') {
      operation.body.parameters.forEach((parameter, at) => {
        const isIndex = operation.kind === 'for' && at === 0;
        const initial = isIndex ? builder.constant(scalarType(parameter), 0) : this.recover(operation.operands[at]);
        this.cells.store(builder, this.frame, parameter, initial);
      });
    }
  }

  private pausing(operation: ir.Operation): void {
    const { builder } = this;
    if (operation.kind === 'suspend') {
      this.suspensions++;
      this.setState(builder, RUNNING);
      this.cells.store(builder, this.frame, operation.results[0], this.sent);
      return;
    }
    builder.block([], (block) => {
      this.exits.set(operation, block);
      if (operation.kind === 'block') this.region(operation.body);
      else if (operation.kind === 'if') {
        // The condition's cell is as it was when the coroutine paused, so it leads to the same branch.
        const { operands, whenTrue, whenFalse } = operation;
        builder.if(
          this.recover(operands[0]),
          [],
          () => this.region(whenTrue),
          () => this.region(whenFalse),
        );
      } else if (operation.kind === 'loop' || operation.kind === 'for') {
        builder.loop([], [], (loop) => {
          this.nexts.set(operation, loop);
          if (operation.kind === 'for') this.leaveWhenCounted(operation, block);
          this.region(operation.body);
        });
      } else throw new Error(`a coroutine suspends inside a ${operation.kind}`);
    });
  }

  /** A resumed iteration has an index below the count, so this test needs no guard. */
  private leaveWhenCounted(loop: ir.For, block: ir.Block): void {
    const { builder } = this;
    const [index, ...carried] = loop.body.parameters;
    builder.if(builder.compute('eq', [this.recover(index), this.recover(loop.operands[0])]), [], () => {
      loop.results.forEach((result, at) => this.cells.store(builder, this.frame, result, this.recover(carried[at])));
      builder.exit(block);
    });
  }
}

function scalarType(index: ir.Value): ir.ScalarType {
  return index.type === 'i32' ? 'i32' : 'i64';
}

function split(region: ir.Region): Stretch[] {
  const stretches: Stretch[] = [];
  let operations: ir.Operation[] = [];
  for (const operation of region.operations) {
    if (isSuspend(operation) || regionsOf(operation).some((inner) => contains(inner, isSuspend))) {
      stretches.push({ operations, pausing: operation });
      operations = [];
    } else operations.push(operation);
  }
  return [...stretches, { operations }];
}
