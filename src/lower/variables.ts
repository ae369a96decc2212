/** The storage of variables. */
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import { addressType, boolType } from '../semantics/types/types.js';
import { evaluateInto, placeOf } from './expressions.js';
import type { Frame, Storage } from './frame.js';
import { loadLeaves, own, storeLeaves } from './memory.js';
import { isConstant, isReplicated } from './unit.js';
import { referenceNote } from './reads.js';

export function findStorage(frame: Frame, variable: typed.Variable): Storage | undefined {
  if (!variable.module) return frame.around.variables.get(variable);
  return { address: frame.builder.global(frame.unit.globalOf(variable)), isIndirect: variable.isAlias };
}

export function storageOf(frame: Frame, variable: typed.Variable): Storage {
  const storage = findStorage(frame, variable);
  if (!storage) throw frame.unsupported(`a use of '${variable.name}' from code that cannot see where it is kept`);
  return storage;
}

export function addressIn(frame: Frame, { address, isIndirect }: Storage): ir.Value {
  return isIndirect ? frame.builder.load('ptr', address, referenceNote(frame.unit)) : address;
}

export function setFlag({ builder }: Frame, { flag }: Storage, holdsValue: boolean): void {
  if (flag) builder.store('u8', flag, builder.constant('i32', Number(holdsValue)));
}

/** Makes the variable stand for the address. Unless it is an alias, it owns what is there. */
export function adopt(frame: Frame, variable: typed.Variable, address: ir.Value, holdsValue = true): void {
  const isOwner = !variable.isAlias && !variable.isEmptied && !variable.module?.isLibrary;
  const isTracked = isOwner && variable.tracked && !variable.module && frame.unit.services.needsDeinit(variable.type);
  const storage = { address, flag: isTracked ? frame.slot(boolType) : undefined };
  setFlag(frame, storage, holdsValue);
  if (!variable.module) frame.bind(variable, storage);
  if (isOwner && !(variable.module && variable.isSplit)) own(frame, variable.type, address, storage.flag);
}

export function declare(
  frame: Frame,
  variable: typed.Variable,
  value: typed.Expression | undefined,
  keepsTemporaries = false,
): void {
  const { builder } = frame;
  const global = variable.module && findStorage(frame, variable);
  if (variable.isAlias) {
    if (!value)
      return global ? undefined : frame.bind(variable, { address: frame.slot(addressType), isIndirect: true });
    const address = placeOf(frame, value);
    return global ? builder.store('ptr', global.address, address) : frame.bind(variable, { address });
  }
  const address = global?.address ?? frame.slot(variable.type, variable.name);
  // A value may be written several times while it is made, and a constant global only once.
  const place = value && isConstant(variable) ? frame.slot(variable.type) : address;
  if (value && keepsTemporaries) evaluateInto(frame, value, place);
  else if (value) frame.scoped(() => evaluateInto(frame, value, place));
  if (place !== address && !builder.terminated) {
    const leaves = frame.unit.layouts.leaves(variable.type);
    storeLeaves(frame, leaves, address, loadLeaves(frame, leaves, place));
  }
  adopt(frame, variable, address, value !== undefined);
}

export function initialize(frame: Frame, target: typed.Expression, value: typed.Expression): void {
  const storage = target.kind === 'variable' ? storageOf(frame, target.variable) : undefined;
  if (storage?.isIndirect) return frame.builder.store('ptr', storage.address, placeOf(frame, value));
  evaluateInto(frame, value, placeOf(frame, target));
  if (storage) setFlag(frame, storage, true);
}

/** The cleanup of the variable's declaration stays, for a jump before this point, and finds the flag cleared. */
export function endFromHere(frame: Frame, variable: typed.Variable): void {
  if (variable.isAlias) return;
  const storage = storageOf(frame, variable);
  frame.onExit(() => setFlag(frame, storage, false));
  own(frame, variable.type, storage.address, storage.flag);
}

export function replicate({ builder, unit }: Frame, variable: typed.Variable): void {
  if (!variable.module || !unit.services.isDistributed || !isReplicated(variable)) return;
  const global = unit.globalOf(variable);
  builder.host('hostReplicate', [builder.global(global), builder.constant('i32', global.size)]);
}
