/**
 * Algebraic identities on scalars. The first rule that gives a value wins. A constant operand of an operator that
 * commutes is already on the right, and constants in sums move outward, where they meet and fold.
 */
import { constantOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { operators, type Operator } from '../../ir/operators.js';

/** Makes simplified operations. */
export interface Maker {
  constant(type: ir.Type, value: bigint | number): ir.Value;
  compute(operator: Operator, operands: ir.Value[], to?: ir.Type): ir.Value;
}

type Rule = (make: Maker, a: ir.Value, b: ir.Value, c: ir.Value, to: ir.Type) => ir.Value | false | undefined;

const isInteger = ({ type }: ir.Value) => type === 'i64' || type === 'i32' || type === 'ptr';
const isConstant = ({ definition }: ir.Value) => definition?.kind === 'const';
const is = (value: ir.Value, constant: bigint | number) => Object.is(constantOf(value), constant);

/** The operands of the value's operator, if it is this one. */
export function match({ definition }: ir.Value, operator: Operator): ir.Value[] | undefined {
  return definition?.kind === 'compute' && definition.operator === operator ? definition.operands : undefined;
}

/** The operands of a tree of `and`s. */
export function conjuncts(condition: ir.Value): ir.Value[] {
  return match(condition, 'and')?.flatMap(conjuncts) ?? [condition];
}

/** As `match`, for integers with a constant on the right. */
function matchConstant(value: ir.Value, operator: Operator): ir.Value[] | undefined {
  const operands = match(value, operator);
  return operands && isInteger(value) && isConstant(operands[1]) ? operands : undefined;
}

/** Whether it is an i32 that is surely 0 or 1. */
export function isTruth(value: ir.Value, depth = 6): boolean {
  const { definition } = value;
  if (value.type !== 'i32') return false;
  if (definition?.kind === 'const') return definition.value === 0n || definition.value === 1n;
  if (definition?.kind !== 'compute' || depth === 0) return false;
  const { operator, operands } = definition;
  if (operator === 'and' || operator === 'or' || operator === 'xor' || operator === 'select') {
    return operands.slice(-2).every((operand) => isTruth(operand, depth - 1));
  }
  return operators[operator].gives === 'truth';
}

function identity(constant: bigint | number): Rule {
  return (_, a, b) => is(b, constant) && a;
}

function absorbing(constant: bigint): Rule {
  return (_, _a, b) => is(b, constant) && b;
}

function onItself(result: bigint): Rule {
  return (make, a, b, _, to) => a === b && isInteger(a) && make.constant(to, result);
}

const idempotent: Rule = (_, a, b) => a === b && a;

/** (x ∘ c) ∘ d => x ∘ (c ∘ d) */
function gathers(operator: Operator): Rule {
  return (make, a, b) => {
    const inner = isConstant(b) && matchConstant(a, operator);
    return inner && make.compute(operator, [inner[0], make.compute(operator, [inner[1], b])]);
  };
}

/** (x + c) ± y => (x ± y) + c */
function liftsLeft(operator: 'add' | 'sub'): Rule {
  return (make, a, b) => {
    const sum = matchConstant(a, 'add');
    return sum && make.compute('add', [make.compute(operator, [sum[0], b]), sum[1]]);
  };
}

/** x ± (y + c) => (x ± y) ± c */
function liftsRight(operator: 'add' | 'sub'): Rule {
  return (make, a, b) => {
    const sum = matchConstant(b, 'add');
    return sum && make.compute(operator, [make.compute(operator, [a, sum[0]]), sum[1]]);
  };
}

/** (x − y) + y => x */
function restores(difference: ir.Value, added: ir.Value): ir.Value | false {
  const operands = match(difference, 'sub');
  return isInteger(added) && operands?.[1] === added && operands[0];
}

/** !(x < y) => y <= x */
function negates(operator: Operator, opposite: Operator): Rule {
  return (make, a) => {
    const operands = match(a, operator);
    return operands && make.compute(opposite, [operands[1], operands[0]]);
  };
}

function extended(value: ir.Value): ir.Value | undefined {
  return (match(value, 'extend_s') ?? match(value, 'extend_u'))?.[0];
}

/** Division by it is exactly multiplication by its reciprocal, in f32 too. */
function isModestPowerOfTwo(value: bigint | number | undefined): value is number {
  if (typeof value !== 'number') return false;
  const exponent = Math.round(Math.log2(Math.abs(value)));
  return Math.abs(exponent) < 100 && 2 ** exponent === Math.abs(value);
}

export const rules: Readonly<Partial<Record<Operator, readonly Rule[]>>> = {
  add: [
    identity(0n),
    identity(-0),
    gathers('add'),
    liftsLeft('add'),
    liftsRight('add'),
    (_, a, b) => restores(a, b) || restores(b, a),
  ],
  sub: [
    identity(0),
    onItself(0n),
    (make, a, b) => {
      const constant = constantOf(b);
      return typeof constant === 'bigint' && make.compute('add', [a, make.constant(a.type, -constant)]);
    },
    liftsLeft('sub'),
    liftsRight('sub'),
    (_, a, b) => {
      const sum = isInteger(a) && match(a, 'add');
      return sum && (sum[0] === b ? sum[1] : sum[1] === b && sum[0]);
    },
  ],
  mul: [identity(1n), identity(1), absorbing(0n), gathers('mul')],
  div: [
    (make, a, b) => {
      const divisor = constantOf(b);
      return isModestPowerOfTwo(divisor) && make.compute('mul', [a, make.constant(a.type, 1 / divisor)]);
    },
  ],
  div_s: [identity(1n)],
  div_u: [identity(1n)],
  rem_s: [(make, a, b) => (is(b, 1n) || is(b, -1n)) && make.constant(a.type, 0n)],
  rem_u: [(make, a, b) => is(b, 1n) && make.constant(a.type, 0n)],
  and: [
    identity(-1n),
    absorbing(0n),
    idempotent,
    gathers('and'),
    (_, a, b) => (is(b, 1n) || is(b, 255n)) && isTruth(a) && a,
  ],
  or: [identity(0n), absorbing(-1n), idempotent, gathers('or'), (_, a, b) => is(b, 1n) && isTruth(a) && b],
  xor: [
    identity(0n),
    onItself(0n),
    gathers('xor'),
    (make, a, b) => is(b, 1n) && isTruth(a) && make.compute('eqz', [a]),
  ],
  shl: [identity(0n)],
  shr_s: [identity(0n)],
  shr_u: [identity(0n)],
  eq: [onItself(1n), (make, a, b) => is(b, 0n) && make.compute('eqz', [a]), (_, a, b) => is(b, 1n) && isTruth(a) && a],
  ne: [
    onItself(0n),
    (_, a, b) => is(b, 0n) && isTruth(a) && a,
    (make, a, b) => {
      const narrow = is(b, 0n) && extended(a);
      return narrow && make.compute('ne', [narrow, make.constant(narrow.type, 0n)]);
    },
  ],
  lt_s: [onItself(0n)],
  le_s: [onItself(1n)],
  lt_u: [onItself(0n), (make, _, b) => is(b, 0n) && make.constant('i32', 0n)],
  le_u: [onItself(1n), (make, a) => is(a, 0n) && make.constant('i32', 1n)],
  eqz: [
    negates('lt_s', 'le_s'),
    negates('le_s', 'lt_s'),
    negates('lt_u', 'le_u'),
    negates('le_u', 'lt_u'),
    negates('eq', 'ne'),
    negates('ne', 'eq'),
    (make, a) => {
      const inner = match(a, 'eqz')?.[0];
      return inner && make.compute('ne', [inner, make.constant(inner.type, 0n)]);
    },
    (make, a) => {
      const narrow = extended(a);
      return narrow && make.compute('eqz', [narrow]);
    },
  ],
  select: [
    (_, condition, a, b) => isConstant(condition) && (is(condition, 0n) ? b : a),
    (_, _condition, a, b) => a === b && a,
    (make, condition, a, b) => is(b, 0n) && isTruth(a) && isTruth(condition) && make.compute('and', [condition, a]),
    (make, condition, a, b) => is(a, 1n) && isTruth(b) && isTruth(condition) && make.compute('or', [condition, b]),
    (make, condition, a, b) => is(a, 0n) && isTruth(b) && make.compute('and', [make.compute('eqz', [condition]), b]),
    (make, condition, a, b) => is(b, 1n) && isTruth(a) && make.compute('or', [make.compute('eqz', [condition]), a]),
    (make, condition, a, b) => {
      const inner = match(condition, 'eqz')?.[0];
      return inner?.type === 'i32' && make.compute('select', [inner, b, a]);
    },
  ],
  neg: [(_, a) => match(a, 'neg')?.[0]],
  wrap: [
    (_, a, _b, _c, to) => {
      const narrow = extended(a);
      return narrow?.type === to && narrow;
    },
  ],
  reinterpret: [
    (_, a, _b, _c, to) => {
      const original = match(a, 'reinterpret')?.[0] ?? a;
      return original.type === to && original;
    },
  ],
};
