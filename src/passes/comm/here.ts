/** The number of the locale that runs the code, and the tests of whether a pointer leads there. */
import { workerWords } from '../../abi/layout.js';
import { locate } from '../../ir/analysis/aliases.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { conjuncts, match } from '../scalar/rules.js';

export const loadHere = (builder: Builder): ir.Value =>
  builder.load('i32', builder.offset(builder.workerState(), workerWords.locale));

export function isHere({ definition }: ir.Value): boolean {
  if (definition?.kind !== 'load' || definition.memory !== 'i32') return false;
  const { base, offset } = locate(definition.operands[0]);
  return base.definition?.kind === 'workerState' && offset === workerWords.locale;
}

function unconverted(locale: ir.Value): ir.Value {
  const { definition } = locale;
  const isConversion = definition?.kind === 'compute' && ['extend_s', 'wrap'].includes(definition.operator);
  return isConversion ? unconverted(definition.operands[0]) : locale;
}

/** The pointer whose locale the value is. */
export function pointerWithLocale(locale: ir.Value): ir.Value | undefined {
  const { definition } = unconverted(locale);
  return definition?.kind === 'host' && definition.name === 'hostLocaleOf' ? definition.operands[0] : undefined;
}

/** The pointers, if all that the condition asks is that they are here. */
export function pointersTestedBy(condition: ir.Value): ir.Value[] | undefined {
  const pointers = conjuncts(condition).map((term) => {
    const sides = match(term, 'eq')?.map(unconverted) ?? [];
    const at = sides.findIndex(isHere);
    return at < 0 ? undefined : pointerWithLocale(sides[1 - at]);
  });
  return pointers.every((pointer) => pointer !== undefined) ? pointers : undefined;
}
