import { CompileError, type Diagnostic, type Location } from '../syntax/diagnostic.js';
import type * as tree from '../syntax/tree.js';
import type { Program } from './program.js';
import { Scope } from './scopes/scope.js';
import type { Mention, Path } from './statements/elision.js';
import type * as typed from './typed.js';
import type { Initialization } from './types/initializers.js';

/** What is gathered while one procedure's body is resolved. */
export interface Routine {
  readonly instance: typed.Instance;
  readonly node?: tree.Procedure;
  /** The declared result type, resolved anew at each use because it may have a run-time part. */
  declaredResult?: (context: Context) => typed.TypeValue;
  /** The returns or yields whose types decide the inferred one. */
  readonly results: { readonly statement: typed.Result; readonly context: Context }[];
  readonly mentions: Map<typed.Variable, Mention[]>;
  initialization?: Initialization;
  /** The body is resolved only to find its result type. */
  isProbe?: boolean;
  yieldCount: number;
  /** How many of its calls observe other tasks. */
  observations: number;
}

export function newRoutine(instance: typed.Instance, node?: tree.Procedure): Routine {
  return { instance, node, results: [], mentions: new Map(), yieldCount: 0, observations: 0 };
}

/** The enclosing statements that a jump, a yield or an error must know about, innermost first. */
export type Enclosing = { readonly outer: Enclosing | undefined } &
  /** `construct` names a loop that a `break` or a `return` may not leave. */
  (
    | { readonly kind: 'loop'; readonly label: typed.LoopLabel; readonly construct?: string }
    /** An inline one, as of `on`, is run by the task that meets it. */
    | {
        readonly kind: 'task';
        readonly construct: string;
        readonly isInline?: boolean;
        yields: boolean;
        throws: boolean;
      }
    | { readonly kind: 'try'; readonly catchesAll: boolean }
    | { readonly kind: 'sync'; throws: boolean }
    | { readonly kind: 'defer' }
  );

type Changes = Partial<Pick<Context, 'scope' | 'routine' | 'node' | 'enclosing' | 'path'>>;

/** Where the resolver stands. It is never changed: each step inward makes another. */
export class Context {
  constructor(
    readonly program: Program,
    readonly scope: Scope,
    readonly routine: Routine,
    readonly node: tree.Node,
    readonly enclosing?: Enclosing,
    readonly path?: Path,
  ) {}

  with(changes: Changes): Context {
    const { scope = this.scope, routine = this.routine, node = this.node } = changes;
    const same = routine === this.routine;
    const { enclosing = same ? this.enclosing : undefined, path = same ? this.path : undefined } = changes;
    return new Context(this.program, scope, routine, node, enclosing, path);
  }

  at(node: tree.Node): Context {
    return new Context(this.program, this.scope, this.routine, node, this.enclosing, this.path);
  }

  inNewScope(): Context {
    return this.with({ scope: new Scope(this.scope.module, this.scope) });
  }

  get inLibrary(): boolean {
    return this.scope.module.isLibrary;
  }

  /** This place, unless it is in lib/. */
  get userLocation(): Location | undefined {
    const { module } = this.scope;
    return module.isLibrary ? undefined : { file: module.file, line: this.node.line, column: this.node.column };
  }

  /** This place, or the user's call that led into lib/. */
  get location(): Location | undefined {
    let location = this.userLocation;
    for (let { caller } = this.routine.instance; !location && caller; { caller } = caller.instance) {
      ({ location } = caller);
    }
    return location;
  }

  error(message: string, notes: readonly Diagnostic[] = []): CompileError {
    return new CompileError(message, this.location, [...notes, ...this.instantiations()]);
  }

  unsupported(what: string): CompileError {
    return this.error(`not supported: ${what}`);
  }

  warn(message: string, location = this.location): void {
    this.program.warnings.push({ severity: 'warning', message, location });
  }

  /** The user's calls that led here through generic procedures. */
  private instantiations(): Diagnostic[] {
    const notes: Diagnostic[] = [];
    const { traceLibrary } = this.program.options;
    if (traceLibrary && this.inLibrary) notes.push(note(`in ${this.scope.module.file}:${this.node.line}`));
    for (let { instance } = this.routine; instance.caller; { instance } = instance.caller) {
      const { location } = instance.caller;
      if (instance.location && location && instance.procedure?.isGeneric) {
        notes.push(note(`'${instance.name}' was instantiated by this call`, location));
      } else if (traceLibrary) {
        notes.push(note(`in '${instance.name}' (line ${instance.procedure?.node.line})`, location));
      }
    }
    const shown = traceLibrary ? 20 : 4;
    return notes.length > 2 * shown ? [...notes.slice(0, shown), ...notes.slice(-shown)] : notes;
  }
}

export function note(message: string, location?: Location): Diagnostic {
  return { severity: 'note', message, location };
}
