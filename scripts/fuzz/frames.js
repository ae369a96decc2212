// Mutated frames, for the part of a process that serves other realms. Any may be refused, but none may make it throw.
import { compile } from 'chapel-wasm';
import { parseArguments } from '../../dist/runtime/arguments.js';
import { loadProgram } from '../../dist/runtime/program.js';
import { FrameType, headerOf, joinParts, makeFrame } from '../../dist/runtime/realms/frames.js';
import { Gateway } from '../../dist/runtime/realms/gateway.js';
import { NoteReader } from '../../dist/runtime/realms/notes.js';
import { createSetup } from '../../dist/runtime/start.js';
import { LocaleTasks } from '../../dist/runtime/tasks/locale.js';
import { isAnswered, Kind, Request } from '../../dist/runtime/transport/messages/request.js';
import { mutateBytes } from './mutate.js';

const NOTES = [
  { kind: 'ready', version: 1, digest: 'ab', workers: 2, pages: 2048 },
  { kind: 'end', status: 1, message: 'why' },
  { kind: 'farewell', liveBlocks: 0, measurements: { phases: [[]], locales: [] } },
];

/** The operands, and the bytes of the payload, of a right request of each kind. */
const examples = (at) => [
  [Kind.get, [at, 64]],
  [Kind.put, [at], 24],
  [Kind.getStrided, [at, 8, 2, 3, 64, 2, -16]],
  [Kind.putStrided, [at, 8, 1, 3, 64], 24],
  [Kind.fill, [at, 7, 100]],
  [Kind.atomic, [at, 8, 1, 0, 0]],
  [Kind.gather, [8], 16],
  [Kind.update, [], 32],
  [Kind.call, [0, at, at / 4, 0, 0, 0, 0]],
  [Kind.enterGroup, [at / 4]],
  [Kind.leaveGroup, [at / 4]],
  [Kind.readCount, [1]],
  [Kind.setCounting, [1]],
  [Kind.setPhase, [1]],
  [Kind.resetCounts, []],
  [Kind.write, [1], 5],
  [Kind.flush, []],
];

export async function framesTarget() {
  const { bytes } = await compile('on Realms[1] do writeln(here.id);', { settings: { realmTypes: 'node,remote' } });
  const program = loadProgram(bytes, 'fuzz.wasm', {});
  const open = () => {
    const setup = createSetup('fuzz', program, parseArguments([], program.manifest), [0], 1);
    const tasks = new LocaleTasks({ ...setup, worker: 0 }, 0, () => {});
    const duties = { write() {}, flush() {}, end() {} };
    return {
      size: setup.plan.heapEnd,
      gateway: new Gateway(
        setup,
        () => tasks,
        duties,
        () => ({ send() {} }),
      ),
    };
  };
  const { size, gateway } = open();
  const odd = [
    0,
    1,
    -1,
    3,
    0.5,
    NaN,
    Infinity,
    2 ** 20,
    2 ** 20 + 1,
    2 ** 31,
    2 ** 32,
    2 ** 53,
    size - 1,
    size - 8,
    size,
  ];

  function request(random) {
    const [kind, operands, payloadBytes] = random.pick(examples(1 << 24));
    const written = new Request(1).begin(random.chance(0.05) ? random.pick(odd) : kind);
    // A fill is kept short, since a right one may cover all of the memory.
    const mayChange = (at) => random.chance(0.2) && (kind !== Kind.fill || at < 2);
    operands.forEach((operand, at) => written.add(mayChange(at) ? random.pick(odd) : operand));
    const payload =
      payloadBytes && Uint8Array.from({ length: payloadBytes }, () => (random.chance(0.8) ? 0 : random.below(256)));
    const header = { type: FrameType.request, target: 0, origin: 1, ticket: Number(isAnswered(kind)) };
    return joinParts(makeFrame(header), written.seal(payload));
  }

  const other = (random) =>
    makeFrame(
      { type: 2 + random.below(3), target: 0, origin: 1, ticket: 0 },
      Buffer.from(JSON.stringify(random.pick(NOTES))),
    );

  return {
    make(random) {
      const frame = random.chance(0.9) ? request(random) : other(random);
      return random.chance(0.5) ? mutateBytes(random, frame) : frame;
    },
    check(frame) {
      const isRefused =
        headerOf(frame)?.type === FrameType.note
          ? new NoteReader().take(frame, true) === 'malformed'
          : gateway.receive(frame) !== undefined;
      return isRefused ? 'refused' : 'accepted';
    },
  };
}
