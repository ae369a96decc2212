/** The declared type of a formal, which may be generic and may hold queries such as `[?D] ?t`. */
import type * as tree from '../../syntax/tree.js';
import { intLiteral, typeValue } from '../build.js';
import type { Context } from '../context.js';
import { resolveExpression, resolveType } from '../expressions/expressions.js';
import { resolveMemberOf } from '../expressions/members.js';
import { libraryAggregate, resolveGenericName } from '../expressions/names.js';
import { someNode } from '../syntax-queries.js';
import type { Expression, Operand } from '../typed.js';
import { aggregateOf, argumentOperand, genericFields, instantiate, uninstantiated } from '../types/aggregates.js';
import { asValue, coerces, typeCoerces } from '../types/conversions.js';
import { ancestorLike, complete } from '../types/generics.js';
import { isLibraryRecord, isNumeric, numericKinds, numericType, widths, type Type } from '../types/types.js';
import { typeOf } from '../types/values.js';
import { callLibrary } from './calls.js';

export function hasQuery(pattern: tree.Expression | undefined): boolean {
  if (pattern?.kind === 'identifier') return false;
  return someNode(pattern, (node) => node.kind === 'query' && node.name !== undefined);
}

/** The numeric types that `int(?w)` and the like can stand for, in the order to try them for an actual. */
export function widthChoices(context: Context, pattern: tree.Expression | undefined, actual: Operand) {
  if (pattern?.kind !== 'call' || pattern.actuals[0]?.value.kind !== 'query') return undefined;
  const { callee } = pattern;
  const kind = numericKinds.find((name) => callee.kind === 'identifier' && callee.name === name);
  if (!kind || actual.kind === 'type') return undefined;
  const all = widths[kind].map((width) => numericType(kind, width));
  const isRealLike = isNumeric(actual.type) && actual.type.kind !== 'int' && actual.type.kind !== 'uint';
  const keepsWidth = isRealLike || actual.type.kind === kind || (isNumeric(actual.type) && kind.endsWith('int'));
  const ordered = keepsWidth ? all : all.toReversed();
  const always = ordered.filter((type) => typeCoerces(context, actual.type, type));
  return [...always, ...all.toReversed().filter((type) => !always.includes(type) && coerces(context, actual, type))];
}

/**
 * Gives each query of the pattern its meaning for the type. `value` is the formal, from which an array's domain comes.
 * Is false if the type has not the shape of the pattern.
 */
export function bindQueries(context: Context, pattern: tree.Expression, type: Type, value?: () => Expression): boolean {
  if (!hasQuery(pattern)) return true;
  const { scope } = context;
  const bindTo = (inner: tree.Expression, operand: Operand): boolean => {
    if (inner.kind === 'query' && inner.name) scope.bind(inner.name, operand);
    return inner.kind === 'query' || operand.kind !== 'type' || bindQueries(context, inner, operand.type);
  };
  const bindLater = (name: string, meaning: () => Operand) => {
    const define = () => scope.bind(name, meaning());
    scope.symbols.set(name, [{ kind: 'value', name, isPrivate: false, meaning: undefined, scope, define }]);
  };
  switch (pattern.kind) {
    case 'query':
      if (value && pattern.name && isLibraryRecord(type, '_array'))
        bindLater(pattern.name, () => typeOf(context, value()));
      else bindTo(pattern, typeValue(context.program.types.values(type)));
      return true;
    case 'tuple':
      if (type.kind !== 'tuple' || type.components.length !== pattern.components.length) return false;
      return pattern.components.every((inner, index) => bindQueries(context, inner, type.components[index]));
    case 'binary':
      if (type.kind !== 'tuple') return false;
      return (
        bindTo(pattern.left, intLiteral(type.components.length)) &&
        bindQueries(context, pattern.right, type.components[0])
      );
    case 'unary':
    case 'typePrefix': {
      const [inner] = type.kind === 'aggregate' ? type.arguments : [];
      if (type.kind === 'class') return bindQueries(context, pattern.operand, type);
      return (
        !!inner &&
        (isLibraryRecord(type, '_atomic') || isLibraryRecord(type, '_sync')) &&
        bindTo(pattern.operand, argumentOperand(inner))
      );
    }
    case 'loopExpression': {
      const [element] = type.kind === 'aggregate' && isLibraryRecord(type, '_array') ? type.arguments : [];
      if (!element) return false;
      if (value && pattern.iterand?.kind === 'query' && pattern.iterand.name) {
        bindLater(pattern.iterand.name, () => resolveMemberOf(context, value(), 'domain'));
      }
      return !pattern.body || bindTo(pattern.body, argumentOperand(element));
    }
    case 'call': {
      const head = resolveGenericName(context, pattern.callee).type;
      if (isNumeric(head)) {
        return type.kind === head.kind && isNumeric(type) && bindTo(pattern.actuals[0].value, intLiteral(type.width));
      }
      const [wanted, given] = [aggregateOf(head), aggregateOf(type)];
      const match = wanted && given && ancestorLike(context, wanted, given);
      if (!match) return false;
      const fields = genericFields(context, match.symbol);
      const open = fields.filter(
        ({ name }, at) => !wanted.arguments[at] && !pattern.actuals.some((it) => it.name === name),
      );
      return pattern.actuals.every(({ name, value: inner }) => {
        const field = name === undefined ? open.shift() : fields.find((one) => one.name === name);
        const argument = field && match.arguments[fields.indexOf(field)];
        return !argument || bindTo(inner, argumentOperand(argument));
      });
    }
    default:
      return false;
  }
}

/** The type that a formal declares. An array or a domain is generic over how it is stored. */
export function resolvePattern(context: Context, pattern: tree.Expression): Type {
  if (pattern.kind === 'loopExpression' && pattern.form === 'bracket') {
    const element = pattern.body && typeValue(resolvePattern(context, pattern.body));
    return instantiate(
      context,
      uninstantiated(context, libraryAggregate(context, '_array')),
      [{ operand: element }],
      false,
    );
  }
  if (pattern.kind === 'tuple' && pattern.components.every(({ kind }) => kind !== 'expand')) {
    return context.program.types.tuple(pattern.components.map((component) => resolvePattern(context, component)));
  }
  if (pattern.kind === 'call' && pattern.callee.kind === 'identifier' && pattern.callee.name === 'domain') {
    const given = pattern.actuals.filter(({ value }) => value.kind !== 'query' || value.name);
    const actuals = given.map(({ name, value }) => ({ name, operand: resolveExpression(context, value) }));
    if (actuals.length > 0) return callLibrary(context, 'chpl_domainPattern', actuals).type;
  }
  return resolveType(context, pattern).type;
}

/** The concrete type that a formal of the pattern takes for the actual, if the actual converts to it. */
export function formalType(context: Context, pattern: Type, actual: Operand): Type | undefined {
  const value = asValue(context, actual);
  const type = complete(context, pattern, context.program.types.values(value.type));
  return type && coerces(context, value, type) ? type : undefined;
}
