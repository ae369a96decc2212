/** The IR module under construction: its functions, its globals, and the work that is still to do. */
import { newRegion, newValue, type Builder } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import { hasPragma } from '../semantics/scopes/declarations.js';
import type { Services } from '../semantics/services.js';
import type { Instance, Variable } from '../semantics/typed.js';
import { addressType, isLibraryRecord, type AggregateType, type Type } from '../semantics/types/types.js';
import { Layouts } from './layout.js';
import type { SiteNumbers } from './sites.js';
import type { ViewLifetime } from './views.js';

/** A function that chooses by the class of an object, and so is finished only when every class is known. */
export interface Dispatcher {
  readonly func: ir.Func;
  readonly base: AggregateType | undefined;
  /** Which parameter is the object. */
  readonly receiver: number;
  /** Gives the key that tells equal cases, and the code of the case. */
  readonly caseFor: (object: AggregateType) => {
    readonly key: unknown;
    readonly build: (parameters: ir.Value[], builder: Builder) => ir.Value[];
  };
  readonly cases: Map<AggregateType, ReturnType<Dispatcher['caseFor']>>;
}

type Shape = Partial<
  Pick<
    ir.Func,
    | 'position'
    | 'inline'
    | 'coroutine'
    | 'isLocal'
    | 'isLookup'
    | 'isPrefetcher'
    | 'isDeferrable'
    | 'marksLocal'
    | 'storageRole'
  >
> & {
  readonly name: string;
  readonly parameters: readonly ir.Type[];
  readonly results: ir.Type[];
};

/** Whether every locale gets a copy of a user's module-level variable, because its own bytes never change. */
export function isReplicated({ module, type, isConst, isAlias, tracked, isSplit }: Variable): boolean {
  return (
    !module?.isLibrary &&
    (!tracked || !!isSplit) &&
    (isConst || isAlias || isLibraryRecord(type, '_array') || isHandle(type))
  );
}

/** Whether it keeps all that can change behind a number, as a distributed associative or sparse domain does. */
export function isHandle(type: Type): boolean {
  if (type.kind === 'aggregate' && hasPragma(type.symbol.node, 'handle')) return true;
  const impl = type.kind === 'aggregate' && isLibraryRecord(type, '_domain') ? type.arguments.at(-1) : undefined;
  return impl?.kind === 'aggregate' && isLibraryRecord(impl, 'chpl_scatteredSet');
}

/** Whether it is a user's module-level variable whose numbers never change once its declaration has run. */
export function isConstant({ module, type, isConst, isAlias, isSplit }: Variable): boolean {
  return !!module && !module.isLibrary && isConst && !isAlias && !isSplit && isOfNumbers(type);
}

function isOfNumbers(type: Type): boolean {
  if (type.kind === 'tuple') return type.components.length <= 16 && type.components.every(isOfNumbers);
  if (type.kind !== 'aggregate') return ['bool', 'int', 'uint', 'real', 'imag', 'enum'].includes(type.kind);
  const impl = isLibraryRecord(type, '_domain') ? type.arguments.at(-1) : undefined;
  return isLibraryRecord(type, 'range') || (impl?.kind === 'aggregate' && isLibraryRecord(impl, 'chpl_rectangle'));
}

export class Unit {
  readonly layouts: Layouts;
  readonly functions: ir.Func[] = [];
  readonly globals: ir.Global[] = [];
  readonly dispatchers: Dispatcher[] = [];
  /** The classes that the program makes objects of. A class's number is its position, from 1. */
  readonly classes: AggregateType[] = [];
  /** What initializes the variables of lib/ that the program uses. */
  readonly libraryInitializers = new Set<Instance>();
  readonly work: (() => void)[] = [];
  /** Work that waits until there is no other, and makes none. */
  readonly lastWork: (() => void)[] = [];
  /** A procedure's number is its position, from 1. */
  readonly procedureValues: { readonly type: Type; readonly instance: Instance }[] = [];
  readonly viewLifetimes: ViewLifetime[] = [];
  readonly layoutFields = new Set<string>();
  viewQuery: ir.Func | undefined;
  needsHeap = false;
  private readonly byKey = new Map<string, ir.Func>();
  private readonly variables = new Map<Variable, ir.Global>();
  private readonly constants = new Map<string, ir.Global>();
  private readonly names = new Map<string, number>();

  constructor(
    readonly services: Services,
    readonly sites?: SiteNumbers,
  ) {
    this.layouts = new Layouts(services);
  }

  private uniqueName(wanted: string): string {
    const name = wanted.replace(/[^\w.]/g, '_');
    const count = this.names.get(name) ?? 0;
    this.names.set(name, count + 1);
    return count === 0 ? name : this.uniqueName(`${name}.${count}`);
  }

  /** The function for a key. `build` fills in a new one later, so that recursion ends. */
  function(key: string, shape: () => Shape, build: (func: ir.Func) => void): ir.Func {
    const known = this.byKey.get(key);
    if (known) return known;
    const { name, parameters, results, position, inline = 'auto', coroutine = false, ...marks } = shape();
    const body = newRegion();
    body.parameters = parameters.map((type) => newValue(type));
    // A spread would give each function a hidden class of its own.
    const func: ir.Func = Object.assign(
      { name: this.uniqueName(name), results, body, position, inline, coroutine },
      marks,
    );
    this.byKey.set(key, func);
    this.functions.push(func);
    this.work.push(() => build(func));
    return func;
  }

  /** A function that the caller builds at once. */
  newFunction(shape: Shape): ir.Func {
    return this.function(
      `unnamed ${this.functions.length}`,
      () => shape,
      () => undefined,
    );
  }

  globalOf(variable: Variable): ir.Global {
    let global = this.variables.get(variable);
    if (!global) {
      const { size, align } = this.layouts.of(variable.isAlias ? addressType : variable.type);
      global = {
        name: this.uniqueName(`${variable.module?.name}.${variable.name}`),
        size: Math.max(size, 1),
        align,
        isOnFirstLocale: this.services.isDistributed && !variable.module?.isLibrary && !isReplicated(variable),
        isConstant: isConstant(variable),
      };
      this.variables.set(variable, global);
      this.globals.push(global);
      if (variable.initializer) this.libraryInitializers.add(variable.initializer);
    }
    return global;
  }

  /** `text` has a character for each byte. */
  constant(text: string): ir.Global {
    let global = this.constants.get(text);
    if (!global) {
      const data = new Uint8Array(text.length + 1);
      for (let at = 0; at < text.length; at++) data[at] = text.charCodeAt(at);
      global = { name: this.uniqueName('text'), size: data.length, align: 1, data };
      this.constants.set(text, global);
      this.globals.push(global);
    }
    return global;
  }

  classNumber(object: AggregateType): number {
    return this.classes.indexOf(object) + 1 || this.classes.push(object);
  }
}
