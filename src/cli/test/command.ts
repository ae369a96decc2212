/** `chplw test`: compares what programs print with their .good files. */
import { existsSync, readFileSync } from 'node:fs';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { CompileError } from '../../syntax/diagnostic.js';
import type { TestFlags } from '../options.js';
import { print } from '../report.js';
import { findCases, splitWords, type TestCase } from './cases.js';
import { runJobs, type Outcome } from './pool.js';

const MOST_LINES_SHOWN = 60;
const MOST_EDITS = 2000;

/** Why the test fails, or nothing if it passes. */
function judge({ good }: TestCase, { output, stopped }: Outcome, seconds: number): string | undefined {
  if (stopped)
    return stopped === 'time-out' ? `it was stopped after ${seconds} s` : 'its process ended without a result';
  if (!existsSync(good)) return `there is no ${good}`;
  const [wanted, given] = [readFileSync(good), Buffer.from(output)];
  const expected = wanted
    .toString()
    .replace(/^\uFEFF/, '')
    .replaceAll('\r\n', '\n');
  if (wanted.equals(given) || (!expected.includes('\uFFFD') && expected === given.toString())) return undefined;
  const patch = createTwoFilesPatch(good, 'output', expected, given.toString(), undefined, undefined, {
    context: 2,
    maxEditLength: MOST_EDITS,
    headerOptions: FILE_HEADERS_ONLY,
  });
  const lines = patch?.trimEnd().split('\n') ?? [`the output has little in common with ${good}`];
  return [...lines.slice(0, MOST_LINES_SHOWN), ...(lines.length > MOST_LINES_SHOWN ? ['…'] : [])].join('\n');
}

export async function runTests(flags: TestFlags, bundleFolder: string): Promise<number> {
  const cases = findCases(flags.paths).map((one) => ({
    ...one,
    compilerWords: [...splitWords(flags.compopts), ...one.compilerWords],
    programWords: [...splitWords(flags.execopts), ...one.programWords],
  }));
  if (cases.length === 0) throw new CompileError(`there are no tests in ${flags.paths.join(', ')}`);
  let [passed, failed, futures] = [0, 0, 0];
  await runJobs(
    cases,
    { bundleFolder, processes: Math.min(flags.jobs, cases.length), seconds: flags.timeout },
    (test, outcome) => {
      const fault = judge(test, outcome, flags.timeout);
      if (test.isFuture) futures++;
      else if (fault) failed++;
      else passed++;
      const verdict = test.isFuture ? (fault ? 'future' : 'future, now passes') : fault ? 'FAILED' : 'ok';
      print(
        `[${passed + failed + futures}/${cases.length}] ${verdict} ${test.name}\n${fault && !test.isFuture ? `${fault}\n` : ''}`,
      );
    },
  );
  print(`${futures > 0 ? `${futures} known to fail\n` : ''}${passed} passed, ${failed} failed\n`);
  return failed > 0 ? 1 : 0;
}
