/** Errors, which are an extra result of the procedures that throw, and the checks that halt. */
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import { addressType } from '../semantics/types/types.js';
import { invoke } from './calls.js';
import { placeOf } from './expressions.js';
import type { Frame } from './frame.js';
import { isNil } from './memory.js';
import { lowerBlock } from './statements.js';
import { adopt } from './variables.js';

export function halt({ builder, unit }: Frame, message: string): void {
  builder.host('hostHalt', [
    builder.currentPosition(),
    builder.global(unit.constant(message)),
    builder.constant('i64', message.length),
  ]);
  builder.unreachable();
}

/** A check that --fast leaves out. */
export function haltIf(frame: Frame, condition: () => ir.Value, message: string): void {
  if (frame.unit.services.checks) frame.builder.if(condition(), [], () => halt(frame, message));
}

export function checkNotNil(frame: Frame, pointer: ir.Value, message: string): void {
  haltIf(frame, () => isNil(frame, pointer), message);
}

export function raise(frame: Frame, error: ir.Value): void {
  const { builder, unit, around } = frame;
  if (around.handler && frame.canReach(around.handler)) return frame.goTo(around.handler, [error]);
  const { position } = builder;
  const place = unit.services.text(position ? `${position.file}:${position.line}` : '');
  invoke(frame, unit.services.library('chpl_uncaught', [addressType, place.type]), [error, placeOf(frame, place)]);
}

export function raiseIfAny(frame: Frame, error: ir.Value): void {
  frame.builder.if(
    isNil(frame, error),
    [],
    () => undefined,
    () => raise(frame, error),
  );
}

export function lowerTry(frame: Frame, { body, handler }: typed.Statement & { kind: 'try' }): void {
  const { builder } = frame;
  if (!handler) return lowerBlock(frame.with({ handler: undefined }), body);
  builder.block([], (whole) => {
    const [error] = builder.block(['ptr'], (guarded) => {
      lowerBlock(frame.with({ handler: frame.target((values) => builder.exit(guarded, values)) }), body);
      builder.exit(whole);
    });
    frame.scoped(() => {
      const slot = frame.slot(handler.error.type);
      builder.store('ptr', slot, error);
      adopt(frame, handler.error, slot);
      lowerBlock(frame, handler.body);
    });
  });
}
