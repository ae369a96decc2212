/** What is wrong with the way a procedure is declared. */
import type * as tree from '../../syntax/tree.js';
import { findOwn, isIdentifier, mentions, receiverName, someNode, type AnyNode } from '../syntax-queries.js';

export type Fault = readonly [message: string, at: tree.Node];

const builtInTypes = /^(u?int|real|imag|complex|bool|string|bytes|nothing)$/;

const isOpenQuery = ({ name, value }: tree.Actual) => !name && value.kind === 'query' && value.name === undefined;

function formalFault(node: tree.Procedure, formal: tree.Formal, at: number): string | undefined {
  const { pattern, intent, type, variadic } = formal;
  const name = String(pattern);
  const earlier = node.formals?.slice(0, at) ?? [];
  if (isIdentifier(type, 'void') && intent !== 'type') return `the formal '${name}' cannot be 'void': use 'nothing'`;
  if (variadic && !variadic.count && earlier.some((one) => one.variadic && !one.variadic.count))
    return 'only one formal can take any number of actuals';
  if (intent?.endsWith('out') && (node.returnIntent === 'param' || node.returnIntent === 'type'))
    return `a procedure that returns a ${node.returnIntent} cannot have an '${intent}' formal`;
  if (intent === 'out' && variadic) return "an 'out' formal cannot take several actuals";
  const element = type?.kind === 'loopExpression' ? type.body : type;
  if (intent === 'out' && element?.kind === 'query' && element.name)
    return `the 'out' formal '${name}' gets its type from the body, so that cannot be queried`;
  const output = earlier.find(
    (one) => one.intent === 'out' && mentions([type, formal.default], new Set([String(one.pattern)])),
  );
  if (output) return `'${name}' depends on the 'out' formal '${String(output.pattern)}', which has no value yet`;
  if (type?.kind === 'call' && type.actuals.filter(isOpenQuery).length > 1)
    return `the type of '${name}' may have only one '?'`;
  const indices = type?.kind === 'loopExpression' ? type.iterand : undefined;
  if (indices?.kind !== 'query' && someNode(indices, ({ kind }) => kind === 'query'))
    return 'only the whole domain of an array can be queried';
  return undefined;
}

/** Of the methods that the compiler calls by itself. */
function specialMethodFault(node: tree.Procedure): string | undefined {
  const { name, formals } = node;
  if (!/^(init=?|deinit|postinit|these)$/.test(name)) return undefined;
  if (!formals) return `'${name}' must be declared with parentheses`;
  if (name !== 'these' && builtInTypes.test(receiverName(node) ?? ''))
    return `only a record, a class or a union can have '${name}'`;
  if (name === 'init=' && formals.length !== 1) return "'init=' must have exactly one formal";
  if ((name === 'deinit' || name === 'postinit') && formals.length > 0) return `'${name}' cannot have formals`;
  return name === 'deinit' && node.throws ? "'deinit' cannot throw" : undefined;
}

function operatorFault({ name, formals = [], body }: tree.Procedure): string | undefined {
  if (name === ':' && (formals.length !== 2 || formals[1].intent !== 'type'))
    return "a cast must have two formals, of which the second is a 'type'";
  const isAssignment = /^([-+*/%&|^]|\*\*|<<|>>)?=$/.test(name);
  return isAssignment && body && findOwn(body, (one) => one.kind === 'return' && !!one.value)
    ? 'an assignment operator cannot return a value'
    : undefined;
}

function resultFault({ form, name, returnIntent, returnType, body }: tree.Procedure): string | undefined {
  const isConstant = returnIntent === 'param' || returnIntent === 'type';
  if (form === 'iter') return isConstant ? `an iterator cannot yield a ${returnIntent}` : undefined;
  if (!body || !findOwn(body, (one) => one.kind === 'return' && !one.value)) return undefined;
  // The call of a procedure without a result may stand after `return`.
  const hasValue = returnType
    ? !isIdentifier(returnType, 'void') && returnType.kind === 'identifier' && builtInTypes.test(returnType.name)
    : findOwn(body, (one) => one.kind === 'return' && !!one.value && one.value.kind !== 'call');
  return hasValue ? `some of the returns of '${name}' give no value` : undefined;
}

function headFault(node: tree.Procedure, parent: AnyNode | undefined): string | undefined {
  const { name, form, receiver, thisIntent, returnIntent } = node;
  const isMember = parent?.kind === 'aggregate';
  if (isMember && receiver && form !== 'operator') return `a method inside its type needs no type before '${name}'`;
  if (!node.body && node.linkage !== 'extern' && parent?.kind !== 'interface')
    return `'${name}' needs a body, since it is not 'extern'`;
  if (form === 'operator') return operatorFault(node);
  if (isMember || receiver) return specialMethodFault(node);
  if (thisIntent) return `'${name}' is not a method, so it has no receiver to be '${thisIntent}'`;
  return name === 'main' && (returnIntent === 'param' || returnIntent === 'type')
    ? `'main' cannot return a ${returnIntent}`
    : undefined;
}

export function procedureFault(node: tree.Procedure, parent: AnyNode | undefined): Fault | undefined {
  const message = headFault(node, parent) ?? resultFault(node);
  if (message) return [message, node];
  for (const [at, formal] of (node.formals ?? []).entries()) {
    const fault = formalFault(node, formal, at);
    if (fault) return [fault, formal];
  }
  return undefined;
}
