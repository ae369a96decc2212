/** Finds and loads modules: from the command line, from the search path, and from lib/. */
import { CompileError } from '../../syntax/diagnostic.js';
import type * as tree from '../../syntax/tree.js';
import { checkForm } from '../checks/form.js';
import { note } from '../context.js';
import type { Program } from '../program.js';
import { locate, newModule } from './declarations.js';
import type { ModuleSymbol } from './scope.js';

function folderOf(file: string): string {
  return file.slice(0, Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1);
}

function readTree(program: Program, file: string): tree.SourceTree | undefined {
  const bytes = program.host.readFile(file);
  const source = bytes && program.parsedFiles.treeOf(bytes, file);
  if (source) checkForm(source, file);
  return source;
}

function isModule(statement: tree.Statement): statement is tree.Module {
  return statement.kind === 'module';
}

/** The modules of a file: those that it declares, or if it has any other statement, one named after it. */
export function loadFile(program: Program, file: string): ModuleSymbol[] | undefined {
  const source = readTree(program, file);
  if (!source) return undefined;
  const statements = source.statements.filter((one) => one.kind !== 'block' || one.statements.length > 0);
  const isImplicit = statements.length === 0 || !statements.every(isModule);
  const name = file.slice(folderOf(file).length).replace(/\.chpl$/, '');
  const nodes: tree.Module[] = isImplicit
    ? [{ kind: 'module', name, statements, line: 1, column: 1 }]
    : statements.filter(isModule);
  return nodes.map((node) => {
    const first = program.userModules.get(node.name);
    if (first) {
      throw new CompileError(`module '${node.name}' has multiple definitions`, locate(first.scope, first.node), [
        note('it is defined again here', { file, line: node.line }),
      ]);
    }
    const module = newModule(program, node, { file, isLibrary: false, isImplicit });
    program.userModules.set(node.name, module);
    return module;
  });
}

export function includeModule(program: Program, parent: ModuleSymbol, statement: tree.Include): ModuleSymbol {
  const file = `${folderOf(parent.file)}${parent.name}/${statement.name}.chpl`;
  const node = readTree(program, file)?.statements.find(isModule);
  if (node?.name !== statement.name) {
    throw new CompileError(`cannot find module '${statement.name}' in ${file}`, locate(parent.scope, statement));
  }
  return newModule(program, { ...node, visibility: statement.visibility }, { file, isLibrary: false, parent });
}

export function libraryModule(program: Program, name: string): ModuleSymbol | undefined {
  let module = program.libraryModules.get(name);
  const { modules } = program.host.libraryIndex;
  if (module || !Object.hasOwn(modules, name)) return module;
  const node = program.host.libraryTree(name).statements.find(isModule);
  if (!node) throw new Error(`lib/${modules[name]} declares no module`);
  module = newModule(program, node, { file: `lib/${modules[name]}`, isLibrary: true });
  program.libraryModules.set(name, module);
  return module;
}

/** The folders of the files on the command line, then those given with -M. */
export function searchPath({ options }: Program): string[] {
  const given = options.modulePaths.map((folder) => (/[/\\]$/.test(folder) ? folder : `${folder}/`));
  return [...new Set([...options.files.map(folderOf), ...given])];
}

/** A top-level module. lib/ sees only its own, so that a user's module of the same name cannot disturb it. */
export function findModule(program: Program, name: string, from: ModuleSymbol): ModuleSymbol | undefined {
  if (from.isLibrary) return libraryModule(program, name);
  for (const folder of searchPath(program)) {
    if (program.userModules.has(name)) break;
    const file = `${folder}${name}.chpl`;
    if (![...program.userModules.values()].some((module) => module.file === file)) loadFile(program, file);
  }
  return program.userModules.get(name) ?? libraryModule(program, name);
}
