/**
 * Runs the foralls inside a forall in place, when the outer one has enough iterations to keep every core busy.
 *
 *   forall n { forall m (start, count) { body } }
 *     =>  if n is large { forall n { body, with start = 0 and count = m } } else { the loop as it was }
 *
 * So a promoted statement or a reduction in a forall becomes a plain loop. The lock of such a reduction is then private
 * to one task, and becomes a plain variable, which folds away.
 * Gives up on a large body, and on one that starts tasks.
 */
import { isSlot, originOf } from '../../ir/analysis/aliases.js';
import { isDeadEnd, sizeOf } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner, contains, regionsOf, substitute, walk } from '../../ir/walk.js';
import type { Pass, PassContext } from '../pass.js';
import { numberValues } from './number-values.js';
import { simplifyFunction } from './simplify.js';

const LARGEST_BODY = 500;

/** With fewer outer iterations for each task, the inner loops' own tasks may be needed to balance the load. */
const ITERATIONS_FOR_EACH_TASK = 8;

export const serializeInnerForalls: Pass = {
  name: 'serialize-inner-foralls',
  run(module, context) {
    if (!context.fast) return;
    const changed = module.functions.filter(({ body }) => rewrite(body, context));
    if (changed.length === 0) return;
    changed.forEach(simplifyFunction);
    numberValues.run(module, context);
    changed.forEach(simplifyFunction);
  },
};

function rewrite(region: ir.Region, context: PassContext): boolean {
  const input = region.operations;
  let changed = false;
  region.operations = [];
  for (const operation of input) {
    if (operation.kind === 'forall' && qualifies(operation)) {
      const builder = new Builder(region, operation.position);
      builder.if(
        keepsCoresBusy(builder, operation.operands),
        [],
        () => serialize(builder.append(new Cloner().operation(operation))),
        () => void builder.append(operation),
      );
      context.remark(operation.position, 'the parallel loops inside run in place, when this one has many iterations');
      changed = true;
    } else {
      for (const inner of regionsOf(operation)) changed = (!isDeadEnd(inner) && rewrite(inner, context)) || changed;
      region.operations.push(operation);
    }
  }
  return changed;
}

function qualifies({ body }: ir.Forall): boolean {
  return (
    sizeOf(body.operations, LARGEST_BODY) <= LARGEST_BODY &&
    contains(body, ({ kind }) => kind === 'forall') &&
    !contains(body, ({ kind }) => kind === 'task' || kind === 'on' || kind === 'suspend')
  );
}

/** Only one dimension is divided among the tasks. */
function keepsCoresBusy(builder: Builder, extents: readonly ir.Value[]): ir.Value {
  const [tasks] = builder.host('hostForallTasks', [builder.constant('i64', 2 ** 31)]);
  const enough = builder.compute('mul', [tasks, builder.constant('i64', ITERATIONS_FOR_EACH_TASK)]);
  return extents
    .map((extent) => builder.compute('le_s', [enough, extent]))
    .reduce((any, one) => builder.compute('or', [any, one]));
}

function serialize(outer: ir.Operation): void {
  const [body] = regionsOf(outer);
  const replacements = new Map<ir.Value, ir.Value>();
  const isOwn = ownSlots(body);
  const visit = (region: ir.Region): void => {
    const input = region.operations;
    region.operations = [];
    for (const operation of input) {
      const builder = new Builder(region, operation.position);
      regionsOf(operation).forEach(visit);
      if (operation.kind === 'forall') runInPlace(builder, operation, replacements);
      else if (isLocking(operation) && isOwn(operation.operands[0])) accessPlainly(builder, operation, replacements);
      else region.operations.push(operation);
    }
  };
  visit(body);
  substitute(body, replacements);
}

function runInPlace(builder: Builder, forall: ir.Forall, replacements: Map<ir.Value, ir.Value>): void {
  const { operands: extents, body } = forall;
  const zero = builder.constant('i64', 0);
  body.parameters.forEach((parameter, at) => replacements.set(parameter, at % 2 === 0 ? zero : extents[at >> 1]));
  const occupied = extents
    .map((extent) => builder.compute('lt_s', [zero, extent]))
    .reduce((all, one) => builder.compute('and', [all, one]));
  builder.if(occupied, [], () => {
    builder.block([], (block) => {
      block.body.operations = body.operations;
      walk(block.body, (jump, { operations }) => {
        if (jump.kind === 'exit' && jump.target === forall)
          operations[operations.length - 1] = { ...jump, target: block };
      });
    });
  });
}

function isLocking(operation: ir.Operation): operation is ir.Atomic {
  return operation.kind === 'atomic' && (operation.action === 'xchg' || operation.action === 'store');
}

function accessPlainly(builder: Builder, atomic: ir.Atomic, replacements: Map<ir.Value, ir.Value>): void {
  const [address, value] = atomic.operands;
  if (atomic.action === 'xchg') replacements.set(atomic.results[0], builder.load(atomic.memory, address));
  builder.store(atomic.memory, address, value);
}

/** Gives a test for the addresses in the body's slots that no other task can come to know. */
function ownSlots(body: ir.Region): (address: ir.Value) => boolean {
  const own = new Set<unknown>();
  walk(body, (operation) => {
    if (operation.kind === 'slot') own.add(operation);
    operation.operands.forEach((operand, at) => {
      const origin = operand.type === 'ptr' ? originOf(operand) : 'unknown';
      if (isSlot(origin) && !keepsToItself(operation, at)) own.delete(origin);
    });
  });
  return (address) => own.has(originOf(address));
}

function accessesThrough({ kind }: ir.Operation, at: number): boolean {
  return at === 0 && (kind === 'load' || kind === 'store' || kind === 'atomic');
}

/** Whether the operation passes that operand on to nothing but itself, its result or a callee that only accesses it. */
function keepsToItself(operation: ir.Operation, at: number): boolean {
  if (operation.kind !== 'call') return operation.kind === 'offset' || accessesThrough(operation, at);
  const { body } = operation.callee;
  return !contains(
    body,
    (use) =>
      use.kind === 'forall' ||
      use.kind === 'task' ||
      use.operands.some((operand, place) => operand === body.parameters[at] && !accessesThrough(use, place)),
  );
}
