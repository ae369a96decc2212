/** Grids whose colours show where the messages of one variable go: between locales, and among its indices. */
import type { IndexHeat, Pair } from '../../profile/format.js';
import { describeBytes, describeCount, plural } from '../../profile/output/words.js';
import { element } from '../elements.js';

/** More locales than these share rows and columns. */
const MOST_CELLS = 64;
/** With more, a cell has no room for its number. */
const MOST_NUMBERED = 8;

function cell(amount: number, most: number, title: string, text = ''): HTMLElement {
  // The root keeps small amounts in sight.
  const heat = most > 0 ? Math.sqrt(amount / most) : 0;
  const made = Object.assign(element('span', heat > 0.6 ? 'hot' : '', text), { title });
  made.style.setProperty('--heat', `${100 * heat}%`);
  return made;
}

function figure(
  name: string,
  caption: string,
  columns: number,
  cells: readonly HTMLElement[],
  axes: readonly string[],
): HTMLElement {
  const grid = Object.assign(element('div', 'grid', ...cells), { role: 'img', ariaLabel: caption });
  grid.style.setProperty('--columns', String(columns));
  const [down, across] = axes;
  const parts = [element('span', 'down aside', down), grid, element('span', 'across aside', across)];
  return element('figure', `heat ${name}`, element('figcaption', '', caption), ...parts);
}

export function localeMap(pairs: readonly Pair[], locales: number): HTMLElement {
  const step = Math.ceil(locales / MOST_CELLS);
  const side = Math.ceil(locales / step);
  const totals = Array.from({ length: side * side }, () => ({ remoteOps: 0, bytes: 0 }));
  for (const { from, to, remoteOps, bytes } of pairs) {
    const total = totals[Math.floor(from / step) * side + Math.floor(to / step)];
    total.remoteOps += remoteOps;
    total.bytes += bytes;
  }
  const most = Math.max(...totals.map(({ remoteOps }) => remoteOps));
  const name = (at: number) => (step === 1 ? `${at}` : `${at * step}..${Math.min(locales, (at + 1) * step) - 1}`);
  const short = new Intl.NumberFormat('en-US', { notation: 'compact' });
  const cells = totals.map(({ remoteOps, bytes }, at) => {
    const title = `From ${name(Math.floor(at / side))} to ${name(at % side)}: ${plural(remoteOps, 'message')}, ${describeBytes(bytes)}`;
    return cell(remoteOps, most, title, side <= MOST_NUMBERED && remoteOps > 0 ? short.format(remoteOps) : '');
  });
  const all = `0..${locales - 1}`;
  return figure('locales', 'Messages between locales', side, cells, [`from locale ${all}`, `to locale ${all}`]);
}

export function indexMap({ low, high, cellSizes, shape, cells }: IndexHeat): HTMLElement {
  const columns = shape[shape.length - 1];
  const most = Math.max(...cells);
  const span = (place: number, at: number) => {
    const first = low[at] + place * cellSizes[at];
    return cellSizes[at] === 1 ? `${first}` : `${first}..${Math.min(high[at], first + cellSizes[at] - 1)}`;
  };
  const made = cells.map((amount, at) => {
    const places = shape.length === 1 ? [at] : [Math.floor(at / columns), at % columns];
    return cell(amount, most, `[${places.map(span).join(', ')}]: about ${describeCount(amount)} remote accesses`);
  });
  const ranges = low.map((first, at) => `${first}..${high[at]}`);
  const axes = shape.length === 1 ? ['', `indices ${ranges[0]}`] : [`rows ${ranges[0]}`, `columns ${ranges[1]}`];
  return figure(shape.length === 1 ? 'indices strip' : 'indices', 'Remote accesses by index', columns, made, axes);
}
