/** Shows which locale owns each part of a distributed array: one picture for each line that declares one. */
import type { Picture } from '../../runtime/embedding/types.js';
import { element } from '../elements.js';

/** Okabe and Ito's colours, which most colour-blind readers can tell apart, lightened to carry dark text. */
const COLOURS = ['#4cc79f', '#6fc0ee', '#f0b23a', '#dc97bd', '#f0e45c', '#ee8a55', '#8f9fe8', '#bdc4cc'];
const WIDTH = 768;
const MOST_PICTURES = 24;
const SMALLEST_LABELLED_CELL = 36;

const colourOf = (locale: number) => COLOURS[locale] ?? `hsl(${(locale * 137.5) % 360} 65% 72%)`;

function paint({ rows, columns, values }: Picture): HTMLCanvasElement {
  const canvas = element('canvas');
  const [width, height] =
    rows === 1 ? [2 * WIDTH, 96] : [WIDTH, Math.min(WIDTH, Math.max(96, (WIDTH * rows) / columns))];
  Object.assign(canvas, { width, height, role: 'img' });
  const [across, down] = [width / columns, height / rows];
  const side = Math.min(across, down);
  const gap = side >= 10 ? 2 : 0;
  const pen = canvas.getContext('2d');
  if (!pen) return canvas;
  Object.assign(pen, {
    font: `${Math.min(40, side * 0.55)}px sans-serif`,
    textAlign: 'center',
    textBaseline: 'middle',
  });
  values.forEach((locale, at) => {
    const [x, y] = [(at % columns) * across, Math.floor(at / columns) * down];
    pen.fillStyle = colourOf(locale);
    pen.fillRect(Math.round(x), Math.round(y), Math.ceil(across) - gap, Math.ceil(down) - gap);
    pen.fillStyle = '#10151b';
    if (side >= SMALLEST_LABELLED_CELL) pen.fillText(String(locale), x + across / 2, y + down / 2);
  });
  return canvas;
}

export class OwnersView {
  private readonly figures = new Map<string, HTMLElement>();

  constructor(
    private readonly parent: HTMLElement,
    private readonly badge: HTMLElement,
  ) {}

  clear(): void {
    this.figures.clear();
    this.parent.replaceChildren();
    this.badge.hidden = true;
  }

  show(picture: Picture, lines: readonly string[]): void {
    const { location, title, values, rows } = picture;
    const place = location ? `Line ${location.line} · ${title}` : title;
    if (this.figures.has(place) || this.figures.size === MOST_PICTURES) return;
    const owners = [...new Set(values)].sort((a, b) => a - b);
    const canvas = paint(picture);
    canvas.ariaLabel = `${title} lies on the locales ${owners.join(', ')}`;
    const legend = owners.map((locale) => {
      const item = element('li', '', `locale ${locale}`);
      item.style.background = colourOf(locale);
      return item;
    });
    const declaration = element('code', '', (location && lines[location.line - 1]?.trim()) ?? '');
    const caption = element('figcaption', '', declaration, element('span', 'aside', place));
    const figure = element('figure', rows === 1 ? 'strip' : '', caption, canvas, element('ul', '', ...legend));
    this.figures.set(place, figure);
    this.parent.append(figure);
    Object.assign(this.badge, { hidden: false, textContent: String(this.figures.size) });
  }
}
