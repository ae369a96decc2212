import { hostImports, type HostImport, type HostSignature } from '../abi/imports.js';
import type * as ir from './nodes.js';
import { operators, type Operator } from './operators.js';

export function newValue(type: ir.Type, definition?: ir.Operation): ir.Value {
  return { type, definition };
}

export function newRegion(): ir.Region {
  return { parameters: [], operations: [] };
}

export function isTerminator(operation: ir.Operation): operation is ir.Terminator {
  const { kind } = operation;
  return kind === 'exit' || kind === 'next' || kind === 'return' || kind === 'unreachable';
}

/** The type of the value that an access of this memory type loads or stores. */
export function valueType(memory: ir.MemoryType): ir.Type {
  return memory === 'i8' || memory === 'u8' || memory === 'i16' || memory === 'u16' ? 'i32' : memory;
}

/** Appends operations to a region. Once the region has its terminator, what follows is dead and is dropped. */
export class Builder {
  constructor(
    public region: ir.Region,
    public position: ir.Position | undefined = undefined,
  ) {}

  get terminated(): boolean {
    const { operations } = this.region;
    return operations.length > 0 && isTerminator(operations[operations.length - 1]);
  }

  /** Appends an operation, and gives it results of these types. */
  append<T extends ir.Operation>(operation: T, types: readonly ir.Type[] = []): T {
    // An array that grows from empty takes room for many elements.
    if (types.length === 1 && operation.results.length === 0) operation.results = [newValue(types[0], operation)];
    else for (const type of types) operation.results.push(newValue(type, operation));
    if (!this.terminated) this.region.operations.push(operation);
    return operation;
  }

  /** Builds in another region, and comes back. */
  within(region: ir.Region, build: () => void): void {
    const outer = this.region;
    this.region = region;
    build();
    this.region = outer;
  }

  /** Builds code that belongs to another line, if that is given. */
  at<T>(position: ir.Position | undefined, build: () => T): T {
    const outer = this.position;
    this.position = position ?? outer;
    const result = build();
    this.position = outer;
    return result;
  }

  private value(operation: ir.Operation, type: ir.Type): ir.Value {
    return this.append(operation, [type]).results[0];
  }

  constant(type: ir.ScalarType, given: bigint | number): ir.Value {
    const bits = type === 'i32' ? 32 : 64;
    const value =
      type === 'f64' ? Number(given) : type === 'f32' ? Math.fround(Number(given)) : BigInt.asIntN(bits, BigInt(given));
    return this.value({ kind: 'const', operands: [], results: [], position: this.position, value }, type);
  }

  /** A conversion needs its result type. */
  compute(operator: Operator, operands: ir.Value[], to?: ir.Type): ir.Value {
    const type = to ?? (operators[operator].gives === 'truth' ? 'i32' : operands[operands.length - 1].type);
    return this.value({ kind: 'compute', operands, results: [], position: this.position, operator }, type);
  }

  splat(type: ir.VectorType, scalar: ir.Value): ir.Value {
    return this.value({ kind: 'splat', operands: [scalar], results: [], position: this.position }, type);
  }

  extractLane(type: ir.ScalarType, vector: ir.Value, lane: number): ir.Value {
    return this.value({ kind: 'extractLane', operands: [vector], results: [], position: this.position, lane }, type);
  }

  replaceLane(vector: ir.Value, lane: number, scalar: ir.Value): ir.Value {
    const { position } = this;
    return this.value({ kind: 'replaceLane', operands: [vector, scalar], results: [], position, lane }, vector.type);
  }

  shuffle(first: ir.Value, second: ir.Value, lanes: readonly number[]): ir.Value {
    const { position } = this;
    return this.value({ kind: 'shuffle', operands: [first, second], results: [], position, lanes }, first.type);
  }

  currentPosition(): ir.Value {
    return this.value({ kind: 'position', operands: [], results: [], position: this.position }, 'i32');
  }

  slot(size: number, align: number, variable?: string): ir.Value {
    const { position } = this;
    return this.value({ kind: 'slot', operands: [], results: [], position, size, align, variable }, 'ptr');
  }

  global(global: ir.Global): ir.Value {
    return this.value({ kind: 'global', operands: [], results: [], position: this.position, global }, 'ptr');
  }

  workerState(): ir.Value {
    return this.value({ kind: 'workerState', operands: [], results: [], position: this.position }, 'ptr');
  }

  offset(address: ir.Value, bytes: number): ir.Value {
    if (bytes === 0) return address;
    return this.value({ kind: 'offset', operands: [address], results: [], position: this.position, bytes }, 'ptr');
  }

  index(address: ir.Value, index: ir.Value, size: number): ir.Value {
    return this.value({ kind: 'index', operands: [address, index], results: [], position: this.position, size }, 'ptr');
  }

  field(object: ir.Value, bytes: number, name: string): ir.Value {
    return this.value({ kind: 'field', operands: [object], results: [], position: this.position, bytes, name }, 'ptr');
  }

  element(operands: ir.Value[], size: number): ir.Value {
    return this.value({ kind: 'element', operands, results: [], position: this.position, size }, 'ptr');
  }

  load(memory: ir.MemoryType, address: ir.Value, note?: ir.ReadNote): ir.Value {
    const { position } = this;
    return this.value({ kind: 'load', operands: [address], results: [], position, memory, note }, valueType(memory));
  }

  store(memory: ir.MemoryType, address: ir.Value, value: ir.Value): void {
    this.append({
      kind: 'store',
      operands: [address, value],
      results: [],
      position: this.position,
      memory,
      note: undefined,
    });
  }

