/** Resolves a whole program, from its main module. */
import { CompileError } from '../syntax/diagnostic.js';
import type { ParsedFiles } from '../syntax/parsed-files.js';
import { evaluate } from './build.js';
import { callLibrary, resolveCall } from './calls/calls.js';
import { serveExports } from './calls/foreign.js';
import { isProcedure } from './calls/methods.js';
import { checkClaims, checkDeclarations } from './checks/declarations.js';
import { checkLifetimes } from './checks/lifetimes.js';
import type { Context } from './context.js';
import type { CompilerHost } from './host.js';
import type { ProgramOptions } from './options.js';
import { Program } from './program.js';
import { REALM_SETTINGS, realmsFrom } from './realms.js';
import { locate } from './scopes/declarations.js';
import { checkImports } from './scopes/lookup.js';
import { loadFile } from './scopes/modules.js';
import type { ModuleSymbol, ProcedureSymbol } from './scopes/scope.js';
import { moduleContext } from './statements/modules.js';
import { resolveSequence } from './statements/statements.js';
import type * as typed from './typed.js';
import { asValue } from './types/conversions.js';
import { aType } from './types/names.js';
import { isIntegral } from './types/types.js';

export interface ResolvedProgram {
  /** Stands in the main module, for what lowering still needs resolved. */
  readonly context: Context;
  /** In the order of their initialization. */
  readonly modules: readonly { readonly initializer: typed.Instance; readonly deinit: readonly typed.Statement[] }[];
  readonly main: readonly typed.Statement[];
  readonly takesArguments: boolean;
}

function withSubmodules(module: ModuleSymbol): ModuleSymbol[] {
  return [
    module,
    ...[...module.scope.symbols.values()].flatMap(([symbol]) =>
      symbol.kind === 'module' ? withSubmodules(symbol) : [],
    ),
  ];
}

function declared(module: ModuleSymbol, name: string): ProcedureSymbol[] {
  return module.scope.symbols.get(name)?.filter(isProcedure) ?? [];
}

function chooseMainModule({ options }: Program, topLevel: readonly ModuleSymbol[]): ModuleSymbol {
  const all = topLevel.flatMap(withSubmodules);
  if (options.mainModule !== undefined) {
    const pathOf = ({ parent, name }: ModuleSymbol): string => (parent ? `${pathOf(parent)}.${name}` : name);
    const module =
      all.find((one) => pathOf(one) === options.mainModule) ??
      all.find((one) => pathOf(one).endsWith(`.${options.mainModule}`));
    if (!module) throw new CompileError(`there is no module named '${options.mainModule}' to be the main module`);
    return module;
  }
  const withMain = all.filter((module) => declared(module, 'main').length > 0);
  const [first, second] = withMain.length > 0 ? withMain : topLevel;
  if (!second) return first;
  const reason =
    withMain.length > 0 ? "several modules have a 'main'" : "there are several modules, and none has a 'main'";
  throw new CompileError(`${reason}: choose one with --main-module`, locate(second.scope, second.node));
}

/** A module comes after its parent and after the modules that it uses. */
function initializationOrder(roots: readonly ModuleSymbol[]): ModuleSymbol[] {
  const [seen, order] = [new Set<ModuleSymbol>(), new Array<ModuleSymbol>()];
  const visit = (module: ModuleSymbol) => {
    if (seen.has(module)) return;
    seen.add(module);
    if (module.parent) visit(module.parent);
    module.dependencies.forEach(visit);
    order.push(module);
  };
  roots.forEach(visit);
  return order;
}

function callOwn(context: Context, procedures: ProcedureSymbol[], actuals: typed.Operand[]): typed.Operand {
  const { node } = procedures[0];
  return resolveCall(
    context.at(node),
    { name: node.name, actuals: actuals.map((operand) => ({ operand })), bare: !node.formals },
    [procedures],
  );
}

