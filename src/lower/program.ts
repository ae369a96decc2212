/** Lowers what a resolved program can reach to an IR module. */
import { Builder } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import type { ResolvedProgram } from '../semantics/resolve.js';
import { Services } from '../semantics/services.js';
import type { Instance } from '../semantics/typed.js';
import { intType } from '../semantics/types/types.js';
import { functionOf } from './calls.js';
import { extendDispatchers, finishDispatcher, heapFunctions } from './classes.js';
import { Frame } from './frame.js';
import { deinitialize } from './memory.js';
import type { SiteNumbers } from './sites.js';
import { lowerBlock, lowerStatements } from './statements.js';
import { Unit } from './unit.js';
import { answerViewQuery } from './views.js';

/** What the entry calls, whose contents are known only when the rest of the program is lowered. */
interface Stages {
  readonly startLibrary: ir.Func;
  readonly awaitTasks: ir.Func;
  readonly endLibrary: ir.Func;
}

/** Every locale has its own copy of the variables of lib/. */
function onEachLocale({ builder, unit }: Frame, func: ir.Func): void {
  if (!unit.services.isDistributed) return void builder.call(func, []);
  unit.needsHeap = true;
  builder.for(builder.host('hostLocaleCount', [])[0], [], ({ body }) =>
    builder.on(body.parameters[0], () => void builder.call(func, [])),
  );
}

/** The modules' statements share one scope, so their variables end last, in reverse order. */
function lowerEntry(frame: Frame, { modules, main }: ResolvedProgram, stages: Stages): void {
  const { builder } = frame;
  onEachLocale(frame, stages.startLibrary);
  frame.scoped(() => {
    for (const { initializer, deinit } of modules) {
      lowerStatements(frame, initializer.body);
      frame.onExit(() => lowerBlock(frame, deinit));
    }
    lowerBlock(frame, main);
    builder.call(stages.awaitTasks, []);
  });
  onEachLocale(frame, stages.endLibrary);
  builder.return();
}

/** Ends the variables that one declaration of lib/ made. */
function finalizerOf(unit: Unit, { id, name, body }: Instance): ir.Func {
  return unit.function(
    `end ${id}`,
    () => ({ name: `end.${name}`, parameters: [], results: [] }),
    (func) => {
      const frame = Frame.of(unit, func);
      for (const statement of body.toReversed()) {
        const variable = statement.kind === 'declare' ? statement.variable : undefined;
        if (variable?.module && !variable.isAlias)
          deinitialize(frame, variable.type, frame.builder.global(unit.globalOf(variable)));
      }
      frame.builder.return();
    },
  );
}

function callAll({ body }: ir.Func, callees: readonly ir.Func[]): void {
  const builder = new Builder(body);
  for (const callee of callees) builder.call(callee, []);
  builder.return();
}

function copyFunctions(unit: Unit): ir.CopyFunctions {
  const named = (name: string, count: number) =>
    functionOf(
      unit,
      unit.services.library(
        name,
        Array.from({ length: count }, () => intType),
      ),
    );
  return {
    find: named('chpl_findCopy', 3),
    write: named('chpl_writeCopies', 4),
    spoil: named('chpl_spoilCopies', 3),
    expire: named('chpl_expireCopies', 0),
  };
}

export function lowerProgram(resolved: ResolvedProgram, sites?: SiteNumbers): ir.Module {
  const { context, takesArguments } = resolved;
  const { program } = context;
  const unit = new Unit(new Services(context), sites);
  const stage = (name: string) => unit.newFunction({ name, parameters: [], results: [] });
  const stages = {
    startLibrary: stage('startLibrary'),
    awaitTasks: stage('awaitTasks'),
    endLibrary: stage('endLibrary'),
  };
  const position = { file: context.scope.module.file, line: context.node.line };
  const entry = unit.newFunction({ name: 'program', parameters: [], results: [], position });
  lowerEntry(Frame.of(unit, entry), resolved, stages);
  const copies = program.options.prefetches ? copyFunctions(unit) : undefined;

  const callees = () => {
    const used = program.libraryInitializers.filter((initializer) => unit.libraryInitializers.has(initializer));
    return {
      startLibrary: used.map((initializer) => functionOf(unit, initializer)),
      awaitTasks: program.hasBegin ? [functionOf(unit, unit.services.library('chpl_awaitProgramTasks', []))] : [],
      endLibrary: used.map((initializer) => finalizerOf(unit, initializer)).reverse(),
    };
  };
  while (unit.work.length > 0) {
    for (let job; (job = unit.work.pop());) job();
    extendDispatchers(unit);
    callees();
    if (unit.needsHeap) heapFunctions(unit);
  }
  for (const dispatcher of unit.dispatchers) finishDispatcher(unit, dispatcher);
  for (const job of unit.lastWork) job();
  const lists = callees();
  for (const name of ['startLibrary', 'awaitTasks', 'endLibrary'] as const) callAll(stages[name], lists[name]);
  const hasOwnTasks = program.hasOwnTasks || program.hasBegin;
  answerViewQuery(unit, hasOwnTasks || program.exports.length > 0);
  const { functions, globals } = unit;
  return {
    functions,
    globals,
    entry,
    heap: unit.needsHeap ? heapFunctions(unit) : undefined,
    copies,
    layoutFields: unit.layoutFields,
    configs: program.configs,
    externs: program.externs,
    exports: program.exports,
    takesArguments,
    isDistributed: unit.services.isDistributed,
    realms: program.options.realms,
    cachesRemote: unit.services.isDistributed && program.options.cachesRemote !== false,
    optimizesCommunication: program.optimizesCommunication,
    hasOwnTasks,
    isMemory64: unit.services.isMemory64,
    isProfiled: sites !== undefined,
  };
}
