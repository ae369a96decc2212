/** A table that sorts by the column whose heading is clicked. */
import { element } from '../elements.js';

export interface Column<Row> {
  readonly title: string;
  /** What it sorts by. A number is aligned to the right, and sorts with the largest first. */
  readonly value: (row: Row) => string | number;
  readonly show?: (row: Row) => Node | string;
  /** How much of the cell a bar fills, from 0 to 1. */
  readonly bar?: (row: Row) => number;
  readonly hint?: string;
}

const FIRST_ROWS = 25;

function cellOf<Row>({ value, show, bar }: Column<Row>, row: Row): HTMLElement {
  const given = value(row);
  const cell = element('td', typeof given === 'number' ? 'number' : '', show?.(row) ?? String(given));
  if (given === 0) cell.classList.add('zero');
  if (bar) cell.classList.add('bar');
  if (bar) cell.style.setProperty('--part', `${100 * bar(row)}%`);
  return cell;
}

/** The rows come sorted by their largest cost. */
export function table<Row>(label: string, columns: readonly Column<Row>[], given: readonly Row[]): HTMLElement {
  if (given.length === 0) return element('p', 'aside', 'There is none.');
  const rows = [...given];
  const body = element('tbody');
  const more = element('button', 'link', `Show all ${rows.length}`);
  more.hidden = rows.length <= FIRST_ROWS;
  const draw = () => {
    const shown = more.hidden ? rows : rows.slice(0, FIRST_ROWS);
    body.replaceChildren(...shown.map((row) => element('tr', '', ...columns.map((column) => cellOf(column, row)))));
  };
  more.addEventListener('click', () => ((more.hidden = true), draw()));

  const headings = columns.map(({ title, value, hint }) => {
    const isNumber = typeof value(rows[0]) === 'number';
    const button = Object.assign(element('button', '', title), { title: hint ?? '' });
    const heading = Object.assign(element('th', isNumber ? 'number' : '', button), { scope: 'col' });
    button.addEventListener('click', () => {
      const descends = heading.ariaSort ? heading.ariaSort === 'ascending' : isNumber;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = descends ? 'descending' : 'ascending';
      const compare = (a: Row, b: Row) =>
        isNumber
          ? Number(value(a)) - Number(value(b))
          : String(value(a)).localeCompare(String(value(b)), 'en', { numeric: true });
      rows.sort((a, b) => (descends ? compare(b, a) : compare(a, b)));
      draw();
    });
    return heading;
  });
  draw();
  const made = Object.assign(element('table', '', element('thead', '', element('tr', '', ...headings)), body), {
    ariaLabel: label,
  });
  return element('div', 'scrolls', made, more);
}
