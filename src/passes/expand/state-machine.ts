/**
 * Turns a body that suspends into a state machine that runs over a frame.
 *
 *   for n (i) { a(i); suspend; b(i) }
 *     =>  if state == RUNNING { frame.i = 0 }
 *         loop {
 *           if state == RUNNING { if frame.i == frame.n { exit }; a(frame.i); state = 1; return }
 *           state = RUNNING
 *           b(frame.i); frame.i += 1
 *         }
 *
 * The suspensions are numbered in the order of the text. A resumed body walks in from the top, skips every
 * stretch of code while its state is not RUNNING, and enters only the regions that hold its suspension. Slots, and
 * values that are used outside the stretch that defines them, lie in the frame. Code that holds no suspension is left
 * as it is.
 */
import { isTerminator, type Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { contains, freeValues, regionsOf, substitute, walk } from '../../ir/walk.js';
import { expandOperations, isRematerialized, type Cells } from './rewrite.js';

export const RUNNING = 0;

/** How the function is left, and what a `suspend` gives. */
export interface Protocol {
  suspend(builder: Builder): void;
  return(builder: Builder, values: ir.Value[]): void;
  readonly sent?: ir.Value;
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

export class StateMachine {
  private suspensions = 0;
  /** For each region operation that holds a suspension, what an `exit` and a `next` now go to. */
  private readonly exits = new Map<ir.Operation, ir.Block>();
  private readonly nexts = new Map<ir.Operation, ir.Loop>();
  /** The stores that wait to learn which values are needed outside their stretch. */
  private readonly definitions = new Map<ir.Operation, ir.Value>();
  private readonly recovered = new Set<ir.Value>();
  private readonly slots = new Map<ir.Value, number>();

  /** The first word of the frame, which the cells have reserved, is the state. */
  constructor(
    private readonly builder: Builder,
    private readonly frame: ir.Value,
    private readonly cells: Cells,
    private readonly protocol: Protocol,
  ) {}

  build(body: ir.Region): void {
    const { builder } = this;
    this.moveSlots(body);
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
      // Past the last suspension of a region, the body is running.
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
        this.protocol.return(builder, terminator.operands);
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
      this.protocol.suspend(builder);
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
      if (this.protocol.sent) this.cells.store(builder, this.frame, operation.results[0], this.protocol.sent);
      return;
    }
    builder.block([], (block) => {
      this.exits.set(operation, block);
      if (operation.kind === 'block') this.region(operation.body);
      else if (operation.kind === 'if') {
        // The condition's cell is as it was when the body paused, so it leads to the same branch.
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
      } else throw new Error(`a body suspends inside a ${operation.kind}`);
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
