/**
 * The intermediate form: typed SSA with nested regions.
 *
 * A value is visible from its definition to the end of the region that holds it, inner regions included. Every region
 * ends with exactly one terminator. The results of a region operation and the parameters of a loop's body stand in
 * for phi nodes. Records and tuples live in memory, and the passes replace them with scalars.
 */
import type { ForeignProcedure } from '../abi/foreign.js';
import type { HostImport } from '../abi/imports.js';
import type { atomicActions } from '../abi/layout.js';
import type { ConfigEntry, RealmType } from '../abi/manifest.js';
import type { MarkerTables } from './markers.js';
import type { Operator } from './operators.js';

/** A bool, and an integer narrower than 32 bits, is an i32 that is already extended. */
export type ScalarType = 'i32' | 'i64' | 'f32' | 'f64' | 'ptr';
export type VectorType = 'i8x16' | 'i16x8' | 'i32x4' | 'i64x2' | 'f32x4' | 'f64x2';
export type Type = ScalarType | VectorType;

/** What one access moves. The narrow ones extend to i32 when loaded. */
export type MemoryType = Type | 'i8' | 'u8' | 'i16' | 'u16';

/** A line of the user's program. */
export interface Position {
  readonly file: string;
  readonly line: number;
  /** For a statement: the procedure or iterator that has it, or the empty name. A procedure's own position has none. */
  readonly routine?: string;
  /** The call that was inlined. */
  readonly caller?: Position;
  /** Only for profiling: the numbers of its statement and of the variable that it reaches. */
  readonly site?: number;
  readonly subject?: number;
}

export interface Value {
  readonly type: Type;
  /** The operation that has it as a result or as a parameter of its body; none for a function's parameter. */
  definition: Operation | undefined;
}

export interface Region {
  parameters: Value[];
  operations: Operation[];
}

interface Common {
  operands: Value[];
  results: Value[];
  /** None in code from lib/, which takes the position of the user's call, by inlining or at run time. */
  position: Position | undefined;
}

/** Integers and pointers are bigints in the signed range of their type. Floats are numbers. */
export interface Constant extends Common {
  readonly kind: 'const';
  readonly value: bigint | number;
}

export interface Compute extends Common {
  readonly kind: 'compute';
  readonly operator: Operator;
}

/** This operation's position as the i32 that hostHalt takes. */
export interface CurrentPosition extends Common {
  readonly kind: 'position';
}

// Vectors. A constant is never a vector. vectors.ts says which operators of `compute` take them.

/** (scalar): the vector with that value in every lane. */
export interface Splat extends Common {
  readonly kind: 'splat';
}

/** `extractLane` (vector) gives one lane, and `replaceLane` (vector, scalar) gives the vector with one lane changed. */
export interface Lane extends Common {
  readonly kind: 'extractLane' | 'replaceLane';
  readonly lane: number;
}

/** (vector, vector), of the result's type. Each lane of the result names a lane of the two, counted through both. */
export interface Shuffle extends Common {
  readonly kind: 'shuffle';
  readonly lanes: readonly number[];
}

// Addresses. Accesses can overlap only if they move the same memory type, signedness aside, and their addresses can
// have one origin: the same slot, the same global, the same class field, or elements of arrays. An address that is a
// parameter or was loaded can have any origin. `copy` and `fill` overlap accesses of every type.

/** Storage in the frame of the function or task, until that ends. Its contents are undefined whenever this runs. */
export interface Slot extends Common {
  readonly kind: 'slot';
  readonly size: number;
  readonly align: number;
  readonly variable?: string;
}

export interface GlobalAddress extends Common {
  readonly kind: 'global';
  readonly global: Global;
}

/** The address of the running worker's own WORKER_STATE_BYTES. */
export interface WorkerState extends Common {
  readonly kind: 'workerState';
}

/** (address): a part of a record or tuple. It keeps the origin. */
export interface Offset extends Common {
  readonly kind: 'offset';
  readonly bytes: number;
}

/** (address, i64): address + index × size, for a tuple's component or raw memory. It keeps the origin. */
export interface Index extends Common {
  readonly kind: 'index';
  readonly size: number;
}

/** (object): a field of a class object. Fields of different names never overlap. */
export interface Field extends Common {
  readonly kind: 'field';
  readonly bytes: number;
  readonly name: string;
}

/**
 * (origin, index₀, step₀, index₁, step₁, …): an element of a rectangular array, at origin + Σ index × step × size.
 * Indices and steps are i64. The sum wraps at the width of a pointer, so the origin itself may lie anywhere.
 * With one origin and the same steps, accesses at different indices reach different elements.
 */
export interface Element extends Common {
  readonly kind: 'element';
  readonly size: number;
}

// Memory

