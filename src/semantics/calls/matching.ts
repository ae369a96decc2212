/** Decides whether a procedure is a candidate for a call. */
import { CompileError } from '../../syntax/diagnostic.js';
import type * as tree from '../../syntax/tree.js';
import { type Context } from '../context.js';
import { type ProcedureSymbol } from '../scopes/scope.js';
import type * as typed from '../typed.js';
import { argumentKey, type Type } from '../types/types.js';
import { Binder } from './binder.js';
import type { Actual, Site } from './calls.js';
import { type ConcreteIntent } from './intents.js';
import { widthChoices } from './patterns.js';

/** How one actual reaches its formal. */
export interface Mapping {
  readonly type: Type;
  readonly intent: ConcreteIntent;
  /** 0 for a concrete formal, 1 for one of a generic type, 2 for one that takes anything. */
  readonly generality: number;
  /** The type of the actual, or of its items if it is promoted. */
  readonly from: Type;
  readonly isPromoted: boolean;
}

export interface Binding {
  readonly formal: tree.Formal;
  /** Positions among the site's operands, of which a receiver is the first. */
  readonly operands: readonly number[];
  /** What the procedure is passed, unless the formal is left out or exists only at compile time. */
  readonly variable?: typed.Variable;
}

export interface Match {
  readonly procedure: ProcedureSymbol;
  readonly mappings: readonly Mapping[];
  readonly bindings: readonly Binding[];
  /** Equal for the calls that share an instance. */
  readonly key: string;
  /** The scope of the formals, in an instance that has no body yet. */
  readonly context: Context;
  readonly prologue: typed.Statement[];
}

export interface Rejection {
  readonly reason: () => string;
}

export function isMatch(outcome: Match | Rejection): outcome is Match {
  return 'bindings' in outcome;
}

export function siteOperands({ receiver, actuals }: Site): typed.Operand[] {
  const operands = actuals.map(({ operand }) => operand);
  return receiver ? [receiver, ...operands] : operands;
}

export function operandKey(operand: typed.Operand): string {
  if (operand.kind === 'type') return `t${operand.type.id}${operand.runtime ? 'r' : ''}`;
  if (operand.kind === 'literal') return argumentKey(operand);
  const parts =
    operand.kind === 'composite' && operand.parts.some(({ kind }) => kind === 'literal') ? operand.parts : [];
  return `${operand.access[0]}${operand.type.id}${parts.map(operandKey).join('+')}`;
}

export function siteKey(site: Site): string {
  const actuals = site.actuals.map(({ name, operand }) => (name ? `${name}:` : '') + operandKey(operand));
  return `${site.receiver ? operandKey(site.receiver) : ''}${site.promotes ? '(' : '['}${actuals.join()}`;
}

/** How deeply the formals and the `where` of a procedure may need that procedure again. */
const MATCHING_DEPTH_LIMIT = 128;

export function match(context: Context, procedure: ProcedureSymbol, site: Site, key: string): Match | Rejection {
  let outcome = procedure.matches.get(key);
  if (!outcome) {
    const positions = mapActuals(procedure.node.formals ?? [], site.actuals);
    if (procedure.openMatches > MATCHING_DEPTH_LIMIT) {
      const at = context.with({ scope: procedure.scope, node: procedure.node });
      throw new CompileError(
        `to find whether '${procedure.name}' takes a call, it would call itself without end`,
        at.location,
      );
    }
    procedure.openMatches++;
    try {
      outcome = 'reason' in positions ? positions : matchWidths(context, procedure, site, positions);
    } finally {
      procedure.openMatches--;
    }
    procedure.matches.set(key, outcome);
  }
  return outcome;
}

/** For each formal, the actuals that go to it. */
function mapActuals(formals: readonly tree.Formal[], actuals: readonly Actual[]): number[][] | Rejection {
  const isOneToOne =
    formals.length === actuals.length && formals.every((one, at) => !one.variadic && !actuals[at].name);
  if (isOneToOne) return formals.map((_, at) => [at]);
  const positions: number[][] = formals.map(() => []);
  const unnamed: number[] = [];
  for (const [index, { name }] of actuals.entries()) {
    const at = formals.findIndex(({ pattern }) => pattern === name);
    if (name === undefined) unnamed.push(index);
    else if (at < 0) return { reason: () => `it has no formal named '${name}'` };
    else if (positions[at].push(index) > 1) return { reason: () => `'${name}' is given twice` };
  }
  for (const [at, formal] of formals.entries()) {
    if (positions[at].length > 0) continue;
    const later = formals.filter((one, index) => index > at && positions[index].length === 0 && !one.default).length;
    positions[at] = unnamed.splice(0, formal.variadic ? Math.max(unnamed.length - later, 0) : 1);
    if (positions[at].length === 0 && !formal.default) {
      return { reason: () => `no actual is given for '${String(formal.pattern)}'` };
    }
  }
  return unnamed.length > 0
    ? { reason: () => `it takes ${formals.length} actual${formals.length === 1 ? '' : 's'}, not ${actuals.length}` }
    : positions;
}

/** A formal such as `int(?w)` stands for an overload of each width, so a later formal can ask for a wider one. */
function matchWidths(context: Context, procedure: ProcedureSymbol, site: Site, positions: number[][]) {
  const formals = procedure.node.formals ?? [];
  const choices = formals.map(({ type }, at) => {
    const [position] = positions[at];
    return position === undefined ? undefined : widthChoices(context, type, site.actuals[position].operand);
  });
  const first = choices.findIndex((types) => types !== undefined && types.length > 0);
  if (first < 0) return new Binder(context, procedure, site).bind(positions, []);
  let outcome: Match | Rejection | undefined;
  for (const type of choices[first] ?? []) {
    const preset = choices.map((types, at) => (at === first ? type : types?.[0]));
    const attempt = new Binder(context, procedure, site).bind(positions, preset);
    if (isMatch(attempt)) return attempt;
    outcome ??= attempt;
  }
  return outcome ?? { reason: () => 'no width fits' };
}
