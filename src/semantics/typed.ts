/**
 * The typed tree: one body for each instantiation of a procedure. Overloads, conversions and copies are explicit in
 * it, and params and types are gone. Deinitialization and the paths of errors are left to src/lower/.
 */
import type { Location } from '../syntax/diagnostic.js';
import type { IntrinsicName } from './intrinsics/table.js';
import type { ModuleSymbol, ProcedureSymbol, Scope } from './scopes/scope.js';
import type { Initialization } from './types/initializers.js';
import type { AggregateType, Type } from './types/types.js';

/** A `value` is new and belongs to whoever takes it. The others denote storage that exists already. */
export type Access = 'value' | 'ref' | 'constRef';

export interface Variable {
  readonly name: string;
  /** Changes only while a split initialization or an initializer has not yet settled it. */
  type: Type;
  /** Another name for storage that it does not own. */
  readonly isAlias: boolean;
  readonly isConst: boolean;
  /** The source declares it, other than as a formal. */
  readonly isNamed: boolean;
  /** The procedure whose frame holds it. */
  readonly owner: Instance;
  /** The module of a module-level variable. */
  readonly module?: ModuleSymbol;
  readonly line?: number;
  /** For a module-level variable of lib/: what initializes it, which runs only if the program uses it. */
  initializer?: Instance;
  /** Whether it holds a value is known only at run time, because of split initialization or copy elision. */
  tracked?: boolean;
  /** An `initialized` statement follows its first assignment. */
  isSplit?: boolean;
  /** It is raw storage at first: an `out` formal that the body initializes, or a variable that such a call does. */
  isRaw?: boolean;
  /** For a `ref` to a whole variable: that variable. */
  referent?: Variable;
  /** A task's constant copy of an outer variable that is not constant. */
  readonly isShadow?: boolean;
  /** For a task's own copy, or its part of a reduction: the outer variable. */
  readonly original?: Variable;
  /** Every part of its value is moved out, so it is never deinitialized. */
  isEmptied?: boolean;
  /** For a formal that is `ref` only if the body modifies it: whether the body does. */
  modified?: boolean;
}

// Expressions

interface Typed {
  readonly type: Type;
  readonly access: Access;
}

/** A param. Integers and enum positions are bigints, and a string has a character for each byte. */
export interface Literal extends Typed {
  readonly kind: 'literal';
  readonly value: bigint | number | boolean | string;
}

export interface VariableUse extends Typed {
  readonly kind: 'variable';
  readonly variable: Variable;
}

/** A field of a record or of a class's object, a tuple's component, a part of a complex, or an iterator's actual. */
export interface FieldAccess extends Typed {
  readonly kind: 'field';
  readonly base: Expression;
  readonly index: number;
}

/** A component of a homogeneous tuple, chosen at run time. */
export interface ComponentAccess extends Typed {
  readonly kind: 'component';
  readonly base: Expression;
  readonly index: Expression;
}

/** Has an actual for each of the instance's formals. Calling an iterator only gathers the actuals. */
export interface Call extends Typed {
  readonly kind: 'call';
  readonly instance: Instance;
  readonly actuals: readonly Expression[];
  /** Dispatches on the class of the first actual. */
  readonly virtual?: boolean;
  /** The closure value that holds the callee's outer variables. */
  readonly closure?: Expression;
  /** The overload with the `ref` return intent, for when the result is modified. */
  readonly mutable?: () => Expression;
  /** The overload with the `const ref` return intent, for when the result is referred to. */
  readonly shared?: () => Expression;
  readonly location: Location | undefined;
}

/** Runs an initializer on a new record, or on a new object of the class. The actuals leave out `this`. */
export interface Construct extends Typed {
  readonly kind: 'construct';
  readonly instance: Instance;
  readonly actuals: readonly Expression[];
  /** Those of parent classes come first. */
  readonly postinits: readonly Instance[];
  readonly location: Location | undefined;
}

export interface Intrinsic extends Typed {
  readonly kind: 'intrinsic';
  readonly name: IntrinsicName;
  readonly actuals: readonly Expression[];
  /** A type or a word that the intrinsic works on. */
  readonly subject?: Type;
  readonly word?: string;
  readonly instance?: Instance;
  readonly location: Location | undefined;
}

