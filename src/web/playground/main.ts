/** The playground: joins the editor, the compiler, the runtime and the views. */
import { run, whatIsMissing } from '../../api/browser.js';
import type { CompileMessage } from '../../driver/types.js';
import { messageOf } from '../../runtime/errors.js';
import { formatDiagnostic } from '../../syntax/diagnostic.js';
import { CanvasView } from '../canvas-view.js';
import { byId, describeSeconds, element } from '../elements.js';
import { seekIsolation } from '../isolation.js';
import { OutputView } from '../output-view.js';
import { Tabs } from '../tabs.js';
import { Compilations } from './compilations.js';
import { ConfigFields } from './config-fields.js';
import { createListing, Editor } from './editor.js';
import { examples } from './examples.js';
import { decodeSketch, draft, encodeSketch, type Sketch } from './links.js';
import { OwnersView } from './owners-view.js';
import { ProfileView } from './profile-view.js';

const TYPING_PAUSE_MILLISECONDS = 300;
const PLACE = /^(main\.chpl:\d+)/m;

class Playground {
  private readonly controls = {
    examples: byId('examples', HTMLSelectElement),
    locales: byId('locales', HTMLInputElement),
    fast: byId('fast', HTMLInputElement),
    stdin: byId('stdin', HTMLTextAreaElement),
    stop: byId('stop', HTMLButtonElement),
  };
  private readonly editor = new Editor(byId('editor', HTMLElement), () => this.changed());
  private readonly configs = new ConfigFields(byId('configs', HTMLElement));
  private readonly tabs = new Tabs(byId('tabs', HTMLElement), () => void this.showListing());
  private readonly output = new OutputView(byId('output', HTMLElement), (text) => this.withLinks(text));
  private readonly canvas = new CanvasView(byId('canvas', HTMLElement));
  private readonly owners = new OwnersView(byId('owners', HTMLElement), byId('array-count', HTMLElement));
  private readonly listings = {
    ir: createListing(byId('ir-panel', HTMLElement), 'The optimized IR'),
    wat: createListing(byId('wat-panel', HTMLElement), 'The WebAssembly module'),
  };
  private readonly forRunning = new Compilations({ showOwners: true });
  private readonly profile = new ProfileView(byId('profile-panel', HTMLElement));
  private readonly forProfiling = new Compilations({ profile: true });
  private readonly forListing = new Compilations({ target: 'node', ir: true, wat: true });
  private pause: ReturnType<typeof setTimeout> | undefined;
  private settled: Promise<unknown> = Promise.resolve();
  private running: AbortController | undefined;

  constructor() {
    const { controls } = this;
    controls.examples.append(...examples.map(({ title }) => new Option(title)));
    controls.examples.addEventListener('change', () => {
      this.sketch = examples[controls.examples.selectedIndex - 1].sketch;
      void this.run();
    });
    for (const field of [controls.locales, controls.fast, byId('settings', HTMLElement)])
      field.addEventListener('input', () => this.changed());
    byId('settings', HTMLElement).addEventListener('submit', (event) => (event.preventDefault(), void this.run()));
    byId('run', HTMLElement).addEventListener('click', () => void this.run());
    byId('profile', HTMLElement).addEventListener('click', () => void this.run(true));
    byId('share', HTMLElement).addEventListener('click', () => void this.share());
    controls.stop.addEventListener('click', () => this.stop());
    addEventListener('hashchange', () => void this.openLink());
    addEventListener('keydown', (event) => {
      if (!(event.ctrlKey || event.metaKey) || (event.key !== 'Enter' && event.key !== '.')) return;
      event.preventDefault();
      if (event.key === 'Enter') void this.run();
      else this.stop();
    });
  }

  /** A link's program and a draft wait to be run, since they may never end. */
  async start(): Promise<void> {
    if (await this.openLink()) return;
    const kept = draft.read();
    this.sketch = kept ?? examples[0].sketch;
    if (this.controls.examples.selectedIndex === 1 && !whatIsMissing()) await this.run();
  }

  private get sketch(): Sketch {
    const { locales, fast, stdin } = this.controls;
    const { text: source } = this.editor;
    return {
      source,
      configs: this.configs.values,
      locales: Number(locales.value),
      fast: fast.checked,
      stdin: stdin.value,
    };
  }

  private set sketch({ source, configs, locales, fast, stdin }: Sketch) {
    const { controls } = this;
    [controls.locales.value, controls.fast.checked, controls.stdin.value] = [String(locales), fast, stdin];
    byId('input-box', HTMLDetailsElement).open = stdin !== '';
    this.configs.values = configs;
    this.editor.text = source;
  }

  private changed(): void {
    const { sketch } = this;
    draft.write(sketch);
    // The address would otherwise bring back the shared program at the next reload.
    if (location.hash) history.replaceState(null, '', location.pathname);
    this.controls.examples.selectedIndex = examples.findIndex((one) => one.sketch.source === sketch.source) + 1;
    clearTimeout(this.pause);
    this.pause = setTimeout(
      () => void this.check().catch((error: unknown) => this.report('failed', messageOf(error))),
      TYPING_PAUSE_MILLISECONDS,
    );
  }

  private report(state: 'busy' | 'done' | 'failed' | 'idle', text: string): void {
    const status = byId('status', HTMLElement);
    status.dataset.state = state;
    status.textContent = text;
  }

