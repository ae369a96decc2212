/** Loop expressions, array types, reductions and scans. */
import type * as tree from '../../syntax/tree.js';
import { boolLiteral, typeValue } from '../build.js';
import { callLibrary, callMethod } from '../calls/calls.js';
import { resolvePattern } from '../calls/patterns.js';
import { closureOver, detach, mapped } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { opaque } from '../statements/elision.js';
import { bindPattern } from '../statements/variables.js';
import type * as typed from '../typed.js';
import { asValue } from '../types/conversions.js';
import { isGeneric } from '../types/types.js';
import { stored } from '../types/values.js';
import { asIndices, asIterand, resolveCondition, resolveExpression, resolveValue } from './expressions.js';
import { resolveGenericName, resolveName, stringLiteral } from './names.js';

/** Whether nothing can assign to the domain, so that its arrays need not follow it. */
function isFixed(domain: typed.Expression): boolean {
  if (domain.kind === 'view') return isFixed(domain.operand);
  return domain.kind === 'variable' ? domain.variable.isConst && !domain.variable.isAlias : domain.access === 'value';
}

function arrayType(context: Context, domain: typed.Expression, element: typed.TypeValue): typed.TypeValue {
  const descriptor = asValue(
    context,
    callLibrary(context, 'chpl_arrayType', [domain, element, boolLiteral(isFixed(domain))]),
  );
  return typeValue(callMethod(context, descriptor, 'valueType', []).type, () => descriptor);
}

export function resolveLoopExpression(context: Context, node: tree.LoopExpression): typed.Operand {
  const { index, body, form } = node;
  if (!node.iterand || !body) return typeValue(resolvePattern(context, node));
  const indices = node.iterand;
  const written = resolveExpression(
    context,
    indices.kind === 'expand' ? { ...indices, kind: 'domain', parts: [indices] } : indices,
  );
  const isFiltered = body.kind === 'ifExpression' && !body.whenFalse;
  if (form === 'bracket' && index === undefined && !isFiltered) {
    const element = resolveExpression(opaque(context), body);
    if (element.kind === 'type')
      return isGeneric(element.type)
        ? typeValue(resolvePattern(context, node))
        : arrayType(context, asValue(context, asIndices(context, written)), element);
  }
  const iterand = asIterand(context, written);
  if (node.intents?.some(({ intent }) => intent !== 'ref' && intent !== 'const ref')) {
    throw context.unsupported("a loop expression with an intent other than 'ref'");
  }
  const closure = (resolve: (inner: Context) => typed.Expression) =>
    closureOver(context, iterand, (inner, item) => {
      bindPattern(inner, index ?? '_', item);
      return resolve(inner);
    });
  const filter = isFiltered ? closure((inner) => stored(inner, resolveCondition(inner, body.condition))) : undefined;
  const value = closure((inner) => detach(inner, resolveValue(inner, isFiltered ? body.whenTrue : body), false));
  return mapped(context, iterand, value, form === 'forall' || form === 'bracket', filter);
}

const builtInReductions = /^([+*&|^]|&&|\|\||(min|max)(loc)?|minmax)$/;

/** A built-in operation is its name, as a param. Any other is a class of the user's, or an object of one. */
export function reductionOperation(context: Context, node: tree.Expression): typed.Operand {
  if (node.kind === 'identifier' && builtInReductions.test(node.name)) return stringLiteral(context, node.name);
  return resolveName(context, node)?.kind === 'aggregate'
    ? resolveGenericName(context, node)
    : resolveExpression(context, node);
}

export function resolveReduction(context: Context, node: tree.Reduction): typed.Operand {
  const iterand = asIterand(context, resolveExpression(context, node.operand));
  return callLibrary(context, `chpl_${node.kind}`, [reductionOperation(context, node.operator), iterand]);
}
