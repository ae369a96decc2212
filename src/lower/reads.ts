/** What the passes on communication need to know of a scalar that is read. */
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import { isLibraryRecord } from '../semantics/types/types.js';
import type { Unit } from './unit.js';

const STEADY: ir.ReadNote = { isSteady: true };

/** A reference is never bound again. */
export const referenceNote = ({ services }: Unit): ir.ReadNote | undefined =>
  services.optimizesCommunication ? STEADY : undefined;

export function describeRead(unit: Unit, expression: typed.Expression): ir.ReadNote | undefined {
  if (!unit.services.optimizesCommunication) return undefined;
  if (expression.kind === 'view') return describeRead(unit, expression.operand);
  if (expression.kind === 'variable') {
    const { module, isAlias, isConst, name } = expression.variable;
    if (module?.isLibrary || isAlias) return undefined;
    return isConst ? STEADY : module ? { subject: `'${name}'` } : undefined;
  }
  if (expression.kind !== 'field') return undefined;
  const { type } = expression.base;
  if (type.kind === 'aggregate' && isLibraryRecord(type, '_array'))
    return { isSteady: unit.services.fields(type)[expression.index].name === 'chpl_number' };
  const object = type.kind === 'class' ? type.object : undefined;
  if (!object || object.symbol.scope.module.isLibrary) return undefined;
  const { isConst, name } = unit.services.fields(object)[expression.index];
  return { isSteady: isConst, subject: `the field '${name}'` };
}
