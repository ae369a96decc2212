/**
 * Runs the iterations of a `for` several at a time, in 128-bit vectors.
 *
 *   for n (k) { if B[k] > 0 { A[k] += s * B[k] } }
 *     =>  m = if apart(A, B) then n / 4 else 0
 *         for m (k) { A[4k..#4] += s * B[4k..#4], in the lanes where B[4k..#4] > 0 }
 *         for n - 4m (k) { the loop as it was, from 4m }
 *
 * The scalar loop takes the remainder, or all the work if the arrays overlap; an independent loop needs no such test.
 * Inner loops are tried first. A loop around loops that stayed scalar runs those in all its lanes, until the last is done.
 * Gives up on a loop that can end early or synchronizes, on a carried value that is no reduction, and when the costs
 * say that vectors would not gain.
 */
import { Aliases } from '../../ir/analysis/aliases.js';
import { constantOf } from '../../ir/analysis/shape.js';
import { Builder, newRegion, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isVector, VECTOR_BYTES } from '../../ir/vectors.js';
import { contains, substitute } from '../../ir/walk.js';
import { indexType, rewriteLoops, type Analyze } from '../loops/rewrite-loops.js';
import type { Pass } from '../pass.js';
import { costOf, costOfIteration } from './costs.js';
import { EntryTests } from './entry-tests.js';
import { innerLoops } from './flat-loop.js';
import { flatten } from './flatten.js';
import { bytesOf } from './overlaps.js';
import { findPacking } from './pack-components.js';
import { planVectors, type Plan } from './plan.js';
import { bitsOf } from './ranges.js';
import { buildVectorLoop, type VectorLoop } from './vector-loop.js';

/** The vector loop must be at least so much faster, to pay for its tests and its remainder. */
const LEAST_GAIN = 1.15;

/** An innermost body up to this cost may take twice the lanes, which share the loop's own instructions. */
const LARGEST_DOUBLED_BODY = 40;

/** V8 makes all of a body's loads before its arithmetic, so twice as many as these would not stay in registers. */
const MOST_DOUBLED_LOADS = 6;

/** Each time the lanes double, those that have left an inner loop wait so much longer for the last. */
const DIVERGENCE = 1.1;

export interface VectorOptions {
  /** Takes so many lanes wherever that is right, whatever it costs. */
  readonly lanes?: number;
}

export function vectorizer(options: VectorOptions): Pass {
  return {
    name: 'vectorize',
    run(module, context) {
      const aliases = new Aliases(module);
      const remarks: { position: ir.Position | undefined; remark: string }[] = [];
      rewriteLoops(module, ({ loop, builder, analyze }) => {
        const remark =
          loop.kind === 'for'
            ? attempt(loop, builder, analyze, aliases, options)
            : 'not vectorized: its count is not known when it starts';
        remarks.push({ position: loop.position, remark });
        return undefined;
      });
      // One loop of the source is many here: its versions, its strips and its dimensions. The best speaks for all.
      const gained = new Set(remarks.filter(({ remark }) => isGain(remark)).map(({ position }) => lineOf(position)));
      for (const { position, remark } of remarks)
        if (isGain(remark) || !gained.has(lineOf(position))) context.remark(position, remark);
    },
  };
}

export const vectorize = vectorizer({});

const isGain = (remark: string) => remark.startsWith('vectorized');
const lineOf = (position: ir.Position | undefined) => `${position?.file}:${position?.line}`;

/** Gives the remark. */
function attempt(loop: ir.For, before: Builder, analyze: Analyze, aliases: Aliases, options: VectorOptions): string {
  const flat = flatten(loop);
  const plan = typeof flat === 'string' ? flat : planVectors(flat, analyze, aliases);
  if (typeof plan === 'string') return `not vectorized: ${plan}`;
  const count = constantOf(loop.operands[0]);
  const most = 2 ** Math.floor(Math.log2(Math.min(plan.mostLanes, Number(count ?? Infinity))));
  if (!(most >= 2)) return 'not vectorized: it is too short';
  const best = options.lanes
    ? buildVectorLoop(plan, Math.min(options.lanes, most), aliases)
    : choose(plan, most, aliases);
  if (!best) return 'not vectorized: too few of its operations have vector forms';
  install(plan, best, before);
  const nest = innerLoops(plan.flat.steps).length > 0 ? ', with the loops inside it' : '';
  const test = plan.tests.length > 0 ? ', after a test that its arrays do not overlap' : '';
  return `vectorized with ${best.lanes} lanes${nest}${test}`;
}

