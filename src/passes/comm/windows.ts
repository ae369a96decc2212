/** The requests by which a loop has lib/ put the part of an array that it uses on this locale. */
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Offer, offerOf, placeWords, Prefetcher, type ElementAccess } from './element-accesses.js';
import { asI64, coefficientOf, linearForm, type Invariants, type Term } from './linear-forms.js';
import type { Strip } from './strips.js';

// The words of a request, which lib/internal/DistributedPrefetch.chpl reads. Its place follows the four of each dimension.
const [MODE, READS, WRITES, COPY, BOUNDS] = [0, 1, 2, 3, 4];
const WORDS_OF_DIMENSION = 4;
const [PLAN, FETCH, RELEASE] = [0, 1, 2];
// What it leaves in MODE
const [WANTS_LESS, IS_MISSING] = [1, 2];

// What stands in WRITES for a window that is only read
const ONLY_READ = -1;

/** Stands for the iterations of a loop whose count varies. */
const GUESSED_COUNT = 16;
const FAR = 2n ** 61n;

export interface PlannedAccess {
  readonly access: ElementAccess;
  /** Whether it may use a copy. */
  readonly isAllowed: ir.Value;
  /** For each dimension; nothing for one that is not linear. */
  readonly forms: readonly (Term[] | undefined)[];
}

const countedLoops = ({ step }: ElementAccess, invariants: Invariants) =>
  step.nest.flatMap((loop) => (loop.kind === 'for' && invariants.has(loop.operands[0]) ? [loop] : []));

export const formsOf = (access: ElementAccess, invariants: Invariants): PlannedAccess['forms'] =>
  access.indices.map((index) => linearForm(index, countedLoops(access, invariants), invariants));

/** Reads of one array share a window if their indices move alike, as a stencil's do. With `isExact` they are equal. */
export function groupAccesses(
  reads: readonly PlannedAccess[],
  invariants: Invariants,
  isExact = false,
): PlannedAccess[][] {
  const loops: ir.For[] = [];
  const keyOfTerm = ({ coefficient, factors, counter }: Term) => {
    if (counter && !loops.includes(counter)) loops.push(counter);
    return `${coefficient} ${factors.map((factor) => invariants.keyOf(factor))} ${counter && loops.indexOf(counter)}`;
  };
  const groups = new Map<string, PlannedAccess[]>();
  for (const read of reads) {
    const { prefetcher, piece } = read.access;
    const isShared = (term: Term) =>
      isExact || term.counter || !prefetcher || offerOf(prefetcher) !== Offer.unitWindows || term.factors.length > 0;
    const moves = read.forms.map((terms) => terms?.filter(isShared).map(keyOfTerm).sort());
    const key = JSON.stringify([invariants.keyOf(piece), moves]);
    groups.set(key, [...(groups.get(key) ?? []), read]);
  }
  return [...groups.values()];
}

/** One dimension of one read: its index at the start, and its step and count in each loop. The outermost comes first. */
interface Motion {
  readonly base: ir.Value;
  readonly steps: readonly { readonly step: ir.Value; readonly count: ir.Value }[];
}

/** The constructor builds what comes before the loop, and each method what comes at its own place. */
export class Window {
  private readonly request: ir.Value;
  private readonly operands: ir.Value[];
  /** By dimension, and then by read. */
  private readonly motions: (Motion[] | undefined)[];
  private readonly readsOfIteration: ir.Value;
  private readonly isUsable: ir.Value;
  readonly place: ir.Value;

  /** With `isWritten`, the accesses are a group of written-windows.ts. */
  constructor(
    private readonly builder: Builder,
    private readonly prefetcher: ir.Call,
    readonly reads: readonly PlannedAccess[],
    invariants: Invariants,
    private readonly isWritten = false,
  ) {
    const rank = reads[0].forms.length;
    const placeAt = BOUNDS + WORDS_OF_DIMENSION * rank;
    this.request = builder.slot(8 * (placeAt + placeWords(rank)), 8);
    this.place = this.word(placeAt);
    builder.store('i64', this.word(COPY), this.number(0));
    this.operands = prefetcher.operands.map((operand, at) =>
      at === Prefetcher.request ? this.request : at > Prefetcher.offer ? this.number(0) : invariants.outside(operand),
    );
    const countOf = (loop: ir.For) => asI64(builder, invariants.outside(loop.operands[0]));
    const motionOf = ({ access }: PlannedAccess, terms: readonly Term[]): Motion => ({
      base: coefficientOf(terms, undefined, invariants, builder),
      steps: countedLoops(access, invariants).map((loop) => ({
        step: coefficientOf(terms, loop, invariants, builder),
        count: countOf(loop),
      })),
    });
    this.motions = reads[0].forms.map((terms, d) => terms && reads.map((read) => motionOf(read, read.forms[d] ?? [])));

    const repeats = ({ access }: PlannedAccess) =>
      access.step.nest.slice(1).reduce((product, loop) => {
        const isKnown = loop.kind === 'for' && invariants.has(loop.operands[0]);
        return builder.compute('mul', [product, isKnown ? countOf(loop) : this.number(GUESSED_COUNT)]);
      }, this.number(1));
    const all = reads
      .filter(({ access }) => access.users.some((user) => user.kind === 'load' || user.kind === 'copy'))
      .map(repeats)
      .reduce((sum, count) => builder.compute('add', [sum, count]), this.number(0));
    const isAllowed = reads.map((read) => read.isAllowed).reduce((both, one) => builder.compute('and', [both, one]));
    this.isUsable = isWritten ? builder.compute('and', [isAllowed, this.movesOneByOne()]) : isAllowed;
    this.readsOfIteration = builder.compute('select', [this.isUsable, all, this.number(0)]);
  }

