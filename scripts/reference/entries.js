// The documented public declarations of one file of lib/.
import { readFileSync } from 'node:fs';
import { parse } from '../../dist/syntax/parser.js';

const isHidden = (name) => /^(chpl_|_)/.test(name);
const NAMES = { _domain: 'domain', _array: 'array', _string: 'string', _bytes: 'bytes', _locale: 'locale' };
const plainName = (name) => NAMES[name] ?? name.replace(/^_/, '');

function namesOf(node) {
  if (node.kind === 'variables') return node.declarators.flatMap(({ pattern }) => [pattern].flat(Infinity));
  return ['procedure', 'aggregate', 'enum', 'interface'].includes(node.kind) ? [node.name] : [];
}

/** The index of the declaration's own first line, after its pragmas, and that of the line before them. */
function extentOf(lines, { line }) {
  let [first, before] = [line - 1, line - 2];
  while (/^\s*pragma "[^"]*"$/.test(lines[first])) first++;
  while (/^\s*pragma "[^"]*"$/.test(lines[before] ?? '')) before--;
  return { first, before };
}

function commentEndingAt(lines, last) {
  if (!lines[last]?.trimEnd().endsWith('*/')) return undefined;
  const first = lines.findLastIndex((line, at) => at <= last && line.trimStart().startsWith('/*'));
  const text = lines.slice(first, last + 1).join('\n');
  const [indentation] = /(?<=\n) *(?=\S)/.exec(text) ?? [''];
  return text.trim().slice(2, -2).replaceAll(`\n${indentation}`, '\n').trim();
}

/** The declaration up to its body or its `where`. */
function headOf(lines, first, node) {
  const text = lines
    .slice(first, first + 40)
    .join(' ')
    .replace(/\s+/g, ' ')
    .trim();
  let depth = 0;
  let end = text.length;
  for (const { 0: token, index } of text.matchAll(/"[^"]*"|[()[\]{};]|\b(do|where)\b/g)) {
    if (depth === 0 && (node.kind === 'enum' ? token === '}' : /^([{;]|do|where)$/.test(token))) {
      end = index + (node.kind === 'enum' ? 1 : 0);
      if (token !== '{' || node.kind !== 'variables') break;
    }
    depth += '(['.includes(token) ? 1 : ')]'.includes(token) ? -1 : 0;
  }
  return text
    .slice(0, end)
    .replace(/^(inline |forwarding )+/, '')
    .replace(/,? ?(param )?chpl_\w+[^,)]*(?=\))/, '')
    .replace(/ = .*(__primitive|chpl_).*$/, (tail) => (node.kind === 'variables' ? '' : tail))
    .replace(/\b_(domain|array|string|bytes|locale|tuple|atomic|sync)\b/g, '$1')
    .trim();
}

/** A comment also covers the declarations that follow its own without one, if they are overloads or on adjacent lines. */
function entriesOf(lines, statements) {
  const entries = [];
  let open;
  for (const node of statements) {
    const names = namesOf(node);
    const { first, before } = extentOf(lines, node);
    const text = commentEndingAt(lines, before);
    const isShown =
      names.length > 0 &&
      node.visibility !== 'private' &&
      !names.every(isHidden) &&
      !headOf(lines, first, node).includes('chpl_');
    if (node.kind === 'aggregate' && node.visibility !== 'private') {
      const members = entriesOf(lines, node.members);
      // A type of the implementation shows only the methods that are forwarded to it.
      if (!node.name.startsWith('chpl_'))
        entries.push({ title: `${node.form} ${plainName(node.name)}`, heads: [], text, members });
      else entries.push(...members.filter(({ heads }) => /^(proc|iter)/.test(heads[0])));
      open = undefined;
    } else if (isShown && text) entries.push((open = { heads: [headOf(lines, first, node)], names, text }));
    else if (isShown && open && (lines[before].trim() !== '' || open.names.includes(names[0])))
      open.heads.push(headOf(lines, first, node));
    else open = undefined;
  }
  return entries;
}

export function readModule(path) {
  const source = readFileSync(path, 'utf8');
  const lines = source.split('\n');
  const [module] = parse(source, path).statements;
  const included = module.statements
    .filter(({ kind, visibility }) => kind === 'use' && visibility === 'public')
    .flatMap(({ clauses }) => clauses.map(({ path: [name] }) => name));
  const text = commentEndingAt(lines, module.line - 2);
  return { name: module.name, text, included, entries: entriesOf(lines, module.statements) };
}