/** Builds the loop with each likely number of lanes, and gives the cheapest if it beats the scalar loop. */
function choose(plan: Plan, most: number, aliases: Aliases): VectorLoop | undefined {
  const loops = innerLoops(plan.flat.steps);
  const diverges = loops.some(({ active }) => active && plan.varying.has(active));
  const sizes = [...plan.references.values()].filter(({ stride }) => stride !== 0).map(bytesOf);
  for (const { item } of plan.reductions) sizes.push(bitsOf(item.type) / 8);
  const natural = Math.min(most, VECTOR_BYTES / Math.min(...sizes));

  let best: VectorLoop | undefined;
  const saving = loops.length > 0 ? 0 : (findPacking(plan.flat.loop.body, aliases)?.saving ?? 0);
  let least = (costOfIteration(plan.flat.loop) - saving) / LEAST_GAIN;
  const consider = (lanes: number) => {
    const built = buildVectorLoop(plan, lanes, aliases);
    const cost = (costOfIteration(built.loop) / lanes) * (diverges ? DIVERGENCE ** Math.log2(lanes) : 1);
    // More lanes leave a longer remainder, so they must be clearly better.
    if (cost < least && contains(built.loop.body, worksOnVectors)) [best, least] = [built, cost * 0.97];
    return built;
  };
  if (loops.length > 0) {
    for (const lanes of [2, 4, 8]) if (lanes <= most) consider(lanes);
    return best;
  }
  const { loop } = consider(natural);
  if (natural > 4 && !best) consider(4);
  else if (natural * 2 <= most && isWorthDoubling(loop.body)) consider(natural * 2);
  return best;
}

function isWorthDoubling(body: ir.Region): boolean {
  const loads = body.operations.filter(({ kind, results }) => kind === 'load' && isVector(results[0].type));
  return costOf(body) <= LARGEST_DOUBLED_BODY && loads.length <= MOST_DOUBLED_LOADS;
}

function worksOnVectors({ kind, operands }: ir.Operation): boolean {
  return (kind === 'compute' || kind === 'store') && operands.some(({ type }) => isVector(type));
}

function install(plan: Plan, { lanes, region, results }: VectorLoop, before: Builder): void {
  const { loop } = plan.flat;
  const [count, ...initial] = loop.operands;
  const number = (value: number) => before.constant(indexType(loop), value);
  let due = count;
  if (plan.reductions.some(({ isLogical }) => isLogical)) {
    due = before.compute('select', [before.compute('eqz', [count]), count, before.compute('sub', [count, number(1)])]);
  }
  const whole = before.compute('shr_u', [due, number(Math.log2(lanes))]);
  const rounds = before.compute('select', [new EntryTests(plan, before).build(lanes), whole, number(0)]);
  substitute(region, new Map([[region.parameters[0], rounds]]));
  const run = () => {
    before.region.operations = region.operations;
    return [...results];
  };
  const types = initial.map(({ type }) => type);
  const carried = before.if(before.compute('ne', [rounds, number(0)]), types, run, () => initial);
  skipIterations(loop, before.compute('mul', [rounds, number(lanes)]), carried, before);
}

/** Makes the loop start where the vector loop ended. */
function skipIterations(loop: ir.For, iterations: ir.Value, carried: readonly ir.Value[], before: Builder): void {
  const { body } = loop;
  const [index] = body.parameters;
  const top = new Builder(newRegion(), loop.position);
  loop.operands = [before.compute('sub', [loop.operands[0], iterations]), ...carried];
  body.parameters[0] = newValue(index.type, loop);
  substitute(body, new Map([[index, top.compute('add', [iterations, body.parameters[0]])]]));
  body.operations = top.region.operations.concat(body.operations);
}
