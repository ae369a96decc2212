import { byId } from './elements.js';

/** A row of tabs. The arrow keys, Home and End move among them. A tab `NAME-tab` shows the panel `NAME-panel`. */
export class Tabs {
  selected = '';
  private readonly names: string[];

  constructor(
    list: HTMLElement,
    private readonly onSelect: () => void,
  ) {
    const names = (this.names = Array.from(list.children, ({ id }) => id.replace(/-tab$/, '')));
    for (const name of names) byId(`${name}-tab`, HTMLElement).addEventListener('click', () => this.select(name));
    list.addEventListener('keydown', (event) => {
      const at = names.indexOf(this.selected);
      const next = new Map([
        ['ArrowLeft', at - 1],
        ['ArrowRight', (at + 1) % names.length],
        ['Home', 0],
        ['End', -1],
      ]).get(event.key);
      if (next === undefined) return;
      event.preventDefault();
      this.select(names.at(next) ?? '');
      byId(`${this.selected}-tab`, HTMLElement).focus();
    });
    this.show(names[0]);
  }

  private show(selected: string): void {
    this.selected = selected;
    for (const name of this.names) {
      const isSelected = name === selected;
      Object.assign(byId(`${name}-tab`, HTMLElement), {
        ariaSelected: String(isSelected),
        tabIndex: isSelected ? 0 : -1,
      });
      byId(`${name}-panel`, HTMLElement).hidden = !isSelected;
    }
  }

  select(name: string): void {
    this.show(name);
    this.onSelect();
  }
}
