/**
 * Removes a load when its value is known from an earlier load or store, and merges the expressions that this makes equal.
 *
 *   a.n = x; A[i] = 0; use a.n + 1; use a.n + 1   =>   a.n = x; A[i] = 0; y = x + 1; use y; use y
 *
 * It remembers only the latest accesses, and nothing from the arms of a branch once they join. A dead end, a task and
 * an on load for themselves.
 */
import { isReadOnly, locate, type Location } from '../../ir/analysis/aliases.js';
import { Effects } from '../../ir/analysis/effects.js';
import { isDeadEnd } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { isPure, properties } from '../../ir/properties.js';
import { eachFunction, regionsOf } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { Expressions } from './expressions.js';

/** Bounds the work for each access. */
const MOST_REMEMBERED = 96;

export const numberValues: Pass = {
  name: 'number-values',
  run(module) {
    const effects = new Effects(module);
    eachFunction(module, (func) => new Numbering(effects).region(func.body, []));
  },
};

interface Content {
  readonly location: Location;
  readonly memory: ir.MemoryType;
  readonly value: ir.Value;
}

class Numbering {
  private readonly replacements = new Map<ir.Value, ir.Value>();
  private readonly expressions = new Expressions();

  constructor(private readonly effects: Effects) {}

  region(region: ir.Region, contents: Content[]): void {
    const { mark } = this.expressions;
    region.operations = region.operations.filter((operation) => {
      const { operands } = operation;
      for (let at = 0; at < operands.length; at++) operands[at] = this.replacements.get(operands[at]) ?? operands[at];
      const known = this.visit(operation, contents);
      if (known) this.replacements.set(operation.results[0], known);
      return !known;
    });
    this.expressions.forget(mark);
  }

  /** Gives the value that makes the operation needless. */
  private visit(operation: ir.Operation, contents: Content[]): ir.Value | undefined {
    const { kind } = operation;
    if (kind === 'const' || kind === 'global') return undefined;
    if (kind === 'load' || kind === 'store') return this.access(operation, contents);
    if (isPure(operation)) return this.expressions.findOrAdd(operation)?.results[0];
    const { effect } = properties[kind];
    if (effect === 'local' || effect === 'leaves') return undefined;

    // What a loop or a forall writes may be written before any operation in it.
    const runsOnce = operation.kind === 'if' || operation.kind === 'block';
    if (!runsOnce) this.forgetWrites(operation, contents);
    for (const region of regionsOf(operation)) {
      const startsAfresh = operation.kind === 'task' || operation.kind === 'on' || isDeadEnd(region);
      const visit = () => this.region(region, startsAfresh ? [] : contents.slice());
      if (operation.kind === 'on') this.expressions.isolated(visit);
      else visit();
    }
    if (runsOnce) this.forgetWrites(operation, contents);
    return undefined;
  }

  private forgetWrites(operation: ir.Operation, contents: Content[]): void {
    if (contents.length === 0) return;
    const { writes } = this.effects.of(operation);
    invalidate(contents, (location) => writes.touches(location));
  }

  private access({ kind, memory, operands, results }: ir.Access, contents: Content[]): ir.Value | undefined {
    const location = locate(operands[0], memory);
    if (kind === 'store') {
      invalidate(contents, (other) => !isReadOnly(other.origin) && this.effects.aliases.mayOverlap(location, other));
    } else {
      for (const { location: other, memory: otherMemory, value } of contents) {
        if (other.base === location.base && other.offset === location.offset && otherMemory === memory) return value;
      }
    }
    if (contents.length === MOST_REMEMBERED) contents.shift();
    contents.push({ location, memory, value: kind === 'store' ? operands[1] : results[0] });
    return undefined;
  }
}

function invalidate(contents: Content[], isWritten: (location: Location) => boolean): void {
  let kept = 0;
  for (const content of contents) if (!isWritten(content.location)) contents[kept++] = content;
  contents.length = kept;
}
