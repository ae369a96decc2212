/**
 * Counts how often each region with accesses to the user's variables runs, which gives the number of local accesses.
 *
 *   for n { A[i] = B[i] }   =>   counter += n; for n { A[i] = B[i] }
 *
 * An access that may be remote counts as local, and its remote arm takes that back.
 */
import { WORKER_STATE_BYTES } from '../../abi/layout.js';
import { locate } from '../../ir/analysis/aliases.js';
import { isDeadEnd } from '../../ir/analysis/shape.js';
import { Builder, newRegion } from '../../ir/builder.js';
import type { MarkerTables } from '../../ir/markers.js';
import type * as ir from '../../ir/nodes.js';
import { isVector, vectorShapes } from '../../ir/vectors.js';
import { regionsOf } from '../../ir/walk.js';
import { runsToItsEnd } from '../comm/parallel-loops.js';
import type { PositionTable } from './contexts.js';
import { armsOfAccess } from './remote-arms.js';

type Counter = MarkerTables['counters'][number];

type Tally = Record<'reads' | 'writes', Map<number | undefined, number>>;

const newTally = (): Tally => ({ reads: new Map(), writes: new Map() });

function isCounted({ kind, position, operands }: ir.Operation): boolean {
  if ((kind !== 'load' && kind !== 'store' && kind !== 'atomic') || position?.subject === undefined) return false;
  const origin = locate(operands[0]).base.definition?.kind;
  return origin !== 'slot' && origin !== 'workerState';
}

export function countAccesses(func: ir.Func, group: number, table: PositionTable, counters: Counter[]): void {
  const increment = (counter: number, amount?: ir.Value) => {
    const builder = new Builder(newRegion());
    const address = builder.offset(builder.workerState(), WORKER_STATE_BYTES + 8 * counter);
    const wide = amount?.type === 'i32' ? builder.compute('extend_u', [amount], 'i64') : amount;
    builder.store(
      'i64',
      address,
      builder.compute('add', [builder.load('i64', address), wide ?? builder.constant('i64', 1)]),
    );
    return builder.region.operations;
  };

  const note = (tally: Tally, operation: ir.Operation, sign: number) => {
    if (!isCounted(operation)) return;
    const type = (operation.results.at(0) ?? operation.operands[1]).type;
    const [shares, position] = [
      operation.kind === 'load' ? tally.reads : tally.writes,
      table.numberOf(operation.position),
    ];
    shares.set(position, (shares.get(position) ?? 0) + sign * (isVector(type) ? vectorShapes[type].lanes : 1));
  };

  /** Gives the number of the region's counter, if it needs one. */
  const visit = (region: ir.Region, tally = newTally()): number | undefined => {
    region.operations = region.operations.flatMap((operation) => {
      note(tally, operation, 1);
      const { near, far } = armsOfAccess(operation) ?? {};
      const missed = newTally();
      for (const access of near?.operations ?? []) {
        note(tally, access, 1);
        note(missed, access, -1);
      }
      const before = regionsOf(operation).flatMap((inner) => {
        const counter =
          isDeadEnd(inner) || inner === near ? undefined : visit(inner, inner === far ? missed : undefined);
        if (counter === undefined) return [];
        if (operation.kind === 'for' && runsToItsEnd(operation)) return increment(counter, operation.operands[0]);
        inner.operations.unshift(...increment(counter));
        return [];
      });
      return [...before, operation];
    });
    const { reads, writes } = tally;
    return reads.size + writes.size > 0
      ? counters.push({ group, reads: [...reads], writes: [...writes] }) - 1
      : undefined;
  };

  const counter = visit(func.body);
  if (counter !== undefined) func.body.operations.unshift(...increment(counter));
}
