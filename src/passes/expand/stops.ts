/**
 * Makes loops end the worker once its run has been aborted, for a host that cannot stop a busy thread at once.
 *
 *   loop { body }   =>   loop { if worker.stop { unreachable }; body }
 *
 * With --fast it leaves out innermost counted loops, whose speed matters most.
 */
import { workerWords } from '../../abi/layout.js';
import { Builder, newRegion } from '../../ir/builder.js';
import { rewriteLoops } from '../loops/rewrite-loops.js';
import type { Pass } from '../pass.js';

export const pollForStops: Pass = {
  name: 'poll-for-stops',
  run(module, { fast, isForWeb }) {
    if (!isForWeb) return;
    rewriteLoops(module, ({ loop, innermost }) => {
      if (fast && innermost && loop.kind === 'for') return undefined;
      const top = new Builder(newRegion(), loop.position);
      const [isStopped] = top.atomic('load', 'i32', [top.offset(top.workerState(), workerWords.stop)]);
      top.if(isStopped, [], () => top.unreachable());
      loop.body.operations = top.region.operations.concat(loop.body.operations);
      return undefined;
    });
  },
};
