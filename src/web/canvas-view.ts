/** Shows the array that a program has drawn last, with a scale of its colours. */
import type { Picture } from '../runtime/embedding/types.js';
import { element } from './elements.js';

/** From the least value to the greatest. Each is lighter than the one before, so the order survives without hue. */
const STOPS = [
  [12, 10, 38],
  [66, 22, 112],
  [150, 40, 104],
  [222, 84, 56],
  [250, 170, 30],
  [252, 250, 190],
];
const NOT_A_NUMBER = [128, 128, 128];
/** A hidden tab draws no frames, and the program must not wait for one for ever. */
const LONGEST_FRAME_MILLISECONDS = 50;

const PALETTE = Array.from({ length: 256 }, (_, level) => {
  const place = (level / 256) * (STOPS.length - 1);
  const [from, to] = STOPS.slice(Math.floor(place));
  return from.map((part, at) => part + (to[at] - part) * (place % 1));
});

const shown = (value: number) => (Number.isFinite(value) ? String(Number(value.toPrecision(4))) : '');

export class CanvasView {
  private readonly canvas = element('canvas');
  private readonly title = element('span', 'title');
  private readonly bounds = [element('span'), element('span')];

  constructor(private readonly figure: HTMLElement) {
    const scale = element('span', 'scale');
    scale.style.background = `linear-gradient(to right, ${STOPS.map((stop) => `rgb(${stop.join()})`).join()})`;
    this.canvas.role = 'img';
    figure.append(this.canvas, element('figcaption', '', this.title, this.bounds[0], scale, this.bounds[1]));
  }

  clear(): void {
    this.figure.hidden = true;
  }

  /** Fulfilled when the picture has been shown, which paces an animation. */
  show({ rows, columns, values, title }: Picture): Promise<void> {
    const { canvas } = this;
    let [least, greatest] = [Infinity, -Infinity];
    for (const value of values)
      if (Number.isFinite(value)) [least, greatest] = [Math.min(least, value), Math.max(greatest, value)];
    this.figure.hidden = values.length === 0;
    if (values.length === 0) return Promise.resolve();
    const image = new ImageData(columns, rows);
    image.data.fill(255);
    values.forEach((value, at) => {
      const level = Math.round((255 * (value - least)) / (greatest - least || 1));
      image.data.set(PALETTE[level] ?? NOT_A_NUMBER, 4 * at);
    });
    [canvas.width, canvas.height] = [columns, rows];
    canvas.classList.toggle('strip', rows === 1);
    canvas.getContext('2d')?.putImageData(image, 0, 0);
    canvas.ariaLabel = `${title || 'An array'}: ${rows} by ${columns} values, from ${shown(least)} to ${shown(greatest)}`;
    this.title.textContent = title;
    [this.bounds[0].textContent, this.bounds[1].textContent] = [shown(least), shown(greatest)];
    return new Promise((resolve) => {
      requestAnimationFrame(() => resolve());
      setTimeout(resolve, LONGEST_FRAME_MILLISECONDS);
    });
  }
}
