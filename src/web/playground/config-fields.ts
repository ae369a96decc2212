import type { CompileResult } from '../../driver/types.js';
import { element } from '../elements.js';

/** A field for each config constant. One that is empty leaves the program's default. */
export class ConfigFields {
  /** It keeps the value of a config that is gone for the moment, as while its line is being edited. */
  private typed = new Map<string, string>();
  private configs: CompileResult['configs'] | undefined;

  constructor(private readonly parent: HTMLElement) {}

  private keyOf({ name, module }: CompileResult['configs'][number]): string {
    return this.configs?.some((other) => other.name === name && other.module !== module) ? `${module}.${name}` : name;
  }

  get values(): Record<string, string> {
    const keys = this.configs?.map((config) => this.keyOf(config));
    return Object.fromEntries([...this.typed].filter(([key, value]) => value !== '' && (keys?.includes(key) ?? true)));
  }

  /** For another program, whose configs are not known yet. */
  set values(values: Readonly<Record<string, string>>) {
    [this.typed, this.configs] = [new Map(Object.entries(values)), undefined];
    this.parent.replaceChildren();
  }

  show(configs: CompileResult['configs']): void {
    if (JSON.stringify(configs) === JSON.stringify(this.configs)) return;
    this.configs = configs;
    const fields = configs.map((config) => {
      const key = this.keyOf(config);
      const input = element('input');
      Object.assign(input, { name: key, value: this.typed.get(key) ?? '', spellcheck: false, autocomplete: 'off' });
      input.placeholder = config.type.replace('(64)', '');
      input.addEventListener('input', () => this.typed.set(key, input.value));
      return element('label', '', element('code', '', `--${key}`), input);
    });
    this.parent.replaceChildren(...fields);
  }
}
