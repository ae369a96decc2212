/**
 * Expressions. A scalar is evaluated to a register and any other value into memory that its taker provides.
 * Whoever takes a `value` owns it; one that is only looked at becomes a temporary of the innermost scope.
 */
import type * as ir from '../ir/nodes.js';
import { hasPragma } from '../semantics/scopes/declarations.js';
import type * as typed from '../semantics/typed.js';
import { lowerCall, lowerConstruction } from './calls.js';
import { checkNotNil, haltIf } from './errors.js';
import type { Frame } from './frame.js';
import { nearHandle } from './handles.js';
import { lowerIntrinsic } from './intrinsics.js';
import { memoryOf, registerOf, scalarMemory } from './layout.js';
import { copyBytes, own, storeText, Unclaimed } from './memory.js';
import { describeRead, referenceNote } from './reads.js';
import { about } from './sites.js';
import { lowerStatements } from './statements.js';
import { addressIn, findStorage, setFlag, storageOf } from './variables.js';

function isScalar({ type }: typed.Expression): boolean {
  return scalarMemory(type) !== undefined;
}

/** The value of a scalar expression, which the caller now owns. */
export function scalarOf(frame: Frame, expression: typed.Expression): ir.Value {
  const value = lower(frame, expression, undefined);
  if (!value) throw new Error(`a ${expression.kind} of type ${expression.type.kind} gave no scalar`);
  if (expression.access === 'value') return value;
  const note = describeRead(frame.unit, expression);
  return about(frame, expression, () => frame.builder.load(memoryOf(expression.type), value, note));
}

/** The value of a scalar expression. If it is the owner of an object, that lives on as a temporary. */
export function peek(frame: Frame, expression: typed.Expression): ir.Value {
  const isOwner = expression.access === 'value' && frame.unit.services.needsDeinit(expression.type);
  return isOwner ? frame.builder.load('ptr', placeOf(frame, expression)) : scalarOf(frame, expression);
}

/** Moves a value to the address. From storage that exists, it takes the bytes as they are. */
export function evaluateInto(frame: Frame, expression: typed.Expression, target: ir.Value): void {
  if (isScalar(expression)) frame.builder.store(memoryOf(expression.type), target, scalarOf(frame, expression));
  else if (expression.access === 'value') lower(frame, expression, target);
  else about(frame, expression, () => copyBytes(frame, expression.type, target, placeOf(frame, expression)));
}

export function placeOf(frame: Frame, expression: typed.Expression): ir.Value {
  if (expression.access !== 'value') {
    const address = lower(frame, expression, undefined);
    if (!address) throw new Error(`a ${expression.kind} gave no address`);
    return address;
  }
  const slot = frame.slot(expression.type);
  evaluateInto(frame, expression, slot);
  if (expression.kind !== 'literal') own(frame, expression.type, slot);
  return slot;
}

export function discard(frame: Frame, expression: typed.Expression): void {
  if (expression.access === 'value' && isScalar(expression)) peek(frame, expression);
  else placeOf(frame, expression);
}

/** An address for an expression that is no `value`; a register for a scalar; otherwise nothing, having filled `target`. */
function lower(frame: Frame, expression: typed.Expression, target: ir.Value | undefined): ir.Value | undefined {
  const { builder } = frame;
  switch (expression.kind) {
    case 'literal':
      if (isScalar(expression))
        return builder.constant(
          registerOf(expression.type),
          typeof expression.value === 'bigint' ? expression.value : Number(expression.value),
        );
      if (target && typeof expression.value === 'string') storeText(frame, expression, target);
      return undefined;
    case 'variable': {
      const storage = storageOf(frame, expression.variable);
      return nearHandle(frame, expression.variable, storage) ?? addressIn(frame, storage);
    }
    case 'field':
      return about(frame, expression, () => lowerField(frame, expression));
    case 'component':
      return lowerComponent(frame, expression);
    case 'call':
      return frame.at(expression.location, () => about(frame, expression, () => lowerCall(frame, expression, target)));
    case 'construct':
      return frame.at(expression.location, () => lowerConstruction(frame, expression, target));
    case 'intrinsic':
      return frame.at(expression.location, () =>
        about(frame, expression, () => lowerIntrinsic(frame, expression, target)),
      );
    case 'composite':
      if (target) lowerComposite(frame, expression, target);
      return undefined;
    case 'conditional':
      return lowerConditional(frame, expression, target);
    case 'take': {
      if (expression.copy) return as(frame, expression.copy, 'value', target);
      const storage = storageOf(frame, expression.variable);
      setFlag(frame, storage, false);
      return moveFrom(frame, expression, addressIn(frame, storage), target);
    }
    case 'view':
      return as(frame, expression.operand, expression.access, target);
    case 'sequence':
      lowerStatements(frame, expression.statements);
      return lower(frame, expression.result, target);
    case 'halting':
      return lower(frame.with({ handler: undefined }), expression.operand, target);
  }
}

