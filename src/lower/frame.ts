/** Where lowering stands: the function being built, its variables, and what must be undone on the way out. */
import { located } from '../abi/faults.js';
import { Builder } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import type { Type } from '../semantics/types/types.js';
import type { Unit } from './unit.js';

/** A place that control can jump to, with how many cleanups and tasks were around it. */
export interface Target {
  readonly depth: number;
  readonly taskDepth: number;
  readonly jump: (values: ir.Value[]) => void;
  /** Runs first, while the variables at the jump still live. */
  readonly before?: () => void;
}

export interface Storage {
  /** Of the value, or with `isIndirect` of a pointer to it. */
  readonly address: ir.Value;
  readonly isIndirect?: boolean;
  /** A byte that says whether it holds a value. */
  readonly flag?: ir.Value;
  /** How many `on` statements were around its declaration. */
  readonly visitDepth?: number;
}

/** An `on` that is being built. */
export interface Visit {
  readonly on: ir.On;
  readonly outside: ir.Region;
  /** The copy that its body has of each outer handle. */
  readonly handles: Map<ir.Value, ir.Value>;
}

/** The loop that runs an iterator. */
export interface Consumer {
  readonly receive: (frame: Frame, value: typed.Expression) => void;
  /** Declares the loop's task-private variables, in a task that the iterator has started. */
  readonly enterTask: () => void;
  readonly independent: boolean;
  readonly reduces: boolean;
  /** For each recursive parallel iterator that is being made into a function for this loop: how to call that. */
  recursions?: Map<typed.Instance, (actuals: ir.Value) => void>;
}

/** The way out of an `on`, for a jump from the body of a loop whose iterator yields inside it. */
export interface Passage {
  /** Ends the `on`. */
  readonly end: Target;
  /** Notes where to go on from there. */
  readonly remember: (target: Target, values: ir.Value[]) => void;
}

/** What all the code of one IR function shares. */
class Body {
  readonly builder: Builder;
  readonly cleanups: (() => void)[] = [];
  readonly unbindings: (() => void)[] = [];
  /** One for each task that is being built, outermost first. */
  readonly passages: (Passage | undefined)[] = [];
  readonly visits: Visit[] = [];

  constructor(func: ir.Func) {
    this.builder = new Builder(func.body, func.position);
  }
}

interface Surroundings {
  /** An inlined iterator has variables of its own. */
  readonly variables: Map<typed.Variable, Storage>;
  readonly labels: ReadonlyMap<typed.LoopLabel, { readonly break?: Target; readonly continue?: Target }>;
  /** Takes an error. Without one, an error halts the program. */
  readonly handler?: Target;
  readonly exit?: Target;
  readonly result?: { readonly access: typed.Access; readonly address?: ir.Value };
  readonly consumer?: Consumer;
  /** The iterators whose code this is in. */
  readonly iterators: readonly typed.Instance[];
  /** For profiling: the loop that runs the innermost of them. */
  readonly caller?: ir.Position;
  /** The name of the procedure or iterator, for the stack that a halt prints. */
  readonly routine?: string;
}

/** A copy that names every field. It is much faster than a spread. */
type Whole<T> = Record<keyof T, unknown>;

export class Frame {
  readonly builder: Builder;

  private constructor(
    readonly unit: Unit,
    private readonly body: Body,
    readonly around: Surroundings,
  ) {
    this.builder = body.builder;
  }

  static of(unit: Unit, func: ir.Func): Frame {
    return new Frame(unit, new Body(func), { variables: new Map(), labels: new Map(), iterators: [] });
  }

  with(changes: Partial<Surroundings>): Frame {
    const { variables, labels, handler, exit, result, consumer, iterators, caller, routine } = this.around;
    const around = {
      variables,
      labels,
      handler,
      exit,
      result,
      consumer,
      iterators,
      caller,
      routine,
    } satisfies Whole<Surroundings>;
    return new Frame(this.unit, this.body, Object.assign(around, changes));
  }

