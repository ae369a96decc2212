/**
 * A recursive iterator that yields from tasks can be neither inlined nor paused. Where it only passes on the items of its
 * recursive calls, it becomes a recursive function with the loop's body inside, which takes what that body uses.
 */
import { newValue } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import { freeValues, substitute, walk } from '../ir/walk.js';
import type * as typed from '../semantics/typed.js';
import { iteratorOf } from './coroutines.js';
import type { Frame } from './frame.js';
import { bindActuals } from './iterators.js';
import { lowerStatements } from './statements.js';

type Iterate = typed.Statement & { kind: 'iterate' };

function onlyPassesOn({ body, index, tasks }: Iterate): boolean {
  let statements = body;
  while (statements.length === 1 && statements[0].kind === 'block') statements = statements[0].body;
  const [only] = statements;
  let value = statements.length === 1 && only.kind === 'yield' ? only.value : undefined;
  while (value?.kind === 'view') value = value.operand;
  const source = value?.kind === 'construct' && value.instance.name === 'init=' ? value.actuals[0] : value;
  return source?.kind === 'variable' && source.variable === index && !tasks?.setup.length;
}

export function recurseInParallel(frame: Frame, loop: Iterate, actuals: ir.Value): void {
  const { builder, unit, around } = frame;
  const { type } = loop.iterator;
  const instance = iteratorOf(type);
  const { consumer } = around;
  if (!consumer || !onlyPassesOn(loop) || around.iterators.at(-1) !== instance) {
    throw frame.unsupported(
      'a recursive parallel iterator that does more with the items of its own calls than yield them',
    );
  }
  const known = consumer.recursions?.get(instance);
  if (known) return known(actuals);

  const func = unit.newFunction({ name: instance.name, parameters: ['ptr'], results: [], position: builder.position });
  (consumer.recursions ??= new Map()).set(instance, (inner: ir.Value) => builder.call(func, [inner]));
  builder.within(func.body, () => {
    frame.inTask(() => {
      const inner = frame.with({
        variables: new Map(),
        labels: new Map(),
        handler: undefined,
        exit: frame.target(() => builder.return()),
      });
      if (instance.yieldsOutsideTasks) consumer.enterTask();
      bindActuals(inner, type, instance, func.body.parameters[0]);
      lowerStatements(inner, instance.body);
    });
    builder.return();
  });
  consumer.recursions.delete(instance);

  const captured = freeValues(func.body);
  const parameters = captured.map((value) => newValue(value.type));
  substitute(func.body, new Map(captured.map((value, at) => [value, parameters[at]])));
  func.body.parameters.push(...parameters);
  walk(
    func.body,
    (operation) => operation.kind === 'call' && operation.callee === func && operation.operands.push(...parameters),
  );
  builder.call(func, [actuals, ...captured]);
}
