// Parses lib/ into one JSON tree for each module, and writes their index (LibraryIndex in src/driver/host.ts).
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CompileError } from '../../dist/syntax/diagnostic.js';
import { parse } from '../../dist/syntax/parser.js';
import { decodeSource } from '../../dist/syntax/source.js';
import { storeTree } from '../../dist/syntax/stored-trees.js';
import { writeIfChanged } from './write.js';

const automaticFolders = ['internal/', 'compat/'];

/** No module can have this file's name, or the index's. */
const recordFile = 'build-record.json';

/** Parses only what has changed, and returns those files. Throws a CompileError for a fault in one. */
export function buildLibrary(source = 'lib', output = 'dist/lib') {
  mkdirSync(output, { recursive: true });
  const recordPath = join(output, recordFile);
  const previous = new Map(existsSync(recordPath) ? JSON.parse(readFileSync(recordPath, 'utf8')) : []);
  const record = new Map(previous);
  const parser = parserDigest();
  const modules = new Map();
  const parsed = [];
  try {
    for (const path of filesBelow(source, '.chpl')) {
      const name = basename(path, '.chpl');
      const file = `${source}/${path}`;
      if (modules.has(name)) {
        throw new CompileError(`${source}/${modules.get(name)} is also named ${name}`, { file, line: 1 });
      }
      modules.set(name, path);
      const bytes = readFileSync(file);
      const digest = createHash('sha256').update(parser).update(bytes).digest('hex');
      const treePath = join(output, `${name}.json`);
      if (previous.get(name)?.digest === digest && existsSync(treePath)) continue;
      const tree = parse(decodeSource(bytes, file), file);
      const names = declaredNames(onlyModule(tree, name, file));
      writeIfChanged(treePath, storeTree(tree));
      record.set(name, { digest, names });
      parsed.push(path);
    }
    for (const name of previous.keys()) {
      if (modules.has(name)) continue;
      rmSync(join(output, `${name}.json`), { force: true });
      record.delete(name);
    }
  } finally {
    writeIfChanged(recordPath, JSON.stringify([...record]));
  }
  writeIfChanged(join(output, 'index.json'), JSON.stringify(indexOf(modules, record)));
  return parsed;
}

function filesBelow(folder, extension) {
  if (!existsSync(folder)) return [];
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(extension));
  return paths.map((path) => path.replaceAll('\\', '/')).sort();
}

/** Covers all that decides what a module's tree and names are. */
function parserDigest() {
  const hash = createHash('sha256').update(readFileSync(new URL(import.meta.url)));
  const folder = new URL('../../dist/syntax/', import.meta.url);
  for (const path of filesBelow(folder, '.js')) hash.update(readFileSync(new URL(path, folder)));
  return hash.digest();
}

function onlyModule({ statements }, name, file) {
  const stray = statements.find(
    (statement, index) => index > 0 || statement.kind !== 'module' || statement.name !== name,
  );
  if (statements.length > 0 && !stray) return statements[0];
  throw new CompileError(`a library file must hold only 'module ${name} { … }'`, { file, line: stray?.line ?? 1 });
}

function declaredNames(module) {
  return [...new Set(module.statements.flatMap(namesOf))].filter((name) => name !== '_');
}

function namesOf(statement) {
  switch (statement.kind) {
    case 'variables':
      return statement.declarators.flatMap(({ pattern }) => [pattern].flat(Infinity));
    case 'aggregate':
      return [statement.name, ...operatorsOf(statement)];
    case 'use':
    case 'import':
      if (statement.visibility !== 'public') return [];
      return statement.clauses.flatMap(({ limitation }) =>
        limitation?.mode === 'only' ? limitation.names.map(({ name, as }) => as ?? name) : [],
      );
    case 'procedure':
    case 'enum':
    case 'interface':
    case 'module':
      return [statement.name];
    default:
      return [];
  }
}

function operatorsOf({ members }) {
  return members.flatMap((member) => {
    if (member.kind === 'aggregate') return operatorsOf(member);
    return member.kind === 'procedure' && member.form === 'operator' ? [member.name] : [];
  });
}

function indexOf(modules, record) {
  const automatic = new Map();
  for (const [module, path] of modules) {
    if (!automaticFolders.some((folder) => path.startsWith(folder))) continue;
    for (const name of record.get(module).names) automatic.set(name, [...(automatic.get(name) ?? []), module]);
  }
  return { modules: Object.fromEntries(modules), automatic: Object.fromEntries(automatic) };
}
