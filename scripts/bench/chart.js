// Draws the ratios as bars that grow from 1, on a scale of powers of two, so that half and double look alike.
import { geometricMean } from './compare.js';

const WIDTH = 720;
const [LEFT, RIGHT, TOP, ROW] = [170, 670, 76, 22];

// The chart paints its own background, since the page's theme need not be the system's.
const STYLE = `
svg { --paper: #ffffff; --ink: #1f2328; --grid: #d8dee4; --faster: #0969da; --slower: #bc4c00; }
@media (prefers-color-scheme: dark) {
  svg { --paper: #0d1117; --ink: #e6edf3; --grid: #30363d; --faster: #58a6ff; --slower: #f0883e; }
}
text { font: 13px system-ui, sans-serif; fill: var(--ink); dominant-baseline: middle; }
.strong { font-weight: 600; }
.paper { fill: var(--paper); }
.grid { stroke: var(--grid); }
.axis { stroke: var(--ink); }
.faster { fill: var(--faster); }
.slower { fill: var(--slower); }
`;

const TITLE = 'Time of Chapel with --fast over that of C with OpenMP';

const text = (x, y, anchor, content, style = '') =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}"${style && ` class="${style}"`}>${content}</text>`;

export function chart(results) {
  const ratios = results.map(({ ratio }) => ratio);
  const lowest = Math.min(-1, Math.floor(Math.log2(Math.min(...ratios))));
  const highest = Math.max(1, Math.ceil(Math.log2(Math.max(...ratios))));
  const place = (ratio) => Math.round(LEFT + ((Math.log2(ratio) - lowest) / (highest - lowest)) * (RIGHT - LEFT));
  const middle = place(1);
  const bottom = TOP + (results.length + 1.5) * ROW;

  const tick = (power) => {
    const x = place(2 ** power);
    const rule = `<line x1="${x}" x2="${x}" y1="${TOP}" y2="${bottom}" class="${power === 0 ? 'axis' : 'grid'}"/>`;
    return rule + text(x, bottom + 14, 'middle', power < 0 ? `1/${2 ** -power}` : 2 ** power);
  };
  const bar = ({ name, ratio }, row, style) => {
    const [x, y, isFaster] = [place(ratio), TOP + (row + 0.5) * ROW, ratio <= 1];
    const box = `x="${Math.min(x, middle)}" y="${y - 7}" width="${Math.abs(x - middle)}" height="14"`;
    return [
      text(LEFT - 46, y, 'end', name, style),
      `<rect ${box} class="${isFaster ? 'faster' : 'slower'}"/>`,
      text(isFaster ? x - 6 : x + 6, y, isFaster ? 'end' : 'start', ratio.toFixed(2), style),
    ].join('');
  };

  const size = `width="${WIDTH}" height="${bottom + 34}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${WIDTH} ${bottom + 34}" role="img">`,
    `<title>${TITLE}</title>`,
    `<style>${STYLE}</style>`,
    `<rect ${size} rx="6" class="paper"/>`,
    text(WIDTH / 2, 24, 'middle', TITLE, 'strong'),
    text(middle - 10, TOP - 14, 'end', '← Chapel is faster'),
    text(middle + 10, TOP - 14, 'start', 'C is faster →'),
    ...Array.from({ length: highest - lowest + 1 }, (_, index) => tick(lowest + index)),
    ...results.toSorted((a, b) => a.ratio - b.ratio).map((result, row) => bar(result, row)),
    bar({ name: 'geometric mean', ratio: geometricMean(ratios) }, results.length + 0.5, 'strong'),
    '</svg>\n',
  ].join('\n');
}
