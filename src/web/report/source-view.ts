/** The program's text, with each line's costs, and the optimizer's advice beside the costly ones. */
import { groupBy } from '../../ir/group-by.js';
import { lineKey, sum } from '../../profile/analysis/rows.js';
import type { Advice, Blame, Profile, Section, SourceLine } from '../../profile/format.js';
import { describeCount, describeLine, describePercent, describeTime } from '../../profile/output/words.js';
import { element } from '../elements.js';

/** A line that has this part of all the time or messages gets advice. */
const COSTLY = 0.02;
const HEADINGS = ['Own time', 'With calls', 'Waiting', 'Messages', 'Line', ''];

export function adviceList(advice: readonly Advice[]): HTMLElement {
  const distinct = groupBy(advice, ({ reason }) => reason).map(([first]) => first);
  const items = distinct.map(({ reason, remedy }) =>
    element('li', '', reason, ...(remedy ? [element('b', '', remedy)] : [])),
  );
  return element('ul', 'advice', ...items);
}

export class SourceView {
  private readonly texts: ReadonlyMap<string, readonly string[]>;
  private readonly rows = new Map<string, HTMLElement>();
  private readonly note = element('p', 'aside');

  constructor(
    sources: Profile['sources'],
    private readonly reveal: () => void,
  ) {
    this.texts = new Map(sources.map(({ file, text }) => [file, text.replace(/\r?\n$/, '').split(/\r?\n/)]));
  }

  textOf({ file, line }: SourceLine): string {
    return this.texts.get(file)?.[line - 1]?.trim() ?? '';
  }

  link(at: SourceLine): Node | string {
    if (at.line === 0) return '';
    const link = Object.assign(element('button', 'link', describeLine(at)), { title: this.textOf(at) });
    link.addEventListener('click', () => this.mark([at], ''));
    return link;
  }

  showBlameSet({ variable, lines }: Blame): void {
    this.mark(lines, `The marked lines are the blame set of ${variable}, in the procedures that write it.`);
  }

  private mark(lines: readonly SourceLine[], note: string): void {
    const keys = new Set(lines.map(lineKey));
    for (const [key, row] of this.rows) row.classList.toggle('marked', keys.has(key));
    this.note.textContent = note;
    this.reveal();
    this.rows.get([...keys][0])?.scrollIntoView({ block: 'center' });
  }

  draw({ time, communication }: Section): HTMLElement[] {
    const costs = new Map(time.lines.map((cost) => [lineKey(cost), cost]));
    const accesses = new Map(groupBy(communication.accesses, lineKey).map((same) => [lineKey(same[0]), same]));
    const [busy, sent] = [time.flame.seconds, communication.totals.remoteOps];
    const number = (amount: number, text: string, part?: number) => {
      const cell = element('td', part === undefined ? 'number' : 'number bar', amount > 0 ? text : '');
      cell.style.setProperty('--part', `${100 * (part || 0)}%`);
      return cell;
    };
    const row = (at: SourceLine, text: string) => {
      const { seconds = 0, totalSeconds = 0, waitingSeconds = 0, advice = [] } = costs.get(lineKey(at)) ?? {};
      const own = accesses.get(lineKey(at)) ?? [];
      const messages = sum(own, ({ remoteOps }) => remoteOps);
      const given = [
        ...own.flatMap((access) => (access.remoteOps > COSTLY * sent ? access.advice : [])),
        ...(totalSeconds > COSTLY * busy && own.length === 0 ? advice : []),
      ];
      const made = element(
        'tr',
        '',
        number(seconds, describePercent((100 * seconds) / busy), seconds / busy),
        number(totalSeconds - seconds, describePercent((100 * totalSeconds) / busy)),
        number(waitingSeconds, describeTime(waitingSeconds)),
        number(messages, describeCount(messages), messages / sent),
        element('td', 'number aside', String(at.line)),
        element('td', '', element('code', '', text), ...(given.length > 0 ? [adviceList(given)] : [])),
      );
      this.rows.set(lineKey(at), made);
      return made;
    };
    this.note.textContent = '';
    const listings = [...this.texts].flatMap(([file, lines]) => {
      const body = element('tbody');
      lines.forEach((text, at) => body.append(row({ file, line: at + 1 }, text)));
      const head = element('thead', '', element('tr', '', ...HEADINGS.map((title) => element('th', 'number', title))));
      return [element('h2', '', file), element('div', 'scrolls', element('table', 'source', head, body))];
    });
    return [this.note, ...listings];
  }
}
