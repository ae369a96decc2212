/**
 * Makes remote accesses use the copies that prefetch patterns keep, in a program that has any.
 *
 *   x = hostLoad(l, p)     =>  near = @find(l, p); x = if near != 0 { load near } else { hostLoad(l, p) }
 *   hostStore(l, p, x)     =>  hostStore(l, p, x); @write(l, p, x), and the same for a write that is held back
 *   on l { body }          =>  on l { @expire; body }; @expire
 *
 * Only the remote side of an access changes, and it goes by address, so no alias can hide a write from a later read.
 * lib/internal/PrefetchedCopies.chpl has the functions.
 */
import { PLAIN_STORE, updateCode } from '../../abi/layout.js';
import { constantOf } from '../../ir/analysis/shape.js';
import { Builder, newRegion } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { expandOperations, takeOver } from '../expand/rewrite.js';
import type { Pass } from '../pass.js';
import { loadHere } from './here.js';

/** Stands for the extent of a strided write, whose axes are in memory. It exceeds any locale's. */
const ANY_DISTANCE = 2 ** 40;

export const useCopies: Pass = {
  name: 'use-copies',
  run({ functions, copies }) {
    if (!copies) return;
    for (const func of functions) {
      expandOperations(func.body, (operation, builder) => {
        if (operation.kind === 'host') return rewriteAccess(operation, builder, copies);
        if (operation.kind !== 'on') return false;
        const start = new Builder(newRegion(), operation.position);
        start.call(copies.expire, []);
        operation.body.operations.unshift(...start.region.operations);
        builder.append(operation);
        builder.call(copies.expire, []);
        return true;
      });
    }
  },
};

function rewriteAccess(access: ir.HostCall, builder: Builder, copies: ir.CopyFunctions): boolean {
  const { operands } = access;
  const call = (func: ir.Func, values: readonly ir.Value[]) =>
    builder.call(
      func,
      values.map((value) => (value.type === 'i64' ? value : builder.compute('extend_u', [value], 'i64'))),
    )[0];
  const isFound = (near: ir.Value) => builder.compute('ne', [near, builder.constant('i64', 0)]);
  switch (access.name) {
    case 'hostLoad': {
      const near = call(copies.find, operands);
      const far = () => [...builder.host('hostLoad', operands)];
      builder.if(isFound(near), ['i64'], () => [loadBits(builder, near, operands[2])], far);
      takeOver(builder, access.results);
      return true;
    }
    case 'hostStore':
      builder.append(access);
      call(copies.write, operands);
      return true;
    case 'hostUpdate': {
      const [locale, address, code, low, high] = operands;
      const bytes = [1, 2, 4, 8].find((size) => constantOf(code) === BigInt(updateCode(PLAIN_STORE, size)));
      if (!bytes) return false;
      const [lower, upper] = [low, high].map((half) => builder.compute('extend_u', [half], 'i64'));
      const bits = builder.compute('or', [lower, builder.compute('shl', [upper, builder.constant('i64', 32)])]);
      builder.append(access);
      call(copies.write, [locale, address, builder.constant('i64', bytes), bits]);
      return true;
    }
    case 'hostCopy': {
      const [to, target, from, source, bytes] = operands;
      const near = call(copies.find, [from, source, bytes]);
      const here = loadHere(builder);
      const choose = (copy: ir.Value, original: ir.Value) => builder.compute('select', [isFound(near), copy, original]);
      access.operands = [to, target, choose(here, from), choose(builder.compute('wrap', [near], 'ptr'), source), bytes];
      builder.append(access);
      call(copies.spoil, [to, target, bytes]);
      return true;
    }
    case 'hostFill':
      builder.append(access);
      call(copies.spoil, [operands[0], operands[1], operands[3]]);
      return true;
    case 'hostPutStrided':
      builder.append(access);
      call(copies.spoil, [operands[1], builder.constant('i64', 0), builder.constant('i64', ANY_DISTANCE)]);
      return true;
    default:
      return false;
  }
}

function loadBits(builder: Builder, near: ir.Value, { definition }: ir.Value): ir.Value {
  if (definition?.kind !== 'const') throw new Error('the size of a remote load is not a constant');
  const memory = (['u8', 'u16', 'i32', 'i64'] as const)[Math.log2(Number(definition.value))];
  const value = builder.load(memory, builder.compute('wrap', [near], 'ptr'));
  return memory === 'i64' ? value : builder.compute('extend_u', [value], 'i64');
}
