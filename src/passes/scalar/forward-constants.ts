/**
 * Replaces each load from a `const` global by the constant that was stored there, in every function.
 *
 *   const Offsets = {-1..1}; proc f() { for i in Offsets … }   =>   proc f() { for i in -1..1 … }
 *
 * Gives up on a part whose value is known only at run time.
 */
import { isGlobal, locate } from '../../ir/analysis/aliases.js';
import type * as ir from '../../ir/nodes.js';
import { walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';

export const forwardConstants: Pass = {
  name: 'forward-constants',
  run(module) {
    if (!module.globals.some(({ isConstant }) => isConstant)) return;
    const stored = new Map<string, ir.Operation | undefined>();
    const loads: [place: string, load: ir.Access, region: ir.Region][] = [];
    for (const { body } of module.functions) {
      walk(body, (operation, region) => {
        if (operation.kind !== 'load' && operation.kind !== 'store') return;
        const place = placeOf(operation);
        if (!place) return;
        if (operation.kind === 'load') loads.push([place, operation, region]);
        else stored.set(place, stored.has(place) ? undefined : operation.operands[1].definition);
      });
    }
    const constants = new Map<ir.Operation, ir.Constant>();
    const regions = new Set<ir.Region>();
    for (const [place, load, region] of loads) {
      const source = stored.get(place);
      if (source?.kind !== 'const') continue;
      const { results, position } = load;
      const constant: ir.Constant = { kind: 'const', operands: [], results, position, value: source.value };
      constants.set(load, (results[0].definition = constant));
      regions.add(region);
    }
    for (const region of regions) region.operations = region.operations.map((one) => constants.get(one) ?? one);
  },
};

function placeOf({ operands, memory }: ir.Access): string | undefined {
  const { origin, offset, anchored } = locate(operands[0]);
  const isFixed = isGlobal(origin) && origin.isConstant && anchored && memory !== 'ptr';
  return isFixed ? `${origin.name} ${offset} ${memory}` : undefined;
}
