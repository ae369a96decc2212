/** `__primitive("name", …)`, which docs/library.md describes. */
import {
  componentsOf,
  composite,
  field,
  hold,
  intLiteral,
  intrinsic,
  literal,
  none,
  readOnly,
  sequence,
  typeValue,
  view,
} from '../build.js';
import { resolveCall, toActuals, visibleProcedures } from '../calls/calls.js';
import { resultOf } from '../calls/instances.js';
import { callClosure, itemOf } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { libraryType } from '../expressions/names.js';
import { procedureValue } from '../expressions/procedure-values.js';
import { isProcedure } from '../calls/methods.js';
import { resolvePattern } from '../calls/patterns.js';
import { isMethod } from '../scopes/declarations.js';
import type { ProcedureSymbol } from '../scopes/scope.js';
import { noteThrow } from '../statements/errors.js';
import type { Expression, Operand, Statement } from '../typed.js';
import { aggregateOf } from '../types/aggregates.js';
import { asValue, convertNumber } from '../types/conversions.js';
import { addressType, boolType, intType, numericType, voidType, type Type } from '../types/types.js';
import { defaultValue, initialValue } from '../types/values.js';
import { fields, numberOf, queries, textOf, type Primitive } from './queries.js';
import type { IntrinsicName } from './table.js';

const values = (context: Context, operands: Operand[]) => operands.map((operand) => asValue(context, operand));
const integers = (context: Context, operands: Operand[]) =>
  values(context, operands).map((value) => convertNumber(context, value, intType));

function plain(name: IntrinsicName, type: Type): Primitive {
  return (context, ...operands) => intrinsic(context, name, type, values(context, operands));
}

/** A tuple that refers to those of its parts that are references. */
function holding(context: Context, parts: Expression[]): Expression {
  return composite(
    context.program.types.tuple(
      parts.map(({ type }) => type),
      parts.map(({ access }) => access),
    ),
    parts,
  );
}

/** The tuple of `name(first, …more)` for each of the firsts. */
function mapCalls(
  context: Context,
  named: Operand,
  more: Operand[],
  firsts: (statements: Statement[]) => Operand[],
): Expression {
  const name = textOf(named);
  const statements: Statement[] = [];
  const given = firsts(statements);
  const rest = more.map((operand) => (operand.kind === 'type' ? operand : hold(context, operand, statements)));
  const call = (first: Operand) =>
    resolveCall(context, { name, actuals: toActuals([first, ...rest]) }, visibleProcedures(context, name));
  return sequence(statements, holding(context, values(context, given.map(call))));
}

function iteratorOf(type: Type) {
  if (type.kind !== 'iterator') throw new Error('a coroutine needs an iterator');
  return type.instance;
}