/** (address), and (address, value) for a store. */
export interface Access extends Common {
  readonly kind: 'load' | 'store';
  readonly memory: MemoryType;
  note: ReadNote | undefined;
}

/** What the source says of a load. */
export interface ReadNote {
  /** It loads what never changes between the making of its variable or object and the end of that. */
  readonly isSteady?: boolean;
  /** For reports: the user's variable or field, if that may lie on another locale. */
  readonly subject?: string;
}

/** `copy` (target, source, i64 bytes), which may overlap, and `fill` (target, i32 byte, i64 bytes). */
export interface Bulk extends Common {
  readonly kind: 'copy' | 'fill';
}

export type AtomicAction = (typeof atomicActions)[number];

/**
 * (address), (address, value) or (address, expected, value). All but a store give the old value.
 * It is sequentially consistent: no access to shared memory moves across it.
 */
export interface Atomic extends Common {
  readonly kind: 'atomic';
  readonly action: AtomicAction;
  readonly memory: 'u8' | 'u16' | 'i32' | 'i64' | 'ptr';
  /** It orders no other access. An update of this kind that is remote may be held back until the next fence. */
  isUnordered?: boolean;
  /** Its task has not communicated since its last fence, so it needs none. */
  isFenced?: boolean;
}

// Calls. There are no indirect ones, so the call graph is exact.

export interface Call extends Common {
  readonly kind: 'call';
  readonly callee: Func;
}

/**
 * The i32 by which hostSpawn and hostForall name a function of (ptr environment, i32 index). Only the expansion of
 * tasks makes it, after every pass that needs the call graph.
 */
export interface TableEntry extends Common {
  readonly kind: 'tableEntry';
  readonly callee: Func;
}

export interface HostCall extends Common {
  readonly kind: 'host';
  readonly name: HostImport;
}

/**
 * `start` (the coroutine's parameters) gives a frame from the module's `allocate`, and runs nothing yet.
 * `resume` (frame, i32) runs it to its next `suspend` and gives 1, or to its end and gives 0, as it does from then on.
 * The caller releases the frame.
 */
export interface CoroutineCall extends Common {
  readonly kind: 'start' | 'resume';
  readonly callee: Func;
}

/** Pauses a coroutine, and gives the i32 of the `resume` that continues it. Never inside a task or a forall. */
export interface Suspend extends Common {
  readonly kind: 'suspend';
}

/** (group): waits for the group's tasks. */
export interface Join extends Common {
  readonly kind: 'join';
}

// Regions

/** Runs its body, which an `exit` leaves. */
export interface Block extends Common {
  readonly kind: 'block';
  readonly body: Region;
}

/** (i32) */
export interface If extends Common {
  readonly kind: 'if';
  readonly whenTrue: Region;
  readonly whenFalse: Region;
}

/** (initial values of the body's parameters). `next` repeats it and `exit` leaves it. */
export interface Loop extends Common {
  readonly kind: 'loop';
  readonly body: Region;
}

/**
 * (count, initial carried values). The body's parameters are an index from 0 to count − 1, of the count's type and
 * unsigned, and the carried values. `next` gives the carried values; the last of them, or an `exit`, are the results.
 */
export interface For extends Common {
  readonly kind: 'for';
  readonly body: Region;
  /**
   * The program promises that iterations may run in any order, as in forall and foreach. The promise covers array
   * elements only: variables of the task, such as a reduction's, may still pass from one iteration to the next.
   */
  independent: boolean;
  /** Floating-point sums and products that it carries belong to a reduction, and may be regrouped. */
  reorders: boolean;
  /** It runs only when a check is likely to fail or its data is remote, so it is not worth optimizing. */
  isCold?: boolean;
}

/**
 * (extent₀, extent₁, …, all i64). Divides that box of iterations into smaller boxes, runs the body once for each of
 * them in parallel, and waits. The body's parameters are (start₀, count₀, start₁, count₁, …). An empty box runs nothing.
 * The body may use outer values, and leaves only by an `exit` from the forall.
 */
export interface Forall extends Common {
  readonly kind: 'forall';
  readonly body: Region;
  /** A box of fewer iterations is not divided. */
  grain?: number;
}

/** (group), and after widening the group's locale. Starts the body as a task. It takes outer values as they are now, and leaves only by an `exit` from it. */
export interface Task extends Common {
  readonly kind: 'task';
  readonly body: Region;
}

/** (i32 locale). Runs the body on that locale and waits. It leaves only by an `exit` from it. */
export interface On extends Common {
  readonly kind: 'on';
  readonly body: Region;
}

export type RegionOperation = Block | If | Loop | For | Forall | Task | On;

// Terminators

/** (the target's results). Leaves any enclosing region operation. */
export interface Exit extends Common {
  readonly kind: 'exit';
  target: RegionOperation;
}

