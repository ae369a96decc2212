/** How the values of each type lie in memory. */
import { addressingOf, WIDE_POINTER_BYTES } from '../abi/layout.js';
import type { MemoryType, ScalarType } from '../ir/nodes.js';
import type { Services } from '../semantics/services.js';
import type { Instance, Variable } from '../semantics/typed.js';
import { addressType, numericType, type AggregateType, type Type } from '../semantics/types/types.js';

export type ScalarMemory = ScalarType | 'i8' | 'u8' | 'i16' | 'u16';

/** An object starts with the number of its class, and the number of its `shared` owners beyond the first. */
export const CLASS_NUMBER_OFFSET = 0;
export const OWNER_COUNT_OFFSET = 4;
const HEADER_BYTES = 8;

export interface Part {
  readonly offset: number;
  /** `address` for a part that refers to a value elsewhere. */
  readonly type: Type;
  readonly isReference: boolean;
}

export interface Layout {
  readonly size: number;
  readonly align: number;
  readonly parts: readonly Part[];
  readonly leafCount: number;
}

export interface Leaf {
  readonly offset: number;
  readonly memory: MemoryType;
}

/** The one memory type of a type that is held in a register. */
export function scalarMemory(type: Type): ScalarMemory | undefined {
  switch (type.kind) {
    case 'bool':
      return 'u8';
    case 'int':
      return type.width === 64 ? 'i64' : type.width === 32 ? 'i32' : type.width === 16 ? 'i16' : 'i8';
    case 'uint':
      return type.width === 64 ? 'i64' : type.width === 32 ? 'i32' : type.width === 16 ? 'u16' : 'u8';
    case 'real':
    case 'imag':
      return type.width === 64 ? 'f64' : 'f32';
    case 'enum':
    case 'procedure':
      return 'i32';
    case 'class':
    case 'address':
    case 'nil':
      return 'ptr';
    default:
      return undefined;
  }
}

export function memoryOf(type: Type): ScalarMemory {
  const memory = scalarMemory(type);
  if (!memory) throw new Error(`a ${type.kind} is not a scalar`);
  return memory;
}

export function registerOf(type: Type): ScalarType {
  const memory = memoryOf(type);
  return memory === 'i8' || memory === 'u8' || memory === 'i16' || memory === 'u16' ? 'i32' : memory;
}

const roundUp = (bytes: number, align: number) => Math.ceil(bytes / align) * align;

export class Layouts {
  private readonly known = new Map<Type, Layout>();
  private readonly captured = new Map<Instance, readonly Variable[]>();

  constructor(private readonly services: Services) {}

  get pointerBytes(): number {
    return this.services.isDistributed ? WIDE_POINTER_BYTES : addressingOf(this.services).pointerBytes;
  }

  /** For the aggregate of a class, this is the layout of its objects. */
  of(type: Type): Layout {
    let layout = this.known.get(type);
    if (!layout) this.known.set(type, (layout = this.compute(type)));
    return layout;
  }

  private compute(type: Type): Layout {
    const memory = scalarMemory(type);
    if (memory) {
      const size = memory === 'ptr' ? this.pointerBytes : Number(memory.slice(1)) / 8;
      return { size, align: size, parts: [], leafCount: 1 };
    }
    const start = type.kind === 'aggregate' && type.symbol.node.form === 'class' ? HEADER_BYTES : 0;
    let [size, align, leafCount] = [start, 1, 0];
    const parts = this.contents(type).map((content): Part => {
      const inner = this.of(content ?? addressType);
      const offset = roundUp(size, inner.align);
      [size, align, leafCount] = [offset + inner.size, Math.max(align, inner.align), leafCount + inner.leafCount];
      return { offset, type: content ?? addressType, isReference: !content };
    });
    return { size: roundUp(size, align), align, parts, leafCount };
  }

  /** The type of each part, or nothing for a reference. */
  private contents(type: Type): (Type | undefined)[] {
    switch (type.kind) {
      case 'complex':
        return [0, 1].map(() => numericType('real', type.width / 2));
      case 'tuple':
        return type.components.map((component, at) => (type.accesses[at] === 'value' ? component : undefined));
      case 'aggregate':
        return this.services.fields(type).map((field) => field.type);
      case 'iterator': {
        const formals = type.instance.formals.map((formal) => (formal.isAlias ? undefined : formal.type));
        return [...formals, ...this.outerVariables(type.instance).map(() => undefined)];
      }
      case 'closure':
        return this.outerVariables(type.closure.first).map(() => undefined);
      default:
        return [];
    }
  }

  leaves(type: Type, offset = 0): Leaf[] {
    const memory = scalarMemory(type);
    return memory
      ? [{ offset, memory }]
      : this.of(type).parts.flatMap((part) => this.leaves(part.type, offset + part.offset));
  }

  /** A name that the field has in every class that inherits it. */
  fieldName(object: AggregateType, index: number): string {
    const declaring =
      this.services.ancestry(object).findLast((one) => this.services.fields(one).length > index) ?? object;
    return `${declaring.symbol.name}.${this.services.fields(object)[index].name}`;
  }

  /** The variables of enclosing procedures that a nested one needs, for itself or for those that it calls. */
  outerVariables(instance: Instance): readonly Variable[] {
    if (instance.outerVariables.size === 0 && instance.nestedCallees.size === 0) return [];
    const known = this.captured.get(instance);
    if (known) return known;
    const needs = new Map([[instance, new Set(instance.outerVariables)]]);
    for (const one of needs.keys()) {
      for (const callee of one.nestedCallees) if (!needs.has(callee)) needs.set(callee, new Set(callee.outerVariables));
    }
    for (let hasGrown = true; hasGrown;) {
      hasGrown = false;
      for (const [one, variables] of needs) {
        const count = variables.size;
        for (const callee of one.nestedCallees) {
          for (const variable of needs.get(callee) ?? []) if (variable.owner !== one) variables.add(variable);
        }
        hasGrown ||= variables.size > count;
      }
    }
    const variables = [...(needs.get(instance) ?? [])];
    this.captured.set(instance, variables);
    return variables;
  }
}
