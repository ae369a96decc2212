/**
 * Runs the iterations of an innermost `for` several at a time, in 128-bit vectors.
 *
 *   for n (k) { A[k] += s * B[k] }
 *     =>  m = if apart(A, B) then n / 4 else 0
 *         for m (k) { A[4k, 4k + 1] += s * B[4k, 4k + 1]; A[4k + 2, 4k + 3] += s * B[4k + 2, 4k + 3] }
 *         for n - 4m (k) { A[4m + k] += s * B[4m + k] }
 *
 * The scalar loop takes the remainder, or all the work if the arrays overlap; an independent loop needs no such test.
 * Gives up on a branch, a call, a store that is not to consecutive elements, a carried value that is no reduction,
 * results narrower than 32 bits or of mixed widths, and when moving lanes would cost more than the vectors save.
 */
import type { AffineAnalysis } from '../../ir/analysis/affine.js';
import { Aliases } from '../../ir/analysis/aliases.js';
import { Builder, newRegion, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isVector, VECTOR_BYTES, vectorShapes } from '../../ir/vectors.js';
import { substitute } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import type { Reduction } from './reductions.js';
import { firstIteration, indexType, rewriteLoops } from './rewrite-loops.js';
import { VectorBody } from './vector-body.js';
import { planVectors, vectorOf, type VectorPlan } from './vector-plan.js';

/** A body up to this size is written twice, to share the loop's own instructions and to overlap a sum's additions. */
const LARGEST_DOUBLED_BODY = 24;

export const vectorize: Pass = {
  name: 'vectorize',
  run(module, context) {
    const aliases = new Aliases(module);
    rewriteLoops(module, ({ loop, innermost, builder, analyze }) => {
      let remark = 'not vectorized: it holds another loop';
      if (innermost) {
        remark =
          loop.kind === 'for'
            ? attempt(loop, analyze(loop), builder, aliases)
            : 'not vectorized: its count is not known when it starts';
      }
      context.remark(loop.position, remark);
      return undefined;
    });
  },
};

/** Gives the remark. */
function attempt(loop: ir.For, affine: AffineAnalysis, before: Builder, aliases: Aliases): string {
  const plan = planVectors(loop, affine, aliases);
  if (typeof plan === 'string') return `not vectorized: ${plan}`;

  const draft = new Builder(newRegion(), loop.position);
  const outcome = buildVectorLoop(loop, plan, affine, draft);
  if (!outcome) return 'not vectorized: too few of its operations have vector forms';
  for (const operation of draft.region.operations) before.append(operation);
  skipIterations(loop, outcome, before);
  return `vectorized with ${plan.lanes} lanes${plan.tests.length > 0 ? ', after a test that its arrays do not overlap' : ''}`;
}

interface Progress {
  readonly iterations: ir.Value;
  readonly carried: readonly ir.Value[];
}

function buildVectorLoop(
  loop: ir.For,
  plan: VectorPlan,
  affine: AffineAnalysis,
  builder: Builder,
): Progress | undefined {
  const { lanes, reductions } = plan;
  const [count, ...initial] = loop.operands;
  const number = (value: number) => builder.constant(indexType(loop), value);
  const copies = loop.body.operations.length <= LARGEST_DOUBLED_BODY ? [0, 1] : [0];
  const width = lanes * copies.length;
  const whole = builder.compute('shr_u', [count, number(Math.log2(width))]);
  const rounds = builder.compute('select', [areApart(loop, plan, affine, builder), whole, number(0)]);

  const starts = reductions.map(({ identity }, at) => {
    const type = vectorOf(initial[at].type, lanes);
    if (!type) throw new Error('a planned reduction has no vector type');
    return builder.splat(
      type,
      identity === undefined ? initial[at] : builder.constant(vectorShapes[type].scalar, identity),
    );
  });
  const fixed = loadFixed(loop, plan, affine, builder);
  const bodies: VectorBody[] = [];
  const partials = builder.for(
    rounds,
    copies.flatMap(() => starts),
    ({ body: { parameters } }) => {
      const [round, ...carried] = parameters;
      const first = builder.compute('mul', [round, number(width)]);
      return copies.flatMap((copy) => {
        const body = new VectorBody(
          loop,
          plan,
          affine,
          builder,
          builder.compute('add', [first, number(copy * lanes)]),
          fixed,
        );
        bodies.push(body);
        return body.build(carried.slice(copy * starts.length, (copy + 1) * starts.length));
      });
    },
    loop,
  );
  if (bodies.some(({ saving, splitsReduction }) => saving <= 0 || splitsReduction)) return undefined;

  builder.position = loop.position;
  const carried = reductions.map((reduction, at) =>
    copies.reduce(
      (total, copy) => combineLanes(reduction, total, partials[copy * starts.length + at], builder),
      initial[at],
    ),
  );
  return { iterations: builder.compute('mul', [rounds, number(width)]), carried };
}

