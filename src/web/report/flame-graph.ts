/** Each box is as wide as its time, and lies under the procedure or loop that led to it. A click widens it. */
import type { Flame, SourceLine } from '../../profile/format.js';
import { describeLine, describePercent, describeTime } from '../../profile/output/words.js';
import { element } from '../elements.js';

export function flameGraph(root: Flame, textOf: (at: SourceLine) => string): HTMLElement {
  const graph = element('div', 'flames');
  const draw = (focus: readonly Flame[]) => {
    const box = (path: readonly Flame[], part: number): HTMLElement => {
      const flame = path[path.length - 1];
      const label = flame.kind === 'loop' || flame.kind === 'line' ? `${flame.line}: ${textOf(flame)}` : flame.name;
      const cost = `${describeTime(flame.seconds)}, ${describePercent((100 * flame.seconds) / root.seconds)}`;
      const button = Object.assign(element('button', flame.kind, label), {
        title: `${label}\n${describeLine(flame)}: ${cost}`,
      });
      button.addEventListener('click', () => draw(path));
      const focused = focus.at(path.length);
      const children = focused
        ? [box([...path, focused], 1)]
        : flame.children.map((child) => box([...path, child], child.seconds / flame.seconds));
      const made = element('div', '', button, element('div', 'below', ...children));
      made.style.width = `${100 * part}%`;
      return made;
    };
    graph.replaceChildren(box([root], 1));
  };
  if (root.seconds > 0) draw([root]);
  return graph;
}
