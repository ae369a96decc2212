// Runs a program many times through the API in one process, and prints what the process holds as it goes.
import { readdirSync } from 'node:fs';
import { compile, run } from 'chapel-wasm';

const RUNS = 200;
const source = `use BlockDist;
config const round = 0;
var A = blockDist.createArray(1..2_000_000, int);
forall a in A do a = round;
writeln(+ reduce A);`;

const { bytes } = await compile(source, { fast: true });
for (let round = 1; round <= RUNS; round++) {
  const { stdout } = await run(bytes, { locales: 2, configs: { round } });
  if (Number(stdout) !== 2e6 * round) throw new Error(`run ${round} printed ${stdout}`);
  if (round % 20 !== 0) continue;
  const { rss, heapUsed } = process.memoryUsage();
  const [resident, heap] = [rss, heapUsed].map((size) => Math.round(size / 1e6));
  const threads = readdirSync('/proc/self/task').length;
  const { length: workers } = process.report.getReport().workers;
  console.log(
    `after ${round} runs: ${resident} MB resident, ${heap} MB of heap, ${workers} workers, ${threads} threads`,
  );
}
