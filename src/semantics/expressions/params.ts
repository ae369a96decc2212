/** Arithmetic on params, with the results that the same operations give at run time. */
import { boolLiteral, literal } from '../build.js';
import type { Literal } from '../typed.js';
import { isIntegral, type NumericType, type Type } from '../types/types.js';

export function wrap(value: bigint, type: NumericType): bigint {
  return type.kind === 'uint' ? BigInt.asUintN(type.width, value) : BigInt.asIntN(type.width, value);
}

function round(value: number, type: NumericType): number {
  return type.width === 32 ? Math.fround(value) : value;
}

/** A bool or numeric param cast to a bool, integer, real or imag type. */
export function convertParam({ value }: Literal, type: Type): Literal | undefined {
  if (typeof value === 'string') return undefined;
  if (type.kind === 'bool') return boolLiteral(Number(value) !== 0);
  if (type.kind === 'real' || type.kind === 'imag') return literal(type, round(Number(value), type));
  if (!isIntegral(type) || (typeof value === 'number' && !Number.isFinite(value))) return undefined;
  return literal(type, wrap(BigInt(typeof value === 'number' ? Math.trunc(value) : value), type));
}

export function compareParams(operator: string, left: Literal['value'], right: Literal['value']): Literal | undefined {
  switch (operator) {
    case '==':
      return boolLiteral(left === right);
    case '!=':
      return boolLiteral(left !== right);
    case '<':
      return boolLiteral(left < right);
    case '<=':
      return boolLiteral(left <= right);
    case '>':
      return boolLiteral(left > right);
    case '>=':
      return boolLiteral(left >= right);
    default:
      return undefined;
  }
}

function integerPower(base: bigint, exponent: bigint, type: NumericType): bigint {
  if (exponent < 0n) return base === 1n ? 1n : base === -1n ? (exponent % 2n === 0n ? 1n : -1n) : 0n;
  let result = 1n;
  for (let [factor, rest] = [base, exponent]; rest > 0n; [factor, rest] = [wrap(factor * factor, type), rest >> 1n]) {
    if (rest & 1n) result = wrap(result * factor, type);
  }
  return result;
}

const integerOperations: Record<string, (left: bigint, right: bigint, type: NumericType) => bigint> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '**': integerPower,
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '<<': (left, right) => left << (right & 63n),
  '>>': (left, right) => left >> (right & 63n),
};

const realOperations: Record<string, (left: number, right: number) => number> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '**': (left, right) => (left === 1 ? 1 : left ** right),
};

/** Both operands have the type of the result, except for a shift's count. An integer divisor is not zero. */
export function combineParams(operator: string, left: Literal, right: Literal): Literal | undefined {
  const { type } = left;
  if (type.kind === 'real') {
    return literal(type, round(realOperations[operator](Number(left.value), Number(right.value)), type));
  }
  if (type.kind === 'bool') {
    const [a, b] = [left.value === true, right.value === true];
    return boolLiteral(operator === '&' ? a && b : operator === '|' ? a || b : a !== b);
  }
  if (!isIntegral(type)) return undefined;
  return literal(type, wrap(integerOperations[operator](BigInt(left.value), BigInt(right.value), type), type));
}
