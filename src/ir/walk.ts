/** Visits, substitutes in and clones regions. */
import { located } from '../abi/faults.js';
import type * as ir from './nodes.js';

const NO_REGIONS: readonly ir.Region[] = [];

export function regionsOf(operation: ir.Operation): readonly ir.Region[] {
  switch (operation.kind) {
    case 'if':
      return [operation.whenTrue, operation.whenFalse];
    case 'block':
    case 'loop':
    case 'for':
    case 'forall':
    case 'task':
    case 'on':
      return [operation.body];
    default:
      return NO_REGIONS;
  }
}

/** Operations have many shapes, which makes each reading of a `kind` slow. A hot loop reads it once, and asks this. */
export function hasRegions(kind: ir.Operation['kind']): kind is ir.RegionOperation['kind'] {
  return (
    kind === 'if' ||
    kind === 'block' ||
    kind === 'for' ||
    kind === 'loop' ||
    kind === 'forall' ||
    kind === 'task' ||
    kind === 'on'
  );
}

export function terminatorOf(region: ir.Region): ir.Operation {
  return region.operations[region.operations.length - 1];
}

/** Visits every operation in the order of the text: a region operation comes before those inside it. */
export function walk(region: ir.Region, visit: (operation: ir.Operation, region: ir.Region) => void): void {
  const { operations } = region;
  for (let at = 0; at < operations.length; at++) {
    const operation = operations[at];
    visit(operation, region);
    const regions = regionsOf(operation);
    for (let inner = 0; inner < regions.length; inner++) walk(regions[inner], visit);
  }
}

/** Whether any operation, at any depth, passes the test. */
export function contains({ operations }: ir.Region, test: (operation: ir.Operation) => boolean): boolean {
  for (let at = 0; at < operations.length; at++) {
    if (test(operations[at])) return true;
    const regions = regionsOf(operations[at]);
    for (let inner = 0; inner < regions.length; inner++) if (contains(regions[inner], test)) return true;
  }
  return false;
}

/** Replaces operands, at any depth. A replacement is not itself replaced. */
export function substitute(region: ir.Region, replacements: ReadonlyMap<ir.Value, ir.Value>): void {
  if (replacements.size === 0) return;
  walk(region, (operation) => {
    const { operands } = operation;
    if (operands.length > 0) operation.operands = operands.map((operand) => replacements.get(operand) ?? operand);
  });
}

/** The region's parameters, and every value defined in it at any depth. */
export function definedValues(region: ir.Region): Set<ir.Value> {
  const defined = new Set(region.parameters);
  walk(region, (operation) => {
    for (const result of operation.results) defined.add(result);
    for (const inner of regionsOf(operation)) for (const parameter of inner.parameters) defined.add(parameter);
  });
  return defined;
}

/** The outer values that a region uses, in the order of their first use. */
export function freeValues(region: ir.Region): ir.Value[] {
  const defined = definedValues(region);
  const free = new Set<ir.Value>();
  walk(region, (operation) => {
    for (const operand of operation.operands) if (!defined.has(operand)) free.add(operand);
  });
  return [...free];
}

/** A copy that names every field. */
type Whole<T> = Record<keyof T, unknown>;

/**
 * Copies code. Values and targets that are defined outside it stay as they are, unless they were put in `values` or
 * `targets` first. Afterwards both map each original to its copy.
 */
export class Cloner {
  readonly values = new Map<ir.Value, ir.Value>();
  readonly targets = new Map<ir.RegionOperation, ir.RegionOperation>();

  /** Each position, as it is inside the call. */
  private readonly nested: Map<ir.Position, ir.Position> | undefined;

  /** Copies without a position take that of the call that they replace. */
  constructor(private readonly position: ir.Position | undefined = undefined) {
    this.nested = position && new Map();
  }

  private place(own: ir.Position | undefined): ir.Position | undefined {
    if (!own || !this.nested) return own ?? this.position;
    const inside = this.nested.get(own) ?? { ...own, caller: this.place(own.caller) };
    this.nested.set(own, inside);
    return inside;
  }

  value(original: ir.Value): ir.Value {
    return this.values.get(original) ?? original;
  }

