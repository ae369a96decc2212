import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import './own-cache.js';

export const command = fileURLToPath(new URL('../../bin/chplw.js', import.meta.url));

/** CHPLW_BROWSER names one that is not on the path. */
export const browserPath =
  process.env.CHPLW_BROWSER ??
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

export const launchBrowser = () => chromium.launch({ executablePath: browserPath, args: ['--disable-quic'] });

/** `chplw serve`, on a free port. */
export async function serve(...words) {
  const child = spawn(process.execPath, [command, 'serve', '--port', '0', ...words], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [line] = await once(child.stdout, 'data');
  return { address: /http\S+/.exec(line)[0], close: () => child.kill() };
}

/** A host that sets no header but the type, and compresses nothing. */
export async function servePlainly(folder) {
  const types = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };
  const server = createServer(({ url }, response) => {
    const file = join(
      folder,
      decodeURIComponent(new URL(url, 'http://localhost').pathname).replace(/\/$/, '/index.html'),
    );
    if (!existsSync(file)) return response.writeHead(404).end();
    response
      .writeHead(200, { 'Content-Type': types[extname(file)] ?? 'application/octet-stream' })
      .end(readFileSync(file));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `http://localhost:${server.address().port}/`,
    close: () => (server.close(), server.closeAllConnections()),
  };
}

/** Drives the playground in a page. */
export function playgroundOf(page) {
  const settled = () => page.locator('#status[data-state=done], #status[data-state=failed]').waitFor();
  const type = async (source) => {
    await page.getByLabel('Chapel program').focus();
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.insertText(source);
  };
  const output = async () => (await settled(), page.locator('#output').textContent());
  const start = async (source) => {
    if (source !== undefined) await type(source);
    await page.keyboard.press('Control+Enter');
  };
  return { type, start, output, run: async (source) => (await start(source), output()) };
}