  slot(type: Type, name?: string): ir.Value {
    const { size, align } = this.unit.layouts.of(type);
    return size === 0
      ? this.builder.constant('ptr', 0)
      : this.builder.slot(size, align, name === 'temporary' ? undefined : name);
  }

  bind(variable: typed.Variable, { address, isIndirect, flag }: Storage): void {
    const { variables } = this.around;
    const earlier = variables.get(variable);
    const visitDepth = this.body.visits.length;
    variables.set(variable, { address, isIndirect, flag, visitDepth } satisfies Whole<Storage>);
    this.body.unbindings.push(() => (earlier ? variables.set(variable, earlier) : variables.delete(variable)));
  }

  /** Has the code run when control leaves the innermost scope, by any way. */
  onExit(cleanup: () => void): void {
    const { position } = this.builder;
    this.body.cleanups.push(() => this.at(position, cleanup));
  }

  scoped<T>(build: () => T): T {
    const { cleanups, unbindings } = this.body;
    const depth = cleanups.length;
    const bound = unbindings.length;
    const result = build();
    this.unwind(depth);
    cleanups.length = depth;
    while (unbindings.length > bound) unbindings.pop()?.();
    return result;
  }

  /** Builds the body of a task. A jump can leave it only by a passage, which is made inside. */
  inTask(build: (frame: Frame) => void, passage?: () => Passage): void {
    const { passages } = this.body;
    const at = passages.push(undefined) - 1;
    passages[at] = passage?.();
    this.scoped(() => build(this));
    passages.pop();
  }

  /** Builds an `on`. */
  visit(locale: ir.Value, build: (on: ir.On) => void): void {
    const outside = this.builder.region;
    this.builder.on(locale, (on) => {
      this.body.visits.push({ on, outside, handles: new Map() });
      build(on);
      this.body.visits.pop();
    });
  }

  /** The `on` statements that lie between a declaration and here, outermost first. */
  visitsSince({ visitDepth }: Storage): Visit[] {
    return visitDepth === undefined ? [] : this.body.visits.slice(visitDepth);
  }

  private unwind(depth: number): void {
    const { cleanups } = this.body;
    for (let at = cleanups.length - 1; at >= depth && !this.builder.terminated; at--) cleanups[at]();
  }

  target(jump: Target['jump'], before?: Target['before']): Target {
    return { depth: this.body.cleanups.length, taskDepth: this.body.passages.length, jump, before };
  }

  isInTaskOf(target: Target): boolean {
    return target.taskDepth === this.body.passages.length;
  }

  canReach(target: Target): boolean {
    return this.body.passages.slice(target.taskDepth).every(Boolean);
  }

  goTo(target: Target | undefined, values: ir.Value[] = []): void {
    if (!target) throw new Error('a jump has no target');
    if (!this.canReach(target)) throw this.unsupported('a jump out of a loop whose iterator yields from a task');
    target.before?.();
    const passage = this.body.passages.slice(target.taskDepth).at(-1);
    if (passage) {
      passage.remember({ ...target, before: undefined }, values);
      return this.goTo(passage.end);
    }
    this.unwind(target.depth);
    target.jump(values);
  }

  /** Builds code that belongs to a line of the user's. Without one, it stays with the current line. */
  at<T>(location: ir.Position | undefined, build: () => T): T {
    const { builder } = this;
    const { position } = builder;
    if (location?.site !== undefined || location?.subject !== undefined) builder.position = location;
    else if (
      location &&
      (location.line !== position?.line ||
        location.file !== position.file ||
        position.routine !== (this.around.routine ?? ''))
    ) {
      const { file, line } = location;
      const { routine = '', caller } = this.around;
      builder.position = this.unit.sites ? { ...position, file, line, routine } : { file, line, routine, caller };
    }
    try {
      const result = build();
      builder.position = position;
      return result;
    } catch (error) {
      throw located(error, builder.position);
    }
  }

  unsupported(what: string): Error {
    return this.unit.services.unsupported(what, this.builder.position);
  }
}
