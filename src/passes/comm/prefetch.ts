/**
 * Brings what a parallel loop reads of distributed arrays to its locale before it runs.
 *
 *   for i { use A[f(i)] }   =>   for each strip { window = the box of A that f covers, here or copied here
 *                                                 for i in strip { use window[f(i)] } }
 *
 * An access tests its index against a place, which is the locale's own part of the array; this pass only gives it another.
 * So a wrong guess costs time and nothing else. lib/ copies a box if the loop reads enough of it, and asks for shorter
 * strips if it is too large or mostly here already. An index that is not linear covers its whole dimension; where that is
 * not copied, gather.ts takes over. Gives up on a loop that synchronizes, and on a read that may follow a write of the
 * same array within one iteration. written-windows.ts says when a box that the loop writes is treated alike.
 */
import { Effects } from '../../ir/analysis/effects.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { eachFunction } from '../../ir/walk.js';
import type { Pass, PassContext } from '../pass.js';
import {
  LoopAccesses,
  nameOf,
  Offer,
  offerOf,
  Prefetcher,
  useOf,
  usePlaces,
  type ElementAccess,
} from './element-accesses.js';
import { appendGathering, LARGEST_GATHERED_ELEMENT, planGathers } from './gather.js';
import { Invariants } from './linear-forms.js';
import { rewriteParallelLoops, runsToItsEnd, stepsOf } from './parallel-loops.js';
import { turnToRows } from './row-strips.js';
import { placeRuns } from './run-places.js';
import { appendInStrips } from './strips.js';
import { formsOf, groupAccesses, openWindows, Window, type PlannedAccess } from './windows.js';
import { planWrites } from './written-windows.js';

export const prefetch: Pass = {
  name: 'prefetch',
  run(module, context) {
    if (!module.optimizesCommunication) return;
    const effects = new Effects(module);
    rewriteParallelLoops(module, ({ loop, builder }) => {
      const makePlan = () => new LoopPlan(loop, builder, effects, context);
      const plan = makePlan();
      return (plan.turn() ? makePlan() : plan).build();
    });
    eachFunction(module, ({ body }) => {
      placeRuns(body, effects);
      usePlaces(body, (call) => call.operands[Prefetcher.ownPlace]);
    });
    for (const func of module.functions) func.isPrefetcher = false;
  },
};

const WRITTEN = 'write of %: local if one test before the loop says so, and otherwise sent in bulk if it fills a box';
const UNPLANNED = {
  write: 'write of %: direct where it is local, and buffered for its locale otherwise',
  reference: 'reference to %: left as it is, since its address is passed on',
};

class LoopPlan {
  private readonly accesses: LoopAccesses;
  private readonly invariants: Invariants;

  constructor(
    private readonly loop: ir.For,
    private readonly builder: Builder,
    private readonly effects: Effects,
    private readonly context: PassContext,
  ) {
    this.accesses = new LoopAccesses(loop, stepsOf(loop), effects);
    this.invariants = new Invariants(loop, effects.of(loop).writes, builder);
  }

  private say(access: ElementAccess, text: string): void {
    this.context.remark(
      access.guard.position,
      text.replace('%', () => nameOf(access)),
      'communication',
    );
  }

  /** Whether none of the reads has to see a write of its own array, as a test before the loop. */
  private mayReadEarly(reads: readonly ir.Operation[]): ir.Value | undefined {
    const { accesses, invariants, builder } = this;
    let result = builder.constant('i32', 1);
    for (const read of reads) {
      const writes = accesses.writesBefore(read);
      if (!writes) return undefined;
      for (const { piece } of writes) {
        const own = accesses.readBy(read)?.piece;
        if (!own || !invariants.has(own) || !invariants.has(piece) || invariants.keyOf(own) === invariants.keyOf(piece))
          return undefined;
        result = builder.compute('and', [
          result,
          builder.compute('ne', [invariants.outside(own), invariants.outside(piece)]),
        ]);
      }
    }
    return result;
  }

  private obstacle(): string | undefined {
    const { loop } = this;
    if (this.effects.of(loop).writes.synchronizes) return 'the loop synchronizes';
    return !runsToItsEnd(loop) || loop.operands[0].type !== 'i64' ? 'the loop can be left early' : undefined;
  }

  private hasWindow({ prefetcher, indices }: ElementAccess): boolean {
    return (
      !!prefetcher &&
      offerOf(prefetcher) !== Offer.runs &&
      indices.every(({ type }) => type === 'i64') &&
      prefetcher.operands.slice(0, Prefetcher.request).every((operand) => this.invariants.has(operand))
    );
  }

