/**
 * Leaves in each `on` just a call, so that what it takes from outside are parameters. locality.ts needs that form.
 *
 *   on l { use x }   =>   on l { call @body x }
 */
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner, freeValues, substitute } from '../../ir/walk.js';
import { expandOperations, FunctionMaker, isRematerialized } from '../expand/rewrite.js';
import type { Pass } from '../pass.js';

export const outlineOn: Pass = {
  name: 'outline-on',
  run(module) {
    if (module.isDistributed) outline(module);
  },
};

/** Whether the other locale computes the value anew. A field of a global is then that of its own copy. */
function isRemade(value: ir.Value): boolean {
  const { definition } = value;
  if (definition?.kind === 'offset') return isRemade(definition.operands[0]);
  return isRematerialized(value) && definition?.kind !== 'workerState';
}

function outline(module: ir.Module): void {
  const maker = new FunctionMaker(module);
  for (const func of [...module.functions]) {
    expandOperations(func.body, (on) => {
      if (on.kind !== 'on') return false;
      const free = freeValues(on.body);
      const passed = free.filter((value) => !isRemade(value));
      const body = maker.make(
        func,
        'on',
        passed.map(({ type }) => type),
        [],
        on.position,
      );
      const builder = new Builder(body.body);
      const inner = (value: ir.Value): ir.Value => {
        if (!value.definition || !isRemade(value)) return body.body.parameters[passed.indexOf(value)];
        const copy = new Cloner().operation(value.definition);
        copy.operands = copy.operands.map(inner);
        return builder.append(copy).results[0];
      };
      substitute(on.body, new Map(free.map((value) => [value, inner(value)])));
      expandOperations(
        on.body,
        (operation, at) => operation.kind === 'exit' && operation.target === on && (at.return(), true),
      );
      body.body.operations = body.body.operations.concat(on.body.operations.splice(0));
      const rest = new Builder(on.body, on.position);
      rest.call(body, passed);
      rest.exit(on);
      return false;
    });
  }
}
