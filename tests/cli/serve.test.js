import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { serve } from '../support/browser.js';
import { inFreshFolder } from '../support/command.js';

const folder = inFreshFolder(test);

test('it serves its folder with the isolation headers, and nothing else', async () => {
  folder.write({ 'site/index.html': 'home', 'site/.hidden': 'no', 'site/in/a b.wasm': 'x', 'site2/secret': 'no' });
  symlinkSync(folder.path('site2'), folder.path('site/link'), 'junction');
  const server = await serve(folder.path('site'));
  const { port } = new URL(server.address);
  const ask = async (path, options) => {
    const [response] = await once(
      request({ host: '127.0.0.1', port, path, agent: false, ...options }).end(),
      'response',
    );
    return response.resume();
  };
  try {
    const { statusCode, headers } = await ask('/in/a%20b.wasm?x=1');
    assert.equal(
      [
        statusCode,
        headers['content-type'],
        headers['cross-origin-opener-policy'],
        headers['cross-origin-embedder-policy'],
      ],
      [200, 'application/wasm', 'same-origin', 'require-corp'],
    );
    assert.is((await ask('/')).statusCode, 200);
    for (const path of [
      '/../site2/secret',
      '/%2e%2e/site2/secret',
      '/..%5csite2/secret',
      '/link/secret',
      '/.hidden',
      '/%',
      '/%00',
    ])
      assert.is((await ask(path)).statusCode, 404, path);
    assert.is((await ask('/', { method: 'PUT' })).statusCode, 405);
    assert.is((await ask('/', { headers: { host: 'elsewhere.example' } })).statusCode, 403);

    const second = folder.chplw('serve', '--port', port);
    assert.equal([second.status, /in use.*--port/.test(second.stderr)], [1, true]);
  } finally {
    server.close();
  }
  assert.match(folder.chplw('serve', 'absent').stderr, "cannot serve 'absent'");
});

test.run();
