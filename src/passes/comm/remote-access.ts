/** The code of an access through a pointer that may lead to another locale. */
import { atomicActions, PLAIN_STORE, updateCode, workerWords } from '../../abi/layout.js';
import { valueType, type Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { memoryBytes } from '../../ir/properties.js';

/** The locale of a pointer. Its address is the pointer's own value. */
export interface Place {
  readonly locale: ir.Value;
  /** Missing if it is known to be this locale. */
  readonly isLocal?: ir.Value;
}

function toBits(builder: Builder, value: ir.Value): ir.Value {
  if (value.type === 'i64') return value;
  if (value.type === 'f64') return builder.compute('reinterpret', [value], 'i64');
  return builder.compute(
    'extend_u',
    [value.type === 'f32' ? builder.compute('reinterpret', [value], 'i32') : value],
    'i64',
  );
}

function fromBits(builder: Builder, memory: ir.MemoryType, bits: ir.Value): ir.Value {
  if (memory === 'i64') return bits;
  if (memory === 'f64') return builder.compute('reinterpret', [bits], 'f64');
  const low = builder.compute('wrap', [bits], memory === 'ptr' ? 'ptr' : 'i32');
  if (memory === 'f32') return builder.compute('reinterpret', [low], 'f32');
  return memory === 'i8' || memory === 'i16'
    ? builder.compute(memory === 'i8' ? 'extend8_s' : 'extend16_s', [low])
    : low;
}

function either(
  builder: Builder,
  isLocal: ir.Value | undefined,
  types: ir.Type[],
  near: () => ir.Value[] | void,
  far: () => ir.Value[] | void,
) {
  return isLocal ? builder.if(isLocal, types, near, far) : (near() ?? []);
}

export function load(builder: Builder, memory: ir.MemoryType, address: ir.Value, { locale, isLocal }: Place): ir.Value {
  const far = () => [
    fromBits(
      builder,
      memory,
      builder.host('hostLoad', [locale, address, builder.constant('i32', memoryBytes[memory])])[0],
    ),
  ];
  return either(builder, isLocal, [valueType(memory)], () => [builder.load(memory, address)], far)[0];
}

/** Holds a write or an atomic update back, if it is remote. */
export function update(
  builder: Builder,
  action: ir.AtomicAction | undefined,
  memory: ir.MemoryType,
  [address, value]: readonly ir.Value[],
  { locale, isLocal }: Place,
  near: () => void,
): void {
  const far = () => {
    const bits = toBits(builder, value);
    const halves = [bits, builder.compute('shr_u', [bits, builder.constant('i64', 32)])];
    const code = updateCode(action ? atomicActions.indexOf(action) : PLAIN_STORE, memoryBytes[memory]);
    builder.host('hostUpdate', [
      locale,
      address,
      builder.constant('i32', code),
      ...halves.map((half) => builder.compute('wrap', [half], 'i32')),
    ]);
  };
  either(builder, isLocal, [], () => void near(), far);
}

export function fence(builder: Builder): void {
  // An atomic load, since the optimizer does not know that imports write this word.
  const [isUnfenced] = builder.atomic('load', 'i32', [builder.offset(builder.workerState(), workerWords.unfenced)]);
  if (isUnfenced.definition?.kind === 'atomic') isUnfenced.definition.isFenced = true;
  builder.if(isUnfenced, [], () => void builder.host('hostFence', []));
}

export function store(
  builder: Builder,
  memory: ir.MemoryType,
  address: ir.Value,
  value: ir.Value,
  { locale, isLocal }: Place,
): void {
  const far = () =>
    void builder.host('hostStore', [
      locale,
      address,
      builder.constant('i32', memoryBytes[memory]),
      toBits(builder, value),
    ]);
  either(builder, isLocal, [], () => builder.store(memory, address, value), far);
}

export function atomic(
  builder: Builder,
  { action }: ir.Atomic,
  memory: ir.Atomic['memory'],
  operands: ir.Value[],
  { locale, isLocal }: Place,
): ir.Value | undefined {
  const [address, ...values] = operands;
  const far = () => {
    const [first, second] = [0, 1].map((at) => (values[at] ? toBits(builder, values[at]) : builder.constant('i64', 0)));
    const [code, size] = [atomicActions.indexOf(action), memoryBytes[memory]].map((number) =>
      builder.constant('i32', number),
    );
    const [old] = builder.host('hostAtomic', [locale, address, size, code, first, second]);
    return action === 'store' ? [] : [fromBits(builder, memory, old)];
  };
  return either(
    builder,
    isLocal,
    action === 'store' ? [] : [valueType(memory)],
    () => [...builder.atomic(action, memory, operands)],
    far,
  )[0];
}

export function bulk(
  builder: Builder,
  { kind, operands: [target, source, bytes] }: ir.Bulk,
  to: Place,
  from: Place,
): void {
  const isLocal =
    to.isLocal && from.isLocal ? builder.compute('and', [to.isLocal, from.isLocal]) : (to.isLocal ?? from.isLocal);
  const far = () =>
    void (kind === 'copy'
      ? builder.host('hostCopy', [to.locale, target, from.locale, source, bytes])
      : builder.host('hostFill', [to.locale, target, source, bytes]));
  either(builder, isLocal, [], () => builder.bulk(kind, target, source, bytes), far);
}
