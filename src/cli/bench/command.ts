/** `chplw bench`: runs the programs of a suite one after another, and sums them up. */
import { StartError } from '../../runtime/errors.js';
import type { RuntimeHost } from '../../runtime/host/host.js';
import { abandonJob, findPlacement, holdBackFailure } from '../../runtime/host/node-cluster.js';
import type { BenchFlags } from '../options.js';
import { writeOutputFiles } from '../output-files.js';
import { print, reportLine } from '../report.js';
import { hpcc } from './hpcc.js';
import { checkWritable } from './limits.js';
import { asArguments, makePlan, type Plan } from './plan.js';
import { prk } from './prk.js';
import { runJob } from './run-job.js';
import type { Result } from './suite.js';

/** Changes when a field of the JSON file is dropped, or means something else. */
const JSON_FORMAT = 1;

const suites = { hpcc, prk };

export interface Installation {
  readonly bundleFolder: string;
  readonly version: string;
}

export async function runBenchmarks(flags: BenchFlags, host: RuntimeHost, installation: Installation): Promise<number> {
  if (findPlacement()) {
    holdBackFailure();
    reportLine("error: 'chplw bench' starts its own jobs: run it alone, with '-- -nl N --launcher=COMMAND'");
    abandonJob();
    return 1;
  }
  let plan;
  try {
    plan = makePlan(suites[flags.suite], flags, host);
  } catch (error) {
    if (!(error instanceof StartError)) throw error;
    reportLine(error.message);
    return 1;
  }
  if ('help' in plan) {
    print(plan.help);
    return 0;
  }
  if (flags.json !== undefined) checkWritable(flags.json);
  return runPlan(plan, flags, installation);
}

async function runPlan(plan: Plan, flags: BenchFlags, { bundleFolder, version }: Installation): Promise<number> {
  const { setup, jobs, runtimeArguments } = plan;
  const results: Result[] = [];
  for (const [name, job] of jobs) {
    const { configs } = job;
    reportLine(`[${results.length + 1}/${jobs.size}] ${[name, ...asArguments(configs)].join(' ')}`);
    const start = performance.now();
    const { figures, unit, verdict, endedWell, interruption } = await runJob(job, runtimeArguments, bundleFolder);
    if (interruption !== undefined) return interruption;
    const validates = verdict === true && endedWell;
    results.push({ name, configs, validates, figures, unit });
    if (validates) reportLine(`      validates, after ${((performance.now() - start) / 1000).toFixed(1)} s`);
    else reportLine(`error: ${name} ${verdict === false ? 'gave a wrong result' : 'did not run to its end'}`);
    // What kept one program from running, such as a missing MPI library, would stop the rest too.
    if (verdict === undefined) break;
  }

  const success = results.every(({ validates }) => validates);
  const { text, data } = suites[flags.suite].summarize(results, success, setup);
  print(text);
  if (flags.json !== undefined) {
    const { machine, locales, launcher = null } = setup;
    const run = { suite: flags.suite, version, node: process.version, machine, locales, launcher };
    const contents = JSON.stringify({ format: JSON_FORMAT, ...run, success, kernels: results, ...data }, null, 2);
    writeOutputFiles([{ path: flags.json, contents: `${contents}\n` }], []);
  }
  return success ? 0 : 1;
}
