/** Moving, zeroing and ending values that lie in memory. */
import type * as ir from '../ir/nodes.js';
import { hasPragma } from '../semantics/scopes/declarations.js';
import type * as typed from '../semantics/typed.js';
import { isManaged, type AggregateType, type Type } from '../semantics/types/types.js';
import { invoke } from './calls.js';
import { destroy } from './classes.js';
import { Frame } from './frame.js';
import { OWNER_COUNT_OFFSET, type Leaf } from './layout.js';
import { noteLifetime } from './views.js';

/** Larger values are moved as bytes. Smaller ones go part by part, so that they can live in registers. */
const MOST_LEAVES = 48;

export function loadLeaves({ builder }: Frame, leaves: readonly Leaf[], address: ir.Value): ir.Value[] {
  return leaves.map(({ offset, memory }) => builder.load(memory, builder.offset(address, offset)));
}

export function storeLeaves(
  { builder }: Frame,
  leaves: readonly Leaf[],
  address: ir.Value,
  values: readonly ir.Value[],
): void {
  leaves.forEach(({ offset, memory }, at) => builder.store(memory, builder.offset(address, offset), values[at]));
}

export function copyBytes(frame: Frame, type: Type, target: ir.Value, source: ir.Value): void {
  const { builder, unit } = frame;
  const { size, leafCount } = unit.layouts.of(type);
  if (leafCount > MOST_LEAVES) return builder.bulk('copy', target, source, builder.constant('i64', size));
  const leaves = unit.layouts.leaves(type);
  storeLeaves(frame, leaves, target, loadLeaves(frame, leaves, source));
}

export function zeroBytes(frame: Frame, type: Type, target: ir.Value): void {
  const { builder, unit } = frame;
  const { size, leafCount } = unit.layouts.of(type);
  if (leafCount > MOST_LEAVES)
    return builder.bulk('fill', target, builder.constant('i32', 0), builder.constant('i64', size));
  const leaves = unit.layouts.leaves(type);
  const zero = ({ memory }: Leaf) =>
    builder.constant(memory === 'i64' || memory === 'f32' || memory === 'f64' || memory === 'ptr' ? memory : 'i32', 0);
  storeLeaves(frame, leaves, target, leaves.map(zero));
}

/** A string or bytes literal, whose fields docs/library.md gives. */
export function storeText(
  frame: Frame,
  { type, value }: Pick<typed.Literal, 'type' | 'value'>,
  target: ir.Value,
): void {
  const { builder, unit } = frame;
  const text = String(value);
  const isBytes = type.kind === 'aggregate' && type.symbol.name === '_bytes';
  const codePoints = isBytes ? text.length : text.replace(/[\x80-\xbf]/g, '').length;
  const given = [
    builder.global(unit.constant(text)),
    builder.constant('i64', text.length),
    builder.constant('i64', codePoints),
  ];
  const { parts } = unit.layouts.of(type);
  storeLeaves(frame, unit.layouts.leaves(type).slice(0, given.length), target, given);
  for (const part of parts.slice(given.length)) zeroBytes(frame, part.type, builder.offset(target, part.offset));
}

export function isNil({ builder }: Frame, pointer: ir.Value): ir.Value {
  return builder.compute('eqz', [pointer]);
}

/** Ends the life of the value at the address. */
export function deinitialize(frame: Frame, type: Type, address: ir.Value): void {
  const { builder, unit } = frame;
  if (!unit.services.needsDeinit(type)) return;
  const method = type.kind === 'aggregate' && unit.services.deinit(type);
  if (method && unit.layouts.outerVariables(method).length > 0) return deinitializeParts(frame, type, address);
  const shape = () => ({
    name: `deinit.${type.kind === 'aggregate' ? type.symbol.name : type.kind}`,
    parameters: ['ptr' as const],
    results: [],
  });
  const func = unit.function(`deinit ${type.id}`, shape, (made) => {
    const inner = Frame.of(unit, made);
    deinitializeParts(inner, type, made.body.parameters[0]);
    inner.builder.return();
  });
  builder.call(func, [address]);
}

function deinitializeParts(frame: Frame, type: Type, address: ir.Value): void {
  const { builder, unit } = frame;
  if (isManaged(type)) return giveUp(frame, type.object, type.management, builder.load('ptr', address));
  const method = type.kind === 'aggregate' && unit.services.deinit(type);
  if (method) invoke(frame.with({ handler: undefined }), method, [address]);
  if (type.kind === 'aggregate' && hasPragma(type.symbol.node, 'ends its own fields')) return;
  for (const part of unit.layouts.of(type).parts.toReversed())
    deinitialize(frame, part.type, builder.offset(address, part.offset));
}

function giveUp(
  frame: Frame,
  object: AggregateType | undefined,
  management: 'owned' | 'shared',
  pointer: ir.Value,
): void {
  const { builder } = frame;
  const end = () => destroy(frame, object, pointer);
  builder.if(
    isNil(frame, pointer),
    [],
    () => undefined,
    () => {
      if (management === 'owned') return end();
      const [others] = builder.atomic('sub', 'i32', [
        builder.field(pointer, OWNER_COUNT_OFFSET, 'owners'),
        builder.constant('i32', 1),
      ]);
      builder.if(builder.compute('eqz', [others]), [], end);
    },
  );
}

/** Has the value end with the innermost scope. */
export function own(frame: Frame, type: Type, address: ir.Value, flag?: ir.Value): void {
  const { builder } = frame;
  if (!frame.unit.services.needsDeinit(type)) return;
  noteLifetime(frame, type);
  const end = () => deinitialize(frame, type, address);
  frame.onExit(flag ? () => builder.if(builder.load('u8', flag), [], end) : end);
}

/** Values that are made for a call or a tuple. They end if an error comes before `handOver`. */
export class Unclaimed {
  private readonly flags: ir.Value[] = [];

  constructor(private readonly frame: Frame) {}

  /** Whether a value of the type needs it. */
  guards(type: Type): boolean {
    return this.frame.around.handler !== undefined && this.frame.unit.services.needsDeinit(type);
  }

  add(type: Type, address: ir.Value): void {
    const { frame } = this;
    if (!this.guards(type)) return;
    const flag = frame.builder.slot(1, 1);
    frame.builder.store('u8', flag, frame.builder.constant('i32', 1));
    own(frame, type, address, flag);
    this.flags.push(flag);
  }

  handOver(): void {
    const { builder } = this.frame;
    for (const flag of this.flags) builder.store('u8', flag, builder.constant('i32', 0));
  }
}