  private plannedReads(candidates: readonly ElementAccess[], obstacle: string | undefined): PlannedAccess[] {
    const { accesses, invariants } = this;
    return candidates.flatMap((access): PlannedAccess[] => {
      const use = useOf(access, accesses);
      if (use === 'write' || use === 'reference') this.say(access, UNPLANNED[use]);
      if (use !== 'read') return [];
      const isAllowed = obstacle ? undefined : this.mayReadEarly(access.users);
      const cause = !isAllowed
        ? (obstacle ?? 'the same iteration may have written it')
        : access.indices.some(({ type }) => type !== 'i64') && 'it has more than three dimensions';
      if (cause) this.say(access, `read of %: not fetched early, since ${cause}`);
      return cause || !isAllowed ? [] : [{ access, isAllowed, forms: formsOf(access, invariants) }];
    });
  }

  /** Gives whether it has changed the loop's order, which needs a new plan. */
  turn(): boolean {
    const { loop, accesses, invariants, effects } = this;
    const windowed = accesses.all.filter((access) => this.hasWindow(access));
    return windowed.length > 0 && !this.obstacle() && turnToRows(loop, windowed, invariants, effects.of(loop).writes);
  }

  /** Gives whether it has put in the loop. */
  build(): boolean {
    const { loop, builder, invariants, accesses, effects } = this;
    if (accesses.all.length === 0) return false;
    const obstacle = this.obstacle();
    const writable = obstacle ? [] : accesses.all.filter((access) => this.hasWindow(access));
    const written = planWrites({ loop, accesses, invariants, effects, builder }, writable);
    const isWritten = new Set(written.flat().map(({ access }) => access));
    for (const access of isWritten) this.say(access, WRITTEN);
    const reads = this.plannedReads(
      accesses.all.filter((access) => !isWritten.has(access)),
      obstacle,
    );
    if (reads.length + written.length === 0) return false;
    const read = groupAccesses(
      reads.filter(({ access }) => this.hasWindow(access)),
      invariants,
    );
    const windows = [...read, ...written].flatMap((group) => {
      const { prefetcher } = group[0].access;
      return prefetcher ? [new Window(builder, prefetcher, group, invariants, written.includes(group))] : [];
    });
    const windowOf = (read: PlannedAccess) => windows.find((window) => window.reads.includes(read));
    const places = new Map(
      windows.flatMap(({ reads, place }) => reads.map(({ access }) => [access.prefetcher, place])),
    );
    const irregular = reads.filter(
      ({ forms, access }) => forms.includes(undefined) && access.bytes <= LARGEST_GATHERED_ELEMENT,
    );
    // A gather's inspector can make no call, so only a loop without one is left to run-places.ts.
    const ownPlace = (call: ir.Call) =>
      offerOf(call) === Offer.runs && irregular.length === 0 ? undefined : call.operands[Prefetcher.ownPlace];
    usePlaces(loop.body, (call) => places.get(call) ?? ownPlace(call));
    const { gathered, loads, refused } = planGathers(
      loop,
      irregular.map(({ access }) => access),
      accesses,
    );
    const gatheredReads = reads.filter(({ access }) => gathered.includes(access));
    const mayInspect = gathered.length > 0 ? this.mayReadEarly(loads) : undefined;
    for (const read of reads) {
      const isGathered = !!mayInspect && gatheredReads.includes(read);
      this.say(read.access, describe(read, !!windowOf(read), isGathered, refused.get(read.access)));
    }

    const put = () => {
      if (!mayInspect) return void builder.append(loop);
      const isSpread = builder.compute('ne', [builder.host('hostLocaleCount', [])[0], builder.constant('i32', 1)]);
      const isMissing = gatheredReads
        .map((read) => windowOf(read)?.isMissing() ?? isSpread)
        .reduce((a, b) => builder.compute('or', [a, b]));
      const isWanted = gatheredReads.reduce(
        (all, { isAllowed }) => builder.compute('and', [all, isAllowed]),
        builder.compute('and', [isMissing, mayInspect]),
      );
      appendGathering(builder, loop, gathered, isWanted);
    };
    if (windows.length === 0) put();
    else appendInStrips(builder, loop, (strip) => openWindows(builder, windows, strip), put);
    for (const window of windows) window.release();
    return true;
  }
}

function describe(
  { forms }: PlannedAccess,
  hasWindow: boolean,
  isGathered: boolean,
  refusal = 'its elements are large, or its index is read from an array that the loop writes',
): string {
  if (!forms.includes(undefined)) {
    return hasWindow
      ? 'read of %: local if one test before the loop says so, and otherwise fetched in bulk'
      : 'read of %: not fetched early, since its distribution or its element type has no windows';
  }
  const otherwise = isGathered ? 'gathered a strip of iterations at a time' : `not gathered, since ${refusal}`;
  return `irregular read of %: ${hasWindow ? 'copied whole if the loop reads enough of it, and otherwise ' : ''}${otherwise}`;
}
