// The pages of docs/reference/: one for each module that docs/language.md lists, and one for what needs no `use`.
import { readdirSync, readFileSync } from 'node:fs';
import { readModule } from './entries.js';

const modulesIn = (...folders) =>
  folders.flatMap((folder) =>
    readdirSync(`lib/${folder}`)
      .sort()
      .map((file) => readModule(`lib/${folder}/${file}`)),
  );

function entryText({ title, heads, text = '', members = [] }, level) {
  if (!title) return `\`\`\`chapel\n${[...new Set(heads)].join('\n')}\n\`\`\`\n\n${text}\n`;
  return [`${'#'.repeat(level)} ${title}\n`, ...(text ? [`${text}\n`] : []), ...members.map(entryText)].join('\n');
}

/** Procedures and variables come first, so that none seems to belong to the type above it. */
const sections = ({ entries }, level) =>
  entries.toSorted((a, b) => Number(!!a.title) - Number(!!b.title)).map((entry) => entryText(entry, level));

const part = (module) =>
  module.entries.length === 0 ? [] : [`## ${module.name}\n\n${module.text ?? ''}\n`, ...sections(module, 3)];

const NOTICE = '<!-- Made from the comments in lib/ by `npm run reference`. -->\n';

/** The text of each page, by its file's name. */
export function referencePages() {
  const [, table] = /## Modules\n([^]*?)\n## /.exec(readFileSync('docs/language.md', 'utf8'));
  const listed = [...table.matchAll(/\(reference\/([A-Z]\w+)\.md\)/g)]
    .map(([, name]) => name)
    .filter((name) => name !== 'README');
  const modules = new Map(modulesIn('standard', 'packages', 'dists').map((module) => [module.name, module]));
  const pages = new Map();
  for (const name of listed) {
    const module = modules.get(name);
    if (!module) throw new Error(`docs/language.md lists ${name}, which lib/ does not have`);
    const parts = new Set([module]);
    for (const { included } of parts)
      for (const inner of included) if (modules.has(inner) && !listed.includes(inner)) parts.add(modules.get(inner));
    const links = module.included.filter((inner) => listed.includes(inner)).map((inner) => `[${inner}](${inner}.md)`);
    const blocks = [NOTICE, `# ${name}\n\n${module.text ?? ''}\n`];
    if (links.length > 0) blocks.push(`It includes ${links.join(', ')}.\n`);
    pages.set(`${name}.md`, [...blocks, ...sections(module, 2), ...[...parts].slice(1).flatMap(part)].join('\n'));
  }
  const builtIn = modulesIn('internal').flatMap(part);
  pages.set('built-in.md', [NOTICE, '# What every program sees\n', ...builtIn].join('\n'));
  const rows = listed.toSorted().map(
    (name) =>
      `- [${name}](${name}.md): ${modules
        .get(name)
        .text?.split(/(?<=\.)\s/)[0]
        .replaceAll('\n', ' ')}`,
  );
  const index = '- [What every program sees](built-in.md): ranges, domains, arrays, strings, locales and so on.';
  pages.set('README.md', [NOTICE, '# Library reference\n', index, ...rows, ''].join('\n'));
  return pages;
}
