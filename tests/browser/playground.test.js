import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from 'chapel-wasm';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { compiled } from '../support/api.js';
import { browserPath, command, launchBrowser, playgroundOf, serve, servePlainly } from '../support/browser.js';

const test = suite();
const scratch = mkdtempSync(join(tmpdir(), 'chplw-web-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
const chplw = (...words) => execFileSync(process.execPath, [command, ...words], { cwd: scratch });

let browser, server, page, playground;
const faults = [];

async function open(address, options) {
  const opened = await browser.newPage(options);
  opened.setDefaultTimeout(90_000);
  opened.on('pageerror', (error) => faults.push(error.message));
  await opened.goto(address);
  return opened;
}

test.before(async () => {
  [browser, server] = await Promise.all([launchBrowser(), serve()]);
  page = await open(server.address);
  playground = playgroundOf(page);
});
test.after(async () => {
  server.close();
  await browser.close();
});

test('a new visitor sees hello world run, and can set its config by keyboard', async () => {
  assert.match(await playground.output(), /^Hello, world!\n(Hello from task \d+ of \d+\n)+$/);
  await page.getByLabel('Chapel program').focus();
  for (const key of ['Escape', 'Tab', 'A', 'l', 'Enter']) await page.keyboard.press(key);
  assert.match(await playground.output(), /^Hello, Al!/);
});

test('the tasks of a forall run at the same time', async () => {
  // Neither iteration can wait, so each ends only if another worker runs the other.
  const source = `var arrived: atomic int;
    forall i in 1..here.maxTaskPar {
      arrived.add(1);
      for 1..max(int) do if arrived.read() == here.maxTaskPar then break;
    }
    writeln(arrived.read());`;
  assert.is(await playground.run(source), `${await page.evaluate('navigator.hardwareConcurrency')}\n`);
});

test('four locales print what they print under Node, and their array is pictured', async () => {
  const source = `use BlockDist, IO;
    var A = blockDist.createArray({1..4, 1..6}, int);
    const scale = stdin.read(int);
    forall a in A do a = scale * here.id;
    for loc in Locales do on loc do writeln(here.id, ": ", + reduce A);
    writeln(A);`;
  const { stdout } = await run(await compiled(source), { locales: 4, stdin: '7' });
  assert.match(stdout, '14 14 14 21 21 21');
  await page.getByRole('spinbutton', { name: 'Locales' }).fill('4');
  await page.getByText('Standard input').click();
  await page.locator('#stdin').fill('7');
  assert.is(await playground.run(source), stdout);
  await page.getByRole('tab', { name: 'Output' }).press('ArrowRight');
  await page.getByRole('img', { name: '{1..4, 1..6} lies on the locales 0, 1, 2, 3' }).waitFor();
  assert.match(await page.textContent('#owners figcaption'), 'Line 2');
  await page.getByRole('spinbutton', { name: 'Locales' }).fill('1');
});

test('an error is marked as it is typed, and the listings follow the program', async () => {
  await playground.type('writeln(nowhere);');
  assert.is(await page.textContent('.cm-lintRange-error'), 'nowhere');
  await playground.type('writeln(12345 * 2);');
  for (const [name, panel] of [
    ['IR', '#ir-panel'],
    ['Wasm', '#wat-panel'],
  ]) {
    await page.getByRole('tab', { name }).click();
    await page.locator(panel).getByText('program').first().waitFor();
  }
  assert.is(await page.locator('.cm-lintRange-error').count(), 0);
});

test('a program draws on the canvas, and its text never becomes markup', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const output = await playground.run(
    `use Canvas; draw([0, 5; 5, 10], "${markup}"); writeln("${markup}"); halt("${markup}");`,
  );
  assert.is(output, `${markup}\nmain.chpl:1: error: halt reached - ${markup}\n`);
  assert.is(await page.locator('main img').count(), 0);
  const pixels = await page.evaluate(
    "[...document.querySelector('#canvas canvas').getContext('2d').getImageData(0, 0, 2, 2).data]",
  );
  assert.ok(pixels[0] < pixels[4] && pixels[4] === pixels[8] && pixels[8] < pixels[12]);
});

test('Stop ends endless output, of which only the end is kept', async () => {
  await playground.start('for i in 1.. do writeln("line ", i);');
  await page.getByText('earlier output is not shown').waitFor();
  const workers = page.workers().filter((worker) => worker.url().startsWith('blob:'));
  const closed = workers.map((worker) => new Promise((resolve) => worker.once('close', resolve)));
  await page.getByRole('button', { name: 'Stop' }).click();
  await Promise.all(closed);
  assert.ok(workers.length > 0);
  assert.is(await page.textContent('#status'), 'Stopped');
  assert.ok((await page.textContent('#output')).length < 110_000);
});

test('a link holds the program and its settings, and one of version 1 opens', async () => {
  await playground.run('config const word = "a"; writeln(word, " é");');
  await page.getByLabel('--word').fill('shared');
  await page.getByRole('button', { name: 'Share' }).click();
  await page.waitForURL(/#v1=/);
  const made = page.url();
  const stored = readFileSync(new URL('link-v1.txt', import.meta.url), 'utf8').trim();
  await page.goto(`${server.address}#${stored}`);
  await page.getByText('stored').first().waitFor();
  assert.is(await playground.run(), 'stored 7 on 2: input\n');
  await page.goto(made);
  await page.getByText('word').first().waitFor();
  assert.is(await playground.run(), 'shared é\n');
  for (const [fragment, cause] of [
    [stored.slice(0, -5), 'cut short'],
    ['v2=AAAA', 'newer playground'],
  ]) {
    await page.goto(`${server.address}#${fragment}`);
    await page.getByRole('alert').getByText(cause).waitFor();
  }
});

test('a narrow screen needs no sideways scrolling', async () => {
  await page.setViewportSize({ width: 340, height: 640 });
  assert.is(await page.evaluate('document.documentElement.scrollWidth'), 340);
  await page.close();
});

test('the static site works on a host that sets no headers', async () => {
  chplw('playground', '-o', 'site/deep');
  const host = await servePlainly(join(scratch, 'site'));
  try {
    const opened = await open(`${host.address}deep/`);
    assert.match(await playgroundOf(opened).output(), 'Hello, world!');
    await opened.close();
  } finally {
    host.close();
  }
});

test("a program's own page runs it, or says what is missing", async () => {
  writeFileSync(
    join(scratch, 'a&b.chpl'),
    'module M { config const n = 1; on Locales[numLocales - 1] do writeln(n + here.id); }',
  );
  chplw('a&b.chpl', '--target=web', '-o', 'page');
  const host = await servePlainly(join(scratch, 'page'));
  try {
    const opened = await open(`${host.address}?n=40&nl=3`);
    await opened.getByText('Finished').waitFor();
    assert.equal([await opened.title(), await opened.textContent('#output')], ['a&b', '42\n']);
    const bare = await open(host.address, { serviceWorkers: 'block' });
    assert.match(await bare.getByRole('alert').textContent(), /shared memory.*Cross-Origin-Opener-Policy/);
  } finally {
    host.close();
  }
});

test('no page has thrown', () => assert.equal(faults, []));

if (browserPath) test.run();
else console.log("skipped: the tests in a browser, since there is no chromium (Debian's package chromium)");
