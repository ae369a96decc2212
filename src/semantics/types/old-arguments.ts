/** Arguments that a type of lib/ took in Chapel 1.x, and takes no longer. */
import type { Context } from '../context.js';
import type { Operand } from '../typed.js';
import { typeName } from './names.js';
import { isLibraryRecord, type AggregateType } from './types.js';

/** Leaves out the `iokind` of a reader or a writer. Its first constant, `dynamic`, is what every one of them is now. */
export function withoutOldArguments<Actual extends { readonly name?: string; readonly operand: Operand | undefined }>(
  context: Context,
  base: AggregateType,
  actuals: readonly Actual[],
): readonly Actual[] {
  if (!isLibraryRecord(base, 'fileReader') && !isLibraryRecord(base, 'fileWriter')) return actuals;
  return actuals.filter(({ name, operand }) => {
    if (!operand) return name !== 'kind';
    if (operand.kind !== 'literal' || typeName(operand.type) !== 'iokind') return true;
    if (operand.value !== 0n) throw context.unsupported(`a '${base.symbol.name}' type of a binary 'iokind'`);
    return false;
  });
}
