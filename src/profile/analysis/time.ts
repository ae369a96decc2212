/** Divides the sampled time among variables, procedures and lines. */
import { activities, type Activity, type Sample } from '../../abi/profile.js';
import type { Blame, BlamePoint, Flame, LineCost, ProcedureTime, Share, Time } from '../format.js';
import { fieldOf } from '../program/map.js';
import { adviceOnLoop } from './advice.js';
import type { Blamer } from './blame.js';
import { groupBy } from '../../ir/group-by.js';
import { lineKey, sum } from './rows.js';
import type { Stack, Stacks } from './stacks.js';

/** The most blamed variables have their blame sets listed, up to so many of them and so many lines in all. */
const [MOST_BLAME_SETS, MOST_LISTED_LINES] = [200, 30_000];
/** A narrower flame could not be seen. */
const LEAST_FLAME = 0.0005;

interface Piece {
  readonly stack: Stack;
  readonly seconds: number;
}

const rounded = (value: number) => Math.round(value * 1e6) / 1e6;
const secondsOf = (pieces: readonly { readonly seconds: number }[]) => rounded(sum(pieces, ({ seconds }) => seconds));
const longestFirst = <Row extends { readonly seconds: number }>(rows: Row[]) =>
  rows.sort((a, b) => b.seconds - a.seconds);

export class TimeAnalysis {
  private readonly busy: readonly Piece[];
  private readonly waiting: readonly Piece[];
  private readonly total: number;

  constructor(
    private readonly stacks: Stacks,
    private readonly blamer: Blamer,
    private readonly samples: readonly Sample[],
    private readonly isFollowed: (name: string) => boolean,
  ) {
    this.busy = this.piecesOf('work', 'communication');
    this.waiting = this.piecesOf('waiting');
    this.total = secondsOf(this.busy);
  }

  private piecesOf(...wanted: Activity[]): Piece[] {
    const samples = this.samples.filter(({ activity }) => wanted.includes(activity));
    return groupBy(samples, ({ marker, context }) => `${marker} ${context}`).flatMap((same) => {
      const seconds = sum(same, ({ milliseconds }) => milliseconds) / 1000;
      return this.stacks.at(same[0]).map(({ stack, part }) => ({ stack, seconds: seconds * part }));
    });
  }

  private share(seconds: number): Share {
    return { seconds: rounded(seconds), percent: this.total > 0 ? Math.round((1e4 * seconds) / this.total) / 100 : 0 };
  }

  result(): Time {
    const timeOf = (wanted: Activity) =>
      rounded(sum(this.samples, ({ activity, milliseconds }) => (activity === wanted ? milliseconds / 1000 : 0)));
    const [idle, work, communication, waiting] = activities.map(timeOf);
    const [blame, procedures] = [this.blame(), this.procedures()];
    const paths = this.busy.map(({ stack, seconds }) => ({ path: this.pathOf(stack), seconds }));
    const { name, file, line } = this.stacks.map.procedures[0];
    return {
      totals: { work, communication, waiting, idle },
      blame,
      procedures,
      blamePoints: this.blamePoints(blame, procedures),
      lines: this.lines(),
      flame: { kind: 'program', name, file, line, seconds: this.total, children: this.flames(paths, 0) },
    };
  }

  private blame(): Blame[] {
    const { stacks, blamer } = this;
    const named = stacks.map.variables.flatMap((_, number) => {
      const name = stacks.nameOf(number);
      return name && this.isFollowed(name.variable) ? [{ number, name }] : [];
    });
    const keys = new Map(named.map(({ number, name }) => [number, name.key]));
    // The field '' is the whole variable.
    const blamed = new Map(named.map(({ name }) => [name.key, new Map([['', 0]])]));
    const sitesOf = ({ stack }: Piece) => stacks.sitesOf(stack).map(({ number }) => number);
    for (const same of groupBy(this.busy, (piece) => sitesOf(piece).join())) {
      const seconds = secondsOf(same);
      const places = blamer.blamed(sitesOf(same[0])).filter(({ variable }) => keys.has(variable));
      for (const ofOne of groupBy(places, ({ variable }) => keys.get(variable))) {
        const fields = blamed.get(keys.get(ofOne[0].variable) ?? '');
        const withParents = ofOne.flatMap(({ path }) =>
          fieldOf(path)
            .split('.')
            .map((_, at, steps) => steps.slice(0, at + 1).join('.')),
        );
        for (const field of new Set(['', ...withParents])) fields?.set(field, (fields.get(field) ?? 0) + seconds);
      }
    }
    const rows = groupBy(named, ({ name }) => name.key).map((same) => {
      const { key, ...name } = same[0].name;
      const [own, ...fields] = [...(blamed.get(key) ?? [])].map(([field, seconds]) => ({
        field,
        ...this.share(seconds),
      }));
      return {
        name,
        ...this.share(own.seconds),
        fields: longestFirst(fields),
        numbers: same.map(({ number }) => number),
      };
    });
    let listed = 0;
    return longestFirst(rows)
      .filter(({ seconds }, rank) => seconds > 0 || rank < MOST_BLAME_SETS)
      .map(({ name, numbers, ...rest }, rank) => {
        const lines = rank < MOST_BLAME_SETS && listed < MOST_LISTED_LINES ? blamer.linesOf(numbers) : [];
        listed += lines.length;
        return { ...name, ...rest, lines };
      });
  }

