/** `chplw serve`: one folder, on the loopback address, with the headers that give its pages shared memory. */
import { readFile, realpath, stat } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { extname, join, sep } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { ISOLATION_HEADERS } from '../runtime/host/host.js';
import { errorCode, fileErrorCause } from '../runtime/host/node.js';
import { CompileError } from '../syntax/diagnostic.js';
import { print } from './report.js';

const LOOPBACK = '127.0.0.1';
/** Any other name belongs to a site that has pointed it here, to read these files. */
const OWN_NAMES = /^(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?$/i;

const TYPES = new Map(
  Object.entries({
    '.html': 'text/html; charset=utf-8',
    '.js': 'text/javascript; charset=utf-8',
    '.mjs': 'text/javascript; charset=utf-8',
    '.css': 'text/css; charset=utf-8',
    '.txt': 'text/plain; charset=utf-8',
    '.chpl': 'text/plain; charset=utf-8',
    '.json': 'application/json',
    '.wasm': 'application/wasm',
    '.svg': 'image/svg+xml',
    '.png': 'image/png',
  }),
);

const HEADERS = { ...ISOLATION_HEADERS, 'Cache-Control': 'no-cache' };

/** Nothing for a path that is hidden, or that leads out of the folder, by a link or otherwise. */
async function findFile(root: string, path: string): Promise<string | undefined> {
  try {
    const names = decodeURIComponent(path.endsWith('/') ? `${path}index.html` : path).split(/[\\/]/);
    if (names.some((name) => name.startsWith('.'))) return undefined;
    const file = await realpath(join(root, ...names));
    return file.startsWith(root.endsWith(sep) ? root : root + sep) ? file : undefined;
  } catch {
    return undefined;
  }
}

async function answer(root: string, { method, url = '/', headers }: IncomingMessage, response: ServerResponse) {
  const reply = (status: number, more: Record<string, string> = {}, body?: Uint8Array | string) =>
    void response.writeHead(status, { ...HEADERS, 'Content-Type': 'text/plain', ...more }).end(body);
  if (!OWN_NAMES.test(headers.host ?? '')) return reply(403, {}, 'This server answers only as localhost.\n');
  if (method !== 'GET' && method !== 'HEAD') return reply(405, { Allow: 'GET, HEAD' });
  const [path] = url.split('?');
  const file = await findFile(root, path);
  const status = file && (await stat(file));
  if (status && status.isDirectory()) return reply(301, { Location: `./${path.split('/').at(-1)}/` });
  if (!status || !status.isFile()) return reply(404, {}, 'There is no such file.\n');
  const type = TYPES.get(extname(file)) ?? 'application/octet-stream';
  const described = { 'Content-Type': type, ETag: `W/"${status.size}-${status.mtimeMs}"`, Vary: 'Accept-Encoding' };
  if (headers['if-none-match'] === described.ETag) return reply(304, described);
  const contents = await readFile(file);
  if (!type.startsWith('text/') || !/\bgzip\b/.test(String(headers['accept-encoding'])))
    return reply(200, described, contents);
  reply(200, { ...described, 'Content-Encoding': 'gzip' }, await promisify(gzip)(contents));
}

/** It serves until the process is ended. Port 0 is any that is free. */
export async function serveFolder(folder: string, port: number): Promise<never> {
  const root = await realpath(folder).catch((error: unknown) => {
    throw new CompileError(`cannot serve '${folder}': ${fileErrorCause(error)}`);
  });
  if (!(await stat(root)).isDirectory()) throw new CompileError(`cannot serve '${folder}': it is not a folder`);
  const server = createServer((request, response) => {
    answer(root, request, response).catch(() => response.writeHead(500).end());
  });
  return new Promise((_, reject) => {
    server.on('error', (error) => {
      const cause = errorCode(error) === 'EADDRINUSE' ? 'it is in use' : error.message;
      reject(new CompileError(`cannot listen on port ${port}: ${cause}; choose another with --port`));
    });
    server.listen(port, LOOPBACK, () => {
      const address = server.address();
      print(`Serving at http://localhost:${typeof address === 'object' ? address?.port : port}/ (Ctrl-C ends it)\n`);
    });
  });
}