/** A tuple, a complex or a record, from its parts. A closure has none here: it takes the variables that it uses. */
export interface Composite extends Typed {
  readonly kind: 'composite';
  readonly parts: readonly Expression[];
}

export interface Conditional extends Typed {
  readonly kind: 'conditional';
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}

/** A copy of a local variable. Without `copy`, which copy elision removes, it moves the value out of the variable. */
export interface Take extends Typed {
  readonly kind: 'take';
  readonly variable: Variable;
  copy: Expression | undefined;
}

/** The operand's storage or value, seen with another type or access. */
export interface View extends Typed {
  readonly kind: 'view';
  readonly operand: Expression;
}

/** The statements' variables live as long as the temporaries of the enclosing statement. */
export interface Sequence extends Typed {
  readonly kind: 'sequence';
  readonly statements: readonly Statement[];
  readonly result: Expression;
}

/** `try! operand` */
export interface Halting extends Typed {
  readonly kind: 'halting';
  readonly operand: Expression;
}

export type Expression =
  | Literal
  | VariableUse
  | FieldAccess
  | ComponentAccess
  | Call
  | Construct
  | Intrinsic
  | Composite
  | Conditional
  | Take
  | View
  | Sequence
  | Halting;

/** A type used as a value. An array's type also has a part that exists only at run time: its domain. */
export interface TypeValue {
  readonly kind: 'type';
  readonly type: Type;
  readonly runtime?: () => Expression;
}

/** What an expression of the source means. */
export type Operand = Expression | TypeValue;

// Statements

/** Names a loop for `break` and `continue`. */
export interface LoopLabel {
  readonly name: string | undefined;
}

/** Code that is run by tasks of its own. */
export interface TaskBody {
  /** Declares each task's shadow variables. */
  readonly setup: readonly Statement[];
  /** Whether it yields, other than from tasks nested in it. */
  readonly yields: boolean;
}

export interface LoopOrder {
  /** The iterations may run in any order. */
  readonly independent: boolean;
  /** The loop has a reduce intent. */
  readonly reduces: boolean;
  /** The body yields, so the loop's order is also up to the loop that runs the iterator. */
  readonly yields: boolean;
}

export type Statement = { readonly location?: Location } &
  /** The temporaries of the value end with the statement, unless the variable may refer to them. */
  (
    | {
        readonly kind: 'declare';
        readonly variable: Variable;
        readonly value?: Expression;
        readonly keepsTemporaries?: boolean;
      }
    /** Gives a first value to a field, or to a variable that was declared without one. */
    | {
        readonly kind: 'initialize';
        readonly target: Expression;
        readonly value: Expression;
        readonly keepsTemporaries?: boolean;
      }
    /** A variable that was declared without a value has one now, and ends before those that had theirs earlier. */
    | { readonly kind: 'initialized'; readonly variable: Variable }
    /** Deinitializes the target's value and moves the new one in. */
    | { readonly kind: 'replace'; readonly target: Expression; readonly value: Expression }
    | { readonly kind: 'evaluate'; readonly expression: Expression }
    | { readonly kind: 'block'; readonly body: readonly Statement[] }
    | {
        readonly kind: 'if';
        readonly condition: Expression;
        readonly whenTrue: readonly Statement[];
        readonly whenFalse: readonly Statement[];
      }
    /** Runs until a `break`. `after` follows each iteration, also one that `continue` ends, in the body's scope. */
    | {
        readonly kind: 'loop';
        readonly label: LoopLabel;
        readonly body: readonly Statement[];
        readonly after: readonly Statement[];
      }
    /** Runs the body once; `break` or `continue`, as `on` says, leaves it. */
    | {
        readonly kind: 'labelled';
        readonly label: LoopLabel;
        readonly on: 'break' | 'continue';
        readonly body: readonly Statement[];
      }
    /** A nest of loops whose indices count from 0, in row-major order. With `tasks` it is a forall. */
    | {
        readonly kind: 'count';
        readonly label: LoopLabel;
        readonly extents: readonly Expression[];
        readonly indices: readonly Variable[];
        readonly order: LoopOrder;
        readonly tasks?: TaskBody;
        readonly body: readonly Statement[];
      }
    /** Runs an iterator, and the body at each yield. With `tasks`, the iterator may yield from tasks. */
    | {
        readonly kind: 'iterate';
        readonly label: LoopLabel;
        readonly iterator: Expression;
        readonly index: Variable;
        readonly order: LoopOrder;
        readonly tasks?: TaskBody;
        readonly body: readonly Statement[];
      }
    /** Runs the body, which starts tasks of the group, and waits for them. */
    | { readonly kind: 'group'; readonly group: Variable; readonly body: readonly Statement[] }
    /** The task owns its copies, which are made before it starts. */
    | {
        readonly kind: 'task';
        readonly group: Expression;
        readonly copies: readonly { readonly variable: Variable; readonly value: Expression }[];
        readonly tasks: TaskBody;
        readonly body: readonly Statement[];
      }
    | {
        readonly kind: 'on';
        readonly locale: Expression;
        readonly body: readonly Statement[];
      }
    | { readonly kind: 'break' | 'continue'; readonly label: LoopLabel }
    | Result
    | { readonly kind: 'throw'; readonly error: Expression }
    /** The handler owns the error, in its variable. Without a handler an error halts the program. */
    | {
        readonly kind: 'try';
        readonly body: readonly Statement[];
        readonly handler?: { readonly error: Variable; readonly body: readonly Statement[] };
      }
    | { readonly kind: 'defer'; readonly body: readonly Statement[] }
  );

