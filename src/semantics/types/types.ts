/** Chapel's types. A TypeTable makes each composite type once, so `===` compares types. */
import type * as tree from '../../syntax/tree.js';
import type { AggregateSymbol, EnumSymbol, InterfaceSymbol, Scope } from '../scopes/scope.js';
import type { Access, Closure, Instance, Literal } from '../typed.js';

export type Type =
  | SimpleType
  | NumericType
  | EnumType
  | TupleType
  | AggregateType
  | ClassType
  | IteratorType
  | ClosureType
  | ProcedureType
  | TypeClass;

/** `address` is a raw pointer, which only lib/ names. */
export interface SimpleType {
  readonly kind: 'void' | 'nothing' | 'nil' | 'bool' | 'address';
  readonly id: number;
}

export type NumericKind = 'int' | 'uint' | 'real' | 'imag' | 'complex';

export interface NumericType {
  readonly kind: NumericKind;
  readonly id: number;
  readonly width: number;
}

/** A value is its constant's position in the declaration. */
export interface EnumType {
  readonly kind: 'enum';
  readonly id: number;
  readonly symbol: EnumSymbol;
}

/** A tuple expression, a zip's item or a variadic formal may hold references to its components. */
export interface TupleType {
  readonly kind: 'tuple';
  readonly id: number;
  readonly components: readonly Type[];
  readonly accesses: readonly Access[];
}

export type Argument = Type | Literal;

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly isConst: boolean;
}

/** A record or union, or the object of a class. It has an argument, or a gap, for each generic field. */
export interface AggregateType {
  readonly kind: 'aggregate';
  readonly id: number;
  readonly symbol: AggregateSymbol;
  readonly arguments: readonly (Argument | undefined)[];
  /** The fields that take storage, inherited ones first, and a scope that names every field. Set on first use. */
  contents?: { readonly fields: Field[]; readonly scope: Scope; complete: boolean };
}

/** A reference to an object. Where a part is missing, the type is generic over it. */
export interface ClassType {
  readonly kind: 'class';
  readonly id: number;
  readonly object: AggregateType | undefined;
  readonly management: tree.Management | undefined;
  readonly nilable: boolean | undefined;
}

/** The value of a call to an iterator: its actuals, waiting for a loop. */
export interface IteratorType {
  readonly kind: 'iterator';
  readonly id: number;
  /** The class of its receiver chooses among overrides. */
  readonly isVirtual?: boolean;
  readonly instance: Instance;
}

/** The body of a loop expression or of a promoted call, with the outer variables that it uses. */
export interface ClosureType {
  readonly kind: 'closure';
  readonly id: number;
  readonly closure: Closure;
}

export interface ProcedureFormal {
  readonly type: Type;
  readonly access: Access;
}

/** The type of a procedure that is a value. */
export interface ProcedureType {
  readonly kind: 'procedure';
  readonly id: number;
  readonly formals: readonly ProcedureFormal[];
  readonly result: ProcedureFormal;
  readonly throws: boolean;
}

export type TypeClassName =
  'any' | 'integral' | 'numeric' | 'enum' | 'record' | 'tuple' | 'iterator' | 'interface' | NumericKind;

/** A built-in generic type. The numeric kinds stand for `int(?)` and the like. */
export interface TypeClass {
  readonly kind: 'typeClass';
  readonly id: number;
  readonly name: TypeClassName;
  /** For the name `interface`: the one that its types implement. */
  readonly symbol?: InterfaceSymbol;
}

export const voidType: SimpleType = { kind: 'void', id: 0 };
export const nothingType: SimpleType = { kind: 'nothing', id: 1 };
export const nilType: SimpleType = { kind: 'nil', id: 2 };
export const boolType: SimpleType = { kind: 'bool', id: 3 };
export const addressType: SimpleType = { kind: 'address', id: 4 };

export const widths: Readonly<Record<NumericKind, readonly number[]>> = {
  int: [8, 16, 32, 64],
  uint: [8, 16, 32, 64],
  real: [32, 64],
  imag: [32, 64],
  complex: [64, 128],
};

export const numericKinds: readonly NumericKind[] = ['int', 'uint', 'real', 'imag', 'complex'];

const numericTypes: readonly NumericType[] = numericKinds
  .flatMap((kind) => widths[kind].map((width) => ({ kind, width })))
  .map((type, index) => ({ ...type, id: 10 + index }));

