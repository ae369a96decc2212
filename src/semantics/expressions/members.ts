/** `receiver.name` without actuals: fields, procedures without parentheses, and forwarding. */
import type * as tree from '../../syntax/tree.js';
import { field, intLiteral, intrinsic, typeValue } from '../build.js';
import { callLibrary, tryCall, unresolved } from '../calls/calls.js';
import { findMethods } from '../calls/methods.js';
import { isPromotable, itemOf, promote } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { enumConstants } from '../scopes/lookup.js';
import { Scope, type AggregateSymbol } from '../scopes/scope.js';
import { nearest } from '../scopes/spelling.js';
import { identifier } from '../syntax-queries.js';
import type { Operand } from '../typed.js';
import { aggregateOf, ancestry, compileTimeField, fieldsOf, hasField, ownFields } from '../types/aggregates.js';
import { complexParts } from '../types/conversions.js';
import { earlyField, unfinished } from '../types/initializers.js';
import { aType, typeName } from '../types/names.js';
import { isGeneric, isLibraryRecord, type AggregateType, type Type } from '../types/types.js';
import { typeOf } from '../types/values.js';
import { resolveSuper } from './applications.js';
import { resolveExpression } from './expressions.js';
import { isParenless, meaningOf, operandOf, valueOf } from './names.js';
import { procedureMember } from './procedure-values.js';

function forwardings(context: Context, type: Type) {
  const aggregate = aggregateOf(type);
  const found: { symbol: AggregateSymbol; member: tree.Forwarding }[] = [];
  for (const { symbol } of aggregate ? ancestry(context, aggregate) : []) {
    symbol.forwardings ??= symbol.node.members.filter((member) => member.kind === 'forwarding');
    for (const member of symbol.forwardings) found.push({ symbol, member });
  }
  return found;
}

export function forwardsAnything(context: Context, type: Type): boolean {
  return forwardings(context, type).length > 0;
}

/** The name that a `forwarding` passes on for a call, or nothing if its limitation keeps the call back. */
function forwardedName({ limitation }: tree.Forwarding, name: string): string | undefined {
  if (limitation?.mode === 'only') return limitation.names.find((one) => (one.as ?? one.name) === name)?.name;
  return limitation?.names.some((one) => one.name === name) ? undefined : name;
}

/** The receivers that get the calls which the receiver's own type cannot take. */
export function* forwardedTo(
  context: Context,
  receiver: Operand,
  called: string,
): Generator<{ receiver: Operand; name: string }> {
  if (
    /^(init=?|deinit|postinit|(de)?serialize|(read|write)This|chpl_stored|chpl_runtimeType)$/.test(called) ||
    isGeneric(receiver.type)
  )
    return;
  if (unfinished(context, receiver)) return;
  for (const { symbol, member } of forwardings(context, receiver.type)) {
    const name = forwardedName(member, called);
    if (name === undefined || context.program.forwarding.has(member)) continue;
    const { target } = member;
    const scope = new Scope(symbol.scope.module, symbol.members);
    scope.receiver =
      receiver.kind === 'type' ? intrinsic(context, 'zero', receiver.type, [], { access: 'ref' }) : receiver;
    scope.bind('this', scope.receiver);
    const written = target.kind === 'variables' ? identifier(String(target.declarators[0].pattern), target) : target;
    let result: Operand;
    context.program.forwarding.add(member);
    try {
      result = resolveExpression(context.with({ scope }), written);
    } finally {
      context.program.forwarding.delete(member);
    }
    const { forwardingPath: path } = context.program;
    const [from, to] = [receiver.type, result.type].map((type) => aggregateOf(type) ?? type);
    const start =
      path.find((step) => step.type === to && step.name === name)?.member ?? (from === to ? member : undefined);
    if (start && symbol.scope.module.isLibrary) continue;
    if (start) throw context.with({ scope, node: start }).error(`this forwards '${called}' in a circle`);
    path.push({ type: from, name: called, member });
    try {
      yield { receiver: receiver.kind === 'type' ? typeValue(result.type) : result, name };
    } finally {
      path.pop();
    }
  }
}

/** A method without parentheses that has a field's name stands for the field, except in itself and in initializers. */
function hasAccessor(context: Context, receiver: Operand, type: AggregateType, name: string): boolean {
  const { instance } = context.routine;
  if (type.symbol.scope.module.isLibrary || receiver.kind === 'type' || instance.name === name || instance.builds)
    return false;
  return findMethods(context, type, name).some(isParenless);
}

