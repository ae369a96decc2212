/**
 * Turns each `on` into a function, and a call that runs it here or there. With one locale, the body runs in place.
 *
 *   on locale { body }  =>  environment = { what the body uses }
 *                           if locale == here { @body(environment) } else { hostOn(@fetch, environment, locale) }
 *
 * The environment lies in the frame of the task that waits. On the other locale, `@fetch` copies it and calls the body.
 */
import { TASK_GROUP_BYTES, TaskFlag, workerWords } from '../../abi/layout.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { walk } from '../../ir/walk.js';
import { loadHere } from '../comm/here.js';
import type { Pass } from '../pass.js';
import { Outline } from './outline.js';
import { expandOperations, FunctionMaker } from './rewrite.js';

export const expandOn: Pass = {
  name: 'expand-on',
  run(module) {
    const maker = new FunctionMaker(module);
    for (const func of [...module.functions]) {
      const ownTasks = new Set<ir.Operation>();
      walk(func.body, (task) => task.kind === 'task' && task.body.operations.forEach((one) => ownTasks.add(one)));
      expandOperations(func.body, (operation, builder) => {
        if (operation.kind !== 'on') return false;
        if (ownTasks.has(operation)) countAsRemote(builder);
        if (module.isDistributed) migrate(builder, operation.operands[0], new Outline(operation, func, maker), maker);
        else runInPlace(builder, operation);
        return true;
      });
    }
  },
};

/** In `coforall … on`, the share that stays on this locale may use every worker, as the others do. */
function countAsRemote(builder: Builder): void {
  const word = builder.offset(builder.workerState(), workerWords.taskFlags);
  const flags = builder.compute('or', [builder.load('i32', word), builder.constant('i32', TaskFlag.remote)]);
  builder.store('i32', word, flags);
}

function runInPlace(builder: Builder, on: ir.On): void {
  const block = builder.append<ir.Block>({ ...on, kind: 'block', operands: [] });
  walk(block.body, (inner) => {
    if (inner.kind === 'exit' && inner.target === on) inner.target = block;
  });
}

function migrate(builder: Builder, locale: ir.Value, outline: Outline, maker: FunctionMaker): void {
  outline.moveBody([]);
  const bytes = outline.environmentBytes;

  const fetch = maker.make(outline.func, 'fetch', ['ptr', 'i32'], []);
  const there = new Builder(fetch.body, fetch.position);
  const [source, origin] = fetch.body.parameters;
  const copy = there.slot(Math.max(bytes, 1), 16);
  there.host('hostFetch', [copy, origin, source, there.constant('i32', bytes)]);
  there.call(outline.func, [copy, origin]);
  there.return();

  const group = builder.slot(TASK_GROUP_BYTES + bytes, 16);
  const environment = builder.offset(group, TASK_GROUP_BYTES);
  outline.fillEnvironment(builder, environment);
  const here = loadHere(builder);
  builder.if(
    builder.compute('eq', [locale, here]),
    [],
    () => builder.call(outline.func, [environment, here]),
    () => builder.host('hostOn', [group, builder.tableEntry(fetch), environment, locale, builder.currentPosition()]),
  );
}