/** (the carried values). Goes on to the next iteration of any enclosing loop. */
export interface Next extends Common {
  readonly kind: 'next';
  target: Loop | For;
}

export interface Return extends Common {
  readonly kind: 'return';
}

/** Follows a call that never returns. */
export interface Unreachable extends Common {
  readonly kind: 'unreachable';
}

export type Terminator = Exit | Next | Return | Unreachable;

export type Operation =
  | Constant
  | Compute
  | CurrentPosition
  | Splat
  | Lane
  | Shuffle
  | Slot
  | GlobalAddress
  | WorkerState
  | Offset
  | Index
  | Field
  | Element
  | Access
  | Bulk
  | Atomic
  | Call
  | TableEntry
  | HostCall
  | CoroutineCall
  | Suspend
  | Join
  | RegionOperation
  | Terminator;

export interface Func {
  /** Unique in the module, and free of white space. */
  readonly name: string;
  results: Type[];
  /** Its parameters are the function's. */
  body: Region;
  readonly position: Position | undefined;
  /** `always` is Chapel's `inline`; it yields to recursion. */
  readonly inline: 'always' | 'never' | 'auto';
  /** Runs only through `start` and `resume`, and has no results. */
  readonly coroutine: boolean;
  /** A pass has made it of a part of another function, so a call of it is no call of the user's. */
  readonly isOutlined?: boolean;
  /** Every pointer that it takes, loads or returns leads to the locale that runs it. */
  readonly isLocal?: boolean;
  /** It finds where remote data lies. All that it writes is a cache of its own, so no other code sees an effect. */
  readonly isLookup?: boolean;
  /**
   * It says where a distributed array's elements that are here lie, and its calls have no effect. comm/prefetch.ts gives
   * it requests, and then takes this mark off.
   */
  isPrefetcher?: boolean;
  /** It changes only what its first operand points at, under a lock that it does not keep. So it may be called later. */
  readonly isDeferrable?: boolean;
  /** It begins or ends a `local` statement, which only code that communicates can notice. */
  readonly marksLocal?: boolean;
  /**
   * It gives an array's storage, or ends that of its first operand. Its last operand is 0, or the address of a pointer
   * through which the second may leave a storage for the first to use again. One that `moves` storage is the
   * only kind of code that changes the module's `layoutFields` of an array that is in use.
   */
  readonly storageRole?: 'takes' | 'drops' | 'moves';
}

export interface Global {
  /** Unique in the module, and free of white space. */
  readonly name: string;
  readonly size: number;
  readonly align: number;
  /** The contents of a constant, which nothing writes. A variable has none, and starts zeroed. */
  readonly data?: Uint8Array;
  /** Only locale 0 has it. Otherwise each locale has its own, at the same address. */
  readonly isOnFirstLocale?: boolean;
  /** Each of its parts but a pointer is written once, by a store to the global itself, before it is read. */
  readonly isConstant?: boolean;
}

/** The functions of lib/internal/PrefetchedCopies.chpl. All but `expire` take a locale, an address and a size. */
export type CopyFunctions = Readonly<Record<'find' | 'write' | 'spoil' | 'expire', Func>>;

export interface Module {
  functions: Func[];
  globals: Global[];
  /** The whole program. It has no parameters and no results. */
  readonly entry: Func;
  /** `allocate` (i64 bytes) gives a ptr, and `release` (ptr) takes it back. Present if there is a `task` or a `start`. */
  readonly heap?: { readonly allocate: Func; readonly release: Func };
  /** Present if the program uses a prefetch pattern. */
  readonly copies?: CopyFunctions;
  /** The names of the class fields that say where an array's elements lie. */
  readonly layoutFields?: ReadonlySet<string>;
  readonly configs: readonly ConfigEntry[];
  readonly externs?: readonly ForeignProcedure[];
  readonly exports?: readonly ForeignProcedure[];
  /** Whether `main` takes the arguments that are not configs. Otherwise they are errors. */
  readonly takesArguments: boolean;
  /** It may run on several locales, so a pointer in memory has room for its locale. */
  readonly isDistributed?: boolean;
  readonly realms?: readonly RealmType[];
  /** Whether remote reads are cached, and remote writes held back, between fences. */
  readonly cachesRemote?: boolean;
  /** Whether the passes of comm/ may change when and how much it communicates. */
  readonly optimizesCommunication?: boolean;
  /** Whether the user's code can start a task other than by a forall. */
  readonly hasOwnTasks?: boolean;
  /** A `ptr` has 64 bits, not 32. */
  readonly isMemory64?: boolean;
  /** It is built for profiling. The last of the passes then leave their tables. */
  readonly isProfiled?: boolean;
  markerTables?: MarkerTables;
}