  /** The first access's step in each loop, by dimension. */
  private get steps(): Motion['steps'][] {
    return this.motions.map((motions) => motions?.[0].steps ?? []);
  }

  /** Whether no dimension is moved by two loops. */
  private movesOneByOne(): ir.Value {
    const { builder } = this;
    const isStill = ({ step }: Motion['steps'][number]) => builder.compute('eqz', [step]);
    return this.steps
      .flatMap((steps) => steps.flatMap((one, at) => steps.slice(0, at).map((other) => [one, other].map(isStill))))
      .reduce((all, pair) => builder.compute('and', [all, builder.compute('or', pair)]), builder.constant('i32', 1));
  }

  /** How many different elements a strip writes. */
  private writes(length: ir.Value): ir.Value {
    const { builder, steps } = this;
    const product = steps[0].reduce((total, { count }, depth) => {
      const runs = depth === 0 ? length : count;
      const moves = steps.map((all) => all[depth].step).reduce((any, step) => builder.compute('or', [any, step]));
      const isOnce = builder.compute('and', [
        builder.compute('eqz', [moves]),
        builder.compute('ne', [runs, this.number(0)]),
      ]);
      return builder.compute('mul', [total, builder.compute('select', [isOnce, this.number(1), runs])]);
    }, this.number(1));
    return builder.compute('select', [this.isUsable, product, this.number(0)]);
  }

  private number(value: number | bigint): ir.Value {
    return this.builder.constant('i64', value);
  }

  private word(at: number): ir.Value {
    return this.builder.offset(this.request, 8 * at);
  }

  private ask(mode: ir.Value): ir.Value {
    this.builder.store('i64', this.word(MODE), mode);
    this.builder.at(this.prefetcher.position, () => this.builder.call(this.prefetcher.callee, [...this.operands]));
    return this.builder.load('i64', this.word(MODE));
  }

  /** Its lowest and highest index, the distance between two, and how far a step of the outermost loop moves it. */
  private bounds(motions: readonly Motion[], start: ir.Value, length: ir.Value): ir.Value[] {
    const { builder } = this;
    const [add, mul] = (['add', 'mul'] as const).map(
      (operator) => (a: ir.Value, b: ir.Value) => builder.compute(operator, [a, b]),
    );
    const least = (a: ir.Value, b: ir.Value) => builder.compute('select', [builder.compute('lt_s', [a, b]), a, b]);
    const greatest = (a: ir.Value, b: ir.Value) => builder.compute('select', [builder.compute('lt_s', [a, b]), b, a]);
    const zero = this.number(0);
    const reach =
      (side: typeof least) =>
      ({ base, steps }: Motion) =>
        steps.reduce(
          (index, { step, count }, depth) =>
            add(index, side(zero, mul(step, add(depth === 0 ? length : count, this.number(-1))))),
          add(base, mul(steps[0].step, start)),
        );
    const [{ steps }] = motions;
    // With two loops that move it, every index in between is taken.
    const distance = steps
      .map(({ step }) => step)
      .reduce((one, other) => {
        const either = builder.compute('or', [builder.compute('eqz', [one]), builder.compute('eqz', [other])]);
        return builder.compute('select', [either, add(one, other), this.number(1)]);
      });
    return [
      motions.map(reach(least)).reduce(least),
      motions.map(reach(greatest)).reduce(greatest),
      distance,
      steps[0].step,
    ];
  }

  describe(mode: ir.Value, start: ir.Value, length: ir.Value): ir.Value {
    const { builder } = this;
    builder.store('i64', this.word(READS), builder.compute('mul', [this.readsOfIteration, length]));
    builder.store('i64', this.word(WRITES), this.isWritten ? this.writes(length) : this.number(ONLY_READ));
    this.motions.forEach((motions, d) => {
      const words = motions
        ? this.bounds(motions, start, length)
        : [-FAR, FAR, 1, 0].map((value) => this.number(value));
      words.forEach((value, at) => builder.store('i64', this.word(BOUNDS + WORDS_OF_DIMENSION * d + at), value));
    });
    return this.ask(mode);
  }

  /** Whether some of what the strip reads is still elsewhere. */
  isMissing(): ir.Value {
    return this.builder.compute('eq', [this.builder.load('i64', this.word(MODE)), this.number(IS_MISSING)]);
  }

  release(): void {
    this.ask(this.number(RELEASE));
  }
}

/** Halves the strip for as long as a window wants less, and then fetches. Gives its length. */
export function openWindows(builder: Builder, windows: readonly Window[], { start, left }: Strip): ir.Value {
  const number = (value: number) => builder.constant('i64', value);
  return builder.loop([left, number(PLAN)], ['i64'], (search) => {
    const [length, mode] = search.body.parameters;
    const answers = windows.map((window) =>
      builder.compute('eq', [window.describe(mode, start, length), number(WANTS_LESS)]),
    );
    builder.if(builder.compute('eq', [mode, number(FETCH)]), [], () => builder.exit(search, [length]));
    const half = builder.compute('shr_u', [length, number(1)]);
    const wantsLess = answers.reduce((any, one) => builder.compute('or', [any, one]));
    const halves = builder.compute('and', [wantsLess, builder.compute('ne', [half, number(0)])]);
    return [
      builder.compute('select', [halves, half, length]),
      builder.compute('select', [halves, number(PLAN), number(FETCH)]),
    ];
  })[0];
}
