/** The command line of chplw. */
import { Argument, Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { availableParallelism } from 'node:os';
import type { ProgramOptions } from '../semantics/options.js';

export interface CompileFlags extends ProgramOptions {
  readonly fast: boolean;
  readonly isBaseline?: boolean;
  readonly isForWeb?: boolean;
  readonly fusesMultiplyAdd?: boolean;
  readonly debug?: boolean;
  readonly dumpAfter?: string;
  readonly warnings: boolean;
  readonly reportLoops: boolean;
  readonly reportComm: boolean;
  readonly printPasses: boolean;
  /** Whether the module is wanted as text. */
  readonly text: boolean;
}

export interface TestFlags {
  readonly paths: readonly string[];
  readonly jobs: number;
  /** In seconds, for each test. */
  readonly timeout: number;
  readonly compopts: string;
  readonly execopts: string;
}

export interface BenchFlags {
  readonly suite: 'hpcc' | 'prk';
  /** None stands for all. */
  readonly kernels: readonly string[];
  readonly size?: number;
  readonly json?: string;
  readonly arguments: readonly string[];
}

export interface ProfileFlags {
  readonly out?: string;
  readonly follow?: readonly string[];
  /** In milliseconds. */
  readonly pulse?: readonly [on: number, off: number];
}

export type Invocation =
  | { readonly kind: 'test'; readonly flags: TestFlags }
  | { readonly kind: 'bench'; readonly flags: BenchFlags }
  /** Without a folder it serves the playground. */
  | { readonly kind: 'serve'; readonly folder?: string; readonly port: number }
  | { readonly kind: 'join'; readonly address: string; readonly file?: string }
  | { readonly kind: 'playground'; readonly output: string }
  | {
      readonly kind: 'compile' | 'page';
      readonly flags: CompileFlags;
      readonly output?: string;
      readonly watch: boolean;
    }
  | {
      readonly kind: 'run';
      readonly flags: CompileFlags;
      readonly arguments: string[];
      readonly watch: boolean;
      readonly cache: boolean;
      /** For `chplw profile`. */
      readonly profile?: ProfileFlags;
    }
  /** Help, the version or a usage error has been printed. */
  | { readonly kind: 'done'; readonly status: number };

interface Parsed extends ProfileFlags {
  output?: string;
  fast?: boolean;
  checks?: boolean;
  memory64?: boolean;
  fma?: boolean;
  debug?: boolean;
  cacheRemote?: boolean;
  baseline?: boolean;
  commOpts?: boolean;
  reportComm?: boolean;
  set?: [name: string, value: string][];
  moduleDir?: string[];
  mainModule?: string;
  dumpIr?: string;
  emit?: string;
  target?: string;
  warnings: boolean;
  reportLoops?: boolean;
  printPasses?: boolean;
  watch?: boolean;
  cache?: boolean;
}

/** `complain` takes the messages about a wrong command line, in place of standard error. */
export function parseCommandLine(
  words: readonly string[],
  version: string,
  complain?: (text: string) => void,
): Invocation {
  try {
    if (words[0] === 'bench') return parseBenchCommand(words.slice(1));
    if (words[0] === 'serve') return parseServeCommand(words.slice(1));
    if (words[0] === 'join') return parseJoinCommand(words.slice(1));
    if (words[0] === 'playground') return parsePlaygroundCommand(words.slice(1));
    return words[0] === 'test' ? parseTestCommand(words.slice(1)) : parseCompilation(words, version, complain);
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return { kind: 'done', status: words.length === 0 ? 1 : error.exitCode };
  }
}

function positive(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError('Write a positive integer.');
  return Number(text);
}

function parseTestCommand(words: readonly string[]): Invocation {
  const command = new Command('chplw test')
    .description('Compiles and runs each .chpl file, and compares what is printed with its .good file.')
    .argument('<PATH...>', 'programs, or folders of them')
    .option('-j, --jobs <N>', 'how many tests run at once', positive, availableParallelism())
    .option('--timeout <SECONDS>', 'stop a test that takes longer', positive, 60)
    .option('--compopts <FLAGS>', 'flags for every compilation', '')
    .option('--execopts <ARGUMENTS>', 'arguments for every program', '')
    .helpOption('-h, --help', 'print this message');
  command.exitOverride().parse(words, { from: 'user' });
  return { kind: 'test', flags: { ...command.opts<Omit<TestFlags, 'paths'>>(), paths: command.args } };
}

function matrixOrder(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Write a positive integer.');
  return Number(text);
}

function parseBenchCommand(words: readonly string[]): Invocation {
  const separator = words.includes('--') ? words.indexOf('--') : words.length;
  const command = new Command('chplw bench')
    .usage('[options] SUITE [KERNEL...] [-- ARGUMENTS]')
    .description('Runs the HPC Challenge benchmarks or the Parallel Research Kernels, and checks their results.')
    .addArgument(new Argument('<SUITE>', 'which of them').choices(['hpcc', 'prk']))
    .argument('[KERNEL...]', 'run only these')
    .option('--size <N>', "for hpcc: the order of HPL's matrix (default: one that suits the machine)", matrixOrder)
    .option('--json <FILE>', 'write the results there too')
    .helpOption('-h, --help', 'print this message')
    .showHelpAfterError("(the programs' own arguments, such as -nl, go after '--')");
  command.exitOverride().parse(words.slice(0, separator), { from: 'user' });
  const [suite, kernels]: [BenchFlags['suite'], string[]] = [command.processedArgs[0], command.processedArgs[1]];
  const options = command.opts<Pick<BenchFlags, 'size' | 'json'>>();
  if (suite === 'prk' && options.size !== undefined)
    command.error('error: --size is for hpcc; a kernel of prk has configs, such as --order=2000');
  return { kind: 'bench', flags: { suite, kernels, ...options, arguments: words.slice(separator + 1) } };
}

function portNumber(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('Write a number up to 65535.');
  return Number(text);
}

function parseServeCommand(words: readonly string[]): Invocation {
  const command = new Command('chplw serve')
    .description('Serves the playground, or a folder, on the loopback address, with the headers that threads need.')
    .argument('[FOLDER]', 'such as one that --target=web wrote')
    .option('-p, --port <N>', 'the port, or 0 for any that is free', portNumber, 8642)
    .helpOption('-h, --help', 'print this message');
  command.exitOverride().parse(words, { from: 'user' });
  return { kind: 'serve', folder: command.args.at(0), ...command.opts<{ port: number }>() };
}

function parseJoinCommand(words: readonly string[]): Invocation {
  const command = new Command('chplw join')
    .description("Becomes a realm of a running program, which may then use this user's files.")
    .argument('<URL>', 'the address that the program printed')
    .argument('[FILE]', "the program's .wasm file (default: the one that it sends)")
    .helpOption('-h, --help', 'print this message');
  command.exitOverride().parse(words, { from: 'user' });
  return { kind: 'join', address: command.args[0], file: command.args.at(1) };
}

function parsePlaygroundCommand(words: readonly string[]): Invocation {
  const command = new Command('chplw playground')
    .description('Writes the playground as a static site.')
    .requiredOption('-o, --output <FOLDER>', 'where it goes')
    .helpOption('-h, --help', 'print this message');
  command.exitOverride().parse(words, { from: 'user' });
  return { kind: 'playground', ...command.opts<{ output: string }>() };
}

function parseCompilation(words: readonly string[], version: string, complain?: (text: string) => void): Invocation {
  const profiles = words[0] === 'profile';
  const isRun = profiles || words[0] === 'run';
  const separator = isRun && words.includes('--') ? words.indexOf('--') : words.length;
  // A value must follow `=`, or the file after a bare --dump-ir would be taken for the name of a pass.
  const own = words.slice(isRun ? 1 : 0, separator).map((word) => (word === '--dump-ir' ? '--dump-ir=optimize' : word));

  const command = addCompilerOptions(profiles ? profileCommand() : isRun ? runCommand() : compileCommand());
  command.version(version, '--version', 'print the version').helpOption('-h, --help', 'print this message');
  if (complain) command.configureOutput({ writeOut: complain, writeErr: complain });
  command.exitOverride().parse(words.length === 0 ? ['--help'] : own, { from: 'user' });

  const parsed = command.opts<Parsed>();
  const flags: CompileFlags = {
    files: command.args,
    modulePaths: parsed.moduleDir ?? [],
    settings: new Map(parsed.set),
    checks: parsed.checks ?? !parsed.fast,
    cachesRemote: parsed.cacheRemote,
    isBaseline: parsed.baseline,
    optimizesCommunication: parsed.commOpts,
    reportComm: parsed.reportComm ?? false,
    isMemory64: parsed.memory64,
    fusesMultiplyAdd: parsed.fma,
    debug: parsed.debug,
    profiles,
    mainModule: parsed.mainModule,
    fast: parsed.fast ?? false,
    isForWeb: parsed.target === 'web',
    dumpAfter: parsed.dumpIr,
    warnings: parsed.warnings,
    reportLoops: parsed.reportLoops ?? false,
    printPasses: parsed.printPasses ?? false,
    text: parsed.emit === 'wat',
  };
  const { watch = false, cache = false, output, out, follow, pulse } = parsed;
  return isRun
    ? {
        kind: 'run',
        flags,
        arguments: words.slice(separator + 1),
        watch,
        cache,
        profile: profiles ? { out, follow, pulse } : undefined,
      }
    : { kind: parsed.target === 'web' && !flags.text ? 'page' : 'compile', flags, output, watch };
}

function compileCommand(): Command {
  return new Command('chplw')
    .usage(
      '[options] FILE...\n       chplw run [options] FILE... [-- ARGUMENTS]\n       chplw profile [options] FILE... [-- ARGUMENTS]\n       chplw test [options] PATH...\n       chplw bench hpcc|prk [KERNEL...] [options] [-- ARGUMENTS]\n       chplw join URL [FILE]\n       chplw serve [options] [FOLDER]\n       chplw playground -o FOLDER',
    )
    .description('Compiles a Chapel program to NAME.wasm and an executable launcher, NAME.')
    .argument('<FILE...>', 'Chapel source files')
    .option('-o, --output <NAME>', "the launcher's name (default: that of the main module's file)")
    .addOption(
      new Option('--target <HOST>', "'web' writes a page that runs it, to the folder NAME").choices(['node', 'web']),
    );
}

function runCommand(): Command {
  return new Command('chplw run')
    .usage('[options] FILE... [-- ARGUMENTS]')
    .description('Compiles a Chapel program and runs it with the arguments.')
    .argument('<FILE...>', 'Chapel source files, or one .wasm file')
    .option('--no-cache', 'neither use nor fill the cache of compiled programs')
    .showHelpAfterError("(the program's own arguments go after '--')");
}

function profileCommand(): Command {
  return new Command('chplw profile')
    .usage('[options] FILE... [-- ARGUMENTS]')
    .description('Runs a Chapel program, says where its time and its messages go, and writes a report.')
    .argument('<FILE...>', 'Chapel source files')
    .option('--out <FOLDER>', 'where the report goes (default: NAME-profile)', folderName)
    .option('--follow <NAMES>', 'list only these variables, with commas between them', (names, all?: string[]) => [
      ...(all ?? []),
      ...names.split(',').map((name) => name.trim()),
    ])
    .option('--pulse <ON,OFF>', 'record messages for ON milliseconds, then not for OFF, and so on', pulseTimes)
    .showHelpAfterError("(the program's own arguments go after '--')");
}

function folderName(text: string): string {
  if (text === '') throw new InvalidArgumentError('Write the name of a folder.');
  return text;
}

function pulseTimes(text: string): ProfileFlags['pulse'] {
  const times = text.split(',');
  if (times.length !== 2) throw new InvalidArgumentError('Write two numbers of milliseconds, as in 10,90.');
  return [positive(times[0]), positive(times[1])];
}

function addCompilerOptions(command: Command): Command {
  return command
    .option('--fast', 'optimize fully, and leave out run-time checks')
    .option('--checks', 'check bounds, nil, casts and division at run time (default without --fast)')
    .option('--no-checks', 'leave out those checks')
    .option('-g, --debug', "add names and a source map, for a browser's debugger")
    .option('--baseline', 'leave out every optimization')
    .option('--comm-opts', 'prefetch, gather and aggregate the remote accesses of parallel loops (default)')
    .option('--no-comm-opts', 'leave those accesses as they are')
    .option('--cache-remote', 'cache remote reads, and hold remote writes back, between fences (default)')
    .option('--no-cache-remote', 'use no such cache')
    .option('--fma', 'fuse multiplications and additions of vectors, which changes the last bits of results')
    .option('--memory64', 'let a locale use 16 GiB, not 4 (the program then needs Node 24 or later)')
    .option('-s, --set <NAME[=VALUE]>', "set a config's value, or its default", addSetting)
    .option('-M, --module-dir <FOLDER>', 'look for modules in this folder too', (folder, all?: string[]) => [
      ...(all ?? []),
      folder,
    ])
    .option('--watch', 'do it again whenever a source changes, until Ctrl-C')
    .option('--no-warnings', 'print no warnings')
    .option('--main-module <NAME>', 'the module that the program starts in')
    .option(
      '--dump-ir [PASS]',
      "print the optimized IR; with =PASS, as that pass leaves it ('lower' is first, 'all' is each)",
    )
    .addOption(new Option('--emit <FORMAT>', "'wat' prints the module as text instead").choices(['wasm', 'wat']))
    .option('--report-loops', 'say what was done to each loop, or why not')
    .option('--report-comm', 'say what was done for each access in a parallel loop, or why not')
    .option('--print-passes', 'print the time that each stage takes');
}

function addSetting(text: string, all: Parsed['set'] = []): Parsed['set'] {
  const match = /^([^=]+)(?:=(.+))?$/s.exec(text);
  if (!match) throw new InvalidArgumentError('Write NAME=VALUE, or NAME alone for true.');
  return [...all, [match[1], match.at(2) ?? 'true']];
}
