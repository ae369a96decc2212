/**
 * Turns each coroutine into a function that makes its frame, and a state machine that runs over that frame.
 *
 *   frame = start @f(x); more = resume @f frame   =>   frame = call @f#start(x); more = call @f#resume(frame)
 */
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import type { Pass } from '../pass.js';
import { callHeap, Cells, expandOperations, FunctionMaker, takeOver } from './rewrite.js';
import { RUNNING, StateMachine } from './state-machine.js';

const FINISHED = -1;

export const expandCoroutines: Pass = {
  name: 'expand-coroutines',
  run(module) {
    const coroutines = module.functions.filter((func) => func.coroutine);
    if (coroutines.length === 0) return;
    const maker = new FunctionMaker(module);
    const parts = new Map(coroutines.map((func) => [func, expandCoroutine(module, func, maker)]));
    module.functions = module.functions.filter((func) => !func.coroutine);
    for (const func of module.functions) {
      expandOperations(func.body, (operation, builder) => {
        if (operation.kind !== 'start' && operation.kind !== 'resume') return false;
        const callee = parts.get(operation.callee)?.[operation.kind];
        if (!callee) throw new Error(`@${operation.callee.name} is not a coroutine of the module`);
        builder.call(callee, operation.operands);
        takeOver(builder, operation.results);
        return true;
      });
    }
  },
};

function expandCoroutine(
  module: ir.Module,
  coroutine: ir.Func,
  maker: FunctionMaker,
): Record<'start' | 'resume', ir.Func> {
  const cells = new Cells();
  const resume = maker.make(coroutine, 'resume', ['ptr', 'i32'], ['i32']);
  const [own, sent] = resume.body.parameters;
  const inner = new Builder(resume.body, resume.position);
  const give = (at: Builder, hasItem: number) => at.return([at.constant('i32', hasItem)]);
  cells.reserve(4, 4);
  inner.if(inner.compute('eq', [inner.load('i32', own), inner.constant('i32', FINISHED)]), [], () => give(inner, 0));
  new StateMachine(inner, own, cells, {
    sent,
    suspend: (at) => give(at, 1),
    return(at) {
      at.store('i32', own, at.constant('i32', FINISHED));
      give(at, 0);
    },
  }).build(coroutine.body);

  const { parameters } = coroutine.body;
  const start = maker.make(
    coroutine,
    'start',
    parameters.map(({ type }) => type),
    ['ptr'],
  );
  for (const parameter of parameters) cells.offsetOf(parameter);
  const builder = new Builder(start.body);
  const [frame] = callHeap(builder, module, 'allocate', builder.constant('i64', cells.size));
  builder.store('i32', frame, builder.constant('i32', RUNNING));
  parameters.forEach((parameter, at) => cells.store(builder, frame, parameter, start.body.parameters[at]));
  builder.return([frame]);
  return { start, resume };
}