  bulk(kind: ir.Bulk['kind'], target: ir.Value, source: ir.Value, bytes: ir.Value): void {
    this.append({ kind, operands: [target, source, bytes], results: [], position: this.position });
  }

  atomic(action: ir.AtomicAction, memory: ir.Atomic['memory'], operands: ir.Value[]): ir.Value[] {
    const operation: ir.Atomic = { kind: 'atomic', operands, results: [], position: this.position, action, memory };
    return this.append(operation, action === 'store' ? [] : [valueType(memory)]).results;
  }

  call(callee: ir.Func, operands: ir.Value[]): ir.Value[] {
    const operation: ir.Call = { kind: 'call', operands, results: [], position: this.position, callee };
    return this.append(operation, callee.results).results;
  }

  tableEntry(callee: ir.Func): ir.Value {
    return this.value({ kind: 'tableEntry', operands: [], results: [], position: this.position, callee }, 'i32');
  }

  host(name: HostImport, operands: ir.Value[]): ir.Value[] {
    const { result }: HostSignature = hostImports[name];
    const operation: ir.HostCall = { kind: 'host', operands, results: [], position: this.position, name };
    return this.append(operation, result ? [result] : []).results;
  }

  coroutine(kind: ir.CoroutineCall['kind'], callee: ir.Func, operands: ir.Value[]): ir.Value {
    const { position } = this;
    return this.value({ kind, operands, results: [], position, callee }, kind === 'start' ? 'ptr' : 'i32');
  }

  suspend(): ir.Value {
    return this.value({ kind: 'suspend', operands: [], results: [], position: this.position }, 'i32');
  }

  join(group: ir.Value): void {
    this.append({ kind: 'join', operands: [group], results: [], position: this.position });
  }

  // Each callback below builds a region and returns the values that it ends with, if it has any. They are ignored if
  // the callback has terminated the region itself.

  block(types: readonly ir.Type[], build: (block: ir.Block) => ir.Value[] | void): ir.Value[] {
    const block: ir.Block = { kind: 'block', operands: [], results: [], position: this.position, body: newRegion() };
    this.append(block, types);
    this.within(block.body, () => this.exit(block, build(block) ?? []));
    return block.results;
  }

  if(
    condition: ir.Value,
    types: readonly ir.Type[],
    buildTrue: () => ir.Value[] | void,
    buildFalse?: () => ir.Value[] | void,
  ): ir.Value[] {
    const [whenTrue, whenFalse, { position }] = [newRegion(), newRegion(), this];
    const branch: ir.If = { kind: 'if', operands: [condition], results: [], position, whenTrue, whenFalse };
    this.append(branch, types);
    this.within(whenTrue, () => this.exit(branch, buildTrue() ?? []));
    this.within(whenFalse, () => this.exit(branch, buildFalse?.() ?? []));
    return branch.results;
  }

  loop(initial: ir.Value[], types: readonly ir.Type[], build: (loop: ir.Loop) => ir.Value[] | void): ir.Value[] {
    const loop: ir.Loop = { kind: 'loop', operands: initial, results: [], position: this.position, body: newRegion() };
    loop.body.parameters = initial.map(({ type }) => newValue(type, loop));
    this.append(loop, types);
    this.within(loop.body, () => this.next(loop, build(loop) ?? []));
    return loop.results;
  }

  for(
    count: ir.Value,
    initial: ir.Value[],
    build: (loop: ir.For) => ir.Value[] | void,
    { independent = false, reorders = false } = {},
  ): ir.Value[] {
    const [operands, body, { position }] = [[count, ...initial], newRegion(), this];
    const loop: ir.For = { kind: 'for', operands, results: [], position, body, independent, reorders };
    body.parameters = operands.map(({ type }) => newValue(type, loop));
    this.append(
      loop,
      initial.map(({ type }) => type),
    );
    this.within(body, () => this.next(loop, build(loop) ?? []));
    return loop.results;
  }

  forall(extents: ir.Value[], build: (forall: ir.Forall) => void): void {
    const body = newRegion();
    const forall: ir.Forall = { kind: 'forall', operands: extents, results: [], position: this.position, body };
    body.parameters = extents.flatMap(() => [newValue('i64', forall), newValue('i64', forall)]);
    this.detached(forall, () => build(forall));
  }

  task(group: ir.Value, build: () => void): void {
    this.detached({ kind: 'task', operands: [group], results: [], position: this.position, body: newRegion() }, build);
  }

  on(locale: ir.Value, build: (on: ir.On) => void): void {
    const on: ir.On = { kind: 'on', operands: [locale], results: [], position: this.position, body: newRegion() };
    this.detached(on, () => build(on));
  }

  private detached(operation: ir.Forall | ir.Task | ir.On, build: () => void): void {
    this.append(operation);
    this.within(operation.body, () => {
      build();
      this.exit(operation);
    });
  }

  exit(target: ir.RegionOperation, operands: ir.Value[] = []): void {
    this.append({ kind: 'exit', operands, results: [], position: this.position, target });
  }

  next(target: ir.Loop | ir.For, operands: ir.Value[] = []): void {
    this.append({ kind: 'next', operands, results: [], position: this.position, target });
  }

  return(operands: ir.Value[] = []): void {
    this.append({ kind: 'return', operands, results: [], position: this.position });
  }

  unreachable(): void {
    this.append({ kind: 'unreachable', operands: [], results: [], position: this.position });
  }
}
