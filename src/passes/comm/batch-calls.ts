/**
 * Sends the short `on` statements of a parallel loop to each locale many at a time.
 *
 *   for i { on l { body(x) } }   =>   for i { if l == here { body(x) } else { buffer[l] += x; if full { send(l) } } }; send all
 *                                     send(l) { on l { for x in buffer[l] { body(x) } } }
 *
 * Gives up if the body synchronizes, prints or uses a variable of the loop's task, and if the loop could see that the body
 * has not run yet, or could change what it reads. Several in one loop keep their order: each is sent only after all that
 * waits of those before it.
 */
import { Effects } from '../../ir/analysis/effects.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner, freeValues, substitute } from '../../ir/walk.js';
import { callHeap, Cells, expandOperations, FunctionMaker, isRematerialized } from '../expand/rewrite.js';
import type { Pass } from '../pass.js';
import { inlineCall } from '../scalar/inline.js';
import { obstacle } from './batch-obstacles.js';
import { loadHere } from './here.js';
import { rewriteParallelLoops, stepsOf, type ParallelLoop } from './parallel-loops.js';

const BUFFER_BYTES = 1 << 15;
/** A row of the table has a locale's buffer, and then its count. */
const [ROW_BYTES, COUNT] = [16, 8];

export const batchCalls: Pass = {
  name: 'batch-calls',
  run(module, context) {
    if (!module.optimizesCommunication || !module.heap) return;
    const effects = new Effects(module, true);
    const maker = new FunctionMaker(module);
    rewriteParallelLoops(module, (site) => {
      const steps = stepsOf(site.loop);
      const batched: ir.On[] = [];
      for (const step of steps.toReversed()) {
        const { operation } = step;
        if (operation.kind !== 'on') continue;
        const cause = obstacle(site, operation, step, steps, batched, effects);
        context.remark(
          operation.position,
          cause ? `'on': not buffered, since ${cause}` : "'on': buffered for its locale",
          'communication',
        );
        if (!cause) batched.unshift(operation);
      }
      if (batched.length === 0) return false;
      const batches = new Map<ir.Operation, Batch>();
      for (const on of batched) batches.set(on, new Batch(module, maker, site, on, [...batches.values()]));
      expandOperations(site.loop.body, (operation, builder) => batches.get(operation)?.replace(builder) ?? false);
      site.builder.append(site.loop);
      for (const batch of batches.values()) batch.finish(site.builder);
      return true;
    });
  },
};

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
    private readonly earlier: readonly Batch[],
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
    if (this.module.isProfiled) builder.host('hostProfileBatch', [locale, count]);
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
    const here = loadHere(builder);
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
      builder.if(isFull, [], () => {
        for (const batch of this.earlier) batch.sendAll(builder);
        builder.call(this.send, [row, locale]);
      });
    };
    if (this.earlier.length > 0) return (enqueue(), true);
    builder.if(
      builder.compute('eq', [locale, here]),
      [],
      () => void inlineCall(builder, this.body, this.passed),
      enqueue,
    );
    return true;
  }

  private forEachRow(builder: Builder, visit: (row: ir.Value, locale: ir.Value) => void): void {
    builder.for(this.locales, [], ({ body }) => {
      const [locale] = body.parameters;
      visit(builder.index(this.table, locale, ROW_BYTES), builder.compute('wrap', [locale], 'i32'));
    });
  }

  private sendAll(builder: Builder): void {
    this.forEachRow(builder, (row, locale) => {
      const isWaiting = builder.compute('ne', [
        builder.load('i64', builder.offset(row, COUNT)),
        builder.constant('i64', 0),
      ]);
      builder.if(isWaiting, [], () => void builder.call(this.send, [row, locale]));
    });
  }

  finish(builder: Builder): void {
    this.sendAll(builder);
    this.forEachRow(builder, (row) => callHeap(builder, this.module, 'release', builder.load('ptr', row)));
    callHeap(builder, this.module, 'release', this.table);
  }
}
