/**
 * Runs each `on` in place, since a program has one locale.
 *
 *   on locale { body }  =>  block { body }
 */
import type * as ir from '../../ir/nodes.js';
import { walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { expandOperations } from './rewrite.js';

export const expandOn: Pass = {
  name: 'expand-on',
  run(module) {
    for (const func of module.functions) {
      expandOperations(func.body, (operation, builder) => {
        if (operation.kind !== 'on') return false;
        const block = builder.append<ir.Block>({ ...operation, kind: 'block', operands: [] });
        walk(block.body, (inner) => {
          if (inner.kind === 'exit' && inner.target === operation) inner.target = block;
        });
        return true;
      });
    }
  },
};
