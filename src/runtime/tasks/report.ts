/** Says where tasks wait, after a deadlock or an interrupt. */
import type { Manifest } from '../../abi/manifest.js';
import type { MemoryAccess } from '../memory.js';
import { formatPosition } from '../positions.js';
import {
  FOR_TIME,
  FOR_VARIABLE,
  MOST_TASKS,
  POSITION,
  recordOf,
  TEXT,
  TEXT_LENGTH,
  WAITING,
  type TaskTable,
} from './table.js';

export const tooManyTasks = `error: out of memory for tasks: at most ${MOST_TASKS} can exist at once\n`;

/** A line for each place and reason, those of variables first. The headline stands at the first of them. */
export function describeWaitingTasks(
  manifest: Manifest,
  locales: readonly { id: number; table: TaskTable; memory: MemoryAccess }[],
  headline: string,
  namesLocales = locales.length > 1,
): string {
  const groups = new Map<string, { reason: number; position: number; text: string; count: number }>();
  locales.forEach(({ id, table, memory }) => {
    for (const task of table.waiting()) {
      const [reason, position, address, length] = [WAITING, POSITION, TEXT, TEXT_LENGTH].map(
        (word) => table.words[recordOf(task) + word],
      );
      const awaited =
        reason === FOR_VARIABLE
          ? memory.readText(address, BigInt(length))
          : reason === FOR_TIME
            ? 'the end of a sleep'
            : 'other tasks to end';
      const text = namesLocales ? `${awaited}, on locale ${id}` : awaited;
      const group = groups.get(`${position} ${text}`) ?? { reason, position, text, count: 0 };
      groups.set(`${position} ${text}`, group);
      group.count++;
    }
  });
  const ordered = [...groups.values()].sort((a, b) => a.reason - b.reason || a.position - b.position);
  const lines = ordered.map(
    ({ position, text, count }) =>
      `${formatPosition(manifest, position)}note: ${count === 1 ? '1 task waits' : `${count} tasks wait`} for ${text}\n`,
  );
  return `${formatPosition(manifest, ordered.at(0)?.position)}error: ${headline}\n${lines.join('')}`;
}
