import type { ForeignProcedure } from '../abi/foreign.js';
import type { ConfigEntry } from '../abi/manifest.js';
import type { Diagnostic } from '../syntax/diagnostic.js';
import type { ParsedFiles } from '../syntax/parsed-files.js';
import type { Forwarding, Implements, Node } from '../syntax/tree.js';
import type { CompilerHost } from './host.js';
import type { ProgramOptions } from './options.js';
import type { ModuleSymbol, ProcedureSymbol, Scope, Symbol } from './scopes/scope.js';
import type { Instance } from './typed.js';
import { TypeTable, type Type } from './types/types.js';

/** Thrown to start a compilation again, when the program turns out to need other options. */
export class Restart extends Error {
  constructor(readonly changes: Partial<ProgramOptions>) {
    super('the compilation must start again');
  }
}

/** The tables of one compilation. */
export class Program {
  readonly types = new TypeTable();
  readonly warnings: Diagnostic[] = [];
  /** The top-level modules that have been loaded: the user's, and those of lib/. */
  readonly userModules = new Map<string, ModuleSymbol>();
  readonly libraryModules = new Map<string, ModuleSymbol>();
  /** What lib/ makes visible everywhere, by name. */
  readonly automatic = new Map<string, readonly Symbol[]>();
  /** The same, but only the procedures. */
  readonly automaticProcedures = new Map<string, readonly ProcedureSymbol[]>();
  /** How many `use` and `import` clauses are being resolved. Each brings in nothing until then. */
  openClauses = 0;
  /** The operators that the user's code overloads. The others need no search when the operands are numbers. */
  readonly userOperators = new Set<string>();
  /** The iterators that the user's code overrides. */
  readonly overriddenIterators = new Set<string>();
  /** The methods that some class overrides. */
  readonly overriddenMethods = new Set<string>();
  /** The `forwarding` declarations whose expressions are being resolved. */
  readonly forwarding = new Set<Forwarding>();
  /** The steps by which the calls that are being resolved have been forwarded. */
  readonly forwardingPath: { readonly type: Type; readonly name: string; readonly member: Forwarding }[] = [];
  /** How many times the default of each generic field is being resolved. */
  readonly openDefaults = new Map<Node, number>();
  /** The `implements` statements that have been declared, each with its scope. */
  readonly implementations: { readonly node: Implements; readonly scope: Scope }[] = [];
  /** What initializes each variable of lib/. One comes after those that it needs. */
  readonly libraryInitializers: Instance[] = [];
  /** Whether a task can outlive the statement that starts it. */
  hasBegin = false;
  /** Whether the user's code has a `coforall` or a `cobegin`. */
  hasOwnTasks = false;
  mainModule: ModuleSymbol | undefined;
  readonly configs: ConfigEntry[] = [];
  readonly externs: ForeignProcedure[] = [];
  readonly exports: ForeignProcedure[] = [];
  /** The `-s` settings that have found their config, and in which module. */
  readonly usedSettings = new Map<string, ModuleSymbol>();
  readonly lifecycles = new Map<Type, { readonly copies: boolean; readonly deinitializes: boolean }>();
  readonly deinitializers = new Map<Type, Instance | undefined>();

  constructor(
    readonly options: ProgramOptions,
    readonly host: CompilerHost,
    readonly parsedFiles: ParsedFiles,
  ) {}

  get optimizesCommunication(): boolean {
    return !!this.options.isDistributed && this.options.optimizesCommunication !== false;
  }

  requirePrefetch(): void {
    if (!this.options.prefetches) throw new Restart({ prefetches: true });
  }

  requireLocales(): void {
    if (!this.options.isDistributed) throw new Restart({ isDistributed: true });
  }
}