  /** `owner` is the operation that will hold the copy; none for a function's body. */
  region(original: ir.Region, owner?: ir.Operation): ir.Region {
    const copy = emptyRegion();
    this.fill(copy, original, owner);
    return copy;
  }

  operation(original: ir.Operation): ir.Operation {
    const operands = original.operands.slice();
    for (let at = 0; at < operands.length; at++) operands[at] = this.value(operands[at]);
    const copy = this.shell(original, operands, this.place(original.position));
    const regions = regionsOf(original);
    for (let at = 0; at < regions.length; at++) this.fill(regionsOf(copy)[at], regions[at], copy);
    copy.results = this.define(original.results, copy);
    return copy;
  }

  private fill(copy: ir.Region, original: ir.Region, owner: ir.Operation | undefined): void {
    copy.parameters = this.define(original.parameters, owner);
    copy.operations = original.operations.map((operation) => this.operation(operation));
  }

  private define(originals: readonly ir.Value[], definition: ir.Operation | undefined): ir.Value[] {
    const copies = originals.slice();
    for (let at = 0; at < copies.length; at++) {
      copies[at] = { type: originals[at].type, definition };
      this.values.set(originals[at], copies[at]);
    }
    return copies;
  }

  /**
   * The common kinds are spelled out as the builder spells them. A spread would give each a second hidden class, which
   * slows every pass.
   */
  private shell(original: ir.Operation, operands: ir.Value[], position: ir.Position | undefined): ir.Operation {
    const { kind, results } = original;
    switch (kind) {
      case 'const':
        return { kind, operands, results, position, value: original.value };
      case 'compute':
        return { kind, operands, results, position, operator: original.operator };
      case 'offset':
        return { kind, operands, results, position, bytes: original.bytes };
      case 'field':
        return { kind, operands, results, position, bytes: original.bytes, name: original.name };
      case 'load':
      case 'store':
        return { kind, operands, results, position, memory: original.memory, note: original.note };
      case 'call':
        return { kind, operands, results, position, callee: original.callee };
      case 'slot': {
        const { size, align, variable } = original;
        return { kind, operands, results, position, size, align, variable } satisfies Whole<typeof original>;
      }
      case 'global':
        return { kind, operands, results, position, global: original.global } satisfies Whole<typeof original>;
      case 'index':
      case 'element':
        return { kind, operands, results, position, size: original.size } satisfies Whole<typeof original>;
      case 'host':
        return { kind, operands, results, position, name: original.name } satisfies Whole<typeof original>;
      case 'position':
      case 'workerState':
      case 'copy':
      case 'fill':
      case 'return':
      case 'unreachable':
        return { kind, operands, results, position };
      case 'exit':
        return { kind, operands, results, position, target: this.targets.get(original.target) ?? original.target };
      case 'next': {
        const copy = this.targets.get(original.target);
        const target = copy?.kind === 'loop' || copy?.kind === 'for' ? copy : original.target;
        return { kind, operands, results, position, target };
      }
      case 'if':
        return this.target(original, {
          kind,
          operands,
          results,
          position,
          whenTrue: emptyRegion(),
          whenFalse: emptyRegion(),
        });
      case 'block':
        return this.target(original, { kind, operands, results, position, body: emptyRegion() });
      case 'loop':
      case 'for':
      case 'forall':
      case 'task':
      case 'on':
        return this.target(original, Object.assign({}, original, { operands, position, body: emptyRegion() }));
      default:
        return Object.assign({}, original, { operands, position });
    }
  }

  private target(original: ir.RegionOperation, copy: ir.RegionOperation): ir.RegionOperation {
    this.targets.set(original, copy);
    return copy;
  }
}

function emptyRegion(): ir.Region {
  return { parameters: [], operations: [] };
}

/** A fault of the compiler's own is then reported at the function that it was working on. */
export function eachFunction({ functions }: { functions: Iterable<ir.Func> }, visit: (func: ir.Func) => void): void {
  for (const func of functions) {
    try {
      visit(func);
    } catch (error) {
      throw located(error, func.position);
    }
  }
}
