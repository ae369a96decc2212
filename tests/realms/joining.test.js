// A program in this machine's Node, which another process joins.
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join as joinPath } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { WebSocket, WebSocketServer } from 'ws';
import { FrameType, makeFrame, MOST_FRAME_BYTES } from '../../dist/runtime/realms/frames.js';
import { Kind, Request } from '../../dist/runtime/transport/messages/request.js';
import { command, run, scratch, usableInstallations } from '../support/mpi.js';
import { awaitRealms, expectedOutput, folder, join, launcherFor, withoutAddresses } from '../support/realms.js';

const startProgram = (...words) => awaitRealms([launcherFor('node,remote,node'), ...words], 1);
const statusOf = (address, headers) =>
  new Promise((resolve) => get(address, { headers }, (response) => resolve(response.resume().statusCode)));

test('locales in the first process and in a joined one work together, and free their memory', async () => {
  const program = await startProgram('--localesPerRealm=(2,2,1)', '--memLeaks');
  assert.match(program.addresses[0], /^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\/$/);
  const guest = await join(program.addresses[0]).ended;
  const { status, stdout, stderr } = await program.ended;
  assert.equal([status, stdout, withoutAddresses(stderr)], [0, expectedOutput(2, 2, 1), '']);
  assert.equal([guest.status, guest.stdout], [0, '']);
  assert.match(guest.stderr, /^joined '.*' as realm 1 \(remote\)\n$/);
});

test('a halt ends both with its status, and the joined process writes its open files', async () => {
  const path = joinPath(scratch, 'open.txt');
  const program = await startProgram('--last=halt', `--path=${path}`);
  const guest = await join(program.addresses[0], `${launcherFor('node,remote,node')}.wasm`).ended;
  const { status, stderr } = await program.ended;
  assert.match(withoutAddresses(stderr), /^spread.chpl:\d+: error: halt reached - far away\n$/);
  assert.equal([status, guest.status, readFileSync(path, 'utf8')], [1, 1, 'left open']);
});

test('a leak in a joined realm counts', async () => {
  const program = await startProgram('--last=leak', '--memLeaks');
  await join(program.addresses[0]).ended;
  assert.match((await program.ended).stderr, 'error: 1 block of memory was never freed');
});

test('a realm that never joins is named', async () => {
  const { status, stdout, stderr } = await (await startProgram('--joinTimeout=0.2')).ended;
  assert.match(withoutAddresses(stderr), /^error: realm 1 \(remote\) did not join within 0.2 s/);
  assert.equal([status, stdout], [1, '']);
});

for (const [signal, cause] of [
  ['SIGKILL', 'its connection was closed'],
  ['SIGINT', 'its connection was closed'],
  ['SIGSTOP', 'it has not answered for 10 s'],
]) {
  test(`a realm that gets ${signal} ends the program`, async () => {
    const program = await startProgram('--last=wait');
    const guest = join(program.addresses[0]);
    await program.hasPrinted('waiting');
    guest.child.kill(signal);
    const { status, stderr } = await program.ended;
    guest.child.kill('SIGKILL');
    assert.equal([status, withoutAddresses(stderr)], [1, `error: realm 1 (remote) has gone away: ${cause}\n`]);
  });
}

test('a joined process ends when the program is killed', async () => {
  const program = await startProgram('--last=wait');
  const guest = join(program.addresses[0]);
  await program.hasPrinted('waiting');
  program.child.kill('SIGKILL');
  const { status, stderr } = await guest.ended;
  assert.match(stderr, /\nerror: the program has gone away: its connection was closed\n$/);
  assert.is(status, 1);
});

test('a wrong token, origin, module or first frame is refused, and the realm can still join', async () => {
  const program = await startProgram('--last=wait');
  const [address] = program.addresses;
  const wrong = address.replace(/\w{32}/, '0'.repeat(32));
  const other = joinPath(scratch, 'other.wasm');
  copyFileSync(`${launcherFor('node,remote,node')}.wasm`, other);
  writeFileSync(other, Uint8Array.of(0, 2, 1, 120), { flag: 'a' });
  for (const [words, message] of [
    [[wrong], /^error: cannot join .*: the token is wrong/],
    [[wrong, other], /^error: cannot join .*: the token is wrong/],
    [[address, other], /^error: '.*other.wasm' is not the module that the program runs/],
    [['nowhere'], /^error: 'nowhere' is not an address/],
  ]) {
    const { status, stderr } = await join(...words).ended;
    assert.match(stderr, message);
    assert.is(status, 1);
  }
  const origin = 'http://localhost:1';
  assert.equal(
    await Promise.all([statusOf(address), statusOf(wrong), statusOf(`${address}program.wasm`, { origin })]),
    [200, 403, 403],
  );
  assert.match((await once(new WebSocket(`${address}socket`, { origin }), 'error'))[0].message, '403');

  const note = (value) => makeFrame({ type: FrameType.note }, Buffer.from(JSON.stringify(value)));
  const ready = { kind: 'ready', version: 1, digest: 'another', workers: 1, pages: 4096 };
  for (const frame of [
    'text',
    new Uint8Array(3),
    new Uint8Array(MOST_FRAME_BYTES + 1),
    note({ ...ready, workers: -1 }),
    note(ready),
  ]) {
    const socket = new WebSocket(`${address}socket`);
    await once(socket, 'open');
    socket.send(frame);
    await once(socket, 'close');
  }

  const guest = join(address);
  await program.hasPrinted('waiting');
  assert.match((await join(address).ended).stderr, 'that realm has joined already');
  program.child.stdin.end('\n');
  const { status, stdout, stderr } = await program.ended;
  assert.match(stderr, 'warning: refused a connection for realm 1 (remote): it has another module than the program');
  assert.equal([status, stdout, (await guest.ended).status], [0, `${expectedOutput(1, 1, 1)}waiting\nstill here\n`, 0]);
});

