/** An expression with actuals after it: a call, an indexing, or a type constructor. */
import type * as tree from '../../syntax/tree.js';
import { boolLiteral, componentsOf, field, hold, intLiteral, intrinsic, sequence, typeValue } from '../build.js';
import {
  callLibrary,
  resolveCall,
  tryCall,
  tryMethodSite,
  unresolved,
  visibleProcedures,
  type Actual,
} from '../calls/calls.js';
import { findMethods } from '../calls/methods.js';
import { isPromotable, itemOf, promote } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { resolvePrimitive } from '../intrinsics/primitives.js';
import { hasPragma } from '../scopes/declarations.js';
import { identifier, isIdentifier, sketch } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { aggregateOf, instantiate, named, parentOf, uninstantiated } from '../types/aggregates.js';
import { changeClassType, convertNumber } from '../types/conversions.js';
import { unfinished } from '../types/initializers.js';
import { implementsInterface, interfaceOf } from '../types/interfaces.js';
import { aType, encodeText } from '../types/names.js';
import {
  boolType,
  intType,
  isIntegral,
  isManaged,
  isNumeric,
  numericType,
  widths,
  type TupleType,
} from '../types/types.js';
import { resolveExpression, resolveValue } from './expressions.js';
import { noMember, storedMember, tryMemberOf } from './members.js';
import { isParenless, lookUp, operandOf, resolveName, shadowed, stringLiteral, type Meaning } from './names.js';
import { callValue, oldProcedureType } from './procedure-values.js';

/** The components of `(...t)`. The first evaluates the tuple, for them all. */
function expanded(context: Context, operand: typed.Operand): typed.Operand[] {
  const { type } = operand;
  if (type.kind !== 'tuple') throw context.error(`only a tuple can be expanded, not ${aType(type)}`);
  if (operand.kind === 'type') return type.components.map((component) => typeValue(component));
  if (operand.kind === 'composite') return [...operand.parts];
  const statements: typed.Statement[] = [];
  const [first, ...rest] = componentsOf(hold(context, operand, statements));
  return [sequence(statements, first), ...rest];
}

export function resolveOperands(context: Context, nodes: readonly tree.Expression[], isType = false): typed.Operand[] {
  const operands: typed.Operand[] = [];
  for (const node of nodes) {
    if (node.kind === 'expand') operands.push(...expanded(context, resolveExpression(context, node.operand)));
    else operands.push(resolveExpression(context, node, isType));
  }
  return operands;
}

/** Until `init this`, an object is passed on as one of its parent class. */
function asBuiltSoFar(context: Context, operand: typed.Operand): typed.Operand {
  const isEarly = operand.kind === 'variable' && operand.type.kind === 'class' && operand.variable.name === 'this';
  return isEarly && !context.inLibrary && unfinished(context, operand) ? resolveSuper(context) : operand;
}

export function resolveActuals(context: Context, actuals: readonly tree.Actual[], isType = false): Actual[] {
  const resolved: Actual[] = [];
  for (const { name, value } of actuals) {
    if (value.kind !== 'expand')
      resolved.push({ name, operand: asBuiltSoFar(context, resolveExpression(context, value, isType)) });
    else for (const operand of resolveOperands(context, [value])) resolved.push({ name, operand });
  }
  return resolved;
}

