/** Resolves an expression to a value, a param or a type. */
import type * as tree from '../../syntax/tree.js';
import { composite, conditional, literal, sequence, typeValue } from '../build.js';
import { callLibrary } from '../calls/calls.js';
import { isHeldByReference } from '../calls/intents.js';
import { findMethods } from '../calls/methods.js';
import { zipOf } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { declareAll } from '../scopes/declarations.js';
import { opaque } from '../statements/elision.js';
import { nothingFollows } from '../statements/later-mentions.js';
import { resolveVariables } from '../statements/variables.js';
import { isIdentifier } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { instantiate, uninstantiated } from '../types/aggregates.js';
import { checkUnmanaged, construct } from '../types/construction.js';
import { asCondition, asValue, coerce, commonType } from '../types/conversions.js';
import { typeName } from '../types/names.js';
import { boolType, intType, isLibraryRecord, numericType, realType, uintType } from '../types/types.js';
import { stored } from '../types/values.js';
import { resolveActuals, resolveApplication, resolveOperands, resolveSuper } from './applications.js';
import { resolveLoopExpression, resolveReduction } from './loop-expressions.js';
import { resolveMemberOf } from './members.js';
import {
  libraryAggregate,
  libraryType,
  lookUp,
  operandOf,
  resolveGenericName,
  resolveName,
  resolveQuery,
  syncType,
} from './names.js';
import { resolveBinary, resolveUnary } from './operators.js';
import { resolveAnonymous } from './procedure-values.js';

export function resolveValue(context: Context, node: tree.Expression): typed.Expression {
  return asValue(context.at(node), resolveExpression(context, node));
}

export function resolveType(context: Context, node: tree.Expression): typed.TypeValue {
  const operand = resolveExpression(context, node, true);
  if (operand.kind === 'type') return operand;
  throw context.at(node).error(`a type is needed here, not a value of type '${typeName(operand.type)}'`);
}

export function resolveParam(context: Context, node: tree.Expression): typed.Literal {
  const operand = resolveExpression(context, node);
  if (operand.kind === 'literal') return operand;
  throw context.at(node).error('this must be a param: a value that is known when the program is compiled');
}

export function resolveCondition(context: Context, node: tree.Expression): typed.Expression {
  return asCondition(context.at(node), resolveValue(context, node));
}

/** `isType` says that the place takes only a type. */
export function resolveExpression(outer: Context, node: tree.Expression, isType = false): typed.Operand {
  const context = outer.at(node);
  switch (node.kind) {
    case 'identifier':
    case 'member': {
      if (isIdentifier(node, 'super') && !lookUp(context, 'super')) return resolveSuper(context);
      const meaning = resolveName(context, node);
      if (meaning) return operandOf(context, meaning, node.name, isType);
      return resolveMemberOf(
        context,
        resolveExpression(context, node.kind === 'member' ? node.receiver : node),
        node.name,
      );
    }
    case 'literal':
      return resolveLiteral(context, node);
    case 'call':
      return resolveApplication(context, node);
    case 'unary':
      return resolveUnary(context, node);
    case 'binary':
      return resolveBinary(context, node);
    case 'range':
      return resolveRange(context, node);
    case 'tuple':
      return tupleOf(context, resolveOperands(context, node.components));
    case 'expand': {
      const [only, ...others] = resolveOperands(context, [node]);
      if (others.length > 0) throw context.error('a tuple can be expanded only among actuals or components');
      return only;
    }
    case 'array':
      return resolveArray(context, node);
    case 'associative': {
      const part = (side: 'key' | 'value') =>
        arrayOf(
          context,
          node.entries.map((entry) => resolveValue(context, entry[side])),
        );
      return callLibrary(context, 'chpl_associativeLiteral', [part('key'), part('value')]);
    }
    case 'domain':
      return callLibrary(
        context,
        'chpl_domainLiteral',
        resolveOperands(context, node.parts).map((part) => asIndices(context, part)),
      );
    case 'ifExpression':
      return resolveIf(context, node);
    case 'loopExpression':
      return resolveLoopExpression(context, node);
    case 'reduce':
    case 'scan':
      return resolveReduction(context, node);
    case 'new':
      return construct(
        context,
        resolveGenericName(context, node.type).type,
        resolveActuals(context, node.actuals),
        node.management,
      );
    case 'let': {
      const inner = context.inNewScope();
      const variables: tree.Variables = { ...node, kind: 'variables', storage: 'const' };
      declareAll(context.program, inner.scope, [variables]);
      return sequence(resolveVariables(inner, variables, nothingFollows), resolveValue(inner, node.body));
    }
    case 'query':
      return resolveQuery(context, node);
    case 'typePrefix':
      return resolveTypePrefix(context, node);
    case 'tryExpression': {
      if (!node.halts) return resolveExpression(context, node.operand);
      const inner = context.with({ enclosing: { kind: 'try', catchesAll: true, outer: context.enclosing } });
      const operand = resolveExpression(inner, node.operand);
      if (operand.kind === 'type' || operand.kind === 'literal') return operand;
      return { kind: 'halting', type: operand.type, access: operand.access, operand };
    }
    case 'zip': {
      const iterands = resolveOperands(context, node.iterands).map((operand) => asIterand(context, operand));
      return iterands.length === 1 && !context.inLibrary ? iterands[0] : zipOf(context, iterands);
    }
    case 'anonymous':
      return resolveAnonymous(context, node.procedure);
    case 'declared':
      throw context.error("a variable can be declared only as the whole condition of an 'if' or a 'while'");
  }
}

