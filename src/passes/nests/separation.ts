/** Tests at run time on the addresses that walks take in a box of iterations. Where an address wraps, they fail. */
import { buildSum, constantSum, type Term } from '../../ir/analysis/polynomials.js';
import type * as ir from '../../ir/nodes.js';
import type { Walk, Walks } from './dependences.js';
import type { Arithmetic } from './rewrite-nests.js';

/** With counts and strides below these, no span overflows. */
const LONGEST_LOOP = 2 ** 29;
const LONGEST_STRIDE = 2 ** 31;

interface Span {
  readonly low: ir.Value;
  /** Past the last byte. */
  readonly high: ir.Value;
  /** For each loop that moves it: the size of a step, and how far all the steps go. */
  readonly moves: readonly { readonly step: ir.Value; readonly reach: ir.Value; readonly isFine: boolean }[];
}

/** Walks at known distances from each other, as one wider walk. */
interface Band {
  readonly walk: Walk;
  first: bigint;
  end: bigint;
  span?: Span;
}

export class Separation {
  private readonly conditions = new Map<string, ir.Value>();
  private readonly bands: Band[] = [];
  private readonly lasts: ir.Value[];
  private readonly strides = new Map<string, ir.Value>();

  /** `walks` are all that may be asked about. */
  constructor(
    walks: readonly Walk[],
    counts: readonly ir.Value[],
    private readonly forms: Walks,
    private readonly pointerBytes: number,
    private readonly math: Arithmetic,
  ) {
    this.lasts = counts.map((count) => math.apply('sub', count, 1));
    for (const walk of walks) {
      const band = this.bandOf(walk);
      const gap = band ? (forms.gap(band.walk, walk) ?? 0n) : 0n;
      const end = gap + BigInt(walk.bytes);
      if (!band) this.bands.push({ walk, first: 0n, end });
      else [band.first, band.end] = [gap < band.first ? gap : band.first, end > band.end ? end : band.end];
    }
  }

  /** Whether all that was required holds. */
  result(): ir.Value {
    return this.math.all([...this.conditions.values()]);
  }

  /** Two different walks must never meet. One, given twice, must reach a new place whenever a loop moves it. */
  requireApart(first: Walk, second: Walk): void {
    const [a, b] = [this.bandOf(first), this.bandOf(second)];
    if (!a || !b) throw new Error('a walk is not in the test');
    const key = [a, b].map((band) => this.bands.indexOf(band)).sort();
    if (first === second)
      this.require(`new ${key} ${first.bytes}`, () => this.neverReturns(this.spanOf(a), first.bytes));
    else this.require(`apart ${key}`, () => this.areApart(a, b));
  }

  /** Two walks must never meet, or else be at one address in each iteration. */
  requireApartOrInStep(first: Walk, second: Walk): void {
    const [a, b] = [this.bandOf(first), this.bandOf(second)];
    if (!a || !b) throw new Error('a walk is not in the test');
    const { math, forms } = this;
    const parts = [first, second].map(({ start, strides }) => [start, ...strides]);
    this.require(
      `step ${parts
        .flat()
        .map((part) => forms.polynomials.keyOf(part))
        .join('|')}`,
      () => {
        const isSame = parts[0].map((part, at) =>
          math.apply('eq', buildSum(part, 'ptr', math.builder), buildSum(parts[1][at], 'ptr', math.builder)),
        );
        return math.apply('or', math.all(isSame), this.areApart(a, b));
      },
    );
  }

  private require(key: string, build: () => ir.Value): void {
    if (!this.conditions.has(key)) this.conditions.set(key, build());
  }

  private bandOf(walk: Walk): Band | undefined {
    return this.bands.find((band) => this.forms.gap(band.walk, walk) !== undefined);
  }

  private neverReturns({ moves }: Span, bytes: number): ir.Value {
    const { math } = this;
    const isWide = moves.map(({ step }) => math.apply('le_s', bytes, step));
    if (moves.length < 2) return math.all(isWide);
    const [fits, fitsOtherwise] = [0, 1].map((fine) =>
      math.apply('le_s', math.apply('add', moves[fine].reach, bytes), moves[1 - fine].step),
    );
    return math.all([...isWide, math.apply('or', fits, fitsOtherwise)]);
  }

  /** Apart in memory, or else side by side in the rows of one matrix. */
  private areApart(first: Band, second: Band): ir.Value {
    const { math } = this;
    const [a, b] = [this.spanOf(first), this.spanOf(second)];
    const apart = math.apply('or', math.apply('le_s', a.high, b.low), math.apply('le_s', b.high, a.low));
    const [[row, extra], [otherRow, otherExtra]] = [a, b].map(({ moves }) => moves.filter(({ isFine }) => !isFine));
    if (!row || !otherRow || extra || otherExtra) return apart;

    const pitch = math.greatest(row.step, 1);
    const [width, otherWidth] = [
      math.apply('sub', math.apply('sub', a.high, a.low), row.reach),
      math.apply('sub', math.apply('sub', b.high, b.low), otherRow.reach),
    ];
    const [column, otherColumn] = [a, b].map(({ low }) => math.apply('rem_u', low, pitch));
    const shift = math.apply('rem_u', math.apply('sub', math.apply('add', otherColumn, pitch), column), pitch);
    const beside = math.all([
      math.apply('eq', row.step, otherRow.step),
      math.apply('le_s', width, shift),
      math.apply('le_s', math.apply('add', shift, otherWidth), pitch),
    ]);
    return math.apply('or', apart, beside);
  }

  private spanOf(band: Band): Span {
    if (band.span) return band.span;
    const { math } = this;
    const { builder } = math;
    const start = builder.compute('extend_u', [buildSum(band.walk.start, 'ptr', builder)], 'i64');
    let [low, high] = [band.first, band.end].map((gap) => math.apply('add', start, Number(gap)));
    const moves = band.walk.strides.flatMap((terms, at) => {
      if (terms.length === 0) return [];
      this.require(`count ${at}`, () => math.apply('lt_u', this.lasts[at], LONGEST_LOOP));
      const stride = this.strideOf(terms);
      const step = math.greatest(stride, math.apply('sub', 0, stride));
      const reach = math.apply('mul', step, this.lasts[at]);
      const isDown = math.apply('lt_s', stride, 0);
      low = math.apply('sub', low, math.select(isDown, reach, 0));
      high = math.apply('add', high, math.select(isDown, 0, reach));
      return [{ step, reach, isFine: constantSum(terms) !== undefined }];
    });
    const end = this.pointerBytes === 4 ? 2 ** 32 : 2 ** 52;
    this.require(`span ${this.bands.indexOf(band)}`, () =>
      math.all([math.apply('le_u', low, end), math.apply('le_u', high, end)]),
    );
    return (band.span = { low, high, moves });
  }

  /** Signed, as an i64. */
  private strideOf(terms: readonly Term[]): ir.Value {
    const { math } = this;
    const key = this.forms.polynomials.keyOf(terms);
    let stride = this.strides.get(key);
    if (!stride) {
      const whole = (stride = buildSum(terms, 'i64', math.builder));
      this.strides.set(key, stride);
      this.require(`stride ${key}`, () =>
        math.apply('lt_u', math.apply('add', whole, LONGEST_STRIDE), 2 * LONGEST_STRIDE),
      );
    }
    return stride;
  }
}