export function component(
  context: Context,
  tuple: typed.Operand,
  type: TupleType,
  index: typed.Expression,
): typed.Operand {
  const { components } = type;
  if (index.kind === 'literal') {
    const at = Number(index.value);
    if (!components[at])
      throw context.error(`the index ${at} is out of bounds for a tuple of size ${components.length}`);
    if (tuple.kind === 'type') return typeValue(components[at]);
    const isParams = tuple.kind === 'composite' && tuple.parts.every(({ kind }) => kind === 'literal');
    return isParams ? tuple.parts[at] : field(tuple, at, components[at]);
  }
  if (components.some((one) => one !== components[0])) {
    throw context.error('a tuple whose components differ in type can be indexed only by a param');
  }
  if (tuple.kind === 'type') return typeValue(components[0]);
  const isUniform = type.accesses.every((access) => (access === 'value') === (type.accesses[0] === 'value'));
  if (!isUniform) return callLibrary(context, 'chpl_componentCopy', [tuple, index]);
  const access = componentsOf(tuple).every((one) => one.access === 'ref') ? 'ref' : 'constRef';
  return { kind: 'component', type: components[0], access, base: tuple, index: convertNumber(context, index, intType) };
}

function constructType(context: Context, base: typed.TypeValue, node: tree.Call): typed.Operand {
  const { type } = base;
  const isOpen = ({ value }: tree.Actual) => value.kind === 'query' && value.name === undefined;
  if (type === boolType) return base;
  const constraint = interfaceOf(type);
  if (constraint) {
    const types = resolveActuals(context, node.actuals, true).map(({ operand }) => operand.type);
    return boolLiteral(implementsInterface(context, constraint, types));
  }
  if (isNumeric(type)) {
    if (node.actuals.length === 1 && isOpen(node.actuals[0]))
      return typeValue(context.program.types.typeClass(type.kind));
    const [width] = resolveActuals(context, node.actuals).map(({ operand }) => operand);
    const allowed = widths[type.kind];
    if (width?.kind !== 'literal' || !allowed.includes(Number(width.value))) {
      throw context.error(`the width of ${type.kind} must be a param: ${allowed.join(', ')}`);
    }
    return typeValue(numericType(type.kind, Number(width.value)));
  }
  const aggregate = aggregateOf(type);
  if (!aggregate || findMethods(context, type, 'this').some((method) => method.node.thisIntent === 'type')) {
    return apply(context, base, resolveActuals(context, node.actuals));
  }
  const actuals = node.actuals.flatMap<{ name?: string; operand: typed.Operand | undefined }>((actual) =>
    isOpen(actual) ? [{ name: actual.name, operand: undefined }] : resolveActuals(context, [actual], true),
  );
  const isOld =
    aggregate.symbol.scope.module.isLibrary && aggregate.symbol.name === 'range' && actuals.some(isOldRangeActual);
  if (isOld)
    return callLibrary(
      context,
      'chpl_oldRangeType',
      actuals.flatMap(({ name, operand }) => (operand ? [{ name, operand }] : [])),
    );
  const made = instantiate(context, aggregate, actuals, !node.actuals.some(({ value }) => value.kind === 'query'));
  return typeValue(type.kind === 'class' ? context.program.types.class(made, type.management, type.nilable) : made);
}

function isOldRangeActual({ operand }: { operand: typed.Operand | undefined }): boolean {
  const type = operand?.kind === 'literal' ? operand.type : undefined;
  return type?.kind === 'bool' || (type?.kind === 'enum' && type.symbol.name === 'BoundedRangeType');
}

/** `callee(actuals)` for a callee that is no procedure. */
function apply(context: Context, callee: typed.Operand, actuals: readonly Actual[]): typed.Operand {
  const [index] = actuals.map(({ operand }) => operand);
  const isIndex =
    actuals.length === 1 && index.kind !== 'type' && (isIntegral(index.type) || index.type.kind === 'bool');
  if (callee.type.kind === 'tuple' && isIndex) return component(context, callee, callee.type, index);
  if (callee.type.kind === 'procedure' && callee.kind !== 'type')
    return callValue(context, callee, callee.type, actuals);
  const site = { name: 'this', receiver: callee, actuals, promotes: true };
  const result = tryMethodSite(context, site);
  if (result) return result;
  const methods = findMethods(context, callee.type, 'this');
  if (methods.length === 0) throw context.error(`${aType(callee.type)} cannot be called or indexed`);
  throw unresolved(context, site, [methods]);
}

