// The lint rule that says which folder of src/ may import which.
import { isBuiltin } from 'node:module';
import { posix, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** A folder imports only from those before it. */
const order = [
  'abi',
  'syntax',
  'semantics',
  'ir',
  'lower',
  'passes',
  'emit',
  'runtime',
  'profile',
  'driver',
  'cli',
  'api',
  'web',
];

/** The back end knows nothing of Chapel's text, and a compiled program ships without the compiler. */
const hidden = {
  ir: ['syntax', 'semantics'],
  passes: ['syntax', 'semantics'],
  emit: ['syntax', 'semantics'],
  runtime: order.filter((folder) => folder !== 'abi' && folder !== 'runtime'),
};

/** Everything else must also run in a browser. */
const nodeOnly = /^src\/(?:cli\/|api\/node|runtime\/host\/node)/;

const folderOf = (path) => /^src\/([^/]+)\//.exec(path)?.[1];

/** Why `file`, a path from the project's root, may not import `specifier`; nothing if it may. */
export function importFault(file, specifier) {
  const from = folderOf(file);
  if (!order.includes(from)) return `${file} is in no folder that scripts/import-lines.js lists`;
  if (specifier.startsWith('node:') || isBuiltin(specifier)) {
    return nodeOnly.test(file)
      ? undefined
      : "only src/cli/, src/api/node.ts and src/runtime/host/node* may import Node's modules";
  }
  if (specifier === 'ws' && nodeOnly.test(file)) return undefined;
  if (!specifier.startsWith('.'))
    return from === 'runtime' ? 'src/runtime/ may import no package but ws, under Node' : undefined;
  const target = posix.join(posix.dirname(file), specifier);
  if (nodeOnly.test(target) && !nodeOnly.test(file)) return `${target} needs Node, and ${file} must run without it`;
  const to = folderOf(target);
  const visible = order.slice(0, order.indexOf(from) + 1).filter((folder) => !hidden[from]?.includes(folder));
  return visible.includes(to) ? undefined : `src/${from}/ may import only from ${visible.join(', ')}`;
}

export const importLines = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const file = relative(root, context.filename).replaceAll('\\', '/');
    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && importFault(file, source.value);
      if (message) context.report({ node: source, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType': check };
  },
};
