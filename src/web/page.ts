/** The script of the page that `--target=web` writes. Its query sets configs, and `nl` the number of locales. */
import { run, whatIsMissing } from '../runtime/host/browser.js';
import { CanvasView } from './canvas-view.js';
import { byId, describeSeconds } from './elements.js';
import { seekIsolation } from './isolation.js';
import { OutputView } from './output-view.js';

const output = new OutputView(byId('output', HTMLPreElement));
const canvas = new CanvasView(byId('canvas', HTMLElement));
const status = byId('status', HTMLElement);
const button = byId('run', HTMLButtonElement);
const name = `${document.body.dataset.program}.wasm`;

let controller: AbortController | undefined;

async function runOnce(signal: AbortSignal): Promise<string> {
  const { nl = '1', ...configs } = Object.fromEntries(new URLSearchParams(location.search));
  const response = await fetch(encodeURIComponent(name), { signal });
  if (!response.ok) throw new Error(`cannot load '${name}': status ${response.status}`);
  const start = performance.now();
  const result = await run(await response.arrayBuffer(), {
    name,
    configs,
    arguments: ['-nl', nl],
    signal,
    onOutput: (text, stream) => output.add(text, stream),
    onPicture: (picture) => canvas.show(picture),
  });
  return result.status === 0
    ? `Finished in ${describeSeconds(performance.now() - start)}`
    : `Ended with status ${result.status}`;
}

async function toggle(): Promise<void> {
  if (controller) return controller.abort();
  const { signal } = (controller = new AbortController());
  output.clear();
  canvas.clear();
  [button.textContent, status.textContent] = ['Stop', 'Running…'];
  const outcome = await runOnce(signal).catch((error: Error) =>
    signal.aborted ? 'Stopped' : `error: ${error.message}`,
  );
  output.draw();
  [controller, button.textContent, status.textContent] = [undefined, 'Run again', outcome];
}

void seekIsolation().then(() => {
  const missing = whatIsMissing();
  if (missing) return void Object.assign(byId('notice', HTMLElement), { textContent: missing, hidden: false });
  button.disabled = false;
  button.addEventListener('click', () => void toggle());
  return toggle();
});