/** The methods that `owned` and `shared` had before 2.0, which belong to the reference and not to its object. */
const ownerMethods = new Map([
  ['clear', 'chpl_clear'],
  ['retain', 'chpl_retain'],
  ['release', 'chpl_releaseObject'],
]);

function tryMethodCall(
  context: Context,
  receiver: typed.Operand,
  name: string,
  node: tree.Call,
  given: () => Actual[],
  isStatic = false,
): typed.Operand | undefined {
  if (name === 'deinit' && !context.inLibrary) throw context.error("'deinit' is called only by the compiler");
  const stored = storedMember(context, receiver, name);
  if (stored) return stored.kind === 'type' ? constructType(context, stored, node) : apply(context, stored, given());
  const { type } = receiver;
  if (name === 'borrow' && type.kind === 'class' && receiver.kind !== 'type' && node.actuals.length === 0) {
    return changeClassType(context, receiver, context.program.types.class(type.object, 'borrowed', type.nilable));
  }
  const ownerMethod =
    isManaged(type) &&
    receiver.kind !== 'type' &&
    findMethods(context, type, name).length === 0 &&
    ownerMethods.get(name);
  if (ownerMethod) return callLibrary(context, ownerMethod, [receiver, ...given()]);
  const isEarly = unfinished(context, receiver) && !context.inLibrary && !isStatic;
  if (isEarly && findMethods(context, type, name).some((method) => method.node.thisIntent !== 'type')) {
    const inherited = type.kind === 'class' && tryMethodCall(context, resolveSuper(context), name, node, given);
    if (!inherited) throw context.error(`cannot call the method '${name}' before 'init this'`);
    return inherited;
  }
  const actuals = given();
  const result = tryMethodSite(context, { name, receiver, actuals, promotes: true, isStatic });
  if (result) return result;
  const parenless = tryMemberOf(context, receiver, name);
  if (parenless) return apply(context, parenless, actuals);
  if (
    receiver.kind === 'type' ||
    !isPromotable(type) ||
    findMethods(context, itemOf(context, receiver).type, name).length === 0
  )
    return undefined;
  return promote(
    context,
    [receiver, ...actuals.map(({ operand }) => operand)],
    [true, ...actuals.map(({ operand }) => operand.kind !== 'type' && isPromotable(operand.type))],
    (inner, [item, ...rest]) =>
      methodCall(inner, item, name, node, () => actuals.map((actual, at) => ({ ...actual, operand: rest[at] }))),
  );
}

function methodCall(
  context: Context,
  receiver: typed.Operand,
  name: string,
  node: tree.Call,
  given: () => Actual[],
  isStatic = false,
): typed.Operand {
  const result = tryMethodCall(context, receiver, name, node, given, isStatic);
  if (result) return result;
  const methods = findMethods(context, receiver.type, name);
  if (methods.length === 0) throw noMember(context, receiver.type, name);
  throw unresolved(context, { name, receiver, actuals: given(), promotes: true }, [methods]);
}

/** `super`: the receiver as its parent class. */
export function resolveSuper(
  context: Context,
  self = resolveValue(context, identifier('this', context.node)),
): typed.Expression {
  const parent =
    self.type.kind === 'class' &&
    self.type.object &&
    (unfinished(context, self)?.parent ?? parentOf(context, self.type.object));
  if (!parent) throw context.error("'super' is allowed only for an object of a class");
  return intrinsic(context, 'borrow', context.program.types.class(parent, 'borrowed', false), [self]);
}

const typeFunctions = new Map([
  ['domain', 'chpl_domainType'],
  ['subdomain', 'chpl_subdomainType'],
  ['index', 'chpl_indexType'],
]);

/** The line, file, procedure and module of this place. */
function callSite(context: Context): Actual[] {
  const { module } = context.scope;
  const texts = [module.file, context.routine.instance.name, module.name].map((text) =>
    stringLiteral(context, encodeText(text)),
  );
  return [intLiteral(context.node.line), ...texts].map((operand) => ({ operand }));
}

