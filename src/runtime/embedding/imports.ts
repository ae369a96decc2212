/** The imports by which a program talks to its embedder. A program that the command runs has none. */
import { topics } from '../../abi/foreign.js';
import type { HostFunctions, WorkerServices } from '../imports.js';
import { placeOf } from '../positions.js';
import type { WorkerSetup } from '../protocol.js';

const NO_REPLY = -1n;

export function embedderImports(
  { embedding, program: { manifest } }: WorkerSetup,
  { memory, ask, end }: WorkerServices,
): Pick<HostFunctions, 'hostAsk' | 'hostTakeReply' | 'hostIsLibrary'> {
  let kept: Uint8Array = new Uint8Array();
  return {
    hostAsk(code, number, message, length, position) {
      const topic = topics[code];
      const fail = (cause: string) =>
        end(1, new TextEncoder().encode(`${placeOf(manifest, position)}error: ${cause}\n`));
      if (!embedding && topic === 'extern') {
        const { name } = manifest.externs[number];
        fail(`not supported: the extern procedure '${name}' without a JavaScript program that supplies it`);
      }
      const reply = embedding && ask({ topic, number, bytes: memory.read(message, length), position });
      if (!reply) return NO_REPLY;
      return reply instanceof Uint8Array ? BigInt((kept = reply).length) : fail(reply.failure);
    },
    hostTakeReply(buffer) {
      memory.part(buffer, kept.length).set(kept);
      kept = new Uint8Array();
    },
    hostIsLibrary: () => Number(embedding?.isLibrary ?? false),
  };
}
