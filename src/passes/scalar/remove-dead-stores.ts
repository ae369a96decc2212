/**
 * Removes the writes to slots and globals that nothing reads.
 *
 *   t = slot; t[i] = x; g = y   =>   (nothing, if t and g appear nowhere else)
 *
 * Gives up when the address escapes. It does not look at the order of stores.
 */
import { Aliases, originOf, type Origin } from '../../ir/analysis/aliases.js';
import type * as ir from '../../ir/nodes.js';
import { regionsOf, walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';

export const removeDeadStores: Pass = {
  name: 'remove-dead-stores',
  run(module) {
    const aliases = new Aliases(module);
    const read = new Set<Origin>();
    for (const { body } of module.functions) {
      walk(body, ({ kind, operands }) => {
        if (kind === 'load' || kind === 'copy') read.add(originOf(operands[kind === 'load' ? 0 : 1]));
      });
    }

    function isDead({ kind, operands }: ir.Operation): boolean {
      if (kind !== 'store' && kind !== 'copy' && kind !== 'fill') return false;
      const origin = originOf(operands[0]);
      return typeof origin === 'object' && !read.has(origin) && !aliases.escapes(origin);
    }

    function sweep(region: ir.Region): void {
      region.operations = region.operations.filter((operation) => !isDead(operation));
      for (const operation of region.operations) regionsOf(operation).forEach(sweep);
    }

    for (const { body } of module.functions) sweep(body);
  },
};
