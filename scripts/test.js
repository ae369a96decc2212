// Runs each *.test.js under uvu, in a process of its own, several at once, and ends with the line `N passed, N failed`.
// A file that leaves tests out prints `skipped: ` and the reason. Where the variable CI is set, that is a failure.
// CHPLW_OTHER_NODES lists the programs of more versions of Node, as PATH lists folders. plan.js says what they run,
// and CHPLW_IS_OTHER_NODE tells a file so.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { program } from 'commander';
import { testedEngines } from '../dist/runtime/host/node-engine.js';
import '../tests/support/own-cache.js';

program
  .argument('[parts...]', 'run only the files whose path contains one of these')
  .option('--folder <folder>', 'where the tests are', 'tests')
  .option('-j, --jobs <count>', 'how many files run at once', Number, Math.min(availableParallelism(), 8))
  .parse();

const { folder, jobs } = program.opts();
if (!Number.isInteger(jobs) || jobs < 1) program.error('error: --jobs needs a positive whole number');

const minutesForEachFile = 15;
const maySkip = ['', '0', 'false'].includes(process.env.CI ?? '');
const totals = { passed: 0, failed: 0 };

function reportSkip(name, reason) {
  console.log(maySkip ? `skipped ${name}: ${reason}` : `FAILED  ${name} may not skip under CI: ${reason}`);
  if (!maySkip) totals.failed++;
}

/** A file that does not finish cleanly counts as at least one failure, whatever uvu printed. */
async function runFile({ file, node }) {
  const start = performance.now();
  const child = spawn(node.path, [file], {
    // A launcher finds its Node on the path.
    env: {
      ...process.env,
      PATH: `${dirname(node.path)}${delimiter}${process.env.PATH}`,
      ...(node !== ownNode && { CHPLW_IS_OTHER_NODE: '1' }),
    },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: minutesForEachFile * 60_000,
  });
  let [output, errors] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (errors += text));
  const [status, signal] = await once(child, 'close');
  const summary = [...stripVTControlCharacters(output).matchAll(/^ {2}Total: +(\d+)\n {2}Passed: +(\d+)$/gm)].at(-1);
  const [total, passed] = summary ? summary.slice(1).map(Number) : [0, 0];
  const skips = [...output.matchAll(/^skipped: (.*)$/gm)].map(([, reason]) => reason);
  const failed = Math.max(total - passed, status === 0 && total + skips.length > 0 ? 0 : 1);
  const name = node === ownNode ? file : `${file} on Node ${node.major}`;
  const seconds = Math.round((performance.now() - start) / 1000);
  const ending = signal ?? `status ${status}`;
  if (failed > 0) console.log(`${output}${errors}FAILED  ${name} (${passed} of ${total} passed; ended with ${ending})`);
  else if (total > 0) console.log(`${errors}ok      ${name} (${passed} in ${seconds} s)`);
  for (const reason of skips) reportSkip(name, reason);
  totals.passed += passed;
  totals.failed += failed;
}

async function runAll(runs, atOnce) {
  const queue = runs.values();
  const work = async () => {
    for (const run of queue) await runFile(run);
  };
  await Promise.all(Array.from({ length: atOnce }, work));
}

function findNode(path) {
  const { stdout } = spawnSync(path, ['--print', 'process.versions.node'], { encoding: 'utf8' });
  if (!/^\d+\./.test(stdout ?? '')) program.error(`error: '${path}' in CHPLW_OTHER_NODES is not a Node that runs`);
  return { path: resolve(path), major: parseInt(stdout) };
}

const ownNode = { path: process.execPath, major: parseInt(process.versions.node) };
const otherNodes = (process.env.CHPLW_OTHER_NODES ?? '').split(delimiter).filter(Boolean).map(findNode);

const planPath = resolve(folder, 'plan.js');
const {
  longest = [],
  alone = [],
  onEveryNode = [],
} = existsSync(planPath) ? await import(pathToFileURL(planPath)) : {};
const pathOf = (name) => join(folder, name).replaceAll('\\', '/');
const placeIn = (starts, file) => starts.findIndex((start) => file.startsWith(pathOf(start)));
const rankOf = (file) => (placeIn(longest, file) < 0 ? longest.length : placeIn(longest, file));

const allFiles = readdirSync(folder, { recursive: true })
  .map(pathOf)
  .filter((path) => path.endsWith('.test.js'));
for (const start of [...longest, ...alone, ...onEveryNode])
  if (!allFiles.some((file) => placeIn([start], file) === 0))
    program.error(`error: ${planPath}: no file is '${start}'`);
const runs = allFiles
  .filter((path) => program.args.length === 0 || program.args.some((part) => path.includes(part)))
  .sort()
  .sort((one, other) => rankOf(one) - rankOf(other))
  .flatMap((file) => [ownNode, ...(placeIn(onEveryNode, file) < 0 ? [] : otherNodes)].map((node) => ({ file, node })));
if (runs.length === 0) program.error('error: no test file matches');

const isAlone = ({ file }) => placeIn(alone, file) >= 0;
await runAll(
  runs.filter((run) => !isAlone(run)),
  jobs,
);
await runAll(runs.filter(isAlone), 1);

const untried = [...testedEngines.keys()].filter(
  (major) => ![ownNode, ...otherNodes].some((one) => one.major === major),
);
if (onEveryNode.length > 0 && program.args.length === 0 && untried.length > 0)
  reportSkip(folder, `the runs on Node ${untried.join(', ')}, which CHPLW_OTHER_NODES does not name`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 ? 1 : 0;
