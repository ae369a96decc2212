/**
 * Lets a loop that makes an array again and again keep its storage from one time to the next.
 *
 *   for n { s = @take(domain, 0); …; @drop(s, 0) }
 *     =>  spare = 0; for n { s = @take(domain, &spare); …; @drop(s, &spare) }; if spare != 0 { @drop(spare, 0) }
 *
 * lib/internal/ArrayReuse.chpl decides at run time whether the spare fits. It lasts for the outermost loop of its task.
 * Gives up on an array that ends outside the loop, and on a loop that is left other than at its end.
 */
import { isLoop } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached, roomFor } from '../../ir/properties.js';
import { eachFunction, regionsOf } from '../../ir/walk.js';
import { runsToItsEnd } from '../comm/parallel-loops.js';
import type { Pass, PassContext } from '../pass.js';

export const reuseArrays: Pass = {
  name: 'reuse-arrays',
  run(module, context) {
    if (!module.functions.some(({ storageRole }) => storageRole === 'takes')) return;
    eachFunction(module, (func) => rewrite(func.body, context));
  },
};

function rewrite(region: ir.Region, context: PassContext): void {
  if (!region.operations.some((operation) => regionsOf(operation).length > 0)) return;
  const builder = new Builder(region);
  for (const operation of region.operations.splice(0)) {
    builder.position = operation.position;
    const lives = isLoop(operation) ? findLives(operation) : [];
    const ends = lives.map(({ take, drops }) => {
      const spare = builder.slot(roomFor('ptr'), roomFor('ptr'));
      const none = builder.constant('ptr', 0);
      builder.store('ptr', spare, none);
      for (const call of [take, ...drops]) call.operands[call.operands.length - 1] = spare;
      context.remark(take.position, 'an array is used again in each iteration');
      return () => {
        const kept = builder.load('ptr', spare);
        builder.if(builder.compute('ne', [kept, none]), [], () => void builder.call(drops[0].callee, [kept, none]));
      };
    });
    for (const inner of regionsOf(operation)) rewrite(inner, context);
    region.operations.push(operation);
    for (const end of ends) end();
  }
}

interface Life {
  readonly take: ir.Call;
  readonly drops: ir.Call[];
}

/** The arrays that the loop's own task makes and ends in it, and that have no spare yet. */
function findLives(loop: ir.Loop | ir.For): Life[] {
  /** By the storage, and by each variable that has held it. */
  const lives = new Map<ir.Value, Life>();
  const visit = ({ operations }: ir.Region): void => {
    for (const operation of operations) {
      const { operands } = operation;
      if (operation.kind === 'call' && operands.at(-1)?.definition?.kind === 'const') {
        const { storageRole } = operation.callee;
        const source = operands[0].definition;
        if (storageRole === 'takes') lives.set(operation.results[0], { take: operation, drops: [] });
        else if (storageRole === 'drops')
          lives.get(source?.kind === 'load' ? source.operands[0] : operands[0])?.drops.push(operation);
      } else if (operation.kind === 'store' && operands[0].definition?.kind === 'slot') {
        const life = operands[1].definition?.kind === 'call' && lives.get(operands[1]);
        if (life) lives.set(operands[0], life);
      }
      if (!isDetached(operation)) regionsOf(operation).forEach(visit);
    }
  };
  visit(loop.body);
  const found = [...new Set(lives.values())].filter(({ drops }) => drops.length > 0);
  return found.length > 0 && runsToItsEnd(loop, true) ? found : [];
}
