/**
 * Turns the affine addresses of an innermost `for` into pointers that advance, with neighbours at constant offsets.
 *
 *   for n (k) { B[i, j + k] = A[i, j + k - 1] + A[i, j + k + 1] }
 *     =>  for n (a = &A[i, j - 1], b = &B[i, j]) { *b = *a + *(a + 16); next a + 8, b + 8 }
 *
 * Many pointers with one stride share a single advancing displacement, since a fixed base costs less to spill.
 * An offset counts up from the lowest neighbour and is at most STATIC_START, so it cannot wrap to a real address.
 * This forgets the origins of addresses, so it runs after the passes that need them.
 */
import { STATIC_START } from '../../abi/layout.js';
import { distance, type AffineAnalysis, type AffineAddress } from '../../ir/analysis/affine.js';
import { buildSum } from '../../ir/analysis/polynomials.js';
import { Builder, newRegion, newValue } from '../../ir/builder.js';
import { groupBy } from '../../ir/group-by.js';
import type * as ir from '../../ir/nodes.js';
import { regionsOf } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { firstIteration, isAccess, rewriteLoops, walkLivePaths } from './rewrite-loops.js';

/** x64 has about ten registers to spare. */
const MOST_ADVANCING_POINTERS = 6;

export const induceAddresses: Pass = {
  name: 'induce-addresses',
  run(module) {
    rewriteLoops(module, ({ loop, innermost, builder, analyze }) => {
      if (loop.kind === 'for' && innermost) induce(loop, analyze(loop), builder);
      return undefined;
    });
  },
};

interface Member {
  readonly access: ir.Access;
  readonly form: AffineAddress;
}

/** The accesses that can share a pointer, each group with its lowest first. */
function findNeighbours(loop: ir.For, affine: AffineAnalysis): Member[][] {
  const members: Member[] = [];
  walkLivePaths(loop.body, (access) => {
    if (!isAccess(access)) return;
    const form = affine.address(access.operands[0]);
    if (form && form.strideBytes !== 0) members.push({ access, form });
  });
  const groups: Member[][] = [];
  for (const family of groupBy(members, ({ form }) => form.family)) {
    family.sort((a, b) => Number(a.form.constant - b.form.constant));
    let group: Member[] = [];
    for (const member of family) {
      if (group.length === 0 || member.form.constant - group[0].form.constant > STATIC_START) groups.push((group = []));
      group.push(member);
    }
  }
  return groups;
}

function induce(loop: ir.For, affine: AffineAnalysis, before: Builder): void {
  const groups = findNeighbours(loop, affine);
  if (groups.length === 0) return;
  const atFirst = firstIteration(loop, affine, before);
  const top = new Builder(newRegion(), loop.position);
  const inductions: Induction[] = [];
  const advancing = (initial: ir.Value, stride: ir.Value) => {
    const current = newValue('ptr', loop);
    loop.operands.push(initial);
    loop.body.parameters.push(current);
    loop.results.push(newValue('ptr', loop));
    inductions.push({ current, stride });
    return current;
  };

  for (const alike of groupBy(groups, ([{ form }]) => form.strideKey)) {
    const stride = buildSum(alike[0][0].form.stride, 'ptr', before);
    const shares = groups.length > MOST_ADVANCING_POINTERS && alike.length > 1;
    const displacement = shares ? advancing(before.constant('ptr', 0), stride) : undefined;
    for (const group of alike) {
      const [lowest] = group;
      const start = atFirst(lowest.access.operands[0]);
      const pointer = displacement ? top.compute('add', [start, displacement]) : advancing(start, stride);
      for (const { access, form } of group) access.operands[0] = top.offset(pointer, distance(lowest.form, form) ?? 0);
    }
  }
  advanceAtJumps(loop.body, loop, inductions);
  loop.body.operations = top.region.operations.concat(loop.body.operations);
}

interface Induction {
  readonly current: ir.Value;
  readonly stride: ir.Value;
}

function advanceAtJumps(region: ir.Region, loop: ir.For, inductions: readonly Induction[]): void {
  for (const operation of region.operations)
    for (const inner of regionsOf(operation)) advanceAtJumps(inner, loop, inductions);
  const jump = region.operations.at(-1);
  if ((jump?.kind !== 'next' && jump?.kind !== 'exit') || jump.target !== loop) return;
  region.operations.pop();
  const builder = new Builder(region, loop.position);
  for (const { current, stride } of inductions) {
    jump.operands.push(jump.kind === 'next' ? builder.compute('add', [current, stride]) : current);
  }
  builder.append(jump);
}
