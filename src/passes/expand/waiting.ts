/**
 * Lets a task leave its worker. Each function that can reach a wait becomes a state machine over a frame in the heap.
 *
 *   r = call f(x)   =>   loop { r = call f(x); if !unwinding { exit r }; suspend }
 *
 * To suspend, a function puts its frame at the head of the worker's chain and returns. When the task is resumed, each
 * function takes its frame back, walks in to the same call, and makes it again; the host's wait itself is not repeated.
 * Functions that cannot wait, and loops in which nothing does, are left as they are.
 */
import { hostImports, type HostSignature } from '../../abi/imports.js';
import { STACK_ALIGNMENT, workerWords } from '../../abi/layout.js';
import { Builder, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isVector } from '../../ir/vectors.js';
import { contains } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { callHeap, Cells, expandOperations, takeOver } from './rewrite.js';
import { RUNNING, StateMachine } from './state-machine.js';

export const expandWaiting: Pass = {
  name: 'expand-waiting',
  run(module) {
    const waiting = new Set<ir.Func>();
    const waits = (operation: ir.Operation): boolean => {
      if (operation.kind !== 'host') return operation.kind === 'call' && waiting.has(operation.callee);
      const { waits: always }: HostSignature = hostImports[operation.name];
      const chunk = operation.name === 'hostForall' ? operation.operands[1].definition : undefined;
      return always ?? (chunk?.kind === 'tableEntry' && waiting.has(chunk.callee));
    };
    for (let known = -1; known < waiting.size;) {
      known = waiting.size;
      for (const func of module.functions) if (!waiting.has(func) && contains(func.body, waits)) waiting.add(func);
    }
    for (const func of waiting) markSuspensions(func, waits);
    for (const func of waiting) moveToHeap(module, func);
  },
};

const workerWord = (builder: Builder, name: keyof typeof workerWords) =>
  builder.offset(builder.workerState(), workerWords[name]);

function markSuspensions(func: ir.Func, waits: (operation: ir.Operation) => boolean): void {
  expandOperations(func.body, (operation, builder) => {
    if (!waits(operation)) return false;
    const isUnwinding = () => builder.load('i32', workerWord(builder, 'unwinding'));
    if (operation.kind === 'host') {
      if (operation.name !== 'hostForall') builder.append(operation);
      else builder.host('hostWaitingForall', [...operation.operands, builder.currentPosition()]);
      builder.if(isUnwinding(), [], () => void builder.suspend());
      return true;
    }
    const { results } = operation;
    builder.loop(
      [],
      results.map(({ type }) => type),
      (loop) => {
        operation.results = results.map(({ type }) => newValue(type, operation));
        builder.append(operation);
        builder.if(
          isUnwinding(),
          [],
          () => undefined,
          () => builder.exit(loop, [...operation.results]),
        );
        builder.suspend();
      },
    );
    takeOver(builder, results);
    return true;
  });
}

function moveToHeap(module: ir.Module, func: ir.Func): void {
  const { body } = func;
  func.body = { parameters: body.parameters.map(({ type }) => newValue(type)), operations: [] };
  const builder = new Builder(func.body, func.position);
  const cells = new Cells();
  cells.reserve(4, 4);
  const inner = cells.reserve(4, 4);
  const chain = (at: Builder) => workerWord(at, 'frames');
  const shift = (at: Builder) => at.constant('i64', Math.log2(STACK_ALIGNMENT));

  const head = builder.compute('extend_u', [builder.load('i32', chain(builder))], 'i64');
  const kept = builder.compute('wrap', [builder.compute('shl', [head, shift(builder)])], 'ptr');
  const takeBack = () => {
    builder.store('i32', chain(builder), builder.load('i32', builder.offset(kept, inner)));
    return [kept];
  };
  const [frame] = builder.if(builder.compute('eqz', [kept]), ['ptr'], () => [kept], takeBack);
  const branch = frame.definition;

  const zero = (at: Builder, type: ir.Type) => {
    if (isVector(type)) throw new Error('a function that waits returns a vector');
    return at.constant(type, 0);
  };
  new StateMachine(builder, frame, cells, {
    suspend(at) {
      at.store('i32', at.offset(frame, inner), at.load('i32', chain(at)));
      const link = at.compute('shr_u', [at.compute('extend_u', [frame], 'i64'), shift(at)]);
      at.store('i32', chain(at), at.compute('wrap', [link], 'i32'));
      at.return(func.results.map((type) => zero(at, type)));
    },
    return(at, values) {
      callHeap(at, module, 'release', frame);
      at.return(values);
    },
  }).build(body);

  // Only now is the size of a new frame known.
  if (branch?.kind !== 'if') return;
  for (const parameter of body.parameters) cells.offsetOf(parameter);
  branch.whenTrue.operations = [];
  builder.within(branch.whenTrue, () => {
    // The allocator aligns a block whose size is a multiple of this.
    const size = cells.reserve(0, STACK_ALIGNMENT);
    const [made] = callHeap(builder, module, 'allocate', builder.constant('i64', size));
    builder.store('i32', made, builder.constant('i32', RUNNING));
    body.parameters.forEach((parameter, at) => cells.store(builder, made, parameter, func.body.parameters[at]));
    builder.exit(branch, [made]);
  });
}
