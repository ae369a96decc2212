/** The three views of time: by variable, by code, and by blame point. */
import type { Share, SourceLine, Time } from '../../profile/format.js';
import { describeLine, describePercent, describeTime, withField } from '../../profile/output/words.js';
import { element } from '../elements.js';
import { flameGraph } from './flame-graph.js';
import type { SourceView } from './source-view.js';
import { table, type Column } from './table.js';

const percentColumn = (title: string): Column<Share> => ({
  title,
  value: ({ percent }) => percent,
  show: ({ percent }) => describePercent(percent),
  bar: ({ percent }) => percent / 100,
});

const timeColumn = <Row>(title: string, value: (row: Row) => number): Column<Row> => ({
  title,
  value,
  show: (row) => describeTime(value(row)),
});

const secondsColumn = timeColumn('Time', ({ seconds }: Share) => seconds);

export const lineColumn = (title: string, source: SourceView): Column<SourceLine> => ({
  title,
  value: describeLine,
  show: (at) => source.link(at),
});

export function blameView({ blame }: Time, source: SourceView): HTMLElement[] {
  const rows = blame
    .filter(({ seconds }) => seconds > 0)
    .flatMap((one) => [{ ...one, field: '' }, ...one.fields.map((field) => ({ ...one, ...field, type: 'field' }))]);
  const name = (row: (typeof rows)[number]) => {
    if (row.field || row.lines.length === 0) return withField(row.variable, row.field);
    const link = Object.assign(element('button', 'link name', row.variable), { title: 'Show its blame set' });
    link.addEventListener('click', () => source.showBlameSet(row));
    return link;
  };
  const columns: Column<(typeof rows)[number]>[] = [
    { title: 'Variable', value: (row) => withField(row.variable, row.field), show: name },
    percentColumn('Blame'),
    secondsColumn,
    { title: 'Type', value: ({ type }) => type },
    { title: 'Context', value: ({ context }) => context },
    lineColumn('Declared', source),
  ];
  const note = 'A variable is blamed for all the time that went into its value, so the parts add up to more than 100%.';
  return [element('p', 'aside', note), table('Blame', columns, rows)];
}

export function codeView({ flame, procedures, lines }: Time, source: SourceView): HTMLElement[] {
  const byProcedure: Column<Time['procedures'][number]>[] = [
    { title: 'Procedure', value: ({ procedure }) => procedure },
    percentColumn('With calls'),
    secondsColumn,
    timeColumn('Own time', ({ ownSeconds }) => ownSeconds),
    lineColumn('Declared', source),
  ];
  const byLine: Column<Time['lines'][number]>[] = [
    lineColumn('Line', source),
    percentColumn('Own time'),
    timeColumn('With calls', ({ totalSeconds }) => totalSeconds),
    timeColumn('Waiting', ({ waitingSeconds }) => waitingSeconds),
    { title: 'Text', value: (at) => source.textOf(at), show: (at) => element('code', '', source.textOf(at)) },
  ];
  return [
    element('h2', '', 'Flame graph'),
    flameGraph(flame, (at) => source.textOf(at)),
    element('h2', '', 'Procedures'),
    table('Procedures', byProcedure, procedures),
    element('h2', '', 'Lines'),
    table('Lines', byLine, lines),
  ];
}

export function blamePointView({ blamePoints }: Time): HTMLElement[] {
  const columns: Column<Share & { variable: string }>[] = [
    { title: 'Variable', value: ({ variable }) => variable },
    percentColumn('Blame'),
    secondsColumn,
  ];
  return [
    element(
      'p',
      'aside',
      'Blame passes up through calls until it reaches the procedure or module that declares the variable.',
    ),
    ...blamePoints.flatMap(({ context, percent, variables }) => [
      element('h2', '', `${context} `, element('span', 'aside', describePercent(percent))),
      table(context, columns, variables),
    ]),
  ];
}