export function numericType(kind: NumericKind, width = kind === 'complex' ? 128 : 64): NumericType {
  const type = numericTypes.find((candidate) => candidate.kind === kind && candidate.width === width);
  if (!type) throw new Error(`no type ${kind}(${width})`);
  return type;
}

export const intType = numericType('int');
export const uintType = numericType('uint');
export const realType = numericType('real');

const FIRST_COMPOSITE_ID = 100;

export function isNumeric(type: Type): type is NumericType {
  return 'width' in type;
}

export function isIntegral(type: Type): type is NumericType & { kind: 'int' | 'uint' } {
  return type.kind === 'int' || type.kind === 'uint';
}

export function isManaged(type: Type): type is ClassType & { management: 'owned' | 'shared' } {
  return type.kind === 'class' && (type.management === 'owned' || type.management === 'shared');
}

/** Whether this is the record of lib/ that has the name. */
export function isLibraryRecord(type: Type, name: string): boolean {
  return type.kind === 'aggregate' && type.symbol.name === name && type.symbol.scope.module.isLibrary;
}

/** A slice or another view of an array. Its elements are not its own, so it does not make them constant. */
export function isArrayView(type: Type): boolean {
  return type.kind === 'aggregate' && isLibraryRecord(type, '_array') && type.arguments[1]?.kind === 'aggregate';
}

export function isGeneric(type: Type): boolean {
  switch (type.kind) {
    case 'typeClass':
      return true;
    case 'tuple':
      return type.components.some(isGeneric);
    case 'aggregate':
      return type.arguments.some((argument) => !argument || (argument.kind !== 'literal' && isGeneric(argument)));
    case 'class':
      return !type.object || !type.management || type.nilable === undefined || isGeneric(type.object);
    default:
      return false;
  }
}

export function argumentKey(argument: Argument | undefined): string {
  if (!argument) return '?';
  if (argument.kind !== 'literal') return String(argument.id);
  const { value } = argument;
  return `${argument.type.id}=${typeof value === 'string' ? JSON.stringify(value) : Object.is(value, -0) ? '-0' : value}`;
}

export class TypeTable {
  private nextId = FIRST_COMPOSITE_ID;
  private readonly tuples = new Map<string, TupleType>();
  private readonly aggregates = new Map<string, AggregateType>();
  private readonly classes = new Map<string, ClassType>();
  private readonly procedures = new Map<string, ProcedureType>();
  private readonly typeClasses = new Map<string, TypeClass>();

  /** A number that no other type, symbol or instance has. */
  newId(): number {
    return this.nextId++;
  }

  private intern<T>(table: Map<string, T>, key: string, make: (id: number) => T): T {
    let type = table.get(key);
    if (!type) table.set(key, (type = make(this.newId())));
    return type;
  }

  tuple(components: readonly Type[], accesses: readonly Access[] = components.map(() => 'value')): TupleType {
    const key = components.map((component, index) => component.id + accesses[index][0]).join();
    return this.intern(this.tuples, key, (id) => ({ kind: 'tuple', id, components, accesses }));
  }

  /** The type with every reference in its tuples replaced by a value: the type that a program sees. */
  values(type: Type): Type {
    return type.kind === 'tuple' ? this.tuple(type.components.map((component) => this.values(component))) : type;
  }

  aggregate(symbol: AggregateSymbol, given: readonly (Argument | undefined)[]): AggregateType {
    const key = `${symbol.id}:${given.map(argumentKey).join()}`;
    return this.intern(this.aggregates, key, (id) => ({
      kind: 'aggregate',
      id,
      symbol,
      arguments: [...given],
      contents: undefined,
    }));
  }

  class(object: ClassType['object'], management: ClassType['management'], nilable: ClassType['nilable']): ClassType {
    const key = `${object?.id} ${management} ${nilable}`;
    return this.intern(this.classes, key, (id) => ({ kind: 'class', id, object, management, nilable }));
  }

  procedure(formals: readonly ProcedureFormal[], result: ProcedureFormal, throws: boolean): ProcedureType {
    const key = `${[result, ...formals].map(({ type, access }) => type.id + access).join()} ${throws}`;
    return this.intern(this.procedures, key, (id) => ({ kind: 'procedure', id, formals, result, throws }));
  }

  typeClass(name: TypeClassName): TypeClass {
    return this.intern(this.typeClasses, name, (id) => ({ kind: 'typeClass', id, name }));
  }
}