export function resolveProgram(options: ProgramOptions, host: CompilerHost, parsedFiles: ParsedFiles): ResolvedProgram {
  const program = new Program(options, host, parsedFiles);
  const topLevel = options.files.flatMap((file) => {
    const modules = loadFile(program, file);
    if (!modules) throw new CompileError(`cannot read '${file}': no such file`);
    return modules;
  });
  const mainModule = (program.mainModule = chooseMainModule(program, topLevel));
  const deinits = new Map<ModuleSymbol, typed.Statement[]>();
  // The compiler's own calls halt on an error.
  const guarded = (module: ModuleSymbol) =>
    moduleContext(program, module).with({ enclosing: { kind: 'try', catchesAll: true, outer: undefined } });
  const resolveModules = () => {
    for (let next; (next = initializationOrder([mainModule, ...topLevel]).find((module) => !deinits.has(module)));) {
      const known = next.dependencies.size;
      checkImports(program, next.scope);
      if (next.dependencies.size > known) continue;
      const context = moduleContext(program, next);
      deinits.set(next, []);
      checkDeclarations(context, next.node.statements);
      context.routine.instance.body = resolveSequence(context, next.node.statements);
      checkClaims(context, next.node.statements);
      checkLifetimes(context);
      const deinit = declared(next, 'deinit');
      if (deinit.length > 1) throw context.at(deinit[1].node).error("a module can have only one 'deinit'");
      if (deinit.length > 0) deinits.set(next, [evaluate(context, callOwn(guarded(next), deinit, []))]);
    }
  };
  resolveModules();
  const context = guarded(mainModule);
  const mains = declared(mainModule, 'main');
  const takesArguments = mains.some(({ node }) => node.formals?.length);
  let main: typed.Statement[] = [];
  if (mains.length > 0) {
    const result = callOwn(context, mains, takesArguments ? [callLibrary(context, 'chpl_arguments', [])] : []);
    if (!isIntegral(result.type) && !/^(void|nothing)$/.test(result.type.kind))
      throw context.at(mains[0].node).error(`'main' can return only an integer, not ${aType(result.type)}`);
    main.push(
      evaluate(
        context.at(mains[0].node),
        isIntegral(result.type) ? callLibrary(context, 'chpl_endWith', [result]) : result,
      ),
    );
  }
  const exported = topLevel
    .flatMap(withSubmodules)
    .flatMap(({ scope }) => [...scope.symbols.values()].flat().filter(isProcedure))
    .filter(
      ({ node, scope }) =>
        node.linkage === 'export' && initializationOrder([mainModule, ...topLevel]).includes(scope.module),
    );
  if (exported.length > 0) {
    const condition = asValue(context, callLibrary(context, 'chpl_isLibrary', []));
    main = [{ kind: 'if', condition, whenTrue: [serveExports(context, exported)], whenFalse: main }];
  }
  resolveModules();
  checkSettings(program);
  const modules = initializationOrder([mainModule, ...topLevel]).map((module) => ({
    initializer: moduleContext(program, module).routine.instance,
    deinit: deinits.get(module) ?? [],
  }));
  return { context, modules, main, takesArguments };
}

/** A setting must name a config: one that the program has met, or one of a module that it has loaded. */
function checkSettings({ options, usedSettings, userModules, libraryModules }: Program): void {
  const modules = [...userModules.values(), ...libraryModules.values()].flatMap(withSubmodules);
  for (const key of options.settings.keys()) {
    const name = key.split('.').at(-1) ?? key;
    const isConfig = ({ scope }: ModuleSymbol) =>
      scope.symbols.get(name)?.some((symbol) => symbol.kind === 'value' && symbol.declaration?.config);
    if (usedSettings.has(key) || modules.some(isConfig)) continue;
    const realms = REALM_SETTINGS.includes(key) ? realmsFrom(options.settings) : undefined;
    if (typeof realms === 'string') throw new CompileError(realms);
    if (!realms || !options.realms)
      throw new CompileError(`-s sets '${key}', but the program has no config of that name`);
  }
}
