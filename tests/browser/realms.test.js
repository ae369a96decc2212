// One program over a Node realm, a joined process and a tab.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { browserPath, launchBrowser } from '../support/browser.js';
import { awaitRealms, expectedOutput, join, launcherFor, withoutAddresses } from '../support/realms.js';

const test = suite();
let browser;
test.before(async () => void (browser = await launchBrowser()));
test.after(() => browser.close());

async function startAll(...words) {
  const program = await awaitRealms([launcherFor('node,remote,browser'), '--localesPerRealm=(1,1,2)', ...words], 2);
  const guest = join(program.addresses[0]);
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  const refused = await page.goto(program.addresses[1].replace(/\w{32}/, '0'.repeat(32)));
  assert.is(refused.status(), 403);
  await page.goto(program.addresses[1]);
  return { program, guest, page };
}

test('an array lies in all three, and the tab draws it', async () => {
  const { program, guest, page } = await startAll('--memLeaks');
  const { status, stdout, stderr } = await program.ended;
  assert.equal(
    [status, stdout, withoutAddresses(stderr), (await guest.ended).status],
    [0, expectedOutput(1, 1, 2), '', 0],
  );
  await page.getByRole('status').getByText('Finished').waitFor();
  assert.is(await page.locator('canvas').getAttribute('aria-label'), 'Owners: 1 by 512 values, from 0 to 2');
  await page.close();
});

test('closing the tab ends the program, and the joined process', async () => {
  const { program, guest, page } = await startAll('--last=wait');
  await program.hasPrinted('waiting');
  await page.close();
  const { status, stderr } = await program.ended;
  assert.is(withoutAddresses(stderr), 'error: realm 2 (browser) has gone away: its connection was closed\n');
  assert.equal([status, (await guest.ended).status], [1, 1]);
});

if (browserPath) test.run();
else console.log("skipped: the tests of browser realms, since there is no chromium (Debian's package chromium)");