test('malformed frames from a realm that has joined are refused, and the program goes on', async () => {
  const program = await startProgram('--last=wait');
  // It stands between the two, to add frames of its own.
  const between = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(between, 'listening');
  const guest = join(`http://127.0.0.1:${between.address().port}/`, `${launcherFor('node,remote,node')}.wasm`);
  const [near] = await once(between, 'connection');
  const far = new WebSocket(`${program.addresses[0]}socket`);
  for (const [from, to] of [
    [near, far],
    [far, near],
  ])
    from.on('message', (data) => to.send(data)).on('close', () => to.close());
  await program.hasPrinted('waiting');
  const request = (origin, made) =>
    makeFrame({ type: FrameType.request, target: 0, origin, ticket: 0 }, made(new Request(origin)).seal());
  const frames = [
    new Uint8Array(5),
    makeFrame({ type: 99 }),
    makeFrame({ type: FrameType.answer, target: 0, origin: 1, ticket: 2 ** 31 }),
    makeFrame({ type: FrameType.note }, Buffer.from('{')),
    request(1, (one) => one.begin(Kind.leaveGroup).add(2 ** 40)),
    request(2, (one) => one.begin(Kind.leaveGroup).add(1 << 20)),
  ];
  for (const frame of frames) far.send(frame);
  await program.hasPrinted(new RegExp(`(warning: refused a frame from realm 1 .*\\n){${frames.length}}`), 'stderr');
  program.child.stdin.end('\n');
  const { status, stdout } = await program.ended;
  between.close();
  assert.equal([status, stdout.endsWith('still here\n'), (await guest.ended).status], [0, true, 0]);
});

test('a profile has the locales and the messages of every realm', async () => {
  const out = joinPath(scratch, 'profile');
  const words = [
    process.execPath,
    command,
    'profile',
    'spread.chpl',
    '-srealmTypes=node,remote',
    '--out',
    out,
    '--',
    '--localesPerRealm=1,2',
  ];
  const program = await awaitRealms(words, 1, { cwd: folder });
  await join(program.addresses[0]).ended;
  assert.is((await program.ended).status, 0);
  assert.is(JSON.parse(readFileSync(joinPath(out, 'profile.json'))).locales, 3);
  assert.match(readFileSync(joinPath(out, 'pairs.csv'), 'utf8'), /^(.*,)?2,0,/m);
});

for (const { name, mpirun } of usableInstallations()) {
  test(`under ${name}, ranks reach a joined process and the first one's own locales`, async () => {
    const program = await awaitRealms([mpirun, '-n', '2', launcherFor('node,mpi,remote'), '--memLeaks'], 1, {
      input: '',
    });
    const guest = await join(program.addresses[0]).ended;
    const { status, stdout, stderr } = await program.ended;
    assert.equal([status, stdout, withoutAddresses(stderr), guest.status], [0, expectedOutput(1, 2, 1), '', 0]);
  });
}

test('wrong settings and arguments are refused', async () => {
  const compile = (...flags) => [process.execPath, command, 'run', joinPath(folder, 'spread.chpl'), ...flags];
  const started = (...words) => [launcherFor('node,remote,node'), ...words];
  for (const [words, message] of [
    [compile('-snumRealms=0'), "'numRealms' must be from 1 to 64"],
    [compile('-snumRealms=3', '-srealmTypes=("node", "mpi")'), "'numRealms' is 3, but 'realmTypes' has 2"],
    [compile('-srealmTypes=node,xmt'), "no type of realm named 'xmt'"],
    [compile('-srealmTypes=browser,node'), 'must be of type node or mpi'],
    [compile('-srealmTypes=mpi,mpi'), 'only one realm can be of type mpi'],
    [[launcherFor('node,mpi,remote')], 'realm 1 (mpi) needs a job'],
    [started('--localesPerRealm=(1,2)'), 'for each of the 3 realms'],
    [started('--localesPerRealm=(1,65,1)'), 'at most 64 locales'],
    [started('--localesPerRealm=(1,1,1)', '-nl', '2'), 'leave out -nl'],
    [started('--launcher=mpirun'), 'no realm of type mpi'],
    [started('--listen=:70000'), "'listen' needs HOST:PORT"],
    [started('--publicUrl=example'), "'publicUrl' needs an address"],
    [started('--joinTimeout=soon'), "'joinTimeout' must be a number"],
  ]) {
    const { status, stderr } = await run(words);
    assert.match(stderr, message);
    assert.is(status, 1);
  }
});

test.run();
