/** The statements at the level of a module. A declaration may be resolved ahead of its turn, when it is first named. */
import type * as tree from '../../syntax/tree.js';
import { Context, newRoutine } from '../context.js';
import type { Program } from '../program.js';
import { locate } from '../scopes/declarations.js';
import type { ModuleSymbol } from '../scopes/scope.js';
import type * as typed from '../typed.js';
import { voidType } from '../types/types.js';
import { LaterMentions, nothingFollows } from './later-mentions.js';
import { resolveVariables } from './variables.js';

/** A procedure without formals that no program calls by name. */
function newInitializer(program: Program, module: ModuleSymbol, name: string, node: tree.Node): typed.Instance {
  return {
    id: program.types.newId(),
    name,
    isIterator: false,
    inline: false,
    throws: false,
    formals: [],
    result: { type: voidType, access: 'value' },
    body: [],
    resolving: false,
    yieldsOutsideTasks: false,
    outerVariables: new Set(),
    nestedCallees: new Set(),
    location: module.isLibrary ? undefined : locate(module.scope, node),
    depth: 0,
  };
}

export function moduleContext(program: Program, module: ModuleSymbol): Context {
  module.routine ??= newRoutine(newInitializer(program, module, module.name, module.node));
  return new Context(program, module.scope, module.routine, module.node);
}

export function resolveModuleVariables(user: Context, module: ModuleSymbol, node: tree.Variables): typed.Statement[] {
  const known = module.declarations.get(node);
  if (known) return known === 'resolving' ? [] : known;
  const { program } = user;
  let context = moduleContext(program, module).at(node);
  if (module.isLibrary) {
    const instance = newInitializer(program, module, String(node.declarators[0].pattern), node);
    instance.caller = { instance: user.routine.instance, location: user.userLocation, scope: user.scope };
    context = context.with({ routine: newRoutine(instance) });
  } else if (user.scope === module.scope) {
    context = user.at(node);
  }
  module.declarations.set(node, 'resolving');
  try {
    const mentions = (module.mentions ??= new LaterMentions(module.node.statements));
    const resolved = resolveVariables(context, node, module.isLibrary ? nothingFollows : mentions.after(node));
    module.declarations.set(node, resolved);
    if (module.isLibrary) program.libraryInitializers.push(Object.assign(context.routine.instance, { body: resolved }));
    return resolved;
  } catch (error) {
    module.declarations.delete(node);
    throw error;
  }
}
