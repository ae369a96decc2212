// The twin of copy.chpl: one process sends the bytes to another over a bare ws connection, and waits for a receipt.
//   node copy.js BYTES ITERATIONS PIECE-BYTES
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { WebSocket, WebSocketServer } from 'ws';

const [bytes, iterations, piece, port] = process.argv.slice(2).map(Number);

async function send() {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  fork(process.argv[1], [bytes, iterations, piece, server.address().port]);
  const [socket] = await once(server, 'connection');
  const source = Buffer.alloc(bytes, 1);
  let start;
  let received = 0;
  for (let pass = 0; pass <= iterations; pass++) {
    if (pass === 1) start = performance.now();
    for (let at = 0; at < bytes; at += piece) socket.send(source.subarray(at, at + piece));
    received += Number(await once(socket, 'message').then(([receipt]) => receipt));
  }
  console.log(`validates: ${received === bytes * (iterations + 1)}`);
  console.log(`kernel time: ${((performance.now() - start) / 1000).toFixed(6)} s`);
  socket.close();
  server.close();
}

function receive() {
  const socket = new WebSocket(`ws://127.0.0.1:${port}`, { maxPayload: piece });
  let count = 0;
  socket.on('message', ({ length }) => {
    if ((count += length) < bytes) return;
    socket.send(String(count));
    count = 0;
  });
}

if (port) receive();
else await send();
