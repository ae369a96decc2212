/** Chooses the most specific among the candidates of a call. */
import type { Context } from '../context.js';
import { hasPragma } from '../scopes/declarations.js';
import type { Operand } from '../typed.js';
import { partWidth, typeCoerces } from '../types/conversions.js';
import { intType, isIntegral, isNumeric, type Type } from '../types/types.js';
import type { Mapping, Match } from './matching.js';

function preferring(first: boolean, second: boolean): number {
  return Number(first) - Number(second);
}

function family(type: Type): string {
  return isIntegral(type) || type.kind === 'bool' ? 'integral' : type.kind;
}

/** Above 0 if the first mapping of an actual is the more specific, and below 0 if the second is. */
function compareMappings(context: Context, first: Mapping, second: Mapping): number {
  if (first.intent === 'out' || second.intent === 'out') return 0;
  if (first.isPromoted !== second.isPromoted) return preferring(second.isPromoted, first.isPromoted);
  if (first.type === second.type) {
    return (
      preferring(first.intent === 'param', second.intent === 'param') || Math.sign(second.generality - first.generality)
    );
  }
  const { from } = first;
  const byExactness = preferring(first.type === from, second.type === from);
  if (byExactness !== 0) return byExactness;
  if (isNumeric(first.type) && isNumeric(second.type)) {
    const width = isNumeric(from) ? partWidth(from) : 64;
    const byKind = preferring(family(first.type) === family(from), family(second.type) === family(from));
    const byWidth = preferring(partWidth(first.type) === width, partWidth(second.type) === width);
    // A param of a stated width goes to a narrower type only for want of another.
    const byRange =
      from === intType
        ? 0
        : preferring(typeCoerces(context, from, first.type), typeCoerces(context, from, second.type));
    const bySign = preferring(first.type.kind === from.kind, second.type.kind === from.kind);
    if (byKind || byRange || byWidth || bySign) return byKind || byRange || byWidth || bySign;
  }
  return preferring(typeCoerces(context, first.type, second.type), typeCoerces(context, second.type, first.type));
}

function isMoreSpecific(context: Context, first: Match, second: Match): boolean {
  const comparisons = first.mappings.map((mapping, index) => compareMappings(context, mapping, second.mappings[index]));
  return comparisons.some((one) => one > 0) && comparisons.every((one) => one >= 0);
}

function lowest(matches: Match[], cost: (match: Match) => number | boolean): Match[] {
  if (matches.length < 2) return matches;
  const costs = matches.map((one) => Number(cost(one)));
  return matches.filter((_, index) => costs[index] === Math.min(...costs));
}

export function isPromoted({ mappings }: Match): boolean {
  return mappings.some((mapping) => mapping.isPromoted);
}

/** The candidates that no other beats. More than one means an ambiguity, or overloads on the return intent. */
export function mostSpecific(context: Context, candidates: Match[], operands: readonly Operand[]): Match[] {
  if (candidates.length < 2) return candidates;
  let best = lowest(candidates, ({ procedure }) => hasPragma(procedure.node, 'last resort'));
  const contenders = best;
  best = contenders.filter((one) => !contenders.some((other) => isMoreSpecific(context, other, one)));
  const count = (match: Match, test: (mapping: Mapping, operand: Operand) => boolean) =>
    match.mappings.filter((mapping, index) => test(mapping, operands[index])).length;
  // A param that goes to another width of its own kind has not really been converted.
  best = lowest(best, (one) =>
    count(one, ({ type, from }, { kind }) => type !== from && !(kind === 'literal' && type.kind === from.kind)),
  );
  best = lowest(best, (one) => count(one, ({ type, from }) => !typeCoerces(context, from, type)));
  best = lowest(best, ({ procedure }) => procedure.scope.module.isLibrary);
  best = lowest(best, ({ procedure }) => !procedure.node.where);
  // Operators come nearest first, and the nearest hides another only if all else is equal.
  best = lowest(
    best,
    ({ procedure }) => procedure.node.form === 'operator' && procedure.scope.module !== best[0].procedure.scope.module,
  );
  return lowest(best, ({ procedure }) => procedure.node.formals?.some(({ variadic }) => variadic) ?? false);
}
