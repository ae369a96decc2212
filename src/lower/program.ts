/** Lowers what a resolved program can reach to an IR module. */
import { workerWords } from '../abi/layout.js';
import { Builder } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import type { ResolvedProgram } from '../semantics/resolve.js';
import { Services } from '../semantics/services.js';
import { functionOf } from './calls.js';
import { extendDispatchers, finishDispatcher, heapFunctions } from './classes.js';
import { Frame } from './frame.js';
import { lowerBlock, lowerStatements } from './statements.js';
import { Unit } from './unit.js';

/** The modules' statements share one scope, so their variables end last, in reverse order. */
function lowerEntry(
  unit: Unit,
  { modules, main }: ResolvedProgram,
  entry: ir.Func,
  library: ir.Func,
  awaitTasks: ir.Func,
): void {
  const frame = Frame.of(unit, entry);
  frame.builder.call(library, []);
  frame.scoped(() => {
    for (const { initializer, deinit } of modules) {
      lowerStatements(frame, initializer.body);
      frame.onExit(() => lowerBlock(frame, deinit));
    }
    lowerBlock(frame, main);
    frame.builder.call(awaitTasks, []);
  });
  frame.builder.return();
}

/** The variables of lib/ never end, so what they allocate here is no leak. */
function initializeLibrary(builder: Builder, initializers: readonly ir.Func[]): void {
  const count = () => builder.offset(builder.workerState(), workerWords.liveBlocks);
  const before = builder.load('i32', count());
  for (const initializer of initializers) builder.call(initializer, []);
  builder.store('i32', count(), before);
  builder.return();
}

export function lowerProgram(resolved: ResolvedProgram): ir.Module {
  const { context, takesArguments } = resolved;
  const unit = new Unit(new Services(context));
  const position = { file: context.scope.module.file, line: context.node.line };
  const library = unit.function(
    'library',
    () => ({ name: 'initializeLibrary', parameters: [], results: [] }),
    () => undefined,
  );
  const ending = unit.function(
    'ending',
    () => ({ name: 'awaitTasks', parameters: [], results: [] }),
    () => undefined,
  );
  const awaitTasks = () =>
    context.program.hasBegin ? [functionOf(unit, unit.services.library('chpl_awaitProgramTasks', []))] : [];
  const entry = unit.function(
    'entry',
    () => ({ name: 'program', parameters: [], results: [], position }),
    (func) => lowerEntry(unit, resolved, func, library, ending),
  );
  while (unit.work.length > 0) {
    for (let job; (job = unit.work.pop());) job();
    extendDispatchers(unit);
    for (const initializer of unit.libraryInitializers) functionOf(unit, initializer);
    awaitTasks();
    if (unit.needsHeap) heapFunctions(unit);
  }
  for (const dispatcher of unit.dispatchers) finishDispatcher(unit, dispatcher);
  for (const job of unit.lastWork) job();
  const used = context.program.libraryInitializers.filter((initializer) => unit.libraryInitializers.has(initializer));
  initializeLibrary(
    new Builder(library.body),
    used.map((initializer) => functionOf(unit, initializer)),
  );
  const builder = new Builder(ending.body);
  for (const func of awaitTasks()) builder.call(func, []);
  builder.return();
  const { functions, globals } = unit;
  return {
    functions,
    globals,
    entry,
    heap: unit.needsHeap ? heapFunctions(unit) : undefined,
    configs: context.program.configs,
    takesArguments,
  };
}
