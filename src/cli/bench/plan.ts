/** Turns the command line of `chplw bench` into the programs to run. Whatever is wrong with it is found here. */
import type { ConfigEntry } from '../../abi/manifest.js';
import { helpText, parseArguments, type ProgramArguments } from '../../runtime/arguments.js';
import { argumentError, parseInteger } from '../../runtime/config-values.js';
import { StartError } from '../../runtime/errors.js';
import type { RuntimeHost } from '../../runtime/host/host.js';
import { CompileError } from '../../syntax/diagnostic.js';
import type { BenchFlags } from '../options.js';
import { checkLauncher, checkMemory, describeMachine, mayUseCluster } from './limits.js';
import type { Configs, Job, Kernel, Setup, Suite } from './suite.js';

export interface Plan {
  readonly setup: Setup;
  readonly jobs: ReadonlyMap<string, Job>;
  /** What every program gets besides its configs. */
  readonly runtimeArguments: readonly string[];
}

export function makePlan(suite: Suite, flags: BenchFlags, host: RuntimeHost): Plan | { readonly help: string } {
  const kernels = selectKernels(suite, flags);
  const names = new Set(kernels.flatMap(({ defaults }) => Object.keys(defaults)));
  const configs = [...names].map((name) => ({ name, module: flags.suite, type: 'int(64)', isPrivate: false }));
  const declarations = { configs, takesArguments: false };
  const parsed = parseArguments(flags.arguments, declarations, undefined, host);
  if (parsed.help)
    return { help: helpText(`chplw bench ${[flags.suite, ...flags.kernels].join(' ')} --`, declarations) };

  const { locales, launcher } = parsed;
  if (launcher !== undefined) checkLauncher(launcher);
  const given = readConfigs(parsed, configs);
  const machine = describeMachine();
  const setup = { machine, locales, launcher, mayUseCluster: mayUseCluster(launcher), size: flags.size, given };
  const jobs = new Map<string, Job>();
  for (const kernel of kernels) {
    const own = Object.entries(kernel.defaults).map(([name, value]) => [name, given[name] ?? value]);
    const job = kernel.plan(Object.fromEntries(own), setup);
    checkMemory(kernel.name, job, setup, suite.shrinking);
    jobs.set(kernel.name, job);
  }
  return { setup, jobs, runtimeArguments: runtimeArgumentsOf(parsed) };
}

function selectKernels({ kernels }: Suite, flags: BenchFlags): readonly Kernel[] {
  if (flags.kernels.length === 0) return kernels;
  return flags.kernels.map((name) => {
    const kernel = kernels.find((known) => known.name === name.toLowerCase());
    if (kernel) return kernel;
    const choices = kernels.map((known) => known.name).join(', ');
    throw new CompileError(`${flags.suite} has no kernel named '${name}': choose from ${choices}`);
  });
}

function readConfigs({ settings }: ProgramArguments, configs: readonly ConfigEntry[]): Configs {
  const entries = [...settings].map(([index, { value, position }]) => {
    const { name } = configs[index];
    const number = Number(parseInteger(value));
    if (number >= 1 && number < 2 ** 40) return [name, number];
    throw new StartError(argumentError(position, `'${name}' must be positive, and below 2**40`));
  });
  return Object.fromEntries(entries);
}

/** A config goes only to the programs that have it, so the user's words cannot be passed on as they are. */
function runtimeArgumentsOf({ locales, launcher, dataParTasks, scheduling, memLeaks }: ProgramArguments): string[] {
  return asArguments({
    numLocales: locales,
    launcher: launcher ?? 'none',
    dataParTasksPerLocale: dataParTasks,
    memLeaks,
    ...scheduling,
  });
}

export function asArguments(configs: Readonly<Record<string, number | string | boolean>>): string[] {
  return Object.entries(configs).map(([name, value]) => `--${name}=${value}`);
}