const operations: Readonly<Record<string, Primitive>> = {
  field(context, base, index) {
    const at = numberOf(index);
    const found = fields(context, base.type)[at];
    if (!found) throw context.error(`there is no field number ${at}`);
    return base.kind === 'type' ? typeValue(found.type) : field(base, at, found.type);
  },
  'enum order': (context, value) =>
    value.kind === 'literal'
      ? intLiteral(BigInt(value.value))
      : intrinsic(context, 'convert', intType, values(context, [value])),
  'enum at': (context, { type }, index) =>
    index.kind === 'literal'
      ? literal(type, BigInt(index.value))
      : intrinsic(context, 'convert', type, values(context, [index])),
  'map tuple': (context, name, tuple, ...more) =>
    mapCalls(context, name, more, (statements) => componentsOf(hold(context, asValue(context, tuple), statements))),
  'map indices': (context, name, count, ...more) =>
    mapCalls(context, name, more, () => Array.from({ length: numberOf(count) }, (_, at) => intLiteral(at))),
  'any item': (context, iterand) => itemOf(context, iterand),
  default: (context, { type }) => defaultValue(context, typeValue(type)),
  forget(context, value) {
    if (value.kind !== 'variable') throw new Error('only a variable can be forgotten');
    value.variable.isEmptied = true;
    return view(none, voidType);
  },
  'test procedures'(context, { type }) {
    const { mainModule } = context.program;
    const home = mainModule ? context.with({ scope: mainModule.scope }) : context;
    const isTest = ({ node: { formals } }: ProcedureSymbol) =>
      formals?.length === 1 &&
      !!formals[0].type &&
      aggregateOf(resolvePattern(home, formals[0].type)) === aggregateOf(type);
    const tests = [...home.scope.symbols.values()]
      .flat()
      .filter(isProcedure)
      .filter((one) => !isMethod(one) && isTest(one));
    return tests.length === 0
      ? none
      : holding(
          context,
          tests.map((one) => procedureValue(home, [one])),
        );
  },
  'as accessible as': (context, place, model) =>
    asValue(context, model).access === 'ref' ? place : readOnly(asValue(context, place)),
  'place of': plain('place of', addressType),
  'call closure'(context, closure, item) {
    if (closure.type.kind !== 'closure') throw new Error('not a closure');
    return callClosure(context, asValue(context, closure), closure.type, asValue(context, item));
  },
  'size of': (context, { type }) => intrinsic(context, 'size of', intType, [], { subject: type }),
  zero: (context, { type }) => intrinsic(context, 'zero', type, []),
  'address of': plain('address of', addressType),
  at: (context, { type }, address, index) =>
    intrinsic(context, 'at', type, [asValue(context, address), ...integers(context, [index])], { access: 'ref' }),
  apart: (context, place, name) =>
    intrinsic(context, 'apart', place.type, [asValue(context, place)], { access: 'ref', word: textOf(name) }),
  element: (context, { type }, origin, ...terms) =>
    intrinsic(context, 'element', type, [asValue(context, origin), ...integers(context, terms)], { access: 'ref' }),
  initialize(context, place, given) {
    const target = asValue(context, place);
    const value = initialValue(context, typeValue(target.type), asValue(context, given));
    return sequence([{ kind: 'initialize', target, value }], view(none, voidType));
  },
  deinitialize: plain('deinitialize', voidType),
  move: (context, value) => intrinsic(context, 'move', value.type, values(context, [value])),
  'copy bytes': plain('copy bytes', voidType),
  'fill bytes': plain('fill bytes', voidType),
  compute(context, operator, ...operands) {
    const word = textOf(operator);
    const type = /^(eqz?|ne|l[te](_[su])?)$/.test(word) ? boolType : operands[operands.length - 1].type;
    return intrinsic(context, 'compute', type, values(context, operands), { word });
  },
  reinterpret: (context, { type }, value) => intrinsic(context, 'reinterpret', type, values(context, [value])),
  atomic(context, action, target, ...operands) {
    const word = textOf(action);
    return intrinsic(
      context,
      'atomic',
      word === 'store' ? voidType : target.type,
      values(context, [target, ...operands]),
      { word },
    );
  },
  join: plain('join', voidType),
  'view may be alive': plain('view may be alive', boolType),
  'worker state': plain('worker state', addressType),
  position: plain('position', numericType('int', 32)),
  'class name': (context, object) =>
    intrinsic(context, 'class name', libraryType(context, '_string'), values(context, [object])),
  'is instance': (context, object, { type }) =>
    intrinsic(context, 'is instance', boolType, values(context, [object]), { subject: aggregateOf(type) }),
  'runtime type': (_, given) => (given.kind === 'type' && given.runtime?.()) || none,
  start: plain('start', addressType),
  resume(context, { type }, ...operands) {
    if (iteratorOf(type).throws) noteThrow(context, 'iterator');
    return intrinsic(context, 'resume', boolType, values(context, operands), { subject: type });
  },
  yielded(context, { type }, frame) {
    const item = resultOf(context, iteratorOf(type));
    return intrinsic(context, 'yielded', item.type, values(context, [frame]), {
      access: item.access === 'ref' ? 'ref' : 'constRef',
      subject: type,
    });
  },
};

export function resolvePrimitive(context: Context, [named, ...operands]: Operand[]): Operand {
  const name = named?.kind === 'literal' ? textOf(named) : '';
  const table = [queries, operations].find((one) => Object.hasOwn(one, name));
  if (!table || !context.inLibrary)
    throw context.unsupported(`__primitive("${name}"), which is internal to a compiler`);
  return table[name](context, ...operands);
}
