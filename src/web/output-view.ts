/** Shows a program's output as it comes. Only its end is kept, so that endless output costs a bounded time and space. */
import { element } from './elements.js';

const MOST_CHARACTERS = 100_000;
const MOST_LINES = 2000;
const REDRAW_MILLISECONDS = 50;

interface Piece {
  text: string;
  readonly stream: 'stdout' | 'stderr';
}

export class OutputView {
  private pieces: Piece[] = [];
  private length = 0;
  private isCut = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** `decorate` gives the nodes that stand for a piece of standard error. */
  constructor(
    private readonly target: HTMLElement,
    private readonly decorate: (text: string) => (Node | string)[] = (text) => [text],
  ) {}

  clear(): void {
    [this.pieces, this.length, this.isCut] = [[], 0, false];
    this.draw();
  }

  add(text: string, stream: Piece['stream']): void {
    const last = this.pieces.at(-1);
    if (last?.stream === stream) last.text += text;
    else this.pieces.push({ text, stream });
    this.length += text.length;
    if (this.length > 2 * MOST_CHARACTERS) this.trim();
    this.timer ??= setTimeout(() => this.draw(), REDRAW_MILLISECONDS);
  }

  private trim(): void {
    const kept: Piece[] = [];
    let [characters, lines] = [0, 0];
    for (const { text, stream } of this.pieces.toReversed()) {
      let start = text.length;
      for (; start > 0 && characters < MOST_CHARACTERS; start--, characters++)
        if (text[start - 1] === '\n' && ++lines > MOST_LINES) break;
      kept.push({ text: text.slice(start), stream });
      if (start > 0) break;
    }
    this.isCut ||= characters < this.length;
    [this.pieces, this.length] = [kept.reverse(), characters];
  }

  /** It follows the end, unless the reader has scrolled away from there. */
  draw(): void {
    const { target } = this;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.trim();
    const wasAtEnd = target.scrollHeight - target.scrollTop - target.clientHeight < 24;
    target.replaceChildren(
      ...(this.isCut ? [element('span', 'aside', '… earlier output is not shown\n')] : []),
      ...this.pieces.map(({ text, stream }) =>
        stream === 'stdout' ? text : element('span', stream, ...this.decorate(text)),
      ),
    );
    if (wasAtEnd) target.scrollTop = target.scrollHeight;
  }
}
