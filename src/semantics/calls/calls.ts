/** Overload resolution: from a name and actuals to a call. */
import type { CompileError } from '../../syntax/diagnostic.js';
import { note, type Context } from '../context.js';
import { forwardedTo } from '../expressions/members.js';
import { locate } from '../scopes/declarations.js';
import { allLevels, automaticProcedures, instantiationScopes, proceduresFrom } from '../scopes/lookup.js';
import type { ProcedureSymbol, Scope } from '../scopes/scope.js';
import type { Operand } from '../typed.js';
import { asValue } from '../types/conversions.js';
import { typeName } from '../types/names.js';
import { isLibraryRecord, isNumeric } from '../types/types.js';
import { callIteratorAgain } from './iterators.js';
import { isMatch, match, siteKey, siteOperands, type Mapping, type Match } from './matching.js';
import { declaringScopes, findMethods, isProcedure } from './methods.js';
import { buildCall } from './passing.js';
import { isPromotable, promote } from './promotion.js';
import { isPromoted, mostSpecific } from './ranking.js';

export interface Actual {
  readonly name?: string;
  readonly operand: Operand;
}

/** A call as the program makes it. */
export interface Site {
  readonly name: string;
  readonly receiver?: Operand;
  readonly actuals: readonly Actual[];
  /** It is written without parentheses. */
  readonly bare?: boolean;
  /** An array may stand for its elements. */
  readonly promotes?: boolean;
  /** It goes to the receiver's static class, as a call through `super` does. */
  readonly isStatic?: boolean;
}

/** Groups of procedures, nearest first. A group that has a candidate hides those after it. */
export type Overloads = readonly (readonly ProcedureSymbol[])[];

export function toActuals(given: readonly (Operand | Actual)[]): Actual[] {
  return given.map((one) => ('operand' in one && !('kind' in one) ? one : { operand: one }));
}

export function visibleProcedures(context: Context, name: string): Overloads {
  const { program, scope } = context;
  const groups: ProcedureSymbol[][] = [];
  for (const one of [scope, ...instantiationScopes(scope)]) {
    for (const level of allLevels(program, one, name)) groups.push(level.filter(isProcedure));
  }
  return groups;
}

/** Operators do not hide each other, and come along with the types of their operands. */
export function visibleOperators(context: Context, name: string, operands: readonly Operand[]): Overloads {
  const { program, scope } = context;
  const declaring: Scope[] = [];
  for (const { type } of operands) declaring.push(...declaringScopes(context, type));
  if (declaring.length === 0 && !program.userOperators.has(name)) return [automaticProcedures(program, name)];
  return [proceduresFrom(program, [scope, ...declaring, ...instantiationScopes(scope)], name)];
}

function candidatesOf(context: Context, group: readonly ProcedureSymbol[], site: Site, key: string): Match[] {
  const candidates: Match[] = [];
  for (const procedure of group) {
    if ((procedure.node.formals === undefined) !== (site.bare ?? false)) continue;
    const outcome = match(context, procedure, site, key);
    if (isMatch(outcome)) candidates.push(outcome);
  }
  return candidates;
}

/** The best candidates: one, or several that differ in their return intents. */
export function choose(context: Context, site: Site, overloads: Overloads): Match[] {
  const { name, receiver, actuals, bare, isStatic } = site;
  const direct = site.promotes
    ? ({ name, receiver, actuals, bare, promotes: false, isStatic } satisfies Record<keyof Site, unknown>)
    : site;
  const key = siteKey(direct);
  for (const group of overloads) {
    let candidates = candidatesOf(context, group, direct, key);
    if (candidates.length === 0 && site.promotes && actuals.some(({ operand }) => isPromotable(operand.type))) {
      candidates = candidatesOf(context, group, site, siteKey(site));
    }
    const best = candidates.length < 2 ? candidates : mostSpecific(context, candidates, siteOperands(site));
    if (best.length === 1) return best;
    if (best.length === 0) continue;
    const intents = new Set(
      best.map(({ procedure }) => procedure.node.returnIntent?.replace(/^(const|out|param|type)$/, '') ?? ''),
    );
    if (intents.size < best.length && !isPromoted(best[0])) throw ambiguity(context, site, best);
    return best;
  }
  return [];
}

export function tryCall(context: Context, site: Site, overloads: Overloads): Operand | undefined {
  const best = choose(context, site, overloads);
  if (best.length === 0) return tryWithArrays(context, site, overloads);
  if (isPromoted(best[0])) {
    const promoted = best[0].mappings.map((mapping) => mapping.isPromoted);
    const isRacy = ({ intent, isPromoted, type }: Mapping) => intent === 'ref' && !isPromoted && isNumeric(type);
    if (!context.inLibrary && best[0].mappings.some(isRacy))
      throw context.error(
        `this promotion of '${site.name}' would modify one variable from several tasks: write a loop`,
      );
    return promote(context, siteOperands(site), promoted, (inner, operands) => {
      const receiver = site.receiver && operands[0];
      const actuals = site.actuals.map(({ name }, at) => ({ name, operand: operands[at + (receiver ? 1 : 0)] }));
      return resolveCall(inner, { ...site, receiver, actuals }, overloads);
    });
  }
  if (best.length === 1) return buildCall(context, best[0], site);
  const byIntent = (intent: string) => best.find(({ procedure }) => procedure.node.returnIntent === intent);
  const writing = byIntent('ref');
  const reading = best.find(({ procedure }) => !procedure.node.returnIntent?.endsWith('ref')) ?? byIntent('const ref');
  const result = buildCall(context, reading ?? best[0], site);
  const sharing = byIntent('const ref');
  if (!reading || result.kind !== 'call') return result;
  const shared = sharing && sharing !== reading ? () => asValue(context, buildCall(context, sharing, site)) : undefined;
  if (!writing) return { ...result, shared };
  const mutable = () => {
    const call = buildCall(context, writing, site);
    return call.kind === 'type' ? result : call;
  };
  return { ...result, mutable, shared };
}

