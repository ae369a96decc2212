/** The count of allocated blocks, for --memLeaks. */
import { workerWords } from '../abi/layout.js';
import type { ProcessSetup } from './protocol.js';

/** Those that this process has allocated, less those that it has released, which another may have allocated. */
export function liveBlocks({ locales, plan }: ProcessSetup): number {
  let sum = 0;
  for (const { memory } of locales) {
    const view = new DataView(memory.buffer);
    for (const { workerState } of plan.workers)
      sum = (sum + view.getInt32(workerState + workerWords.liveBlocks, true)) | 0;
  }
  return sum;
}

export function describeLeaks(blocks: number): string {
  return `error: ${blocks} ${blocks === 1 ? 'block of memory was' : 'blocks of memory were'} never freed`;
}