/** Its value is converted once the procedure's type is known. */
export interface Result {
  readonly kind: 'return' | 'yield';
  value?: Expression;
}

// Procedures

/** One instantiation of a procedure or iterator; also a closure's body or the initialization of a module. */
export interface Instance {
  readonly id: number;
  readonly name: string;
  readonly procedure?: ProcedureSymbol;
  readonly isIterator: boolean;
  readonly inline: boolean;
  throws: boolean;
  /** It reads, without waiting, what other tasks write. A loop that calls it may be waiting for them. */
  observes?: boolean;
  /** It gives a part of its receiver, which is then as constant as the receiver is. */
  followsReceiver?: boolean;
  /** The formals that exist at run time. A method's first is `this`. */
  readonly formals: Variable[];
  /** What it returns or yields, once that is known. */
  result?: { readonly type: Type; readonly access: Access };
  /** What a param or type procedure returns. */
  constant?: Literal | TypeValue;
  body: Statement[];
  /** The body of a closure is a call without a result. */
  returnsNothing?: boolean;
  resolving: boolean;
  yieldsOutsideTasks: boolean;
  /** For this one, an `on` is a task too. */
  yieldsInTasks?: boolean;
  /** The variables of enclosing procedures that it names, and the nested procedures that it calls. */
  readonly outerVariables: Set<Variable>;
  readonly nestedCallees: Set<Instance>;
  /** None for code of lib/. */
  readonly location: Location | undefined;
  /** The call that first needed it. */
  caller?: { readonly instance: Instance; readonly location: Location | undefined; readonly scope: Scope };
  readonly depth: number;
  /** How to call it again: for an override, or for an iterator's parallel overloads. */
  signature?: readonly SignatureEntry[];
  /** The record or object that an initializer builds. */
  builds?: AggregateType;
  initialization?: Initialization;
  iteratorType?: Type;
  virtualIteratorType?: Type;
  /** The formal by whose object's class a call chooses the instantiation. */
  dynamicFormal?: number;
  /** The variables that its result may refer to or borrow from, of which the formals matter to a caller. */
  lendsFrom?: Set<Variable>;
}

/** One actual of a call: a param or a type as it stands, or the position of a formal that exists at run time. */
export interface SignatureEntry {
  readonly name: string;
  readonly isReceiver: boolean;
  readonly isVariadic: boolean;
  readonly given: Literal | TypeValue | number;
}

export interface Closure {
  /** Resolves the body for one kind of item. */
  readonly instantiate: (type: Type, access: Access) => Instance;
  /** The body for the items of a serial loop. It uses the same outer variables as every other. */
  readonly first: Instance;
}