/** Whenever the vector loop runs, the plan shows that no iteration writes these places. */
function loadFixed(
  loop: ir.For,
  { patterns }: VectorPlan,
  affine: AffineAnalysis,
  builder: Builder,
): Map<ir.Value, ir.Value> {
  const atFirst = firstIteration(loop, affine, builder);
  const values = new Map<ir.Value, ir.Value>();
  for (const [access, pattern] of patterns) {
    if (access.kind !== 'load' || pattern !== 'fixed') continue;
    values.set(access.results[0], builder.load(access.memory, atFirst(access.operands[0])));
  }
  return values;
}

function areApart(loop: ir.For, { tests, lanes }: VectorPlan, affine: AffineAnalysis, builder: Builder): ir.Value {
  const atFirst = firstIteration(loop, affine, builder);
  const [count] = loop.operands;
  let apart = builder.constant('i32', 1);
  for (const { kind, walking, other } of tests) {
    const gap = builder.compute('sub', [atFirst(other), atFirst(walking)]);
    let passes: ir.Value;
    if (kind === 'trails') {
      const beyond = builder.compute('sub', [gap, builder.constant('ptr', 1)]);
      passes = builder.compute('le_u', [builder.constant('ptr', VECTOR_BYTES - 1), beyond]);
    } else {
      const shift = builder.constant('i64', Math.log2(VECTOR_BYTES / lanes));
      const steps = builder.compute('shr_u', [builder.compute('extend_u', [gap], 'i64'), shift]);
      passes = builder.compute('le_u', [
        count.type === 'i64' ? count : builder.compute('extend_u', [count], 'i64'),
        steps,
      ]);
    }
    apart = builder.compute('and', [apart, passes]);
  }
  return apart;
}

function combineLanes({ combiner }: Reduction, start: ir.Value, vector: ir.Value, builder: Builder): ir.Value {
  if (!isVector(vector.type)) throw new Error('a partial result is not a vector');
  const { lanes, scalar } = vectorShapes[vector.type];
  let total = start;
  for (let lane = 0; lane < lanes; lane++) {
    const pair = [total, builder.extractLane(scalar, vector, lane)];
    if (typeof combiner === 'string') total = builder.compute(combiner, pair);
    else {
      const holds = builder.compute(combiner.comparison, pair);
      total = builder.compute('select', [holds, ...(combiner.keepsLeft ? pair : pair.toReversed())]);
    }
  }
  return total;
}

/** Makes the loop start where the vector loop ended. */
function skipIterations(loop: ir.For, { iterations, carried }: Progress, before: Builder): void {
  const { body } = loop;
  const [index] = body.parameters;
  const top = new Builder(newRegion(), loop.position);
  loop.operands = [before.compute('sub', [loop.operands[0], iterations]), ...carried];
  body.parameters[0] = newValue(index.type, loop);
  substitute(body, new Map([[index, top.compute('add', [iterations, body.parameters[0]])]]));
  body.operations = top.region.operations.concat(body.operations);
}
