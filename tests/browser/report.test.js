import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { pageOf } from '../../dist/profile/output/page.js';
import { browserPath, launchBrowser, playgroundOf, serve } from '../support/browser.js';
import { profiled } from '../support/profile.js';

const MARKUP = '</script><img src=x onerror=alert(1)><!-- $& {{profile}}';
const source = `use BlockDist, Time, VisualDebug; // ${MARKUP}
var Grid, Mirror = blockDist.createArray({1..200, 1..200}, real), turns: atomic int;
proc spin() {
  var timer: stopwatch;
  timer.start();
  while timer.elapsed() < 0.05 do Grid[1, 1] += 1;
}
spin();
tagVdebug("${MARKUP}");
forall (i, j) in Grid.domain do Mirror[i, j] = Grid[j, i] + turns.read();`;

const test = suite();
const scratch = mkdtempSync(join(tmpdir(), 'chplw-report-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
let browser, page;
const [faults, requests] = [[], []];

const show = (name) => page.getByRole('tab', { name, exact: true }).click();
const column = (label, at) => page.getByRole('table', { name: label }).locator(`td:nth-child(${at})`).allTextContents();

test.before(async () => {
  const template = readFileSync(new URL('../../dist/browser/report.html', import.meta.url), 'utf8');
  const file = join(scratch, 'report.html');
  writeFileSync(file, pageOf(template, (await profiled(source, { locales: 2 })).profile));
  browser = await launchBrowser();
  page = await browser.newPage({ offline: true });
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(file).href);
});
test.after(() => browser.close());

test('a table sorts by a clicked column, both ways', async () => {
  await show('Communication');
  const names = await column('Variables', 1);
  const heading = page.getByRole('table', { name: 'Variables' }).getByRole('button', { name: /^Variable/ });
  assert.equal(names.slice(0, 2).sort(), ['Grid', 'turns']);
  await heading.click();
  assert.equal(
    await column('Variables', 1),
    names.sort((a, b) => a.localeCompare(b)),
  );
  await heading.click();
  assert.equal(await column('Variables', 1), names.reverse());
});

test('a variable has a heat map of locales, and one of its indices', async () => {
  await page.getByRole('button', { name: 'Grid', exact: true }).click();
  assert.is(await page.locator('.locales .grid span').count(), 4);
  const titles = await page.locator('.indices .grid span').evaluateAll((cells) => cells.map(({ title }) => title));
  assert.match(titles[0], /^\[1\.\.5, 1\.\.5\]: about 0 /);
  assert.match(titles[39], /^\[1\.\.5, 196\.\.200\]: about [1-9]/);
});

test('a box of the flame graph widens when it is clicked', async () => {
  await show('Code');
  const box = page.locator('.flames').getByRole('button', { name: 'spin', exact: true });
  await box.dispatchEvent('click');
  assert.is((await box.boundingBox()).width, (await page.locator('.flames').boundingBox()).width);
});

test('the source shows a blame set, and the advice for a costly line', async () => {
  await show('Blame');
  await page.getByRole('button', { name: 'Mirror', exact: true }).click();
  assert.equal(await page.locator('.marked td:nth-child(5)').allTextContents(), ['2', '8', '10']);
  assert.match(
    await page.locator('.source tbody tr').nth(9).textContent(),
    /not fetched early, since the loop synchronizes.*Move/,
  );
});

test('a phase can be chosen, and markup in it or in the source stays text', async () => {
  await page.getByLabel('Phase').selectOption({ label: MARKUP });
  assert.ok((await page.locator('.source code').first().textContent()).endsWith(MARKUP));
  await show('Code');
  assert.equal(await column('Procedures', 1), ['main']);
  assert.equal([await page.locator('img').count(), faults, requests.length], [0, [], 1]);
});

test('the playground shows the same report, also of a run that is stopped', async () => {
  const server = await serve();
  try {
    const tab = await browser.newPage();
    tab.setDefaultTimeout(90_000);
    await tab.goto(server.address);
    const playground = playgroundOf(tab);
    await playground.output();
    await playground.type('use IO; var count = 0; writeln("begun"); stdout.flush(); while true do count += 1;');
    await tab.getByRole('button', { name: 'Profile' }).click();
    await tab.locator('#output', { hasText: 'begun' }).waitFor();
    await tab.getByRole('button', { name: 'Stop' }).click();
    const report = tab.frameLocator('#profile-panel iframe');
    await report.getByRole('tab', { name: 'Source' }).click();
    assert.match(await report.locator('.source code').textContent(), 'while true do count += 1;');
  } finally {
    server.close();
  }
});

if (browserPath) test.run();
else console.log("skipped: the tests of the profile's report, since there is no Chromium (Debian's package chromium)");
