/**
 * Sends the short `on` statements of a parallel loop to each locale many at a time.
 *
 *   for i { on l { body(x) } }   =>   for i { if l == here { body(x) } else { buffer[l] += x; if full { send(l) } } }; send all
 *                                     send(l) { on l { for x in buffer[l] { body(x) } } }
 *
 * Gives up if the body synchronizes, prints or uses a variable of the loop's task, and if the loop could see that the body
 * has not run yet, or could change what it reads.
 */
import { workerWords } from '../../abi/layout.js';
import { isSlot, originOf } from '../../ir/analysis/aliases.js';
import { Effects, type Footprint, type Summary } from '../../ir/analysis/effects.js';
import { sizeOf } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached, isPure } from '../../ir/properties.js';
import { Cloner, definedValues, freeValues, substitute } from '../../ir/walk.js';
import { callHeap, Cells, expandOperations, FunctionMaker, isRematerialized } from '../expand/rewrite.js';
import { walkLivePaths } from '../loops/rewrite-loops.js';
import type { Pass } from '../pass.js';
import {
  mayPrecede,
  ownEffects,
  rewriteParallelLoops,
  runsToItsEnd,
  stepsOf,
  type ParallelLoop,
  type Step,
} from './parallel-loops.js';

const LONGEST_BODY = 400;
const BUFFER_BYTES = 1 << 15;
/** A row of the table has a locale's buffer, and then its count. */
const [ROW_BYTES, COUNT] = [16, 8];

export const batchCalls: Pass = {
  name: 'batch-calls',
  run(module, context) {
    if (!module.optimizesCommunication || !module.heap) return;
    const effects = new Effects(module);
    const maker = new FunctionMaker(module);
    rewriteParallelLoops(module, (site) => {
      const steps = stepsOf(site.loop);
      const batched = steps.flatMap((step) => {
        const { operation } = step;
        if (operation.kind !== 'on') return [];
        const cause = obstacle(site, operation, step, steps, effects);
        context.remark(
          operation.position,
          cause ? `'on': not buffered, since ${cause}` : "'on': buffered for its locale",
          'communication',
        );
        return cause ? [] : [operation];
      });
      if (batched.length === 0) return false;
      const batches = new Map(batched.map((on): [ir.Operation, Batch] => [on, new Batch(module, maker, site, on)]));
      expandOperations(site.loop.body, (operation, builder) => batches.get(operation)?.replace(builder) ?? false);
      site.builder.append(site.loop);
      for (const batch of batches.values()) batch.finish(site.builder);
      return true;
    });
  },
};

const bodyEffects = (on: ir.On, effects: Effects) => effects.of({ ...on, kind: 'block', operands: [] });

function reachesOutside(region: ir.Region, seen = new Set<ir.Func>()): boolean {
  let found = false;
  walkLivePaths(region, (operation) => {
    if (operation.kind === 'host')
      found ||= !isPure(operation) && !['hostLocaleOf', 'hostAtLocale'].includes(operation.name);
    else if (operation.kind !== 'call') found ||= isDetached(operation);
    else if (!seen.has(operation.callee) && !operation.callee.isLookup && !operation.callee.isPrefetcher)
      found ||= reachesOutside(operation.callee.body, seen.add(operation.callee));
  });
  return found;
}

function obstacle(
  { loop, forall }: ParallelLoop,
  on: ir.On,
  own: Step,
  steps: readonly Step[],
  effects: Effects,
): string | undefined {
  const body = bodyEffects(on, effects);
  if (!runsToItsEnd(loop)) return 'the loop can be left early';
  if (sizeOf(on.body.operations, LONGEST_BODY) > LONGEST_BODY) return 'its body is long';
  if (body.writes.synchronizes || reachesOutside(on.body)) return 'its body synchronizes, or does input or output';
  const ofTask = definedValues(forall.body);
  const isOfTask = (value: ir.Value) => {
    const origin = originOf(value);
    return value.type === 'ptr' && isSlot(origin) && ofTask.has(origin.results[0]);
  };
  if (freeValues(on.body).some(isOfTask)) return "its body uses a variable of the loop's task";
  let isOnlyUpdates = true;
  walkLivePaths(on.body, ({ kind }) => (isOnlyUpdates &&= !['store', 'copy', 'fill'].includes(kind)));
  for (const step of steps) {
    const other = step.operation.kind === 'on' ? bodyEffects(step.operation, effects) : ownEffects(step, effects);
    if (other?.writes.synchronizes) return 'the loop synchronizes';
    const isLater = mayPrecede(own, step);
    // Two runs of one body in different iterations may race as they did.
    if (!other || (step === own && (!isLater || (isOnlyUpdates && commutes(on))))) continue;
    if (conflicts(body, other, isLater)) return 'the rest of the loop uses what it reads or writes';
  }
  return undefined;
}

/** Whether its atomic updates give the same in any order. */
function commutes(on: ir.On): boolean {
  const actions = new Set<string>();
  walkLivePaths(on.body, (operation) => {
    if (operation.kind === 'atomic') actions.add(operation.action === 'sub' ? 'add' : operation.action);
    if (operation.kind === 'call' && !operation.callee.isLookup && !operation.callee.isPrefetcher) actions.add('call');
  });
  return actions.size === 1 && ['add', 'and', 'or', 'xor'].some((action) => actions.has(action));
}

