/**
 * Gives each pointer that may be remote its locale, in a program that has several.
 *
 *   p = load ptr a; x = load f64 p   =>   w = load i64 a; p = wrap w; l = w >> 32
 *                                         x = if l == here { load f64 p } else { hostLoad(l, p) }
 *
 * In memory, and where it is passed, such a pointer is one i64, which is 0 for nil. In between it is a plain address beside
 * its locale, so an address that is computed from it shares its test.
 */
import { addressingOf, type Addressing } from '../../abi/layout.js';
import { Builder, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { properties } from '../../ir/properties.js';
import { regionsOf } from '../../ir/walk.js';
import { takeOver } from '../expand/rewrite.js';
import type { Pass } from '../pass.js';
import { isHere, loadHere } from './here.js';
import { Locality } from './locality.js';
import * as remote from './remote-access.js';

export const widenPointers: Pass = {
  name: 'widen-pointers',
  run(module) {
    if (!module.isDistributed) return;
    const locality = new Locality(module);
    // Every signature changes first, since a call is rewritten by its callee's.
    const parameters = new Map(module.functions.map((func) => [func, func.body.parameters]));
    for (const func of module.functions) {
      func.results = func.results.map((type, at) => (locality.returnsWide(func)[at] ? 'i64' : type));
      func.body.parameters = func.body.parameters.map((value) => (locality.isWide(value) ? newValue('i64') : value));
    }
    for (const func of module.functions) new Widener(func, locality, module).rewrite(parameters.get(func) ?? []);
  },
};

class Widener {
  private readonly builder: Builder;
  private readonly places = new Map<ir.Value, remote.Place>();
  /** The wide value from which each pointer was taken. */
  private readonly packed = new Map<ir.Value, ir.Value>();
  private readonly operations: ir.Operation[];
  private readonly here: ir.Value;
  private readonly addressing: Addressing;
  private foralls = 0;

  constructor(
    private readonly func: ir.Func,
    private readonly locality: Locality,
    private readonly module: ir.Module,
  ) {
    this.addressing = addressingOf(module);
    this.operations = func.body.operations.splice(0);
    this.builder = new Builder(func.body);
    this.here = loadHere(this.builder);
  }

  rewrite(parameters: readonly ir.Value[]): void {
    this.unpackAll(this.func.body.parameters, parameters);
    for (const operation of this.operations) this.operation(operation);
  }

  private placeOf(pointer: ir.Value): remote.Place {
    return this.places.get(pointer) ?? { locale: this.here };
  }

  private setLocale(pointer: ir.Value, locale: ir.Value): void {
    this.places.set(pointer, { locale, isLocal: this.builder.compute('eq', [locale, this.here]) });
  }

  private pack(pointer: ir.Value): ir.Value {
    const { builder } = this;
    const known = this.packed.get(pointer);
    if (known) return known;
    const high = builder.compute('shl', [
      builder.compute('extend_u', [this.placeOf(pointer).locale], 'i64'),
      builder.constant('i64', this.addressing.localeShift),
    ]);
    const wide = builder.compute('or', [high, builder.compute('extend_u', [pointer], 'i64')]);
    return pointer.definition?.kind === 'slot'
      ? wide
      : builder.compute('select', [builder.compute('eqz', [pointer]), builder.constant('i64', 0), wide]);
  }

  /** Defines the pointer as the address of the wide value. */
  private unpack(wide: ir.Value, pointer: ir.Value): void {
    const { builder } = this;
    const { pointerBytes, localeShift } = this.addressing;
    const masked = () => builder.compute('and', [wide, builder.constant('i64', 2 ** localeShift - 1)]);
    builder.compute('wrap', [localeShift < pointerBytes * 8 ? masked() : wide], 'ptr');
    takeOver(builder, [pointer]);
    this.packed.set(pointer, wide);
    if (this.locality.isWide(pointer))
      this.setLocale(
        pointer,
        builder.compute('wrap', [builder.compute('shr_u', [wide, builder.constant('i64', localeShift)])], 'i32'),
      );
  }

  private unpackAll(given: readonly ir.Value[], originals: readonly ir.Value[]): void {
    originals.forEach((original, at) => given[at] !== original && this.unpack(given[at], original));
  }

  private packFor(values: readonly ir.Value[], types: readonly ir.Type[]): ir.Value[] {
    return values.map((value, at) => (value.type === 'ptr' && types[at] === 'i64' ? this.pack(value) : value));
  }

  private widened(values: readonly ir.Value[], definition: ir.Operation): ir.Value[] {
    return values.map((value) => (this.locality.isWide(value) ? newValue('i64', definition) : value));
  }

  /** Makes `result`, which was just built, be the value that the original operation had. */
  private define(original: ir.Value, result: ir.Value): void {
    if (original.type === 'ptr' && result.type === 'i64') return this.unpack(result, original);
    takeOver(this.builder, [original]);
  }

  /** Defines the result as a copy of the value, which folding then removes. */
  private equate(results: ir.Value[], value: ir.Value): void {
    this.builder.compute('select', [this.builder.constant('i32', 1), value, value]);
    takeOver(this.builder, results);
  }

  private operation(operation: ir.Operation): void {
    const { builder } = this;
    const { operands, results } = operation;
    const [address] = operands;
    const typesOf = (values: readonly ir.Value[]) => values.map(({ type }) => type);
    builder.position = operation.position;
    switch (operation.kind) {
      case 'load':
        if (isHere(results[0])) return this.equate(results, this.here);
        return this.define(
          results[0],
          remote.load(builder, operation.memory === 'ptr' ? 'i64' : operation.memory, address, this.placeOf(address)),
        );
      case 'store':
        return this.store(operation);
      case 'atomic':
        return this.atomic(operation);
      case 'copy':
      case 'fill':
        return remote.bulk(builder, operation, this.placeOf(address), this.placeOf(operands[1]));
      case 'compute':
        return this.compute(operation);
      case 'host':
        return this.host(operation);
      case 'global':
        builder.append(operation);
        return this.locality.isWide(results[0]) ? this.setLocale(results[0], builder.constant('i32', 0)) : undefined;
      case 'call':
      case 'start':
        operation.operands = this.packFor(operands, typesOf(operation.callee.body.parameters));
        operation.results = this.widened(results, operation);
        return this.unpackAll(builder.append(operation).results, results);
      case 'return':
        operation.operands = this.packFor(operands, this.func.results);
        break;
      case 'exit':
        operation.operands = this.packFor(operands, typesOf(operation.target.results));
        break;
      case 'next':
        operation.operands = this.packFor(
          operands,
          typesOf(operation.target.body.parameters.slice(operation.target.kind === 'for' ? 1 : 0)),
        );
        break;
      case 'on': {
        // The pointers are packed on the locale that has them.
        const [call] = operation.body.operations;
        if (call.kind === 'call') call.operands = this.packFor(call.operands, typesOf(call.callee.body.parameters));
        break;
      }
      case 'task':
        operation.operands = [address, this.placeOf(address).locale];
        return this.regions(operation);
      case 'block':
      case 'if':
      case 'loop':
      case 'for':
      case 'forall':
        return this.regions(operation);
      default: {
        const place = properties[operation.kind].derivesAddress && this.places.get(address);
        if (place) this.places.set(results[0], place);
      }
    }
    builder.append(operation);
  }

  private store({ memory: given, operands: [address, written] }: ir.Access): void {
    const { builder, module } = this;
    const [memory, value] = given === 'ptr' ? (['i64', this.pack(written)] as const) : [given, written];
    const place = this.placeOf(address);
    if (module.cachesRemote || (module.optimizesCommunication && this.foralls > 0))
      remote.update(builder, undefined, memory, [address, value], place, () => builder.store(memory, address, value));
    else remote.store(builder, memory, address, value, place);
  }

  private atomic(operation: ir.Atomic): void {
    const { builder, module } = this;
    const { action, isUnordered, operands, results } = operation;
    const values = this.packFor(operands, ['ptr', 'i64', 'i64']);
    const memory = operation.memory === 'ptr' ? 'i64' : operation.memory;
    const place = this.placeOf(operands[0]);
    if (isUnordered && action !== 'load') {
      const near = () => {
        builder.atomic(action, memory, values);
        Object.assign(builder.region.operations.at(-1) ?? {}, { isUnordered });
      };
      return remote.update(builder, action, memory, values, place, near);
    }
    // The allocator's own atomics pass no data between tasks.
    if (
      !isUnordered &&
      !operation.isFenced &&
      !this.func.isLocal &&
      (module.cachesRemote || module.optimizesCommunication)
    )
      remote.fence(builder);
    const old = remote.atomic(builder, operation, memory, values, place);
    return old && this.define(results[0], old);
  }

  private regions(operation: ir.RegionOperation): void {
    const { builder } = this;
    const { results } = operation;
    operation.results = this.widened(results, operation);
    for (const region of regionsOf(operation)) {
      const { parameters } = region;
      region.parameters = this.widened(parameters, operation);
      if (operation.kind === 'loop' || operation.kind === 'for')
        operation.operands = this.packFor(
          operation.operands,
          region.parameters.map(({ type }) => type),
        );
      const operations = region.operations.splice(0);
      this.foralls += Number(operation.kind === 'forall');
      builder.within(region, () => {
        this.unpackAll(region.parameters, parameters);
        for (const inner of operations) this.operation(inner);
      });
      this.foralls -= Number(operation.kind === 'forall');
    }
    builder.position = operation.position;
    this.unpackAll(builder.append(operation).results, results);
  }

  private compute(operation: ir.Compute): void {
    const { builder } = this;
    const { operator, operands, results } = operation;
    const wide = operands.filter((operand) => this.places.has(operand));
    const isWithNil = operands.some(({ definition }) => definition?.kind === 'const');
    if (wide.length > 0 && (operator === 'eq' || operator === 'ne') && !isWithNil)
      operation.operands = operands.map((operand) => this.pack(operand));
    builder.append(operation);
    if (wide.length === 0 || results[0].type !== 'ptr') return;
    if (operator !== 'select') this.places.set(results[0], this.placeOf(wide[0]));
    else
      this.setLocale(
        results[0],
        builder.compute('select', [operands[0], ...operands.slice(1).map((one) => this.placeOf(one).locale)]),
      );
  }

  private host(operation: ir.HostCall): void {
    const { builder } = this;
    const { name, operands, results } = operation;
    const { locale } = this.placeOf(operands[0]);
    if (name === 'hostLocaleOf') return this.equate(results, locale);
    if (name === 'hostAtLocale') {
      this.equate(results, operands[0]);
      return this.locality.isWide(results[0]) ? this.setLocale(results[0], operands[1]) : undefined;
    }
    // A literal lies at the same address on every locale, and hostWait takes its text from one.
    for (const operand of name === 'hostWait' ? operands.slice(0, 2) : operands) {
      const { isLocal } = this.placeOf(operand);
      if (!isLocal) continue;
      const refuse = () => {
        builder.host('hostRefuseRemote', [builder.currentPosition()]);
        builder.unreachable();
      };
      builder.if(builder.compute('or', [isLocal, builder.compute('eqz', [operand])]), [], () => undefined, refuse);
    }
    builder.append(operation);
  }
}