function aggregateMember(context: Context, receiver: Operand, type: AggregateType, name: string): Operand | undefined {
  const state = unfinished(context, receiver);
  const early = state && earlyField(context, state, name);
  if (early) return early;
  if (hasField(context, type, name) && !hasAccessor(context, receiver, type, name)) {
    const constant = compileTimeField(context, type, name);
    const isElementType =
      name === 'eltType' &&
      !context.inLibrary &&
      receiver.kind !== 'type' &&
      isLibraryRecord(type, '_array') &&
      constant &&
      isLibraryRecord(constant.type, '_array');
    const descriptor = isElementType ? callLibrary(context, 'chpl_elementDescriptor', [receiver]) : undefined;
    if (constant && descriptor && descriptor.kind !== 'type' && descriptor.type.kind === 'aggregate')
      return typeValue(constant.type, () => descriptor);
    if (constant) return constant;
    if (constant === null) return typeValue(context.program.types.typeClass('any'));
    const fields = fieldsOf(context, type);
    const index = fields.findLastIndex((one) => one.name === name);
    if (index < 0) throw context.error(`the field '${name}' is used before it is defined`);
    if (receiver.kind === 'type') return typeValue(fields[index].type);
    if (receiver.type.kind === 'class' && receiver.type.nilable && !context.inLibrary) {
      throw context.error(
        `cannot reach the field '${name}' of ${aType(receiver.type)}, which may be nil: apply '!' first`,
      );
    }
    const isSynthetic = context.routine.instance.procedure?.isSynthetic;
    if (type.symbol.node.form === 'union' && index < fields.length - 1 && !isSynthetic)
      return callLibrary(context, 'chpl_unionField', [receiver, intLiteral(index)]);
    return field(receiver, index, fields[index].type, fields[index].isConst);
  }
  const nested = type.symbol.members.symbols.get(name);
  return nested && operandOf(context, meaningOf(context, nested), name);
}

/** The members that need no procedure. */
export function storedMember(context: Context, receiver: Operand, name: string): Operand | undefined {
  const { type } = receiver;
  const aggregate = aggregateOf(type);
  if (aggregate) return aggregateMember(context, receiver, aggregate, name);
  if (type.kind === 'procedure') return procedureMember(context, type, name);
  if (type.kind === 'tuple' && name === 'size') return intLiteral(type.components.length);
  if (type.kind === 'complex' && receiver.kind !== 'type' && (name === 're' || name === 'im')) {
    return complexParts(receiver, type)[name === 're' ? 0 : 1];
  }
  if (type.kind !== 'enum' || receiver.kind !== 'type') return undefined;
  const [constant] = enumConstants(context.program, type.symbol).symbols.get(name) ?? [];
  return constant?.kind === 'value' ? valueOf(context, constant) : undefined;
}

export function tryMemberOf(context: Context, receiver: Operand, name: string): Operand | undefined {
  if (name === 'type' && receiver.kind === 'type' && !context.inLibrary)
    throw context.error(`'${typeName(receiver.type)}' is a type already, so it has no '.type'`);
  if (name === 'type') return receiver.kind === 'type' ? receiver : typeOf(context, receiver);
  const direct =
    storedMember(context, receiver, name) ??
    tryCall(context, { name, receiver, actuals: [], bare: true }, [findMethods(context, receiver.type, name)]);
  if (direct) return direct;
  if (name === 'locale' && receiver.kind !== 'type') return callLibrary(context, 'chpl_localeOf', [receiver]);
  for (const target of forwardedTo(context, receiver, name)) {
    const result = tryMemberOf(context, target.receiver, target.name);
    if (result) return result;
  }
  if (receiver.kind === 'type' || !isPromotable(receiver.type)) return undefined;
  const ofItem = tryMemberOf(context, itemOf(context, receiver), name);
  if (!ofItem || ofItem.kind === 'type') return ofItem;
  return promote(context, [receiver], [true], (inner, [item]) => resolveMemberOf(inner, item, name));
}

export function resolveMemberOf(context: Context, receiver: Operand, name: string): Operand {
  const member = tryMemberOf(context, receiver, name);
  if (member) return member;
  if (name === 'super' && receiver.kind !== 'type') return resolveSuper(context, receiver);
  // Last of all, since programs for upstream may have members of this name.
  if (name === 'realm' && receiver.kind !== 'type') return callLibrary(context, 'chpl_realmOf', [receiver]);
  const methods = findMethods(context, receiver.type, name);
  if (methods.length > 0) throw unresolved(context, { name, receiver, actuals: [], bare: true }, [methods]);
  throw noMember(context, receiver.type, name);
}

export function noMember(context: Context, type: Type, name: string) {
  const symbol = aggregateOf(type)?.symbol;
  const methods = [...(symbol?.members.symbols.keys() ?? [])].map((key) => key.replace(/^\./, ''));
  const names = type.kind === 'enum' ? type.symbol.node.constants : symbol ? ownFields(symbol) : [];
  const near = nearest(name, [...names.map((one) => one.name), ...methods]);
  return context.error(
    `'${typeName(type)}' has no field or method named '${name}'${near ? `: did you mean '${near}'?` : ''}`,
  );
}
