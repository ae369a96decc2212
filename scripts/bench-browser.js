// Measures the playground, and programs in Chromium against the same under Node. Every sample has a new browser.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { browserPath, command, launchBrowser, playgroundOf, serve } from '../tests/support/browser.js';

const SAMPLES = 5;
const KERNELS = ['stencil', 'nstream', 'dgemm'];

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
if (!browserPath) throw new Error('there is no chromium on the path: install it, or set CHPLW_BROWSER');
const sizes = JSON.parse(readFileSync('benchmarks/sizes.json', 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'chplw-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const node = (...words) => execFileSync(process.execPath, words, { encoding: 'utf8' });

/** Gives the median of each figure that `measure` gives. */
async function sample(server, measure) {
  const samples = [];
  for (let count = 0; count < SAMPLES; count++) {
    const browser = await launchBrowser();
    const page = await browser.newPage();
    page.setDefaultTimeout(300_000);
    samples.push(await measure(page, server.address).finally(() => browser.close()));
  }
  server.close();
  return Object.fromEntries(Object.keys(samples[0]).map((key) => [key, median(samples.map((one) => one[key]))]));
}

async function seconds(action) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

async function measurePlayground(page, address) {
  const playground = playgroundOf(page);
  const shows = (text) => page.waitForFunction(`document.querySelector('#output')?.textContent.includes('${text}')`);
  const cold = await seconds(async () => (await page.goto(address), shows('Hello, world!')));
  await playground.output();
  const edit = await seconds(async () => (await playground.start('writeln("Edited ", 6 * 7);'), shows('Edited 42')));
  await playground.start('writeln("Looping"); while true { }');
  await shows('Looping');
  const worker = page.workers().findLast((one) => one.url().startsWith('blob:'));
  const stop = await seconds(() =>
    Promise.all([new Promise((resolve) => worker.once('close', resolve)), page.click('#stop')]),
  );
  return { cold, edit, stop };
}

/** Every file of the site that the page or its worker loads, as `chplw serve` sends it. */
async function measureTransfer() {
  const { address, close } = await serve();
  const names = [
    '',
    'icon.svg',
    'playground.css',
    'playground.js',
    'compiler.js',
    'binaryen.wasm.gzip',
    'library.json.gzip',
  ];
  let bytes = 0;
  for (const name of names) {
    const response = await new Promise((resolve) =>
      get(address + name, { headers: { 'accept-encoding': 'gzip' } }, resolve),
    );
    for await (const chunk of response) bytes += chunk.length;
  }
  close();
  return bytes;
}

const { cold, edit, stop } = await sample(await serve(), measurePlayground);
console.log(`cold load to output ${cold.toFixed(2)} s, edit to output ${edit.toFixed(2)} s, Stop ${stop.toFixed(2)} s`);
console.log(`transfer ${((await measureTransfer()) / 1e6).toFixed(2)} MB`);

writeFileSync(join(scratch, 'hello.chpl'), 'writeln("Hello, world!");');
node(command, join(scratch, 'hello.chpl'), '--target=web', '-o', scratch);
for (const name of ['hello.wasm', 'runtime.js']) console.log(`${name} ${statSync(join(scratch, name)).size} bytes`);

for (const name of KERNELS) {
  const [site, launcher] = [join(scratch, `${name}-site`), join(scratch, name)];
  node(command, `benchmarks/${name}.chpl`, '--fast', '--target=web', '-o', site);
  node(command, `benchmarks/${name}.chpl`, '--fast', '-o', launcher);
  const kernelTime = (text) => Number(/validates: true\nkernel time: (\S+)/.exec(text)[1]);
  const { inNode, inBrowser, ratio } = await sample(await serve(site), async (page, address) => {
    const inNode = kernelTime(
      node(launcher, ...Object.entries(sizes[name]).map(([key, value]) => `--${key}=${value}`)),
    );
    await page.goto(`${address}?${new URLSearchParams(sizes[name])}`);
    await page.getByText('Finished').waitFor();
    const inBrowser = kernelTime(await page.textContent('#output'));
    return { inNode, inBrowser, ratio: inBrowser / inNode };
  });
  console.log(`${name}: Chromium ${inBrowser.toFixed(2)} s, Node ${inNode.toFixed(2)} s, ratio ${ratio.toFixed(2)}`);
}
