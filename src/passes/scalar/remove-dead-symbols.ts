/**
 * Removes the functions and globals that the entry cannot reach.
 *
 *   proc unused() { … }; proc main() { }   =>   proc main() { }
 *
 * The functions that the module itself names, such as the heap's, always stay.
 */
import type * as ir from '../../ir/nodes.js';
import { walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';

export const removeDeadSymbols: Pass = {
  name: 'remove-dead-symbols',
  run(module) {
    const { entry, heap, copies } = module;
    const functions = new Set([entry, ...Object.values({ ...heap, ...copies })]);
    const globals = new Set<ir.Global>();
    for (const func of functions) {
      walk(func.body, (operation) => {
        const { kind } = operation;
        if (kind === 'global') globals.add(operation.global);
        else if (kind === 'call' || kind === 'start' || kind === 'resume') functions.add(operation.callee);
      });
    }
    module.functions = module.functions.filter((func) => functions.has(func));
    module.globals = module.globals.filter((global) => globals.has(global));
  },
};
