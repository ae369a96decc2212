/**
 * Writes a module as the text that reader.ts reads.
 *
 *   global @total 8 align 8
 *   entry @main
 *
 *   func @sum(%0: ptr, %1: i64) -> f64 always at "sum.chpl":1 {
 *     %2 = for ^0 %1, 0.0 reorders (%3, %4) {
 *       %5 = element 8 %0, %3, 1
 *       %6 = load f64 %5 at "sum.chpl":2
 *       %7 = lt %6, 0.0
 *       if %7 {
 *         exit ^0 %4
 *       }
 *       %8 = add %4, %6
 *       next %8
 *     }
 *     return %2
 *   }
 *
 * An operation is its kind, its attributes and its operands. A result's type is written only where it is not implied.
 * Constants and the addresses of globals are written where they are used: `1` is an i64, `1.0` an f64, and others name
 * their type, as in `1:i32`. A terminator without a label means the innermost region operation. One that only falls
 * off the end of its region is left out, and so is an empty `else`.
 */
import type * as ir from './nodes.js';
import { impliedResults, isRegionOperation } from './properties.js';
import { regionsOf, walk } from './walk.js';

export interface PrintOptions {
  /** Whether to write positions; they are written unless this is false. */
  readonly positions?: boolean;
}

export function printModule(module: ir.Module, options: PrintOptions = {}): string {
  const header = module.globals.map(printGlobal);
  header.push(`entry ${symbol(module.entry)}`);
  if (module.heap) header.push(`heap ${symbol(module.heap.allocate)} ${symbol(module.heap.release)}`);
  for (const { name, module: owner, type, isPrivate } of module.configs) {
    header.push(`config ${[owner, name, type].map(quote).join(' ')}${isPrivate ? ' private' : ''}`);
  }
  if (module.copies) {
    const { find, write, spoil, expire } = module.copies;
    header.push(`copies ${[find, write, spoil, expire].map((func) => symbol(func)).join(' ')}`);
  }
  if (module.takesArguments) header.push('arguments');
  if (module.isDistributed) header.push('distributed');
  for (const type of module.realms ?? []) header.push(`realm ${type}`);
  if (module.cachesRemote) header.push('cached');
  if (module.optimizesCommunication) header.push('aggregated');
  if (module.hasOwnTasks) header.push('tasks');
  if (module.isMemory64) header.push('memory64');
  return [`${header.join('\n')}\n`, ...module.functions.map((func) => printFunction(func, options))].join('\n');
}

export function printFunction(func: ir.Func, options: PrintOptions = {}): string {
  return new FunctionPrinter(options.positions ?? true).print(func);
}

/** The kind of terminator that is implied at the end of this operation's regions, or of a function's. */
function impliedTerminator(owner: ir.RegionOperation | undefined): 'exit' | 'next' | 'return' {
  if (!owner) return 'return';
  return owner.kind === 'loop' || owner.kind === 'for' ? 'next' : 'exit';
}

function quote(text: string): string {
  return JSON.stringify(text);
}