  private procedures(): ProcedureTime[] {
    const { procedures } = this.stacks.map;
    const visits = this.busy.flatMap(({ stack, seconds }) => {
      const active = [...this.stacks.sitesOf(stack).map(({ site }) => procedures[site.procedure]), procedures[0]];
      const keyOf = (one: (typeof procedures)[number]) => `${one.name} ${lineKey(one)}`;
      return groupBy(active, keyOf).map(([one], depth) => ({ ...one, key: keyOf(one), seconds, isOwn: depth === 0 }));
    });
    const rows = groupBy(visits, ({ key }) => key).map((same) => {
      const { name, file, line } = same[0];
      const ownSeconds = secondsOf(same.filter(({ isOwn }) => isOwn));
      return { procedure: name, file, line, ...this.share(secondsOf(same)), ownSeconds };
    });
    return longestFirst(rows);
  }

  private blamePoints(blame: readonly Blame[], procedures: readonly ProcedureTime[]): BlamePoint[] {
    const { variables } = this.stacks.map;
    const formals = new Set(variables.filter(({ isFormal }) => isFormal).map((one) => `${one.name} ${lineKey(one)}`));
    const own = blame.filter((one) => one.seconds > 0 && !formals.has(`${one.variable} ${lineKey(one)}`));
    const points = groupBy(own, ({ context, file }) => `${context} ${file}`).map((same) => {
      const [{ context, file, seconds }] = same;
      const inside = procedures.find((one) => one.procedure === context && one.file === file);
      const listed = same.map((one) => ({ variable: one.variable, ...this.share(one.seconds) }));
      return { context, ...this.share(inside?.seconds ?? seconds), variables: listed };
    });
    return longestFirst(points);
  }

  private lines(): LineCost[] {
    const visitsOf = (pieces: readonly Piece[], isWaiting: boolean) =>
      pieces.flatMap(({ stack, seconds }) => {
        const lines = groupBy([...stack, ...this.stacks.loopsOf(stack)], lineKey).map(([{ file, line }]) => ({
          file,
          line,
        }));
        return lines.slice(0, isWaiting ? 1 : undefined).map((at, depth) => ({ at, seconds, depth, isWaiting }));
      });
    const visits = [...visitsOf(this.busy, false), ...visitsOf(this.waiting, true)];
    const rows = groupBy(visits, ({ at }) => lineKey(at)).map((same) => {
      const working = same.filter(({ isWaiting }) => !isWaiting);
      return {
        ...same[0].at,
        ...this.share(secondsOf(working.filter(({ depth }) => depth === 0))),
        totalSeconds: secondsOf(working),
        waitingSeconds: secondsOf(same.filter(({ isWaiting }) => isWaiting)),
        advice: adviceOnLoop(this.stacks.map, same[0].at),
      };
    });
    return longestFirst(rows);
  }

  /** From the outside in: each procedure, the loops in it, and at last the line. */
  private pathOf(stack: Stack): Omit<Flame, 'seconds' | 'children'>[] {
    const { procedures } = this.stacks.map;
    const sites = this.stacks.sitesOf(stack).reverse();
    return sites.flatMap(({ site: { procedure, loops, file, line } }, depth) => {
      const { name, line: start } = procedures[procedure];
      const isLast = depth === sites.length - 1 && loops.at(-1) !== line;
      return [
        ...(procedure > 0 ? [{ kind: 'procedure', name, file, line: start } as const] : []),
        ...loops.map((at) => ({ kind: 'loop', name: `loop ${at}`, file, line: at }) as const),
        ...(isLast ? [{ kind: 'line', name: `line ${line}`, file, line } as const] : []),
      ];
    });
  }

  private flames(
    pieces: readonly { path: ReturnType<TimeAnalysis['pathOf']>; seconds: number }[],
    depth: number,
  ): Flame[] {
    const deeper = pieces.filter(({ path }) => path.length > depth);
    return groupBy(deeper, ({ path }) => `${path[depth].name} ${lineKey(path[depth])}`)
      .filter((same) => secondsOf(same) >= LEAST_FLAME * this.total)
      .map((same) => ({ ...same[0].path[depth], seconds: secondsOf(same), children: this.flames(same, depth + 1) }))
      .sort((a, b) => a.line - b.line);
  }
}
