import type * as ir from '../../ir/nodes.js';
import { contains, terminatorOf } from '../../ir/walk.js';

const MESSAGES = new Set(['hostLoad', 'hostStore', 'hostUpdate', 'hostAtomic', 'hostCopy']);

const goesFar = ({ operations }: ir.Region) =>
  operations.some((one) => (one.kind === 'host' ? MESSAGES.has(one.name) : one.kind === 'call' && one.callee.isLookup));

/** The arms of a test of whether an element is here. The far one is slow anyway, so it can bear what measuring costs. */
export function armsOfAccess(branch: ir.Operation): { near: ir.Region; far: ir.Region } | undefined {
  if (branch.kind !== 'if') return undefined;
  const arms = [branch.whenTrue, branch.whenFalse];
  const [near, far] = goesFar(arms[0]) ? arms.toReversed() : arms;
  const last = terminatorOf(near);
  const isPlain = last.kind === 'exit' && last.target === branch && !contains(near, ({ kind }) => kind === 'if');
  return isPlain && goesFar(far) && !goesFar(near) ? { near, far } : undefined;
}
