// The message protocol, over a link that is only queues. All locales share this thread, and serve when another waits.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { atomicActions } from '../../dist/abi/layout.js';
import { findPlacement } from '../../dist/runtime/host/node-cluster.js';
import { MemoryAccess } from '../../dist/runtime/memory.js';
import { InProcessTransport } from '../../dist/runtime/transport/in-process.js';
import { LinkCarrier } from '../../dist/runtime/transport/messages/client.js';
import { Pacer } from '../../dist/runtime/transport/messages/pacing.js';
import { createTrafficBuffer, Traffic } from '../../dist/runtime/transport/messages/traffic.js';
import { MessageTransport } from '../../dist/runtime/transport/messages/transport.js';

function createLocales(count, bytes) {
  return Array.from({ length: count }, (_, id) => {
    const memory = new MemoryAccess({ buffer: new SharedArrayBuffer(bytes) });
    for (let word = 0; word < memory.words.length; word++) memory.words[word] = Math.imul(word + 1, 0x9e3779b1) + id;
    return { id, memory };
  });
}

function connect(locales) {
  const queues = new Map();
  const queue = (...key) => queues.get(String(key)) ?? queues.set(String(key), []).get(String(key));
  const take = (waiting, into) => waiting.length > 0 && (into.set(waiting.shift()), true);
  const sent = [];
  const transports = locales.map((locale) => {
    const link = {
      send(to, channel, bytes) {
        sent.push(bytes.length);
        (channel === 0 ? queue(to) : queue(to, locale.id, channel)).push(bytes.slice());
        return { isDone: () => true };
      },
      receive: (from, channel, into) => ({
        isDone: () => take(queue(locale.id, from, channel), into) || (transports[from].poll(), false),
      }),
      takeRequest: (into) => take(queue(locale.id), into),
      giveWay() {},
    };
    const ranks = { first: 0, size: locales.length };
    const carrier = new LinkCarrier({
      link,
      ranks,
      locale,
      pacer: new Pacer(link),
      traffic: new Traffic(createTrafficBuffer()),
    });
    const carriers = locales.map((other) => (other === locale ? undefined : carrier));
    const near = new InProcessTransport(locale.id, [locale.id], () => locale);
    return new MessageTransport({ here: locale.id, worker: 0, memory: locale.memory, carriers, near });
  });
  return { transport: transports[0], sent };
}

const shape = (runBytes, ...axes) => ({
  runBytes,
  axes: axes.map(([count, localStep, remoteStep]) => ({ count, localStep, remoteStep })),
});

test('every operation has the effect that it has in one process', () => {
  const [separate, together] = [createLocales(2, 1 << 22), createLocales(2, 1 << 22)];
  const transports = [connect(separate).transport, new InProcessTransport(0, [0, 1], (id) => together[id])];
  const shapes = [
    shape(24),
    shape(3, [5, 7, -11]),
    shape(8, [100_000, 8, 16]),
    shape(8, [2, 800_000, 900_000], [40_000, 16, 8]),
    shape(100, [70, 10_000, 20_000], [50, 100, 200]),
    shape(70_000, [3, 70_000, 80_000]),
  ];
  const operations = [
    ...[0, 1, 8, 1999, 2000, 2001, 100_000].flatMap((bytes, at) => [
      ['get', 5 + at, 1, 200_000, bytes],
      ['put', 300_000, 1, 9 + at, bytes],
    ]),
    ...shapes.flatMap((one, at) => [
      ['getStrided', 1000 + 8 * at, 1, 2000, one],
      ['putStrided', 2_000_000, 1, 4000 + 8 * at, one],
    ]),
    ['fill', 1, 77, 200, 5000],
    ...[1, 2, 4, 8].flatMap((bytes) => atomicActions.map((_, action) => ['atomic', 1, 64, bytes, action, -3n, 5n])),
    ['get', 0, 0, 100, 50],
  ];
  for (const [name, ...operands] of operations) {
    const [actual, expected] = transports.map((transport) => transport[name](...operands));
    assert.is(actual, expected);
    for (const id of [0, 1])
      assert.is(Buffer.compare(separate[id].memory.bytes, together[id].memory.bytes), 0, `${name} ${operands[0]}`);
  }
});

test('a wild pointer is refused before anything is sent', () => {
  const { transport, sent } = connect(createLocales(2, 1024));
  assert.throws(() => transport.get(0, 1, 1020, 8), /out of bounds/);
  assert.throws(() => transport.put(0, 2, 0, 8), /out of bounds/);
  assert.equal(sent, []);
});

test('a constant reaches each of 1,000 locales in one request and one answer', () => {
  const locales = createLocales(1000, 64);
  const { transport, sent } = connect(locales);
  transport.replicate(8, 4);
  assert.is(new Set(locales.map(({ memory }) => memory.words[2])).size, 1);
  assert.is(sent.length, 2 * 999);
});

test('a launcher is known by its variables', () => {
  const placed = (variables) => {
    const placement = findPlacement(variables);
    return placement && `${placement.rank}/${placement.size} ${placement.libraries[0]}`;
  };
  const step = (tasks) => ({ SLURM_PROCID: String(tasks - 1), SLURM_STEP_NUM_TASKS: String(tasks) });
  assert.is(placed({}), undefined);
  assert.is(placed({ SLURM_PROCID: '0', SLURM_NTASKS: '8' }), undefined, 'a batch script');
  assert.is(placed({ ...step(1), PMIX_RANK: '0' }), undefined, 'a shell under srun');
  assert.is(placed({ ...step(4), PMIX_RANK: '3' }), '3/4 libmpi.so.40');
  assert.is(placed(step(4)), '3/4 libmpi.so.40');
  assert.is(placed({ ...step(1), PMI_RANK: '5', PMI_SIZE: '8' }), '5/8 libmpich.so.12');
  assert.is(placed({ ...step(2), OMPI_COMM_WORLD_RANK: '0', OMPI_COMM_WORLD_SIZE: '6' }), '0/6 libmpi.so.40');
});

test.run();
