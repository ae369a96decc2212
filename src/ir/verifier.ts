/** Checks the rules that nodes.ts states. A failure is a fault of the compiler, never of the user's program. */
import { hostImports } from '../abi/imports.js';
import { isTerminator, valueType } from './builder.js';
import type * as ir from './nodes.js';
import { operators, type Operator } from './operators.js';
import {
  impliedParameters,
  impliedResults,
  isDetached,
  isRegionOperation,
  memoryBytes,
  roomFor,
} from './properties.js';
import { convertsVector, isVector, vectorShapes } from './vectors.js';
import { regionsOf } from './walk.js';

export class InvalidIr extends Error {}

export function verifyModule(module: ir.Module): void {
  for (const symbols of [module.functions, module.globals]) {
    const names = new Set<string>();
    for (const { name } of symbols) {
      if (names.has(name)) throw new InvalidIr(`@${name} is defined twice`);
      names.add(name);
    }
  }
  const symbols = new Set([...module.functions, ...module.globals]);
  for (const root of [module.entry, ...Object.values({ ...module.heap, ...module.copies })]) {
    if (!symbols.has(root)) throw new InvalidIr(`@${root.name} is not in the module`);
  }
  for (const func of module.functions) new FunctionVerifier(func, symbols).region(func.body, undefined);
}

const typesOf = (values: readonly ir.Value[]) => values.map(({ type }) => type);
const isFloat = (type: ir.Type) => type.startsWith('f');

function sameTypes(values: readonly ir.Value[], types: readonly ir.Type[]): boolean {
  return values.length === types.length && values.every(({ type }, at) => type === types[at]);
}

function computeOperands({ operator, operands }: ir.Compute): ir.Type[] {
  if (operator === 'select') {
    const { type } = operands[1];
    return [isVector(type) && isVector(operands[0].type) ? vectorShapes[type].mask : 'i32', type, type];
  }
  const { type } = operands[0];
  if (isVector(type) && operator.startsWith('sh')) return [type, 'i32'];
  return operands.map(() => type);
}

function convertsRightly(operator: Operator, from: ir.Type, to: ir.Type): boolean {
  if (isVector(from)) return convertsVector(operator, from, to);
  if (isVector(to)) return false;
  if (operator === 'reinterpret') return memoryBytes[from] === memoryBytes[to];
  if (operator === 'wrap') return from === 'i64' && (to === 'i32' || to === 'ptr');
  if (operator === 'promote') return from === 'f32' && to === 'f64';
  if (operator === 'demote') return from === 'f64' && to === 'f32';
  if (operator.startsWith('extend')) return from !== 'i64' && to === 'i64';
  return isFloat(from) !== isFloat(to);
}

class FunctionVerifier {
  private readonly defined = new Set<ir.Value>();
  private readonly visible = new Set<ir.Value>();
  private readonly enclosing: ir.RegionOperation[] = [];

  constructor(
    private readonly func: ir.Func,
    private readonly symbols: ReadonlySet<ir.Func | ir.Global>,
  ) {}

  region(region: ir.Region, owner: ir.Operation | undefined): void {
    this.define(region.parameters, owner);
    if (region.operations.length === 0) this.fail(owner, 'has a region with no terminator');
    region.operations.forEach((operation, at) => {
      const last = at === region.operations.length - 1;
      if (isTerminator(operation) !== last) this.fail(operation, last ? 'ends a region' : 'is not last in its region');
      this.operation(operation);
    });
    for (const parameter of region.parameters) this.visible.delete(parameter);
    for (const { results } of region.operations) for (const result of results) this.visible.delete(result);
  }

  private fail(operation: ir.Operation | undefined, message: string): never {
    const name = operation?.kind === 'compute' ? operation.operator : (operation?.kind ?? 'the function');
    const callee = operation && 'callee' in operation ? ` @${operation.callee.name}` : '';
    const place = operation?.position ? ` at ${operation.position.file}:${operation.position.line}` : '';
    throw new InvalidIr(`in @${this.func.name}: ${name}${callee}${place} ${message}`);
  }

  private define(values: readonly ir.Value[], definition: ir.Operation | undefined): void {
    for (const value of values) {
      if (this.defined.has(value)) this.fail(definition, 'defines a value twice');
      if (value.definition !== definition) this.fail(definition, 'has a value with another definition');
      this.defined.add(value);
      this.visible.add(value);
    }
  }

  private expect(operation: ir.Operation, role: string, values: readonly ir.Value[], types: readonly ir.Type[]): void {
    if (sameTypes(values, types)) return;
    this.fail(operation, `has ${role} (${typesOf(values).join(', ')}), but needs (${types.join(', ')})`);
  }

  private operation(operation: ir.Operation): void {
    operation.operands.forEach((operand, at) => {
      if (!this.visible.has(operand)) this.fail(operation, `cannot see its operand ${at}`);
    });
    this.checkRules(operation);
    this.expect(operation, 'operands', operation.operands, this.operandTypes(operation));
    const results = impliedResults(operation);
    if (results) this.expect(operation, 'results', operation.results, results);
    if (isRegionOperation(operation)) {
      this.enclosing.push(operation);
      for (const region of regionsOf(operation)) {
        this.expect(operation, 'parameters', region.parameters, impliedParameters(operation));
        this.region(region, operation);
      }
      this.enclosing.pop();
    }
    this.define(operation.results, operation);
  }

