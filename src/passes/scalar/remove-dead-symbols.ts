/**
 * Removes the functions and globals that the entry cannot reach.
 *
 *   proc unused() { … }; proc main() { }   =>   proc main() { }
 *
 * The heap's functions always stay, since the module names them.
 */
import type * as ir from '../../ir/nodes.js';
import { walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';

export const removeDeadSymbols: Pass = {
  name: 'remove-dead-symbols',
  run(module) {
    const { entry, heap } = module;
    const functions = new Set(heap ? [entry, heap.allocate, heap.release] : [entry]);
    const globals = new Set<ir.Global>();
    for (const func of functions) {
      walk(func.body, (operation) => {
        if (operation.kind === 'global') globals.add(operation.global);
        else if (operation.kind === 'call' || operation.kind === 'start' || operation.kind === 'resume') {
          functions.add(operation.callee);
        }
      });
    }
    module.functions = module.functions.filter((func) => functions.has(func));
    module.globals = module.globals.filter((global) => globals.has(global));
  },
};