/** What `lower` gives for an expression of that access. */
function as(
  frame: Frame,
  expression: typed.Expression,
  access: typed.Access,
  target: ir.Value | undefined,
): ir.Value | undefined {
  if (access !== 'value') return placeOf(frame, expression);
  if (isScalar(expression)) return scalarOf(frame, expression);
  evaluateInto(frame, expression, target ?? frame.slot(expression.type));
  return undefined;
}

export function moveFrom(
  frame: Frame,
  { type }: Pick<typed.Expression, 'type'>,
  address: ir.Value,
  target: ir.Value | undefined,
): ir.Value | undefined {
  const memory = scalarMemory(type);
  if (memory) return frame.builder.load(memory, address);
  if (target) copyBytes(frame, type, target, address);
  return undefined;
}

function lowerField(frame: Frame, { base, index }: typed.FieldAccess): ir.Value {
  const { builder, unit } = frame;
  const object = base.type.kind === 'class' ? base.type.object : undefined;
  if (object) {
    const pointer = peek(frame, base);
    const isThis = base.kind === 'variable' && base.variable.name === 'this';
    if (!isThis && !object.symbol.scope.module.isLibrary) checkNotNil(frame, pointer, 'attempt to dereference nil');
    const [{ offset, type }, name] = [unit.layouts.of(object).parts[index], unit.layouts.fieldName(object, index)];
    if (type.kind === 'aggregate' && hasPragma(object.symbol.node, 'array storage')) unit.layoutFields.add(name);
    return builder.field(pointer, offset, name);
  }
  const { offset, isReference } = unit.layouts.of(base.type).parts[index];
  const address = builder.offset(placeOf(frame, base), offset);
  return isReference ? builder.load('ptr', address, referenceNote(unit)) : address;
}

function lowerComponent(frame: Frame, { base, index }: typed.ComponentAccess): ir.Value {
  const { builder, unit } = frame;
  const { parts } = unit.layouts.of(base.type);
  const [tuple, at] = [placeOf(frame, base), scalarOf(frame, index)];
  const isOutside = () => builder.compute('le_u', [builder.constant('i64', parts.length), at]);
  haltIf(frame, isOutside, 'halt reached - tuple access out of bounds');
  const address = builder.index(tuple, at, unit.layouts.of(parts[0].type).size);
  return parts[0].isReference ? builder.load('ptr', address) : address;
}

/** The addresses of the variables that a nested procedure needs. One that it needs only for its type has none. */
export function outerAddresses(frame: Frame, instance: typed.Instance): ir.Value[] {
  return frame.unit.layouts.outerVariables(instance).map((variable) => {
    const storage = findStorage(frame, variable);
    return storage ? addressIn(frame, storage) : frame.builder.constant('ptr', 0);
  });
}

export function storeParts(
  frame: Frame,
  type: typed.Expression['type'],
  parts: readonly typed.Expression[],
  addresses: readonly ir.Value[],
  target: ir.Value,
): void {
  const { builder } = frame;
  const made = new Unclaimed(frame);
  frame.unit.layouts.of(type).parts.forEach(({ offset, isReference }, at) => {
    const address = builder.offset(target, offset);
    if (at >= parts.length) builder.store('ptr', address, addresses[at - parts.length]);
    else if (isReference) builder.store('ptr', address, placeOf(frame, parts[at]));
    else {
      evaluateInto(frame, parts[at], address);
      if (at < parts.length - 1) made.add(parts[at].type, address);
    }
  });
  made.handOver();
}

function lowerComposite(frame: Frame, { type, parts }: typed.Composite, target: ir.Value): void {
  storeParts(frame, type, parts, type.kind === 'closure' ? outerAddresses(frame, type.closure.first) : [], target);
}

function lowerConditional(
  frame: Frame,
  expression: typed.Conditional,
  target: ir.Value | undefined,
): ir.Value | undefined {
  const { access, type } = expression;
  const types = access !== 'value' ? ['ptr' as const] : isScalar(expression) ? [registerOf(type)] : [];
  const branch = (value: typed.Expression) => () => {
    const result = frame.scoped(() => as(frame, value, access, target));
    return result ? [result] : [];
  };
  return frame.builder.if(
    scalarOf(frame, expression.condition),
    types,
    branch(expression.whenTrue),
    branch(expression.whenFalse),
  )[0];
}