  private async compile(mayBeSkipped: boolean, compilations = this.forRunning) {
    const { source, fast } = this.sketch;
    const compiled = await compilations.of(source, fast, mayBeSkipped);
    if (compiled && source === this.editor.text) {
      this.editor.mark(compiled.diagnostics);
      if (compiled.bytes) this.configs.show(compiled.configs);
      void this.showListing();
    }
    return compiled;
  }

  private async check(): Promise<void> {
    const compiled = await this.compile(true);
    if (!compiled || this.running) return;
    const error = compiled.diagnostics.find(({ severity }) => severity === 'error');
    if (error) this.report('failed', `${error.location ? `Line ${error.location.line}: ` : ''}${error.message}`);
    else this.report('idle', 'Ready to run');
  }

  private async showListing(): Promise<void> {
    const { selected } = this.tabs;
    if (selected !== 'ir' && selected !== 'wat') return;
    const { source, fast } = this.sketch;
    const compiled = await this.forListing.of(source, fast, true).catch(() => undefined);
    if (compiled) this.listings[selected](compiled[selected] ?? compiled.diagnostics.map(formatDiagnostic).join('\n'));
  }

  private withLinks(text: string): (Node | string)[] {
    return text.split(PLACE).map((part, at) => {
      if (at % 2 === 0) return part;
      const link = element('button', '', part);
      link.addEventListener('click', () => this.editor.goTo(Number(part.split(':')[1])));
      return link;
    });
  }

  private stop(): void {
    if (!this.running) return;
    this.finish('idle', 'Stopped');
  }

  private finish(state: 'done' | 'failed' | 'idle', text: string): void {
    this.running?.abort();
    this.running = undefined;
    this.controls.stop.ariaDisabled = 'true';
    this.output.draw();
    this.report(state, text);
  }

  private async run(profiles = false): Promise<void> {
    clearTimeout(this.pause);
    this.running?.abort();
    const { signal } = (this.running = new AbortController());
    this.controls.stop.ariaDisabled = 'false';
    if (this.tabs.selected !== 'locales') this.tabs.select('output');
    for (const view of [this.output, this.canvas, this.owners]) view.clear();
    try {
      const ending = this.compileAndRun(signal, profiles);
      this.settled = Promise.allSettled([ending]);
      const [state, text] = await ending;
      if (signal.aborted) return;
      if (state === 'failed' || byId('array-count', HTMLElement).hidden) this.tabs.select('output');
      this.finish(state, text);
    } catch (error) {
      if (!signal.aborted) this.finish('failed', messageOf(error));
    }
  }

  private async compileAndRun(signal: AbortSignal, profiles: boolean): Promise<['done' | 'failed', string]> {
    const { source } = this.sketch;
    this.report('busy', 'Compiling…');
    const compiled = await this.compile(false, profiles ? this.forProfiling : this.forRunning);
    signal.throwIfAborted();
    for (const one of compiled?.diagnostics ?? []) this.output.add(`${formatDiagnostic(one)}\n`, 'stderr');
    if (!compiled?.bytes) return ['failed', 'It did not compile'];

    const { configs, locales, stdin } = this.sketch;
    this.report('busy', 'Running…');
    const [start, lines] = [performance.now(), source.split('\n')];
    let lastWords = '';
    const { status } = await run(compiled.bytes, {
      name: 'main',
      configs,
      locales,
      stdin,
      signal,
      onOutput: (text, stream) => {
        this.output.add(text, stream);
        if (stream === 'stderr') lastWords = text;
      },
      onPicture: (picture) =>
        picture.kind === 'owners' ? this.owners.show(picture, lines) : this.canvas.show(picture),
      onMeasured: (measurements, ending) => this.showProfile(compiled.map, measurements, ending),
    });
    if (status !== 0 && source === this.editor.text) this.editor.mark(messagesIn(lastWords));
    const times = `Compiled in ${describeSeconds(compiled.milliseconds)} · ran in ${describeSeconds(performance.now() - start)}`;
    return status === 0 ? ['done', times] : ['failed', `${times} · ended with status ${status}`];
  }

  /** A run that is stopped has a profile too. It waits until the run's own end has chosen a tab. */
  private showProfile(map: unknown, measurements: unknown, status: number): void {
    const show = () =>
      this.profile.show(map, measurements, status).then(() => this.running ?? this.tabs.select('profile'));
    void this.settled.then(show).catch((error: unknown) => this.report('failed', messageOf(error)));
  }

  private async share(): Promise<void> {
    history.replaceState(null, '', `#${await encodeSketch(this.sketch)}`);
    try {
      await navigator.clipboard.writeText(location.href);
      this.report('done', 'Copied a link that holds the program');
    } catch {
      this.report('done', "The page's address now holds the program: copy it from there");
    }
  }

  /** Gives whether the address held a program. */
  private async openLink(): Promise<boolean> {
    const { hash } = location;
    if (!hash) return false;
    try {
      this.sketch = await decodeSketch(hash.slice(1));
      history.replaceState(null, '', hash);
      return true;
    } catch (error) {
      notify(messageOf(error));
      return false;
    }
  }
}

/** The lines of a halt or of a deadlock's report. */
function messagesIn(text: string): CompileMessage[] {
  return Array.from(text.matchAll(/^(main\.chpl):(\d+): (error|note): (.*)/gm), ([, file, line, kind, message]) => ({
    severity: kind === 'error' ? 'error' : 'note',
    message,
    location: { file, line: Number(line) },
  }));
}

function notify(text: string): void {
  Object.assign(byId('notice', HTMLElement), { textContent: text, hidden: false });
}

void seekIsolation().then(() => {
  const missing = whatIsMissing();
  if (missing) notify(missing);
  return new Playground().start();
});
