/**
 * Turns a global that only the entry uses into a slot, which can then become SSA values. The entry runs just once.
 *
 *   var n; proc main() { n = 4; use n }   =>   proc main() { var n = 0; n = 4; use n }
 *
 * Gives up unless every use is a load or a store at a constant offset, with no use in a task or an on, and no store in
 * a forall.
 */
import { isGlobal, locate, originOf, type Origin } from '../../ir/analysis/aliases.js';
import { Builder, newRegion, valueType } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached } from '../../ir/properties.js';
import { isVector } from '../../ir/vectors.js';
import { regionsOf, substitute, walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';

type Leaves = Map<number, ir.MemoryType>;

export const localizeGlobals: Pass = {
  name: 'localize-globals',
  run(module) {
    const { entry } = module;
    const refused = new Set<Origin>();
    let isCalled = false;
    for (const func of module.functions) {
      walk(func.body, (operation) => {
        if (operation.kind === 'global' && (func !== entry || operation.global.data)) refused.add(operation.global);
        else if (operation.kind === 'call' && operation.callee === entry) isCalled = true;
      });
    }
    if (isCalled) return;

    const prologue = new Builder(newRegion());
    const slots = new Map<ir.Global, ir.Value>();
    for (const [global, leaves] of survey(entry.body, refused)) {
      if (!refused.has(global)) slots.set(global, zeroedSlot(prologue, global, leaves));
    }
    const replacements = new Map<ir.Value, ir.Value>();
    walk(entry.body, (operation) => {
      const slot = operation.kind === 'global' && slots.get(operation.global);
      if (slot) replacements.set(operation.results[0], slot);
    });
    substitute(entry.body, replacements);
    entry.body.operations = prologue.region.operations.concat(entry.body.operations);
  },
};

/** Gives the scalars that are accessed in each global, and adds to `refused` those that are used in other ways. */
function survey(body: ir.Region, refused: Set<Origin>): Map<ir.Global, Leaves> {
  const globals = new Map<ir.Global, Leaves>();

  function use(operation: ir.Operation, at: number, global: ir.Global, allowed: readonly string[]): boolean {
    if (operation.kind === 'offset') return true;
    if (at > 0 || (operation.kind !== 'load' && operation.kind !== 'store')) return false;
    const leaves: Leaves = globals.get(global) ?? new Map();
    const { offset } = locate(operation.operands[0]);
    const memory = leaves.get(offset) ?? operation.memory;
    globals.set(global, leaves.set(offset, memory));
    return allowed.includes(operation.kind) && memory === operation.memory && !isVector(memory);
  }

  function scan(region: ir.Region, allowed: readonly string[]): void {
    for (const operation of region.operations) {
      operation.operands.forEach((operand, at) => {
        const origin = operand.type === 'ptr' ? originOf(operand) : 'unknown';
        if (isGlobal(origin) && !use(operation, at, origin, allowed)) refused.add(origin);
      });
      const inner = !isDetached(operation)
        ? allowed
        : allowed.filter((kind) => kind === 'load' && operation.kind === 'forall');
      for (const nested of regionsOf(operation)) scan(nested, inner);
    }
  }

  scan(body, ['load', 'store']);
  return globals;
}

function zeroedSlot(builder: Builder, { size, align, name }: ir.Global, leaves: Leaves): ir.Value {
  const slot = builder.slot(size, align, name);
  for (const [offset, memory] of leaves) {
    const type = valueType(memory);
    if (!isVector(type)) builder.store(memory, builder.offset(slot, offset), builder.constant(type, 0));
  }
  return slot;
}