function symbol({ name }: ir.Func | ir.Global): string {
  return /^[\w.$#]+$/.test(name) ? `@${name}` : `@${quote(name)}`;
}

function printGlobal(global: ir.Global): string {
  const bytes = global.data && Array.from(global.data, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return `global ${symbol(global)} ${global.size} align ${global.align}${global.isOnFirstLocale ? ' first' : ''}${global.isConstant ? ' constant' : ''}${bytes === undefined ? '' : ` = "${bytes}"`}`;
}

function printFloat(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  if (!Number.isFinite(value)) return value < 0 ? '-inf' : 'inf';
  if (Object.is(value, -0)) return '-0.0';
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}

function printConstant(value: bigint | number, type: ir.Type): string {
  const digits = typeof value === 'bigint' ? String(value) : printFloat(value);
  return type === 'i64' || type === 'f64' ? digits : `${digits}:${type}`;
}

/** The words before the operands. */
function head(operation: ir.Operation): (string | number)[] {
  switch (operation.kind) {
    case 'compute':
      return [operation.operator];
    case 'extractLane':
    case 'replaceLane':
      return [operation.kind, operation.lane];
    case 'shuffle':
      return ['shuffle', `(${operation.lanes.join(', ')})`];
    case 'slot': {
      const variable = operation.variable === undefined ? [] : [quote(operation.variable)];
      return ['slot', operation.size, 'align', operation.align, ...variable];
    }
    case 'offset':
      return ['offset', operation.bytes];
    case 'index':
    case 'element':
      return [operation.kind, operation.size];
    case 'field':
      return ['field', operation.bytes, quote(operation.name)];
    case 'load':
    case 'store':
      return [operation.kind, operation.memory, ...(operation.note?.isSteady ? ['steady'] : [])];
    case 'atomic':
      return [
        'atomic',
        operation.action,
        operation.memory,
        ...(operation.isUnordered ? ['unordered'] : []),
        ...(operation.isFenced ? ['fenced'] : []),
      ];
    case 'call':
    case 'tableEntry':
    case 'start':
    case 'resume':
      return [operation.kind, symbol(operation.callee)];
    case 'host':
      return ['host', operation.name];
    default:
      return [operation.kind];
  }
}

class FunctionPrinter {
  private readonly names = new Map<ir.Value, string>();
  private readonly labels = new Map<ir.Operation, string>();
  private readonly lines: string[] = [];

  constructor(private readonly positions: boolean) {}

  print(func: ir.Func): string {
    this.nameLabels(func.body);
    const parameters = func.body.parameters.map((parameter) => `${this.name(parameter)}: ${parameter.type}`);
    const words = [`func ${symbol(func)}(${parameters.join(', ')})`];
    if (func.results.length > 0) words.push('->', func.results.join(', '));
    if (func.inline !== 'auto') words.push(func.inline);
    if (func.coroutine) words.push('coroutine');
    if (func.isLocal) words.push('local');
    if (func.isLookup) words.push('lookup');
    if (func.isPrefetcher) words.push('prefetcher');
    if (func.isDeferrable) words.push('deferrable');
    if (func.marksLocal) words.push('marking');
    if (func.storageRole) words.push(func.storageRole);
    this.lines.push([...words, ...this.position(func.position), '{'].join(' '));
    this.region(func.body, undefined, '  ');
    return `${this.lines.join('\n')}\n}\n`;
  }

  private nameLabels(body: ir.Region): void {
    const labelled = new Set<ir.Operation>();
    walk(body, (operation, region) => {
      if (operation.kind !== 'exit' && operation.kind !== 'next') return;
      if (!regionsOf(operation.target).includes(region)) labelled.add(operation.target);
    });
    walk(body, (operation) => {
      if (labelled.has(operation)) this.labels.set(operation, `^${this.labels.size}`);
    });
  }

  private name(value: ir.Value): string {
    const { definition } = value;
    if (definition?.kind === 'const') return printConstant(definition.value, value.type);
    if (definition?.kind === 'global') return symbol(definition.global);
    const name = this.names.get(value) ?? `%${this.names.size}`;
    this.names.set(value, name);
    return name;
  }

  private list(values: readonly ir.Value[]): string {
    return values.map((value) => this.name(value)).join(', ');
  }

  private position(position: ir.Position | undefined): string[] {
    return position && this.positions ? [`at ${quote(position.file)}:${position.line}`] : [];
  }

  private region(region: ir.Region, owner: ir.RegionOperation | undefined, indent: string): void {
    for (const operation of region.operations) {
      if (operation.kind === 'const' || operation.kind === 'global') continue;
      const text = this.describe(operation, owner);
      if (text === impliedTerminator(owner)) continue;
      this.lines.push(indent + text);
      if (isRegionOperation(operation)) this.regions(operation, indent);
    }
  }

  private regions(operation: ir.RegionOperation, indent: string): void {
    const [first, second] = regionsOf(operation);
    this.region(first, operation, `${indent}  `);
    if (second) {
      const length = this.lines.push(`${indent}} else {`);
      this.region(second, operation, `${indent}  `);
      if (this.lines.length === length) this.lines.pop();
    }
    this.lines.push(`${indent}}`);
  }

  private describe(operation: ir.Operation, owner: ir.RegionOperation | undefined): string {
    const implied = impliedResults(operation) !== undefined;
    const results = operation.results.map((result) => this.name(result) + (implied ? '' : `: ${result.type}`));
    const words = [...(results.length > 0 ? [results.join(', '), '='] : []), ...head(operation)];
    if (operation.kind === 'exit' || operation.kind === 'next') {
      if (operation.target !== owner) words.push(this.labels.get(operation.target) ?? '^outside');
    } else words.push(this.labels.get(operation) ?? '');
    words.push(this.list(operation.operands));
    if (operation.kind === 'for' && operation.independent) words.push('independent');
    if (operation.kind === 'for' && operation.reorders) words.push('reorders');
    if (operation.kind === 'for' && operation.isCold) words.push('cold');
    if (operation.kind === 'forall' && operation.grain) words.push(`grain ${operation.grain}`);
    const [body] = regionsOf(operation);
    if (body?.parameters.length) words.push(`(${this.list(body.parameters)})`);
    return [...words, ...this.position(operation.position), body ? '{' : ''].filter((word) => word !== '').join(' ');
  }
}
