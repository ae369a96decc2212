/** How a Node process finds that a launcher has started it, joins the others through MPI, or starts a launcher. */
import { fstatSync, readFileSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants, hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf, StartError } from '../errors.js';
import { hashOf } from '../hash.js';
import type { Cluster } from './host.js';
import { loadKoffi } from './node-koffi.js';
import { createMpiSetup, Mpi } from './node-mpi.js';
import { findNeighbours, preferLargePages } from './node-neighbours.js';

const KOFFI_VARIABLE = 'CHPLW_KOFFI';
const LIBRARY_VARIABLE = 'CHPLW_MPI_LIBRARY';
/** Says that a launcher has started the process, for those that set none of the variables below. */
const LAUNCHED_VARIABLE = 'CHPLW_LAUNCHED';

const MPICH_LIBRARIES = ['libmpich.so.12', 'libmpi.so.12', 'libmpi_cray.so.12', 'libmpi.12.dylib'];
const OPEN_MPI_LIBRARIES = ['libmpi.so.40', 'libmpi.40.dylib'];
const ANY_LIBRARIES = [...OPEN_MPI_LIBRARIES, ...MPICH_LIBRARIES];

/** Launchers, by the variables that they set. One that runs inside a Slurm job comes before Slurm. */
const LAUNCHERS = [
  { rank: 'OMPI_COMM_WORLD_RANK', size: 'OMPI_COMM_WORLD_SIZE', libraries: OPEN_MPI_LIBRARIES },
  { rank: 'PMI_RANK', size: 'PMI_SIZE', libraries: MPICH_LIBRARIES },
  { rank: 'PMIX_RANK', size: 'SLURM_STEP_NUM_TASKS', libraries: ANY_LIBRARIES },
];

const LIBRARY_SETTINGS = {
  // The engine needs the signals of memory faults for itself.
  UCX_ERROR_SIGNALS: '',
  UCX_DEBUG_SIGNO: '0',
  OMPI_MCA_opal_signal: '',
  // UCX tries its memory hooks by growing the C heap by a page and shrinking it again. Where the engine's mappings keep
  // the heap from growing, that unmaps a page that is in use.
  UCX_MEM_EVENTS: 'no',
};

/** Open MPI would confine a locale to one core, and add a paragraph and a pause of its own to every halt. */
const LAUNCHER_SETTINGS = {
  OMPI_MCA_hwloc_base_binding_policy: 'none',
  PRTE_MCA_hwloc_default_binding_policy: 'none',
  OMPI_MCA_orte_execute_quiet: '1',
  OMPI_MCA_odls_base_sigkill_timeout: '0',
  SLURM_KILL_BAD_EXIT: '1',
  [LAUNCHED_VARIABLE]: '1',
};

/** Long enough for a launcher to end this process, if the first has failed too. */
const HOLD_BACK_MILLISECONDS = 3000;
/** Long enough for it to pass on what this process has printed. */
const FORWARDING_MILLISECONDS = 100;

const pause = (milliseconds: number) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** What the launcher has told this process. */
export interface Placement {
  readonly rank: number;
  readonly size: number | undefined;
  readonly libraries: readonly string[];
}

export function findPlacement(environment = process.env): Placement | undefined {
  const numberIn = (name: string) => (/^\d+$/.test(environment[name] ?? '') ? Number(environment[name]) : undefined);
  const known = LAUNCHERS.find(({ rank }) => numberIn(rank) !== undefined);
  const size = numberIn(known?.size ?? 'SLURM_STEP_NUM_TASKS');
  const placement = {
    rank: numberIn(known?.rank ?? 'SLURM_PROCID') ?? 0,
    size,
    libraries: known?.libraries ?? ANY_LIBRARIES,
  };
  if (environment[LAUNCHED_VARIABLE]) return placement;
  // A Slurm step of one task may well be a shell, in which programs run as they do anywhere.
  if (numberIn('SLURM_STEP_NUM_TASKS') === 1 && size === 1) return undefined;
  return known || size !== undefined ? placement : undefined;
}

/** For a failure before the processes can talk. It is likely the same in all, so the first gets time to say it alone. */
export function holdBackFailure(): void {
  if (findPlacement()?.rank) pause(HOLD_BACK_MILLISECONDS);
}

/** MPICH's launcher lets the others wait for ever for a process that ends before it joins them, unless it is told. */
export function abandonJob(): void {
  const descriptor = Number(process.env.PMI_FD);
  try {
    if (!(descriptor > 2 && fstatSync(descriptor).isSocket())) return;
    pause(FORWARDING_MILLISECONDS);
    writeSync(descriptor, 'cmd=abort exitcode=1\n');
  } catch {
    // The exit status is then all that the launcher learns.
  }
}

function setDefaults(settings: Record<string, string>): void {
  for (const [name, value] of Object.entries(settings)) process.env[name] ??= value;
}

