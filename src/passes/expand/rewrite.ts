/** What the expansions share: replacing operations, making functions, and keeping values in memory. */
import { NO_POSITION } from '../../abi/manifest.js';
import { Builder, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { roomFor } from '../../ir/properties.js';
import { Cloner, regionsOf } from '../../ir/walk.js';

/** Offers each operation, inner ones first, to `expand`, which either builds its replacement and says so, or declines. */
export function expandOperations(
  region: ir.Region,
  expand: (operation: ir.Operation, builder: Builder) => boolean,
): void {
  const { operations } = region;
  region.operations = [];
  const builder = new Builder(region);
  for (const operation of operations) {
    for (const inner of regionsOf(operation)) expandOperations(inner, expand);
    builder.position = operation.position;
    if (!expand(operation, builder)) region.operations.push(operation);
  }
}

/** Makes the operation that was built last define these values, so that their uses need no change. */
export function takeOver(builder: Builder, results: ir.Value[]): void {
  const operation = builder.region.operations[builder.region.operations.length - 1];
  operation.results = results;
  for (const result of results) result.definition = operation;
}

/** Adds empty functions to a module, under names that no other has. */
export class FunctionMaker {
  private readonly names: Set<string>;

  constructor(private readonly module: ir.Module) {
    this.names = new Set(module.functions.map(({ name }) => name));
  }

  make(
    origin: ir.Func,
    role: string,
    parameters: readonly ir.Type[],
    results: ir.Type[],
    position = origin.position,
  ): ir.Func {
    let name = `${origin.name}#${role}`;
    for (let count = 2; this.names.has(name); count++) name = `${origin.name}#${role}${count}`;
    this.names.add(name);
    const body = { parameters: parameters.map((type) => newValue(type)), operations: [] };
    const func: ir.Func = { name, results, body, position, inline: 'never', coroutine: false, isOutlined: true };
    this.module.functions.push(func);
    return func;
  }
}

/** Calls one of the module's heap functions, which may have gained a hidden position. */
export function callHeap(
  builder: Builder,
  module: ir.Module,
  role: 'allocate' | 'release',
  operand: ir.Value,
): ir.Value[] {
  if (!module.heap) throw new Error('a module with tasks or coroutines has no heap');
  const callee = module.heap[role];
  const hidden = callee.body.parameters.slice(1).map(() => builder.constant('i32', NO_POSITION));
  return builder.call(callee, [operand, ...hidden]);
}

/** Whether the value is made again where it is needed, rather than kept in memory. */
export function isRematerialized({ definition }: ir.Value): boolean {
  const kind = definition?.kind;
  return (
    kind === 'const' || kind === 'global' || kind === 'position' || kind === 'workerState' || kind === 'tableEntry'
  );
}

/** An environment or a coroutine's frame: a place for each value that it is asked to keep. */
export class Cells {
  private readonly offsets = new Map<ir.Value, number>();
  size = 0;

  reserve(size: number, align: number): number {
    const offset = Math.ceil(this.size / align) * align;
    this.size = offset + size;
    return offset;
  }

  /** Puts `contents` in the cell of `value`. */
  store(builder: Builder, base: ir.Value, value: ir.Value, contents = value): void {
    builder.store(value.type, builder.offset(base, this.offsetOf(value)), contents);
  }

  recover(builder: Builder, base: ir.Value, value: ir.Value): ir.Value {
    if (value.definition && isRematerialized(value)) {
      return builder.append(new Cloner().operation(value.definition)).results[0];
    }
    return builder.load(value.type, builder.offset(base, this.offsetOf(value)));
  }

  offsetOf(value: ir.Value): number {
    const offset = this.offsets.get(value) ?? this.reserve(roomFor(value.type), roomFor(value.type));
    this.offsets.set(value, offset);
    return offset;
  }
}
