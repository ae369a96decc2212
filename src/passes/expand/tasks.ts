/**
 * Turns each task into a function, and a call that queues it.
 *
 *   task group { body }  =>  environment = allocate(…); environment = { what the body uses }
 *                            if serial { @body(environment) } else { hostSpawn(group, @body, environment, position) }
 *   join group           =>  hostJoin(group, position)
 *
 * The parent may change its variables or end before the task starts, so the environment lies in the heap. The task
 * reads all of it and releases it first.
 */
import { TaskFlag, workerWords } from '../../abi/layout.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import type { Pass } from '../pass.js';
import { Outline } from './outline.js';
import { callHeap, expandOperations, FunctionMaker } from './rewrite.js';

export const expandTasks: Pass = {
  name: 'expand-tasks',
  run(module) {
    const maker = new FunctionMaker(module);
    for (const func of [...module.functions]) {
      expandOperations(func.body, (operation, builder) => {
        if (operation.kind === 'task') spawn(builder, module, operation.operands, new Outline(operation, func, maker));
        else if (operation.kind === 'join')
          builder.host('hostJoin', [...operation.operands, builder.currentPosition()]);
        else return false;
        return true;
      });
    }
  },
};

function spawn(builder: Builder, module: ir.Module, [group, locale]: ir.Value[], outline: Outline): void {
  const bytes = outline.environmentBytes;
  if (bytes > 0) callHeap(outline.prologue, module, 'release', outline.environment);
  outline.moveBody([]);

  const [environment] =
    bytes > 0 ? callHeap(builder, module, 'allocate', builder.constant('i64', bytes)) : [builder.constant('ptr', 0)];
  outline.fillEnvironment(builder, environment);
  const flags = builder.load('i32', builder.offset(builder.workerState(), workerWords.taskFlags));
  const zero = builder.constant('i32', 0);
  builder.if(
    builder.compute('and', [flags, builder.constant('i32', TaskFlag.serial)]),
    [],
    () => builder.call(outline.func, [environment, zero]),
    () =>
      builder.host('hostSpawn', [
        group,
        builder.tableEntry(outline.func),
        environment,
        builder.currentPosition(),
        locale ?? zero,
      ]),
  );
}
