// Starts tests/realms/spread.chpl, and joins it. All of it is on the loopback address.
import { fileURLToPath } from 'node:url';
import { command, compile, start } from './mpi.js';

export const folder = fileURLToPath(new URL('../realms/', import.meta.url));

export const launcherFor = (types) => compile(folder, ['spread.chpl', `-srealmTypes=${types}`]).path;

/** Gives the job once it has printed the address of each realm that is to join. */
export async function awaitRealms(words, count, options) {
  const job = start(words, { input: null, timeout: 60_000, ...options });
  await job.hasPrinted(new RegExp(`(waits: .*\\n[^]*){${count}}`), 'stderr');
  return { ...job, addresses: job.printed.stderr.match(/http\S+/g) };
}

export const join = (...words) => start([process.execPath, command, 'join', ...words]);

export const withoutAddresses = (text) => text.replace(/^.* waits: .*\n/gm, '');

/** What the program prints when its realms have so many locales. */
export function expectedOutput(...sizes) {
  return [
    `owners ${sizes.flatMap((size, realm) => Array(size).fill(realm)).join(' ')}, sum 17997000`,
    ...sizes.map((_, realm) => `hello from REALM${realm}`),
    'redistributed true',
    'long true',
    'batches 12000 17997000 true',
    'begun true\n',
  ].join('\n');
}
