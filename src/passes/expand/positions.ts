/**
 * Gives the library's code the line of the user's call, where inlining has not.
 *
 *   func @check() { hostHalt(position, …) }           func @check(%at) { hostHalt(%at, …) }
 *   func @main() { call @check at "a.chpl":3 }   =>   func @main() { call @check(position at "a.chpl":3) }
 *
 * A caller that has no line either passes on its own hidden parameter. Afterwards every `position` is a constant,
 * which the emitter numbers. The entry has no caller, and keeps the position that names no line.
 */
import { newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { substitute, walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { expandOperations } from './rewrite.js';

export const expandPositions: Pass = {
  name: 'expand-positions',
  run(module) {
    const hidden = new Map([...needingPosition(module)].map((func) => [func, newValue('i32')]));
    for (const func of module.functions) {
      const own = hidden.get(func);
      if (own) func.body.parameters = [...func.body.parameters, own];
      const replacements = new Map<ir.Value, ir.Value>();
      expandOperations(func.body, (operation, builder) => {
        const inherited = operation.position ? undefined : own;
        if (passesOperands(operation) && hidden.has(operation.callee)) {
          operation.operands = [...operation.operands, inherited ?? builder.currentPosition()];
        }
        if (operation.kind !== 'position' || !inherited) return false;
        replacements.set(operation.results[0], inherited);
        return true;
      });
      substitute(func.body, replacements);
    }
  },
};

function passesOperands(operation: ir.Operation): operation is ir.Call | ir.CoroutineCall {
  return operation.kind === 'call' || operation.kind === 'start';
}

function needingPosition(module: ir.Module): Set<ir.Func> {
  const needing = new Set<ir.Func>();
  const callersWithoutLine = new Map(module.functions.map((func) => [func, new Set<ir.Func>()]));
  for (const func of module.functions) {
    if (func === module.entry) continue;
    walk(func.body, (operation) => {
      if (operation.position) return;
      if (operation.kind === 'position') needing.add(func);
      else if (passesOperands(operation)) callersWithoutLine.get(operation.callee)?.add(func);
    });
  }
  for (const func of needing) for (const caller of callersWithoutLine.get(func) ?? []) needing.add(caller);
  return needing;
}
