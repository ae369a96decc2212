/** The messages by variable, by access and by loop, with the heat maps of one variable. */
import type { AccessTraffic, Communication, Counts, LoopTraffic, VariableTraffic } from '../../profile/format.js';
import {
  describeBytes,
  describeCount,
  describeIndices,
  describeLoop,
  describeNest,
  withField,
} from '../../profile/output/words.js';
import { element } from '../elements.js';
import { indexMap, localeMap } from './heat-maps.js';
import { adviceList, type SourceView } from './source-view.js';
import { table, type Column } from './table.js';
import { lineColumn } from './time-views.js';

const count = (title: string, name: keyof Counts, hint?: string): Column<Counts> => ({
  title,
  hint,
  value: (row) => row[name],
  show: (row) => (name === 'bytes' ? describeBytes : describeCount)(row[name]),
});

const kinds = [count('Gets', 'gets'), count('Puts', 'puts'), count('Atomics', 'atomics'), count('Calls', 'calls')];
const spared = [
  count('Local', 'local', "Accesses of the locale's own memory"),
  count('Cached', 'cached', 'Remote reads that the cache served'),
  count('Prefetched', 'prefetched', 'Elements that were fetched in bulk, ahead of their use'),
  count('Aggregated', 'aggregated', 'Remote updates that waited in a buffer'),
];

export function communicationView(communication: Communication, locales: number, source: SourceView): HTMLElement[] {
  const { totals, variables, accesses, loops } = communication;
  if (totals.remoteOps === 0) return [element('p', 'aside', 'No locale sent a message.')];
  const messages = [
    { ...count('Messages', 'remoteOps'), bar: ({ remoteOps }: Counts) => remoteOps / totals.remoteOps },
    count('Bytes', 'bytes'),
  ];

  const details = Object.assign(element('section'), { id: 'details' });
  const choose = ({ variable, type, pairs, heat, fields }: VariableTraffic) => {
    const byField = [{ title: 'Field', value: ({ field }: { field: string }) => field }, ...messages, ...spared];
    details.replaceChildren(
      element('h2', '', `${variable} `, element('span', 'aside', type)),
      element('div', 'maps', localeMap(pairs, locales), ...(heat ? [indexMap(heat)] : [])),
      ...(fields.length > 0 ? [table<(typeof fields)[number]>('Fields', byField, fields)] : []),
    );
  };
  choose(variables[0]);
  const chooser = (row: VariableTraffic) => {
    const link = Object.assign(element('button', 'link name', row.variable), { title: 'Show its heat maps' });
    link.addEventListener('click', () => (choose(row), details.scrollIntoView({ block: 'nearest' })));
    return link;
  };

  const byVariable: Column<VariableTraffic>[] = [
    { title: 'Variable', value: ({ variable }) => variable, show: chooser },
    ...messages,
    ...kinds,
    ...spared,
    lineColumn('Declared', source),
  ];
  const byAccess: Column<AccessTraffic>[] = [
    lineColumn('Line', source),
    { title: 'Variable', value: ({ variable, field }) => withField(variable, field) },
    ...messages,
    { title: 'Indices', value: ({ indices }) => describeIndices(indices) },
    { title: 'The optimizer', value: ({ advice }) => advice[0].reason, show: ({ advice }) => adviceList(advice) },
  ];
  const byLoop: Column<LoopTraffic>[] = [
    { title: 'Loop', value: describeLoop, show: (loop) => source.link(loop) || describeLoop(loop) },
    ...messages,
    ...kinds,
    { title: 'Variables', value: (loop) => loop.variables.join(', ') },
    { title: 'Inside', value: ({ nest }) => describeNest(nest) },
  ];
  return [
    table(
      'Variables',
      byVariable,
      variables.filter(({ pairs }) => pairs.some(({ from, to }) => from !== to)),
    ),
    details,
    element('h2', '', 'Accesses'),
    table('Accesses', byAccess, accesses),
    element('h2', '', 'Loops'),
    table('Loops', byLoop, loops),
  ];
}