  private checkRules(operation: ir.Operation): void {
    switch (operation.kind) {
      case 'const':
        return this.checkConstant(operation);
      case 'compute':
        return this.checkCompute(operation);
      case 'global':
        if (!this.symbols.has(operation.global)) this.fail(operation, `@${operation.global.name} is not in the module`);
        return;
      case 'call':
      case 'start':
      case 'resume':
        if (!this.symbols.has(operation.callee)) this.fail(operation, 'names a function that is not in the module');
        if (operation.callee.coroutine === (operation.kind === 'call')) this.fail(operation, 'has the wrong callee');
        return;
      case 'suspend':
        if (!this.func.coroutine) this.fail(operation, 'is outside a coroutine');
        if (this.enclosing.some(({ kind }) => kind === 'task' || kind === 'forall')) {
          this.fail(operation, 'is inside a task or a forall');
        }
        return;
      case 'exit':
      case 'next': {
        const depth = this.enclosing.lastIndexOf(operation.target);
        if (depth < 0) this.fail(operation, 'is outside its target');
        if (this.enclosing.slice(depth + 1).some(isDetached)) this.fail(operation, 'leaves a task, forall or on');
        return;
      }
      case 'return':
        if (this.enclosing.some(isDetached)) this.fail(operation, 'leaves a task, forall or on');
        return;
      default:
    }
  }

  private checkConstant(operation: ir.Constant): void {
    const [{ type }] = operation.results;
    const { value } = operation;
    const fits =
      typeof value === 'number'
        ? type === 'f64' || (type === 'f32' && Object.is(Math.fround(value), value))
        : !isFloat(type) && !isVector(type) && BigInt.asIntN(roomFor(type) * 8, value) === value;
    if (!fits) this.fail(operation, `${value} is not of type ${type}`);
  }

  private checkCompute(operation: ir.Compute): void {
    const { operator, operands, results } = operation;
    const { arity, on, gives } = operators[operator];
    if (operands.length !== arity || results.length !== 1) this.fail(operation, `needs ${arity} operands and a result`);
    const { type } = operands[operator === 'select' ? 1 : 0];
    const applies = isVector(type)
      ? vectorShapes[type].operators.includes(operator)
      : on === 'any' || on === (isFloat(type) ? 'float' : 'integer');
    if (!applies) this.fail(operation, `does not apply to ${type}`);
    if (gives === 'other' && !convertsRightly(operator, type, results[0].type)) {
      this.fail(operation, `cannot convert ${type} to ${results[0].type}`);
    }
  }

  private vector(operation: ir.Operation, value: ir.Value | undefined): ir.VectorType {
    return value && isVector(value.type) ? value.type : this.fail(operation, 'needs a vector');
  }

  private operandTypes(operation: ir.Operation): readonly ir.Type[] {
    const { operands } = operation;
    switch (operation.kind) {
      case 'const':
      case 'position':
      case 'tableEntry':
      case 'slot':
      case 'global':
      case 'workerState':
      case 'suspend':
      case 'block':
      case 'unreachable':
        return [];
      case 'compute':
        return computeOperands(operation);
      case 'splat':
        return [vectorShapes[this.vector(operation, operation.results[0])].scalar];
      case 'extractLane':
      case 'replaceLane': {
        const type = this.vector(operation, operands[0]);
        if (operation.lane < 0 || operation.lane >= vectorShapes[type].lanes) this.fail(operation, 'has no such lane');
        return operation.kind === 'extractLane' ? [type] : [type, vectorShapes[type].scalar];
      }
      case 'shuffle': {
        const type = this.vector(operation, operands[0]);
        if (operation.lanes.length !== vectorShapes[type].lanes) this.fail(operation, 'must name every lane');
        return [type, type];
      }
      case 'offset':
      case 'field':
      case 'load':
      case 'join':
        return ['ptr'];
      case 'task':
        return operands.length > 1 ? ['ptr', 'i32'] : ['ptr'];
      case 'index':
        return ['ptr', 'i64'];
      case 'element':
        if (operands.length % 2 === 0) this.fail(operation, 'needs a step for each index');
        return operands.map((_, at) => (at === 0 ? 'ptr' : 'i64'));
      case 'store':
        return ['ptr', valueType(operation.memory)];
      case 'copy':
        return ['ptr', 'ptr', 'i64'];
      case 'fill':
        return ['ptr', 'i32', 'i64'];
      case 'atomic': {
        const type = valueType(operation.memory);
        if (operation.action === 'load') return ['ptr'];
        return operation.action === 'cmpxchg' ? ['ptr', type, type] : ['ptr', type];
      }
      case 'call':
      case 'start':
        return typesOf(operation.callee.body.parameters);
      case 'host':
        return hostImports[operation.name].parameters;
      case 'resume':
        return ['ptr', 'i32'];
      case 'if':
      case 'on':
        return ['i32'];
      case 'loop':
        return typesOf(operands);
      case 'for':
        return [operands[0]?.type === 'i32' ? 'i32' : 'i64', ...typesOf(operands.slice(1))];
      case 'forall':
        return operands.map(() => 'i64');
      case 'exit':
        return typesOf(operation.target.results);
      case 'next':
        return typesOf(operation.target.operands.slice(operation.target.kind === 'for' ? 1 : 0));
      case 'return':
        return this.func.results;
    }
  }
}