function conflicts(body: Summary, other: Summary, countsElements: boolean): boolean {
  const meet = (writes: Footprint, any: Footprint) =>
    [...writes.origins].some(
      ([origin, types]) => (countsElements || origin !== 'elements') && any.touches({ origin, types }),
    );
  return meet(body.writes, other.reads) || meet(body.writes, other.writes) || meet(other.writes, body.reads);
}

/** The constructor builds what comes before the loop. */
class Batch {
  private readonly cells = new Cells();
  private readonly passed: ir.Value[];
  private readonly entryBytes: number;
  private readonly body: ir.Func;
  private readonly send: ir.Func;
  private readonly table: ir.Value;
  private readonly locales: ir.Value;

  constructor(
    private readonly module: ir.Module,
    maker: FunctionMaker,
    { func, builder }: ParallelLoop,
    private readonly on: ir.On,
  ) {
    this.passed = freeValues(on.body).filter((value) => !isRematerialized(value));
    for (const value of this.passed) this.cells.offsetOf(value);
    this.entryBytes = 8 * Math.max(1, Math.ceil(this.cells.size / 8));
    this.body = maker.make(
      func,
      'body',
      this.passed.map(({ type }) => type),
      [],
      on.position,
    );
    this.send = maker.make(func, 'send', ['ptr', 'i32'], [], on.position);
    this.moveBody();
    this.buildSend();
    this.locales = builder.compute('extend_u', [builder.host('hostLocaleCount', [])[0]], 'i64');
    const bytes = builder.compute('mul', [this.locales, builder.constant('i64', ROW_BYTES)]);
    [this.table] = callHeap(builder, module, 'allocate', bytes);
    builder.bulk('fill', this.table, builder.constant('i32', 0), bytes);
  }

  private moveBody(): void {
    const { on, body, passed } = this;
    const builder = new Builder(body.body, on.position);
    const inner = (value: ir.Value) =>
      value.definition && isRematerialized(value)
        ? builder.append(new Cloner().operation(value.definition)).results[0]
        : body.body.parameters[passed.indexOf(value)];
    substitute(on.body, new Map(freeValues(on.body).map((value) => [value, inner(value)])));
    expandOperations(
      on.body,
      (operation, at) => operation.kind === 'exit' && operation.target === on && (at.return(), true),
    );
    body.body.operations.push(...on.body.operations);
  }

  private buildSend(): void {
    const builder = new Builder(this.send.body, this.on.position);
    const [row, locale] = this.send.body.parameters;
    const [buffer, count] = [builder.load('ptr', row), builder.load('i64', builder.offset(row, COUNT))];
    builder.on(locale, () => {
      const copy = builder.slot(BUFFER_BYTES, 8);
      builder.bulk('copy', copy, buffer, builder.compute('mul', [count, builder.constant('i64', this.entryBytes)]));
      builder.for(count, [], ({ body }) => {
        const entry = builder.index(copy, body.parameters[0], this.entryBytes);
        builder.call(
          this.body,
          this.passed.map((value) => this.cells.recover(builder, entry, value)),
        );
      });
    });
    builder.store('i64', builder.offset(row, COUNT), builder.constant('i64', 0));
    builder.return();
  }

  replace(builder: Builder): true {
    const [locale] = this.on.operands;
    const here = builder.load('i32', builder.offset(builder.workerState(), workerWords.locale));
    const enqueue = () => {
      const row = builder.index(this.table, builder.compute('extend_u', [locale], 'i64'), ROW_BYTES);
      builder.if(builder.compute('eqz', [builder.load('ptr', row)]), [], () =>
        builder.store('ptr', row, callHeap(builder, this.module, 'allocate', builder.constant('i64', BUFFER_BYTES))[0]),
      );
      const count = builder.load('i64', builder.offset(row, COUNT));
      const entry = builder.index(builder.load('ptr', row), count, this.entryBytes);
      for (const value of this.passed) this.cells.store(builder, entry, value);
      const next = builder.compute('add', [count, builder.constant('i64', 1)]);
      builder.store('i64', builder.offset(row, COUNT), next);
      const isFull = builder.compute('eq', [next, builder.constant('i64', Math.floor(BUFFER_BYTES / this.entryBytes))]);
      builder.if(isFull, [], () => void builder.call(this.send, [row, locale]));
    };
    builder.if(
      builder.compute('eq', [locale, here]),
      [],
      () => void builder.call(this.body, [...this.passed]),
      enqueue,
    );
    return true;
  }

  finish(builder: Builder): void {
    builder.for(
      this.locales,
      [],
      ({
        body: {
          parameters: [locale],
        },
      }) => {
        const row = builder.index(this.table, locale, ROW_BYTES);
        const isWaiting = builder.compute('ne', [
          builder.load('i64', builder.offset(row, COUNT)),
          builder.constant('i64', 0),
        ]);
        builder.if(isWaiting, [], () => void builder.call(this.send, [row, builder.compute('wrap', [locale], 'i32')]));
        callHeap(builder, this.module, 'release', builder.load('ptr', row));
      },
    );
    callHeap(builder, this.module, 'release', this.table);
  }
}
