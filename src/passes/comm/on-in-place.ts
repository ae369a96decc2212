/**
 * Runs a short `on` of a loop in place when the data that it goes to is here.
 *
 *   for i { on A[i] { body } }   =>   for i { if A[i] is here { body } else { on A[i] { body } } }
 *
 * localize-nests.ts can then decide that for the whole nest. Gives up on a body that has a loop, or synchronizes.
 */
import { Effects } from '../../ir/analysis/effects.js';
import { containsLoop, isLoop, sizeOf } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached } from '../../ir/properties.js';
import { Cloner, contains, regionsOf } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { loadHere, pointerWithLocale } from './here.js';

const LONGEST_BODY = 200;

export const onInPlace: Pass = {
  name: 'on-in-place',
  run(module) {
    let effects: Effects | undefined;
    const isShort = ({ body, operands }: ir.On) =>
      !!pointerWithLocale(operands[0]) &&
      sizeOf(body.operations, LONGEST_BODY) <= LONGEST_BODY &&
      !containsLoop(body) &&
      !contains(
        body,
        (one) =>
          isDetached(one) || (one.kind === 'call' && (effects ??= new Effects(module)).of(one).writes.synchronizes),
      );
    const visit = (region: ir.Region, isInLoop: boolean): void => {
      region.operations = region.operations.flatMap((operation) => {
        if (operation.kind === 'on' && isInLoop && isShort(operation)) return withLocalArm(operation);
        for (const inner of regionsOf(operation))
          visit(inner, isLoop(operation) || (isInLoop && !isDetached(operation)));
        return operation;
      });
    };
    for (const { body } of module.functions) if (containsLoop(body)) visit(body, false);
  },
};

function withLocalArm(on: ir.On): ir.Operation[] {
  const builder = new Builder({ parameters: [], operations: [] }, on.position);
  const inPlace = () =>
    builder.block([], (block) => {
      const cloner = new Cloner();
      cloner.targets.set(on, block);
      for (const operation of on.body.operations) builder.append(cloner.operation(operation));
    });
  builder.if(builder.compute('eq', [on.operands[0], loadHere(builder)]), [], inPlace, () => void builder.append(on));
  return builder.region.operations;
}
