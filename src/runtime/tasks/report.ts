/** Says where tasks wait, after a deadlock or an interrupt. */
import type { Manifest } from '../../abi/manifest.js';
import type { MemoryAccess } from '../memory.js';
import { formatPosition } from '../positions.js';
import { FOR_TIME, FOR_VARIABLE, POSITION, recordOf, TEXT, TEXT_LENGTH, WAITING, type TaskTable } from './table.js';

/** A line for each place and reason, those of variables first. The headline stands at the first of them. */
export function describeWaitingTasks(
  manifest: Manifest,
  table: TaskTable,
  memory: MemoryAccess,
  headline: string,
): string {
  const groups = new Map<string, { record: number; count: number }>();
  const { words } = table;
  for (const task of table.waiting()) {
    const record = recordOf(task);
    const key = `${words[record + WAITING]} ${words[record + POSITION]} ${words[record + WAITING] === FOR_VARIABLE ? words[record + TEXT] : ''}`;
    const group = groups.get(key) ?? { record, count: 0 };
    groups.set(key, group);
    group.count++;
  }
  const ordered = [...groups.values()].sort(
    (a, b) =>
      words[a.record + WAITING] - words[b.record + WAITING] || words[a.record + POSITION] - words[b.record + POSITION],
  );
  const placeOf = (record: number) => formatPosition(manifest, words[record + POSITION]);
  const lines = ordered.map(({ record, count }) => {
    const reason = words[record + WAITING];
    const awaited =
      reason === FOR_VARIABLE
        ? memory.readText(words[record + TEXT], BigInt(words[record + TEXT_LENGTH]))
        : reason === FOR_TIME
          ? 'the end of a sleep'
          : 'other tasks to end';
    return `${placeOf(record)}note: ${count === 1 ? '1 task waits' : `${count} tasks wait`} for ${awaited}\n`;
  });
  return `${ordered.length > 0 ? placeOf(ordered[0].record) : ''}error: ${headline}\n${lines.join('')}`;
}
