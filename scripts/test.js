// Runs each *.test.js under uvu, in a process of its own, and ends with the line `N passed, N failed`.
// A file that leaves tests out prints `skipped: ` and the reason. Where the variable CI is set, that is a failure.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { program } from 'commander';
import '../tests/support/own-cache.js';

program
  .argument('[parts...]', 'run only the files whose path contains one of these')
  .option('--folder <folder>', 'where the tests are', 'tests')
  .parse();

const minutesForEachFile = 15;
const maySkip = ['', '0', 'false'].includes(process.env.CI ?? '');

/** A file that does not finish cleanly counts as at least one failure, whatever uvu printed. */
async function runFile(file) {
  const child = spawn(process.execPath, [file], {
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: minutesForEachFile * 60_000,
  });
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  const [status, signal] = await once(child, 'close');
  const summary = [...stripVTControlCharacters(output).matchAll(/^ {2}Total: +(\d+)\n {2}Passed: +(\d+)$/gm)].at(-1);
  const [total, passed] = summary ? summary.slice(1).map(Number) : [0, 0];
  const skips = [...output.matchAll(/^skipped: (.*)$/gm)].map(([, reason]) => reason);
  const failed = Math.max(total - passed, status === 0 && total + skips.length > 0 ? 0 : 1);
  if (failed > 0)
    console.log(`${output}FAILED  ${file} (${passed} of ${total} passed; ended with ${signal ?? `status ${status}`})`);
  else if (total > 0) console.log(`ok      ${file} (${passed})`);
  for (const reason of skips)
    console.log(maySkip ? `skipped ${file}: ${reason}` : `FAILED  ${file} may not skip under CI: ${reason}`);
  return { passed, failed: failed + (maySkip ? 0 : skips.length) };
}

const { folder } = program.opts();
const files = readdirSync(folder, { recursive: true })
  .map((path) => join(folder, path).replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.test.js'))
  .filter((path) => program.args.length === 0 || program.args.some((part) => path.includes(part)))
  .sort();
if (files.length === 0) program.error('error: no test file matches');

let passed = 0;
let failed = 0;
for (const file of files) {
  const counts = await runFile(file);
  passed += counts.passed;
  failed += counts.failed;
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
