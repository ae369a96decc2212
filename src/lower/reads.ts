/** What the passes need to know of a scalar that is read. */
import type * as ir from '../ir/nodes.js';
import { hasPragma } from '../semantics/scopes/declarations.js';
import type * as typed from '../semantics/typed.js';
import { isLibraryRecord, type Type } from '../semantics/types/types.js';
import type { Unit } from './unit.js';

const STEADY: ir.ReadNote = { isSteady: true };

/** A reference is never bound again. */
export const referenceNote = ({ services }: Unit): ir.ReadNote | undefined =>
  services.optimizesCommunication ? STEADY : undefined;

export function describeRead(unit: Unit, expression: typed.Expression): ir.ReadNote | undefined {
  if (expression.kind === 'view') return describeRead(unit, expression.operand);
  if (expression.kind === 'field' && leadsToStorage(unit, expression.base.type, expression.index)) return STEADY;
  if (!unit.services.optimizesCommunication) return undefined;
  if (expression.kind === 'variable') {
    const { module, isAlias, isConst, name } = expression.variable;
    if (module?.isLibrary || isAlias) return undefined;
    return isConst ? STEADY : module ? { subject: `'${name}'` } : undefined;
  }
  if (expression.kind !== 'field') return undefined;
  const { type } = expression.base;
  const object = type.kind === 'class' ? type.object : undefined;
  if (!object || object.symbol.scope.module.isLibrary) return undefined;
  const { isConst, name } = unit.services.fields(object)[expression.index];
  return { isSteady: isConst, subject: `the field '${name}'` };
}

/** An array has one storage object for its whole life, and a distributed one has one number. */
function leadsToStorage(unit: Unit, record: Type, field: number): boolean {
  if (record.kind !== 'aggregate') return false;
  if (hasPragma(record.symbol.node, 'steady')) return true;
  return isLibraryRecord(record, '_array') && unit.services.fields(record)[field].type.kind !== 'aggregate';
}
