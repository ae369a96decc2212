// Frames that are right one by one, and wrong together.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { FrameType, joinParts, makeFrame } from '../../dist/runtime/realms/frames.js';
import { PARKED } from '../../dist/runtime/tasks/groups.js';
import { isAnswered, Kind, Request } from '../../dist/runtime/transport/messages/request.js';
import { framesTarget } from '../../scripts/fuzz/frames.js';

function frame(kind, operand, payload) {
  const header = { type: FrameType.request, target: 0, origin: 1, ticket: Number(isAnswered(kind)) };
  return joinParts(makeFrame(header), new Request(1).begin(kind).add(operand).seal(payload));
}

test('a group whose joiner is no waiting task cannot be left', async () => {
  const { check } = await framesTarget();
  const address = 1 << 24;
  for (const joiner of [0, -1, 5, 1 << 28]) {
    const group = new Uint8Array(Int32Array.of(PARKED | 1, joiner).buffer);
    assert.is(check(frame(Kind.put, address, group)), 'accepted');
    assert.is(check(frame(Kind.leaveGroup, address / 4)), 'refused');
  }
});

test.run();
