/** The WebSockets of realms under Node: the first process's listener, and the connection of `chplw join`. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { hostname } from 'node:os';
import { WebSocket, WebSocketServer } from 'ws';
import { messageOf, StartError } from '../errors.js';
import type { ListenSettings } from '../realms/arguments.js';
import { joinParts, MOST_FRAME_BYTES, type Socket } from '../realms/frames.js';
import { ISOLATION_HEADERS, type Door, type Listener } from './host.js';

const TOKEN_BYTES = 16;
const MOST_CONNECTIONS = 256;
const CONNECT_MILLISECONDS = 10_000;
/** A shorter body is copied behind its head, so that the two leave in one packet. */
const LONG_BODY_BYTES = 1 << 14;
const SOCKET_OPTIONS = { maxPayload: MOST_FRAME_BYTES, perMessageDeflate: false };
const HEADERS = { ...ISOLATION_HEADERS, 'Cache-Control': 'no-store', 'Referrer-Policy': 'same-origin' };

function asSocket(socket: WebSocket): Socket {
  // It is closed after any error.
  socket.on('error', () => {});
  return {
    send(head, body) {
      if (!body || body.length < LONG_BODY_BYTES) return socket.send(body ? joinParts(head, body) : head);
      socket.send(head, { fin: false });
      socket.send(body);
    },
    listen(onFrame, onClose) {
      // ws would join the fragments in a new buffer each time, and collecting those halves the bandwidth.
      socket.binaryType = 'fragments';
      let room: Uint8Array | undefined;
      socket.on('message', (fragments, isBinary) => {
        if (!isBinary || !Array.isArray(fragments)) return onFrame(new Uint8Array());
        room ??= new Uint8Array(MOST_FRAME_BYTES);
        let length = 0;
        for (const fragment of fragments) {
          room.set(fragment, length);
          length += fragment.length;
        }
        onFrame(room.subarray(0, length));
      });
      // A peer that sends too much is sent a close, which it may never answer.
      socket.on('error', onClose).on('close', onClose).resume();
    },
    close: () => socket.close(),
  };
}

const isLoopback = (host: string) => /^(localhost|127(\.\d+){3}|::1)$/.test(host);

export async function listen(
  settings: ListenSettings,
  doors: readonly Door[],
  module: Uint8Array,
  page: () => string,
): Promise<Listener> {
  const tokens = doors.map(() => Buffer.from(randomBytes(TOKEN_BYTES).toString('hex')));
  const origins = new Set<string>();
  /** A path is /TOKEN/ and a name. */
  const find = ({ url = '', headers: { origin } }: IncomingMessage) => {
    const [, given = '', name] = /^\/([^/]*)\/([^?]*)/.exec(url) ?? [];
    const token = Buffer.from(given);
    const at = tokens.findIndex((one) => one.length === token.length && timingSafeEqual(one, token));
    return at >= 0 && (origin === undefined || origins.has(origin)) ? { door: doors[at], name } : undefined;
  };
  const answer = (request: IncomingMessage, response: ServerResponse) => {
    const reply = (status: number, type: string, body: Uint8Array | string) =>
      void response.writeHead(status, { ...HEADERS, 'Content-Type': type }).end(body);
    const found = request.method === 'GET' ? find(request) : undefined;
    if (!found) reply(403, 'text/plain', 'This is not the address of a realm.\n');
    else if (found.name === 'program.wasm') reply(200, 'application/wasm', module);
    else if (found.name !== '') reply(404, 'text/plain', 'There is no such file.\n');
    else if (found.door.hasPage) reply(200, 'text/html; charset=utf-8', page());
    else reply(200, 'text/plain', "This realm is not a browser's. Run: chplw join THIS-ADDRESS\n");
  };
  const sockets = new WebSocketServer({ noServer: true, ...SOCKET_OPTIONS });
  const server = createServer(answer).on('upgrade', (request, stream, head) => {
    const found = find(request);
    if (found?.name === 'socket')
      return sockets.handleUpgrade(request, stream, head, (socket) => found.door.enter(asSocket(socket)));
    stream.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => stream.destroy());
  });
  server.maxConnections = MOST_CONNECTIONS;
  const { host, publicUrl } = settings;
  await new Promise<void>((resolve, reject) => {
    server.on('error', (error) =>
      reject(
        new StartError(
          `error: cannot listen on ${host}:${settings.port}: ${causeOf(error)}; choose another address with --listen`,
        ),
      ),
    );
    server.listen(settings.port, host, resolve);
  });
  const address = server.address();
  const port = typeof address === 'object' ? address?.port : settings.port;
  const isEverywhere = host === '0.0.0.0' || host === '::';
  const originOf = (name: string) => new URL(`http://${name.includes(':') ? `[${name}]` : name}:${port}`).origin;
  const base = publicUrl ?? originOf(isEverywhere ? hostname() : host);
  origins.add(new URL(base).origin);
  if (isEverywhere || isLoopback(host))
    for (const name of ['localhost', '127.0.0.1', '::1']) origins.add(originOf(name));
  return {
    addresses: tokens.map((token) => `${base}/${token.toString()}/`),
    close() {
      for (const socket of sockets.clients) socket.close();
      server.close().closeAllConnections();
    },
  };
}

const CAUSES: Record<string, string> = {
  EADDRINUSE: 'it is in use',
  EADDRNOTAVAIL: 'it is not an address of this machine',
  EACCES: 'permission denied',
  ECONNREFUSED: 'nothing listens there',
  ENOTFOUND: 'there is no such host',
};

function causeOf(error: unknown): string {
  const cause = error instanceof Error && error.cause ? error.cause : error;
  return (cause instanceof Error && 'code' in cause ? CAUSES[String(cause.code)] : undefined) ?? messageOf(cause);
}

const WRONG_ADDRESS = 'the token is wrong: copy the whole address that the program printed';
const cannotJoin = (address: URL, cause: string) => new StartError(`error: cannot join ${address.origin}: ${cause}`);

export async function fetchModule(address: URL): Promise<Uint8Array<ArrayBuffer>> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(new Error('it does not answer')), CONNECT_MILLISECONDS);
  try {
    const response = await fetch(new URL('program.wasm', address), { signal: controller.signal, redirect: 'error' });
    clearTimeout(timer);
    if (!response.ok)
      throw new Error(response.status === 403 ? WRONG_ADDRESS : `it answers with status ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  } catch (error) {
    throw cannotJoin(address, causeOf(error));
  }
}

export function connectTo(address: URL): Promise<Socket> {
  const socket = new WebSocket(new URL('socket', address), {
    ...SOCKET_OPTIONS,
    handshakeTimeout: CONNECT_MILLISECONDS,
  });
  return new Promise((resolve, reject) => {
    socket.on('open', () => (socket.pause(), resolve(asSocket(socket))));
    socket.on('error', (error) =>
      reject(cannotJoin(address, error.message.endsWith('403') ? WRONG_ADDRESS : causeOf(error))),
    );
  });
}
