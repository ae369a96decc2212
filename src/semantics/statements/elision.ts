/** Copy elision: a copy that is the last mention of a local variable becomes a move. */
import type { Context } from '../context.js';
import type { Expression, Take, Variable } from '../typed.js';

/** The statements around a mention, innermost first. A copy is never elided through an `opaque` one, such as a loop. */
export type Path = { readonly outer: Path | undefined } & (
  | { readonly kind: 'statement' | 'opaque' }
  | { readonly kind: 'branch'; readonly choice: object; readonly leaves: boolean; readonly otherLeaves: boolean }
);

export interface Mention {
  readonly use: Expression;
  readonly path: Path | undefined;
  copy?: { readonly take: Take; readonly resolve: () => Expression };
}

export function opaque(context: Context): Context {
  return context.with({ path: { kind: 'opaque', outer: context.path } });
}

/** Starts to follow a local variable that owns its value. */
export function follow(context: Context, variable: Variable): void {
  context.routine.mentions.set(variable, []);
}

export function mention(context: Context, use: Expression & { variable: Variable }): void {
  context.routine.mentions.get(use.variable)?.push({ use, path: context.path });
}

/** The copy of a value. For a variable that is followed, the choice between copy and move waits for its scope's end. */
export function offerElision(context: Context, source: Expression, resolve: () => Expression): Expression {
  if (source.kind === 'view' && source.operand.kind === 'variable' && source.type.kind === 'class') {
    const { operand } = source;
    const inner = offerElision(context, operand, () => ({
      ...source,
      operand: resolve(),
      type: operand.type,
      access: 'value',
    }));
    return { ...source, operand: inner, access: 'value' };
  }
  if (source.kind !== 'variable') return resolve();
  const found = context.routine.mentions.get(source.variable)?.findLast(({ use }) => use === source);
  if (!found || found.copy) return resolve();
  const take: Take = { kind: 'take', type: source.type, access: 'value', variable: source.variable, copy: undefined };
  found.copy = { take, resolve };
  return take;
}

/** The steps from the variable's own block down to a mention. */
function stepsBelow(root: Path | undefined, path: Path | undefined): Path[] {
  const steps: Path[] = [];
  for (let step = path; step && step !== root; step = step.outer) steps.unshift(step);
  return steps;
}

type Placed = { readonly mention: Mention; readonly steps: readonly Path[] };

/** The copies that end the variable's life on every path that goes on, or nothing if there is a path without one. */
function lastCopies(mentions: readonly Placed[], depth: number): Mention[] | undefined {
  const last = mentions.at(-1);
  if (!last) return undefined;
  const step = last.steps.at(depth);
  if (!step) {
    const isAlone = mentions.filter(({ steps }) => steps.length === depth).length === 1;
    return isAlone && last.mention.copy ? [last.mention] : undefined;
  }
  const within = (wanted: Path) =>
    lastCopies(
      mentions.filter(({ steps }) => steps[depth] === wanted),
      depth + 1,
    );
  if (step.kind !== 'branch') return step.kind === 'opaque' ? undefined : within(step);
  const other = mentions
    .map(({ steps }) => steps.at(depth))
    .find((one) => one !== step && one?.kind === 'branch' && one.choice === step.choice);
  const [here, there] = [within(step), other && within(other)];
  return here && (there ?? step.otherLeaves) ? [...here, ...(there ?? [])] : undefined;
}

/** Nothing follows a branch that returns, so what comes after the conditional does not matter to it. */
function copiesBeforeLeaving(mentions: readonly Placed[]): Mention[] {
  const branches = new Map(
    mentions.flatMap(({ steps }) =>
      steps.flatMap((step, depth) => (step.kind === 'branch' && step.leaves ? [[step, depth] as const] : [])),
    ),
  );
  return [...branches].flatMap(([step, depth]) => {
    const within = mentions.filter(({ steps }) => steps[depth] === step);
    return within[0].steps.slice(0, depth).some(({ kind }) => kind === 'opaque')
      ? []
      : (lastCopies(within, depth + 1) ?? []);
  });
}

/** At the end of a variable's scope: decides which of its copies are moves, and resolves the others. */
export function settle(context: Context, variable: Variable): void {
  const mentions = context.routine.mentions.get(variable) ?? [];
  context.routine.mentions.delete(variable);
  if (!mentions.some(({ copy }) => copy)) return;
  const placed = mentions.map((one) => ({ mention: one, steps: stepsBelow(context.path, one.path) }));
  const moves = [...(lastCopies(placed, 0) ?? []), ...copiesBeforeLeaving(placed)];
  for (const one of mentions) {
    if (moves.includes(one)) variable.tracked = true;
    else if (one.copy) one.copy.take.copy = one.copy.resolve();
  }
}