/** Where a domain's indices are wanted, an enum type or `bool` stands for the range of its values. */
export function asIndices(context: Context, operand: typed.Operand): typed.Operand {
  const isFinite = operand.kind === 'type' && (operand.type.kind === 'enum' || operand.type === boolType);
  return isFinite ? callLibrary(context, 'chpl_valuesOf', [operand]) : operand;
}

/** A type with a `these` method, as an enum has, stands for its items. */
export function asIterand(context: Context, operand: typed.Operand): typed.Expression {
  return asValue(
    context,
    operand.kind === 'type' && findMethods(context, operand.type, 'these').length > 0
      ? callLibrary(context, 'chpl_itemsOfType', [operand])
      : operand,
  );
}

function resolveLiteral(context: Context, { type, text }: tree.Literal): typed.Literal {
  switch (type) {
    case 'bool':
      return literal(boolType, text === 'true');
    case 'int': {
      const value = BigInt(text);
      if (value >= 2n ** 64n) throw context.error(`the integer ${text} does not fit in 64 bits`);
      return literal(value < 2n ** 63n ? intType : uintType, value);
    }
    case 'real':
      return literal(realType, Number(text));
    case 'imag':
      return literal(numericType('imag'), Number(text));
    default:
      return literal(libraryType(context, type === 'bytes' ? '_bytes' : '_string'), text);
  }
}

function resolveRange(context: Context, { low, high, open }: tree.RangeLiteral): typed.Operand {
  const bounds = [low, high].flatMap((bound) => (bound ? [resolveValue(context, bound)] : []));
  const name = `${open ? 'openRange' : 'range'}${low && !high ? 'From' : high && !low ? 'To' : ''}`;
  return callLibrary(context, `chpl_${name}`, bounds);
}

/** A tuple expression refers to the records and arrays that it names, and holds everything else by value. */
function tupleOf(context: Context, operands: readonly typed.Operand[]): typed.Operand {
  const { types } = context.program;
  if (operands.every(({ kind }) => kind === 'type')) return typeValue(types.tuple(operands.map(({ type }) => type)));
  const parts = operands.map((operand) => {
    const part = asValue(context, operand);
    const isKept =
      part.access === 'value'
        ? isLibraryRecord(part.type, '_array') || part.type.kind === 'tuple'
        : isHeldByReference(context, part.type);
    return isKept ? part : stored(context, part);
  });
  return composite(
    types.tuple(
      parts.map(({ type }) => type),
      parts.map(({ access }) => access),
    ),
    parts,
  );
}

function arrayOf(context: Context, elements: readonly typed.Expression[]): typed.Operand {
  const values = elements.map((element) => stored(context, element));
  const type = commonType(context, values);
  if (!type) throw context.error('the elements of an array literal must have one type');
  const parts = values.map((value) => coerce(context, value, type));
  return callLibrary(context, 'chpl_arrayLiteral', [
    composite(context.program.types.tuple(parts.map(() => type)), parts),
  ]);
}

function resolveArray(context: Context, { elements, shape }: tree.ArrayLiteral): typed.Operand {
  const array = arrayOf(
    context,
    resolveOperands(context, elements).map((operand) => asValue(context, operand)),
  );
  return shape
    ? callLibrary(context, 'chpl_shapeLiteral', [array, ...shape.map((size) => literal(intType, BigInt(size)))])
    : array;
}

/** Whether the expression names storage that outlives it. */
function isLasting(value: typed.Expression): boolean {
  if (value.kind === 'field' || value.kind === 'component') return isLasting(value.base);
  if (value.kind === 'view') return value.access !== 'value' && isLasting(value.operand);
  return value.kind === 'variable' || (value.kind === 'call' && value.access === 'ref');
}

function resolveIf(context: Context, node: tree.IfExpression): typed.Operand {
  if (!node.whenFalse) throw context.error("an if-expression needs an 'else'");
  const condition = resolveCondition(context, node.condition);
  if (condition.kind === 'literal') return resolveExpression(context, condition.value ? node.whenTrue : node.whenFalse);
  const branches = [node.whenTrue, node.whenFalse].map((branch) => resolveValue(opaque(context), branch));
  const [first, second] = branches;
  if (first.type === second.type && (first.type.kind === 'void' || branches.every(isLasting)))
    return conditional(condition, first, second);
  const values = branches.map((branch) => stored(context, branch));
  const type = commonType(context, values);
  if (!type)
    throw context.error(
      `the branches of this if-expression have the types '${typeName(first.type)}' and '${typeName(second.type)}'`,
    );
  const [whenTrue, whenFalse] = values.map((value) => coerce(context, value, type));
  return conditional(condition, whenTrue, whenFalse);
}

function resolveTypePrefix(context: Context, { prefix, operand }: tree.TypePrefix): typed.Operand {
  if (prefix === 'sync' || prefix === 'single') return syncType(context, prefix, resolveType(context, operand));
  if (prefix === 'sparse') {
    if (operand.kind !== 'call') throw context.error("'sparse' needs 'subdomain(parent)'");
    return callLibrary(context, 'chpl_sparseDomainType', resolveActuals(context, operand.actuals));
  }
  const inner = resolveType(context, operand);
  const { type } = inner;
  if (prefix === 'atomic') {
    return typeValue(
      instantiate(context, uninstantiated(context, libraryAggregate(context, '_atomic')), [{ operand: inner }], false),
    );
  }
  if (type.kind === 'typeClass' && type.name === 'any')
    return typeValue(context.program.types.class(undefined, prefix, undefined));
  if (type.kind !== 'class') throw context.error(`'${prefix}' applies only to classes, not to '${typeName(type)}'`);
  if (operand.kind !== 'binary') checkUnmanaged(context, type, prefix);
  return typeValue(context.program.types.class(type.object, prefix, type.nilable));
}
