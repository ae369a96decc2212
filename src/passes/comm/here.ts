/** The number of the locale that runs the code. */
import { workerWords } from '../../abi/layout.js';
import { locate } from '../../ir/analysis/aliases.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';

export const loadHere = (builder: Builder): ir.Value =>
  builder.load('i32', builder.offset(builder.workerState(), workerWords.locale));

export function isHere({ definition }: ir.Value): boolean {
  if (definition?.kind !== 'load' || definition.memory !== 'i32') return false;
  const { base, offset } = locate(definition.operands[0]);
  return base.definition?.kind === 'workerState' && offset === workerWords.locale;
}
