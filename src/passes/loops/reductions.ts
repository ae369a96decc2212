/** Recognizes the carried values of a straight-line loop that only accumulate. */
import type * as ir from '../../ir/nodes.js';
import type { Operator } from '../../ir/operators.js';
import { terminatorOf } from '../../ir/walk.js';
import { match } from '../scalar/rules.js';

export interface Reduction {
  /** The carried value, and each value in the body that holds a partial result. */
  readonly chain: ReadonlySet<ir.Value>;
  /** What a partial result starts from. Without one, combining the initial value in twice does no harm. */
  readonly identity: number | undefined;
  /** An operator, or else the comparison and the select by which the body takes a minimum or maximum. */
  readonly combiner: Operator | Choice;
}

export interface Choice {
  readonly comparison: Operator;
  /** Whether the left operand of the comparison is chosen when it holds. */
  readonly keepsLeft: boolean;
}

const IDENTITIES: Partial<Record<Operator, number>> = { add: -0, mul: 1, xor: 0 };
const COMBINERS: readonly Operator[] = ['add', 'mul', 'and', 'or', 'xor', 'min', 'max'];
const ORDERS: readonly Operator[] = ['lt', 'le', 'lt_s', 'le_s', 'lt_u', 'le_u'];

/** Gives the reduction of the carried value at this place, or why it is none. */
export function findReduction(loop: ir.For, place: number): Reduction | string {
  const carried = loop.body.parameters[place + 1];
  const next = terminatorOf(loop.body);
  const chain = new Set([carried]);
  const users: ir.Operation[] = [];
  for (const operation of loop.body.operations) {
    if (operation === next || !operation.operands.some((operand) => chain.has(operand))) continue;
    users.push(operation);
    for (const result of operation.results) chain.add(result);
  }
  const isClosed = next.operands.every((operand, at) => chain.has(operand) === (at === place));
  const combiner = isClosed && (asChoice(users, carried, next.operands[place]) ?? asOperator(users, chain));
  if (!combiner) return 'an iteration needs a value from the one before';
  const isExact = !carried.type.startsWith('f') || combiner === 'min' || combiner === 'max';
  if (!isExact && !loop.reorders) return 'it would change the order of floating-point operations';
  return { chain, combiner, identity: typeof combiner === 'string' ? IDENTITIES[combiner] : undefined };
}

/** Each step combines a partial result with something else, or chooses between partial results. */
function asOperator(users: readonly ir.Operation[], chain: ReadonlySet<ir.Value>): Operator | undefined {
  const found = new Set<Operator>();
  for (const user of users) {
    if (user.kind !== 'compute') return undefined;
    const [a, b, c] = user.operands.map((operand) => chain.has(operand));
    if (user.operator === 'select' && !a && b && c) continue;
    if (user.operator === 'sub' && a && !b) found.add('add');
    else if (COMBINERS.includes(user.operator) && a !== b) found.add(user.operator);
    else return undefined;
  }
  return found.size === 1 ? [...found][0] : undefined;
}

/** select(x < best, x, best), in any of its arrangements. */
function asChoice(users: readonly ir.Operation[], carried: ir.Value, result: ir.Value): Choice | undefined {
  const [test] = users;
  const select = match(result, 'select');
  if (users.length !== 2 || !select || test.kind !== 'compute' || test.results[0] !== select[0]) return undefined;
  const [left, right] = test.operands;
  const keepsLeft = select[1] === left && select[2] === right;
  if (!keepsLeft && (select[1] !== right || select[2] !== left)) return undefined;
  return ORDERS.includes(test.operator) && (left === carried) !== (right === carried)
    ? { comparison: test.operator, keepsLeft }
    : undefined;
}
