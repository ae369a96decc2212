/** What an abstract intent means for a type. */
import type * as tree from '../../syntax/tree.js';
import type { Context } from '../context.js';
import { hasPragma } from '../scopes/declarations.js';
import { isLibraryRecord, isManaged, type Type } from '../types/types.js';

/** `maybe ref` is `ref` if the body modifies the formal, and `const ref` if it does not. */
export type ConcreteIntent = Exclude<tree.Intent, 'const'> | 'maybe ref';

/** Whether values of the type are passed, and held in tuple expressions, by reference. */
function passesByReference(type: Type): boolean {
  return isManaged(type) || ['aggregate', 'tuple', 'iterator', 'closure'].includes(type.kind);
}

/** Atomics are always shared, never copied, by a call or a task. */
function isAlwaysShared(type: Type): boolean {
  return type.kind === 'aggregate' && hasPragma(type.symbol.node, 'default intent is ref');
}

export function concreteIntent(intent: tree.Intent | undefined, type: Type, isReceiver = false): ConcreteIntent {
  if (intent !== undefined && intent !== 'const') return intent;
  if (!passesByReference(type)) return 'const in';
  if (intent === 'const') return 'const ref';
  const mayChange = isAlwaysShared(type) || isLibraryRecord(type, '_array') || (isReceiver && !isManaged(type));
  return mayChange ? 'maybe ref' : 'const ref';
}

/** Whether a tuple expression refers to a component rather than copying it. Ranges and the like are small and copied. */
export function isHeldByReference(context: Context, type: Type): boolean {
  if (type.kind === 'tuple') return type.components.some((component) => isHeldByReference(context, component));
  return passesByReference(type) && !(type.kind === 'aggregate' && hasPragma(type.symbol.node, 'plain data'));
}