function callName(
  context: Context,
  meaning: Meaning,
  name: string,
  node: tree.Call,
  given: () => Actual[],
): typed.Operand {
  switch (meaning.kind) {
    case 'aggregate':
      return constructType(context, typeValue(named(context, uninstantiated(context, meaning.symbol))), node);
    case 'member': {
      const stored = storedMember(context, meaning.receiver, name);
      if (stored) return callName(context, shadowed(stored, meaning.edges), name, node, given);
      // A method hides the procedures of its name only if it takes the actuals.
      const result =
        tryMethodCall(context, meaning.receiver, name, node, given) ??
        tryCall(context, { name, actuals: given(), promotes: true }, visibleProcedures(context, name));
      if (result) return result;
      const outer = lookUp(context.with({ scope: context.scope.module.scope }), name);
      const isProcedure = !outer || outer.kind === 'procedures';
      return isProcedure
        ? methodCall(context, meaning.receiver, name, node, given)
        : callName(context, outer, name, node, given);
    }
    case 'module':
      return resolveCall(context, { name, actuals: given(), promotes: true }, visibleProcedures(context, name));
    case 'procedures':
      if (meaning.found.some(({ node: found }) => hasPragma(found, 'takes its call site')))
        return resolveCall(context, { name, actuals: callSite(context) }, [meaning.found]);
      if (meaning.found.every(isParenless)) break;
      return resolveCall(
        context,
        { name, actuals: given(), promotes: true },
        meaning.isQualified ? [meaning.found] : visibleProcedures(context, name),
      );
    default:
      break;
  }
  const callee = operandOf(context, meaning, name);
  return callee.kind === 'type' ? constructType(context, callee, node) : apply(context, callee, given());
}

export function resolveApplication(context: Context, node: tree.Call): typed.Operand {
  const { callee } = node;
  let actuals: Actual[] | undefined;
  const given = () => (actuals ??= resolveActuals(context, node.actuals));
  if (isIdentifier(callee, '__primitive'))
    return resolvePrimitive(
      context,
      given().map(({ operand }) => operand),
    );
  const typeFunction = callee.kind === 'identifier' ? typeFunctions.get(callee.name) : undefined;
  if (typeFunction && !node.actuals.some(({ value }) => value.kind === 'query'))
    return callLibrary(context, typeFunction, given());
  if (isIdentifier(callee, 'func') && !lookUp(context, 'func'))
    return oldProcedureType(
      context,
      given().map(({ operand }) => operand.type),
    );
  const meaning = resolveName(context, callee);
  if (meaning && (callee.kind === 'identifier' || callee.kind === 'member'))
    return callName(context, meaning, callee.name, node, given);
  if (callee.kind !== 'member' || callee.name === 'type')
    return callName(context, resolveExpression(context, callee), '', node, given);
  if (isIdentifier(callee.receiver, 'super') && !lookUp(context, 'super'))
    return methodCall(context, resolveSuper(context), callee.name, node, given, true);
  const receiver = resolveExpression(context, callee.receiver);
  if (callee.name === 'this' && receiver.type.kind === 'tuple') return apply(context, receiver, given());
  const namesReceiver = findMethods(context, receiver.type, callee.name).some(
    (method) => method.scope.module.isLibrary && method.node.formals?.at(-1)?.pattern === 'chpl_name',
  );
  const named = () => [
    ...given(),
    { name: 'chpl_name', operand: stringLiteral(context, encodeText(`'${sketch(callee.receiver)}'`)) },
  ];
  const isStatic = callee.receiver.kind === 'member' && callee.receiver.name === 'super';
  return methodCall(
    context,
    receiver,
    callee.name,
    node,
    namesReceiver && !context.inLibrary ? named : given,
    isStatic,
  );
}
