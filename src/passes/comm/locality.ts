/**
 * Finds the pointers that may lead to another locale. All others stay plain addresses.
 *
 * A pointer is local if it comes from a slot, from the allocator or from a global that every locale has. It may be remote
 * if it is loaded from memory, or crosses an `on`. The answer is the least one for the whole program, so a parameter is
 * local if every call passes it a local pointer.
 */
import type * as ir from '../../ir/nodes.js';
import { properties } from '../../ir/properties.js';
import { walk, type Cloner } from '../../ir/walk.js';
import { isHere } from './here.js';

export class Locality {
  private readonly wide = new Set<ir.Value>();
  private readonly flows = new Map<ir.Value, ir.Value[]>();
  /** Stand for each function's results. */
  private readonly results = new Map<ir.Func, ir.Value[]>();

  /** Each `on` of the module must be outlined. */
  constructor(module: ir.Module) {
    const remoteEntries = new Set<ir.Func>();
    for (const func of module.functions)
      walk(func.body, (on) => {
        const call = on.kind === 'on' ? on.body.operations[0] : undefined;
        if (call?.kind === 'call') remoteEntries.add(call.callee);
      });
    const travelling = new Set(remoteEntries);
    for (const func of travelling)
      walk(func.body, (operation) => 'callee' in operation && travelling.add(operation.callee));
    for (const func of module.functions)
      this.results.set(
        func,
        func.results.map((type) => ({ type, definition: undefined })),
      );
    for (const func of remoteEntries) func.body.parameters.forEach((parameter) => this.seed(parameter));
    for (const func of module.functions)
      walk(func.body, (operation) => this.note(func, operation, travelling.has(func)));
    for (const value of this.wide) for (const next of this.flows.get(value) ?? []) this.wide.add(next);
  }

  isWide(value: ir.Value): boolean {
    return this.wide.has(value);
  }

  /** Gives copies the answers of their originals. */
  follow({ values }: Cloner): void {
    for (const [original, copy] of values) if (this.wide.has(original)) this.wide.add(copy);
  }

  returnsWide(func: ir.Func): boolean[] {
    return (this.results.get(func) ?? []).map((result) => this.wide.has(result));
  }

  private seed(value: ir.Value | undefined): void {
    if (value?.type === 'ptr') this.wide.add(value);
  }

  private flow(sources: readonly ir.Value[], targets: readonly ir.Value[]): void {
    sources.forEach((source, at) => {
      if (source.type !== 'ptr' || targets[at]?.type !== 'ptr') return;
      const known = this.flows.get(source);
      if (known) known.push(targets[at]);
      else this.flows.set(source, [targets[at]]);
    });
  }

  private note(func: ir.Func, operation: ir.Operation, mayTravel: boolean): void {
    const { operands, results } = operation;
    switch (operation.kind) {
      case 'load':
      case 'atomic':
        return func.isLocal ? undefined : this.seed(results[0]);
      case 'global':
        return operation.global.isOnFirstLocale && mayTravel ? this.seed(results[0]) : undefined;
      case 'host':
        return operation.name === 'hostAtLocale' && !isHere(operands[1]) ? this.seed(results[0]) : undefined;
      case 'compute':
        return operands.forEach((operand) => this.flow([operand], results));
      case 'call':
      case 'start':
        if (operation.callee.isLocal) return;
        this.flow(operands, operation.callee.body.parameters);
        return operation.kind === 'call' ? this.flow(this.results.get(operation.callee) ?? [], results) : undefined;
      case 'return':
        return func.isLocal ? undefined : this.flow(operands, this.results.get(func) ?? []);
      case 'exit':
        return this.flow(operands, operation.target.results);
      case 'loop':
        return this.flow(operands, operation.body.parameters);
      case 'for': {
        // A counted loop's carried values and its results are the same locals.
        const carried = operation.body.parameters.slice(1);
        this.flow(operands.slice(1), carried);
        this.flow(carried, results);
        return this.flow(results, carried);
      }
      case 'next':
        return this.flow(operands, operation.target.body.parameters.slice(operation.target.kind === 'for' ? 1 : 0));
      default:
        if (properties[operation.kind].derivesAddress) this.flow(operands.slice(0, 1), results);
    }
  }
}
