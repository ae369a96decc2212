/** Scopes, and the symbols that they hold. */
import type * as tree from '../../syntax/tree.js';
import type { Match, Rejection } from '../calls/matching.js';
import type { Context, Routine } from '../context.js';
import type { LaterMentions } from '../statements/later-mentions.js';
import type * as typed from '../typed.js';
import type { FieldDeclaration, GenericField } from '../types/aggregates.js';
import type { AggregateType, EnumType, TypeClass } from '../types/types.js';

interface Named {
  readonly name: string;
  readonly isPrivate: boolean;
}

/** A variable, param, type alias, formal or query. */
export interface ValueSymbol extends Named {
  readonly kind: 'value';
  /** None until its declaration is resolved. */
  meaning: typed.Operand | undefined;
  readonly declaration?: tree.Variables;
  /** Where an enum's constant is declared. */
  readonly node?: tree.Node;
  readonly scope: Scope;
  /** Gives it its meaning on first use. */
  define?: () => void;
  /** Set if assignments initialize it. */
  pending?: Pending;
  /** For the shadow variable of a reduce intent: the object that accumulates into it. */
  readonly reducer?: typed.Expression;
}

export interface Pending {
  readonly assignments: ReadonlySet<tree.Statement>;
  /** Resolves one of those assignments. */
  readonly initialize: (context: Context, value: typed.Operand) => typed.Statement[];
}

export interface ProcedureSymbol extends Named {
  readonly kind: 'procedure';
  readonly node: tree.Procedure;
  readonly scope: Scope;
  /** The type in whose body a method stands. */
  readonly aggregate?: AggregateSymbol;
  readonly matches: Map<string, Match | Rejection>;
  readonly instances: Map<string, typed.Instance>;
  /** How many calls are being matched with it. */
  openMatches: number;
  /** Its formals are being resolved for its use as a value. */
  isBecomingValue?: boolean;
  /** Known once a call has matched it. */
  isGeneric?: boolean;
  /** Made by the compiler, so that its errors belong to the caller. */
  readonly isSynthetic?: boolean;
}

export interface AggregateSymbol extends Named {
  readonly kind: 'aggregate';
  readonly id: number;
  readonly node: tree.Aggregate;
  readonly scope: Scope;
  /** Its methods and nested types. */
  readonly members: Scope;
  fields?: readonly FieldDeclaration[];
  genericFields?: GenericField[];
  /** The type with none of its own arguments. */
  open?: AggregateType;
  forwardings?: readonly tree.Forwarding[];
  /** Null when it has no parent class. It may be generic. */
  parent?: AggregateType | null;
  /** The initializers that the compiler has written for it, by the shape of the call. */
  readonly synthesized: Map<string, ProcedureSymbol>;
}

export interface EnumSymbol extends Named {
  readonly kind: 'enum';
  readonly node: tree.Enum;
  readonly scope: Scope;
  type?: EnumType;
  constants?: Scope;
  /** Each constant's integer, where it has one. */
  values?: (bigint | undefined)[];
}

export interface InterfaceSymbol extends Named {
  readonly kind: 'interface';
  readonly node: tree.Interface;
  readonly scope: Scope;
  type?: TypeClass;
}

export class ModuleSymbol implements Named {
  readonly kind = 'module';
  readonly scope: Scope = new Scope(this, undefined);
  /** Resolves its statements. */
  routine?: Routine;
  /** The statements of each declaration that has been resolved, which may happen ahead of its turn. */
  readonly declarations = new Map<tree.Variables, typed.Statement[] | 'resolving'>();
  mentions?: LaterMentions;
  /** The user's modules that it names in a `use` or an `import`. */
  readonly dependencies = new Set<ModuleSymbol>();

  constructor(
    readonly name: string,
    readonly node: tree.Module,
    readonly file: string,
    readonly isLibrary: boolean,
    readonly parent: ModuleSymbol | undefined,
    /** A file's own module, or a `prototype module`: errors need no handling in it. */
    readonly isPrototype: boolean,
  ) {}

  get isPrivate(): boolean {
    return this.node.visibility === 'private';
  }
}

export type Symbol = ValueSymbol | ProcedureSymbol | AggregateSymbol | EnumSymbol | InterfaceSymbol | ModuleSymbol;

/** One clause of a `use` or an `import`. */
export interface Import {
  readonly statement: tree.Use;
  readonly clause: tree.UseClause;
  readonly isPublic: boolean;
  /** What the path names. `import M.x` is kept as M with only x. */
  resolved?: 'resolving' | { readonly target: ModuleSymbol | EnumSymbol; readonly member?: string };
}

/** What a scope's clauses bring in under one name: imported or used publicly, used privately, and as a used module. */
export type Brought = Readonly<Record<'near' | 'used' | 'modules', readonly Symbol[]>>;

export class Scope {
  /** A method is kept under its name with a dot before it. */
  readonly symbols = new Map<string, Symbol[]>();
  imports: Import[] | undefined;
  /** What those bring in under each name that has been looked up. */
  brought: Map<string, Brought> | undefined;
  /** In a method: its `this`, whose fields and methods need no qualifier. */
  receiver: typed.Operand | undefined;
  /** In a generic procedure: the scope of the call that instantiated it. */
  instantiation: Scope | undefined;
  /** At the edge of a task: what a variable from outside means inside. */
  shadow: ((outer: typed.Expression) => typed.Expression) | undefined;
  /** Its variables that the statement being resolved has given their first values. */
  initialized: Set<typed.Variable> | undefined;
  /** The innermost procedure that holds it; none at the level of a module. */
  owner: typed.Instance | undefined;

  constructor(
    readonly module: ModuleSymbol,
    readonly parent: Scope | undefined,
  ) {
    this.owner = parent?.owner;
  }

  add(key: string, symbol: Symbol): void {
    const existing = this.symbols.get(key);
    if (existing) existing.push(symbol);
    else this.symbols.set(key, [symbol]);
  }

  /** Gives a name its meaning, in place of any that it had here. */
  bind(name: string, meaning: typed.Operand, reducer?: typed.Expression): void {
    this.symbols.set(name, [{ kind: 'value', name, isPrivate: false, meaning, scope: this, reducer }]);
  }
}
