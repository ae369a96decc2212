/** Lowers what a resolved program can reach to an IR module. */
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
function lowerEntry(unit: Unit, { modules, main }: ResolvedProgram, entry: ir.Func, initializeLibrary: ir.Func): void {
  const frame = Frame.of(unit, entry);
  frame.builder.call(initializeLibrary, []);
  frame.scoped(() => {
    for (const { initializer, deinit } of modules) {
      lowerStatements(frame, initializer.body);
      frame.onExit(() => lowerBlock(frame, deinit));
    }
    lowerBlock(frame, main);
  });
  frame.builder.return();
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
  const entry = unit.function(
    'entry',
    () => ({ name: 'program', parameters: [], results: [], position }),
    (func) => lowerEntry(unit, resolved, func, library),
  );
  while (unit.work.length > 0) {
    for (let job; (job = unit.work.pop());) job();
    extendDispatchers(unit);
    for (const initializer of unit.libraryInitializers) functionOf(unit, initializer);
    if (unit.needsHeap) heapFunctions(unit);
  }
  for (const dispatcher of unit.dispatchers) finishDispatcher(unit, dispatcher);
  for (const job of unit.lastWork) job();
  const builder = new Builder(library.body);
  for (const initializer of context.program.libraryInitializers) {
    if (unit.libraryInitializers.has(initializer)) builder.call(functionOf(unit, initializer), []);
  }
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
