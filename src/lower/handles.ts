/**
 * An `on` takes along the handles of the distributed arrays and domains that its body names.
 *
 *   on there { use A }   =>   number = load A.number; on there { near = slot; store near.number, number; use near }
 *
 * A handle's bytes never change, so the copy serves as the variable does, and reading it costs no communication.
 * Gives up in a program that has a `begin`, whose task could outlast the copy.
 */
import { Builder, newRegion } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import type { Variable } from '../semantics/typed.js';
import { isLibraryRecord, type Type } from '../semantics/types/types.js';
import type { Frame, Storage, Visit } from './frame.js';
import { isHandle, type Unit } from './unit.js';

function isDistributedHandle({ services }: Unit, type: Type): boolean {
  if (type.kind !== 'aggregate' || !isLibraryRecord(type, '_array')) return isHandle(type);
  return services.fields(type).some((field) => field.name === 'chpl_number' && field.type.kind !== 'nothing');
}

function takeAlong({ unit }: Frame, { on, outside, handles }: Visit, type: Type, address: ir.Value): ir.Value {
  const known = handles.get(address);
  if (known) return known;
  const [before, inside] = [newRegion(), newRegion()].map((region) => new Builder(region, on.position));
  const { size, align } = unit.layouts.of(type);
  const copy = inside.slot(size, align);
  for (const { offset, memory } of unit.layouts.leaves(type))
    inside.store(memory, inside.offset(copy, offset), before.load(memory, before.offset(address, offset)));
  outside.operations.splice(outside.operations.lastIndexOf(on), 0, ...before.region.operations);
  on.body.operations.unshift(...inside.region.operations);
  handles.set(address, copy);
  return copy;
}

/** The address of the nearest copy of the variable, if it is one that is taken along. */
export function nearHandle(frame: Frame, variable: Variable, storage: Storage): ir.Value | undefined {
  const { type, module, tracked, isSplit, line } = variable;
  const visits = frame.visitsSince(storage);
  const mayChange = line === undefined || (tracked && !isSplit) || storage.isIndirect;
  if (visits.length === 0 || module || mayChange || frame.builder.terminated) return undefined;
  if (frame.unit.services.hasBegin || !isDistributedHandle(frame.unit, type)) return undefined;
  return visits.reduce((address, visit) => takeAlong(frame, visit, type, address), storage.address);
}