/** The path of a koffi that loads. It is looked for as if a script in each folder required it. */
function findKoffi(folders: readonly string[]): string {
  const given = process.env[KOFFI_VARIABLE];
  const places = given ? [resolve(given)] : folders;
  let cause = `it is not installed for ${places.join(' or ')}`;
  for (const folder of places) {
    let path;
    try {
      path = createRequire(join(folder, 'script.js')).resolve('koffi');
      loadKoffi(path);
      return path;
    } catch (error) {
      if (path) cause = `${path} does not load (${messageOf(error).split('\n')[0]})`;
    }
  }
  throw new StartError(
    `error: running under MPI needs the npm package koffi, and ${cause}: run 'npm install koffi' in the ` +
      `${given ? `folder that ${KOFFI_VARIABLE} names` : `program's folder, or in another and set ${KOFFI_VARIABLE} to that`}`,
  );
}

function openLibrary(koffiPath: string, known: readonly string[]) {
  const given = process.env[LIBRARY_VARIABLE];
  const causes: string[] = [];
  for (const name of given ? [given] : known) {
    const linkSetup = createMpiSetup(koffiPath, name);
    try {
      return { name, linkSetup, mpi: new Mpi(linkSetup) };
    } catch (error) {
      causes.push(`${name}: ${messageOf(error).replace(/^Failed to load shared library: /, '')}`);
    }
  }
  throw new StartError(
    `error: cannot load an MPI library (${causes[0]}): install MPICH or Open MPI (on Debian, the package mpich or ` +
      `openmpi-bin), add its folder to LD_LIBRARY_PATH, or set ${LIBRARY_VARIABLE} to the path of its libmpi`,
  );
}

/** The same text for processes that compete for the same cores. */
function describeCores(): string {
  try {
    return `${hostname()} ${/^Cpus_allowed:.*$/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[0]}`;
  } catch {
    return hostname();
  }
}

export function joinCluster(placement: Placement, koffiFolders: readonly string[]): Cluster {
  setDefaults(LIBRARY_SETTINGS);
  const koffiPath = findKoffi(koffiFolders);
  const { name, linkSetup, mpi } = openLibrary(koffiPath, placement.libraries);
  const { rank, size, allowsThreads } = mpi.initialize();
  if (!allowsThreads) throw new StartError(`error: ${name} lacks MPI_THREAD_SERIALIZED: use an MPI built for threads`);
  if (size !== (placement.size ?? size)) {
    mpi.finalize();
    throw new StartError(
      `error: the launcher started ${placement.size} processes, but ${name} sees ${size}: set ${LIBRARY_VARIABLE} to ` +
        "the library of the launcher's own MPI, or give srun the --mpi option that this library needs",
    );
  }
  // Node's own exit waits for every thread, even one that is reading its input.
  const exitAtOnce = loadKoffi(koffiPath).load(null).func('void _exit(int)');
  const exit = (status: number): never => {
    exitAtOnce(status);
    return process.exit(status);
  };
  const gather = (words: Int32Array) => mpi.gather(words, size);
  return {
    rank,
    size,
    cores: describeCores(),
    link: mpi,
    share(memory, heapStart) {
      const koffi = loadKoffi(koffiPath);
      preferLargePages(koffi, memory, heapStart);
      return { ...linkSetup, neighbours: findNeighbours(koffi, memory, hashOf(Buffer.from(hostname())), gather) };
    },
    gather,
    defer: (action) => void setImmediate(action),
    silence: () => mpi.seize(),
    leave(status) {
      mpi.finalize();
      return exit(status);
    },
    abort: exit,
  };
}

/** Replaces this process by the launcher, so that signals and the exit status need no go-between. */
export function becomeLauncher(command: string, locales: number, koffiFolders: readonly string[]): never {
  const koffi = loadKoffi(findKoffi(koffiFolders));
  const system = koffi.load(null);
  const words = [...command.trim().split(/\s+/), '-n', String(locales), process.execPath, ...process.argv.slice(1)];
  setDefaults(LAUNCHER_SETTINGS);
  // Node has marked the standard descriptors to be closed on exec.
  const SET_DESCRIPTOR_FLAGS = 2;
  const fcntl = system.func('int fcntl(int, int, ...)');
  for (const descriptor of [0, 1, 2]) fcntl(descriptor, SET_DESCRIPTOR_FLAGS, 'int', 0);
  system.func('int execvp(const char *, const char **)')(words[0], [...words, null]);
  const cause = koffi.errno() === constants.errno.ENOENT ? 'there is no such command' : 'it cannot be executed';
  throw new StartError(
    `error: cannot start the launcher '${words[0]}': ${cause}; install MPI (on Debian, the package mpich or ` +
      'openmpi-bin) and put it on the PATH, or leave out --launcher to run all the locales in this process',
  );
}