/** An iterator or a promoted expression becomes an array, for a formal that takes only arrays. */
function tryWithArrays(context: Context, site: Site, overloads: Overloads): Operand | undefined {
  const isLazy = ({ operand }: Actual) =>
    operand.kind !== 'type' && (operand.type.kind === 'iterator' || isLibraryRecord(operand.type, '_mapped'));
  const takesArrays = ({ node }: ProcedureSymbol) => node.formals?.some(({ type }) => type?.kind === 'loopExpression');
  if (!site.promotes || !site.actuals.some(isLazy) || !overloads.flat().some(takesArrays)) return undefined;
  const actuals = site.actuals.map((one) =>
    isLazy(one) ? { ...one, operand: callLibrary(context, 'chpl_arrayOf', [one.operand]) } : one,
  );
  return tryCall(context, { ...site, actuals }, overloads);
}

export function resolveCall(context: Context, site: Site, overloads: Overloads): Operand {
  const result = tryCall(context, site, overloads);
  if (!result) throw unresolved(context, site, overloads);
  return result;
}

/** Calls a procedure of lib/internal, whatever the user has declared. */
export function callLibrary(context: Context, name: string, actuals: readonly (Operand | Actual)[]): Operand {
  const overloads = [automaticProcedures(context.program, name)];
  return resolveCall(context, { name, actuals: toActuals(actuals) }, overloads);
}

/** Calls a method of the receiver, or of what it forwards to. */
export function tryMethodSite(context: Context, site: Site & { receiver: Operand }): Operand | undefined {
  const { receiver, name } = site;
  if (receiver.kind !== 'type' && receiver.type.kind === 'iterator' && name === 'these') {
    return callIteratorAgain(context, receiver, receiver.type, site.actuals);
  }
  const direct = tryCall(context, site, [findMethods(context, receiver.type, name)]);
  if (direct) return direct;
  for (const target of forwardedTo(context, receiver, name)) {
    const result = tryMethodSite(context, { ...site, ...target });
    if (result) return result;
  }
  return undefined;
}

export function tryMethod(context: Context, receiver: Operand, name: string, actuals: readonly (Operand | Actual)[]) {
  return tryMethodSite(context, { name, receiver, actuals: toActuals(actuals) });
}

export function callMethod(context: Context, receiver: Operand, name: string, actuals: readonly (Operand | Actual)[]) {
  const site = { name, receiver, actuals: toActuals(actuals) };
  const result = tryMethodSite(context, site);
  if (!result) throw unresolved(context, site, [findMethods(context, receiver.type, name)]);
  return result;
}

function describe({ name, receiver, actuals, bare }: Site): string {
  const shown = actuals.map(({ name: label, operand }) => {
    return `${label ? `${label} = ` : ''}${operand.kind === 'type' ? 'type ' : ''}${typeName(operand.type)}`;
  });
  return `${receiver ? `${typeName(receiver.type)}.` : ''}${name}${bare ? '' : `(${shown.join(', ')})`}`;
}

const MOST_CANDIDATES_SHOWN = 5;

function candidateNote({ node, scope }: ProcedureSymbol, text: string) {
  if (!scope.module.isLibrary) return note(`this candidate ${text}`, locate(scope, node));
  const formals = node.formals?.map(({ pattern }) => String(pattern)).join(', ');
  return note(
    `the candidate ${node.name}${formals === undefined ? '' : `(${formals})`} of ${scope.module.name} ${text}`,
  );
}

export function unresolved(context: Context, site: Site, overloads: Overloads): CompileError {
  const key = siteKey({ ...site, promotes: false });
  const candidates = [...new Set(overloads.flat())].filter(
    (one) => !one.scope.module.isLibrary || one.node.form !== 'operator',
  );
  const notes = candidates.slice(0, MOST_CANDIDATES_SHOWN).map((procedure) => {
    const outcome = procedure.matches.get(key);
    const parentheses = site.bare ? 'it is called with parentheses' : 'it is called without parentheses';
    return candidateNote(procedure, `does not match: ${outcome && !isMatch(outcome) ? outcome.reason() : parentheses}`);
  });
  if (candidates.length > notes.length)
    notes.push(note(`there are ${candidates.length - notes.length} more candidates`));
  if (site.receiver?.type.kind === 'class' && site.receiver.type.nilable && site.receiver.kind !== 'type') {
    notes.unshift(note("the receiver may be nil: apply '!' to it"));
  }
  return context.error(`unresolved call '${describe(site)}'`, notes);
}

function ambiguity(context: Context, site: Site, matches: readonly Match[]): CompileError {
  const notes = matches.slice(0, MOST_CANDIDATES_SHOWN).map(({ procedure }) => candidateNote(procedure, 'matches'));
  return context.error(`ambiguous call '${describe(site)}'`, notes);
}
