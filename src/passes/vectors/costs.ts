/**
 * Estimates the time of code, as V8 compiles it for x64. The unit is one simple instruction, about a third of a cycle.
 * An iteration takes as long as its instructions, or as the longest chain of them from one iteration to the next.
 */
import { constantOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import type { Operator } from '../../ir/operators.js';
import { isVector, vectorShapes } from '../../ir/vectors.js';
import { contains, terminatorOf } from '../../ir/walk.js';
import { match } from '../scalar/rules.js';

/** What is assumed of an inner loop whose count is not known. */
const USUAL_COUNT = 24;
/** How often an unlikely arm runs. */
const RARE = 0.1;
const VECTOR_REGISTERS = 14;

const LOOP = 1;
const BRANCH = 2;
/** A branch on data is guessed wrong now and then. */
const MISGUESS = 3;
const CALL = 10;
const HOST_CALL = 60;

const COSTS: Partial<Record<Operator, readonly [scalar: number, vector: number]>> = {
  reinterpret: [1, 0],
  wrap: [0, 0],
  extend_s: [0.3, 0],
  extend_u: [0, 0],
  div: [12, 12],
  sqrt: [20, 20],
  min: [5, 7],
  max: [5, 7],
  select: [1.5, 2.5],
  convert_s: [2, 1],
  convert_u: [3, 6],
  trunc_s: [5, 6],
  trunc_u: [7, 10],
  promote: [1.5, 1],
  demote: [1.5, 1],
  copysign: [4, 3],
  any_true: [0, 3],
  ne: [1, 2],
  le_s: [1, 2],
  le_u: [1, 2],
  lt_u: [1, 3],
  extadd_pairwise_s: [0, 2],
  extadd_pairwise_u: [0, 2],
};

function computeCost({ operator, operands, results: [{ type }] }: ir.Compute): number {
  const onVectors = isVector(type) || isVector(operands[0].type);
  if (/^(div|rem)_/.test(operator)) return constantOf(operands[1]) === undefined ? 25 : 5;
  if (type === 'i64x2' && (operator === 'mul' || operator === 'shr_s')) return 7;
  if (type === 'i8x16' && operator.startsWith('sh')) return 5;
  // These become branches.
  if (operator === 'select' && operands[0].type === 'i32' && (onVectors || type.startsWith('f'))) return 3;
  const costs = COSTS[operator];
  if (costs) return costs[Number(onVectors)];
  // Most sums of scalar integers are indices, which turn into advancing pointers.
  return !onVectors && !type.startsWith('f') && (operator === 'add' || operator === 'sub') ? 0.4 : 1;
}

/** A vector of constants is made before the loop. */
function isConstant(value: ir.Value | undefined): boolean {
  const definition = value?.definition;
  if (definition?.kind !== 'splat' && definition?.kind !== 'replaceLane') return definition?.kind === 'const';
  return definition.operands.every(isConstant);
}

export function costOfOperation(operation: ir.Operation): number {
  const { operands, results } = operation;
  if (isConstant(results[0])) return 0;
  switch (operation.kind) {
    case 'compute':
      return computeCost(operation);
    case 'load':
      return 1;
    case 'store':
      return 1.5;
    case 'splat':
      return operands[0].definition?.kind === 'load' ? 0.2 : 1.5;
    case 'replaceLane':
      return operands[1].definition?.kind === 'load' ? 1 : 1.5;
    case 'extractLane':
      return operation.lane === 0 && results[0].type.startsWith('f') ? 0.2 : 1.2;
    case 'shuffle':
      return isVector(results[0].type) && vectorShapes[results[0].type].lanes > 4 ? 3 : 1;
    case 'element':
    case 'index':
      return 0.2;
    case 'host':
      return HOST_CALL;
    case 'call':
      return CALL + costOf(operation.callee.body);
    case 'block':
      return costOf(operation.body);
    case 'if':
      return branchCost(operation);
    case 'loop':
    case 'for': {
      const count = operation.kind === 'for' ? constantOf(operands[0]) : undefined;
      return Math.min(Number(count ?? USUAL_COUNT), USUAL_COUNT) * costOfIteration(operation);
    }
    default:
      return 0;
  }
}

function branchCost(branch: ir.If): number {
  const arms = [branch.whenTrue, branch.whenFalse];
  const leaves = arms.some((arm) => {
    const last = terminatorOf(arm);
    return last.kind === 'exit' && (last.target.kind === 'loop' || last.target.kind === 'for');
  });
  // An arm that calls the host is mostly the rare case of a function of Math. Floats are seldom equal.
  const calls = arms.map((arm) => contains(arm, ({ kind }) => kind === 'host'));
  const isEquality = match(branch.operands[0], 'eq')?.[0].type.startsWith('f');
  const [a, b] = arms.map(costOf);
  if (isEquality || (calls[0] && !calls[1])) return BRANCH + RARE * a + (1 - RARE) * b;
  if (calls[1] && !calls[0]) return BRANCH + RARE * b + (1 - RARE) * a;
  return BRANCH + (leaves ? 0 : MISGUESS) + (a + b) / 2;
}

export function costOf({ operations }: ir.Region): number {
  return operations.reduce((total, operation) => total + costOfOperation(operation), 0);
}

export function costOfIteration(loop: ir.Loop | ir.For): number {
  const { parameters } = loop.body;
  const carried = parameters.slice(loop.kind === 'for' ? 1 : 0);
  const spilled = Math.max(0, 1.5 * carried.filter(({ type }) => isVector(type)).length - VECTOR_REGISTERS);
  return Math.max(LOOP + costOf(loop.body) + 3 * spilled, recurrence(loop.body, carried));
}

/** The longest wait from a carried value to the end of the iteration. */
function recurrence(body: ir.Region, carried: readonly ir.Value[]): number {
  if (carried.length === 0) return 0;
  const waits = new Map(carried.map((value) => [value, 0]));
  const longest = (values: readonly ir.Value[]) =>
    Math.max(-Infinity, ...values.map((one) => waits.get(one) ?? -Infinity));
  const visit = ({ operations }: ir.Region) => {
    for (const operation of operations) {
      if (operation.kind === 'if') {
        const arms = [operation.whenTrue, operation.whenFalse];
        arms.forEach(visit);
        const ends = arms.map(terminatorOf).filter((end) => end.kind === 'exit' && end.target === operation);
        operation.results.forEach((result, at) => waits.set(result, longest(ends.map((end) => end.operands[at]))));
      } else if (operation.kind === 'compute') {
        const [result] = operation.results;
        const isSlow = result.type.startsWith('f') || operation.operator === 'mul';
        const cost = computeCost(operation);
        const own = cost && Math.max(isSlow && /^(add|sub|mul)$/.test(operation.operator) ? 9 : 3, 2.5 * cost);
        waits.set(result, longest(operation.operands) + own);
      }
    }
  };
  visit(body);
  return longest(terminatorOf(body).operands);
}
