/** Runs the passes that look at one function alone, for as long as one of them makes work for another. */
import { containsLoop } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { eachFunction } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { fold } from './fold.js';
import { promoteSlots } from './promote-slots.js';
import { removeDeadCode } from './remove-dead-code.js';
import { unrollShortLoops } from './unroll-short-loops.js';

/** Each round takes one level of slots that point to slots. The bound keeps the time linear. */
const MOST_ROUNDS = 8;

export function simplifyFunction(func: ir.Func): void {
  let folded = false;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { promoted, remaining } = promoteSlots(func);
    if (folded && promoted === 0) return;
    const { hasConstantCount } = fold(func);
    removeDeadCode(func);
    folded = !(hasConstantCount && unrollShortLoops(func));
    if (folded && remaining === 0) return;
  }
}

export const simplify: Pass = {
  name: 'simplify',
  run(module) {
    eachFunction(module, (func) => simplifyFunction(func));
  },
};

/** For after the passes that change only loops. */
export const simplifyLoops: Pass = {
  name: 'simplify',
  run(module) {
    for (const func of module.functions) if (containsLoop(func.body)) simplifyFunction(func);
  },
};
