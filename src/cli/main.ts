/** The script of the command. The build bundles it, and `__dirname` is the folder of the bundles. */
import { readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { abandonJob, findPlacement, holdBackFailure } from '../runtime/host/node-cluster.js';
import { NodeHost, runAsPlaced, runFile } from '../runtime/host/node.js';
import { CompileError } from '../syntax/diagnostic.js';
import { checkEngine, COLD_COMPILATIONS, CompilerThread, type Answer, type Compiled } from './compile.js';
import { presentInput, type Inputs } from './inputs.js';
import { parseCommandLine, type CompileFlags, type Invocation } from './options.js';
import { writeOutputFiles } from './output-files.js';
import { isDebugging, print, reportDiagnostic, reportFailure, reportLine } from './report.js';
import { playgroundFolder, realmPage, writePage, writePlayground } from './web-files.js';

/** The build puts these here. */
declare const VERSION: string;
declare const WORKER_SCRIPT: string;

const installation = join(__dirname, '..', '..');

async function main(words: readonly string[]): Promise<number> {
  const invocation = parseCommandLine(words, VERSION);
  switch (invocation.kind) {
    case 'done':
      return invocation.status;
    case 'test':
      checkEngine();
      return (await import('./test/command.js')).runTests(invocation.flags, __dirname);
    case 'bench':
      return (await import('./bench/command.js')).runBenchmarks(invocation.flags, new NodeHost(WORKER_SCRIPT), {
        bundleFolder: __dirname,
        version: VERSION,
      });
    case 'serve':
      // Node takes a while to load its HTTP server, which no other command needs.
      return (await import('./serve.js')).serveFolder(
        invocation.folder ?? playgroundFolder(__dirname),
        invocation.port,
      );
    case 'join':
      return (await import('./join.js')).join(new NodeHost(WORKER_SCRIPT), invocation.address, invocation.file);
    case 'playground':
      writePlayground(__dirname, invocation.output);
      return 0;
    case 'page':
    case 'compile':
    case 'run':
      checkUsage(invocation);
      if (invocation.watch) return compileAtEachChange(invocation);
      return invocation.kind === 'run' && !invocation.flags.text ? run(invocation) : compile(invocation);
  }
}

type Compiling = Extract<Invocation, { flags: CompileFlags }>;
type Running = Extract<Invocation, { kind: 'run' }>;

const binaryOf = ({ files }: CompileFlags) => files.find((file) => file.endsWith('.wasm'));

function checkUsage(invocation: Compiling): void {
  const { kind, flags, watch } = invocation;
  if (kind === 'compile' && invocation.output !== undefined && /(^|[\\/])(\.wasm)?$/.test(invocation.output))
    throw new CompileError('-o needs the name of a file');
  if (flags.profiles && (watch || flags.text))
    throw new CompileError(`'chplw profile' takes no ${watch ? '--watch' : '--emit'}`);
  if (flags.profiles && flags.files.some((file) => /\.(wasm|ir)$/.test(file)))
    throw new CompileError("'chplw profile' needs the program's .chpl files, since it compiles them in its own way");
  const binary = kind === 'run' && !flags.text ? binaryOf(flags) : undefined;
  if (binary === undefined) return;
  if (flags.files.length > 1) throw new CompileError("a .wasm file runs alone: put its arguments after '--'");
  if (flags.settings.size > 0) throw new CompileError(`'${binary}' is compiled already: set its configs after '--'`);
  if (watch) throw new CompileError(`'${binary}' is compiled already: give --watch its sources`);
}

function compileOnce(flags: CompileFlags): Promise<Answer> {
  return new CompilerThread(__dirname, 1).compile(flags);
}

function report({ diagnostics, failure }: Pick<Answer, 'diagnostics' | 'failure'>): void {
  diagnostics.forEach(reportDiagnostic);
  if (failure) reportLine(failure);
}

async function compile(invocation: Compiling): Promise<number> {
  const answer = await compileOnce(invocation.flags);
  report(answer);
  if (answer.compiled) write(invocation, answer.compiled);
  return answer.compiled ? 0 : 1;
}

function write(invocation: Compiling, compiled: Compiled): void {
  const { bytes, text, sources, declarations } = compiled;
  const output = invocation.kind === 'run' ? undefined : invocation.output;
  const ownName = programName(invocation.flags, compiled);
  if (invocation.kind === 'page') writePage(__dirname, output ?? ownName, ownName, compiled);
  else if (text === undefined) {
    const name = output?.replace(/\.wasm$/, '') ?? ownName;
    const launcher = { path: name, contents: launcherText(), executable: true };
    const types = declarations === undefined ? [] : [{ path: `${name}.d.ts`, contents: declarations }];
    writeOutputFiles([{ path: `${name}.wasm`, contents: bytes }, launcher, ...types], sources);
  } else if (output === undefined) print(text);
  else writeOutputFiles([{ path: output.endsWith('.wat') ? output : `${output}.wat`, contents: text }], sources);
}

/** A launcher looks for koffi in the installation that wrote it. */
function launcherText(): string {
  const text = readFileSync(join(__dirname, 'launcher'), 'utf8');
  return text.replace(/^const INSTALLATION = .*$/m, () => `const INSTALLATION = ${JSON.stringify(installation)};`);
}

async function compileAtEachChange(invocation: Compiling): Promise<number> {
  const { announce, Runs, watch } = await import('./watch.js');
  const { flags } = invocation;
  const runs = new Runs(join(__dirname, 'start.cjs'));
  let compiler: CompilerThread | undefined;
  let inputs: Inputs = new Map();
  const round = async () => {
    const start = performance.now();
    // These stand if the thread stops without saying what it read.
    inputs = new Map([...inputs.keys(), ...flags.files].map((path) => [path, presentInput(path)]));
    compiler ??= new CompilerThread(__dirname, COLD_COMPILATIONS);
    const answer = await compiler.compile(flags).catch((error: unknown) => {
      compiler = undefined;
      throw error;
    });
    ({ inputs } = answer);
    report(answer);
    const { compiled } = answer;
    if (!compiled) return announce('failed; waiting for a change');
    const done = `compiled in ${Math.round(performance.now() - start)} ms`;
    if (invocation.kind === 'run' && !flags.text) {
      announce(done);
      return runs.start(programName(flags, compiled), compiled.bytes, invocation.arguments);
    }
    write(invocation, compiled);
    announce(`${done}; waiting for a change`);
  };
  return watch(async () => {
    await round().catch((error: unknown) => {
      reportFailure(error);
      announce('failed; waiting for a change');
    });
    return inputs;
  }, runs);
}

async function run({ flags, arguments: words, cache: mayCache, profile }: Running): Promise<number> {
  const host = new NodeHost(WORKER_SCRIPT);
  host.packageFolders = [installation];
  host.listen = async (...operands) =>
    (await import('../runtime/host/node-sockets.js')).listen(...operands, () => realmPage(__dirname));
  const binary = binaryOf(flags);
  if (binary !== undefined) return runFile(host, binary, parse(binary).name, words);
  // What shows the compiler at work needs it to work.
  const showsStages = flags.printPasses || flags.dumpAfter !== undefined || isDebugging();
  const cache = mayCache && !showsStages ? (await import('./cache.js')).openCache(__dirname) : undefined;
  let program = cache?.find(flags);
  const compiling = program ? undefined : compileOnce(flags);
  host.prepare();
  const answer = await compiling;
  if (answer?.compiled) {
    program = { ...answer.compiled, diagnostics: answer.diagnostics };
    cache?.store(flags, answer.inputs, program);
  }
  // Under a launcher every process compiles, and one of them should speak.
  if (!program) return refuse(() => answer && report(answer));
  const isFirst = !findPlacement()?.rank;
  if (isFirst) report(program);
  const name = programName(flags, program);
  const request = { bytes: program.bytes, fileName: name, programName: name, arguments: words };
  const map = answer?.compiled?.map;
  if (!profile || !map) return runAsPlaced(host, request);
  const { prepareProfiling } = await import('./profile.js');
  let profiling;
  try {
    profiling = prepareProfiling(profile, { name, map, isFirst }, __dirname);
  } catch (error) {
    return refuse(() => reportFailure(error));
  }
  host.endsSlowly();
  return runAsPlaced(host, { ...request, profiling });
}

function refuse(explain: () => void): number {
  holdBackFailure();
  explain();
  abandonJob();
  return 1;
}

function programName({ files, mainModule }: CompileFlags, { mainFile }: Pick<Compiled, 'mainFile'>): string {
  const named = files.find((file) => file === mainFile) ?? files.find((file) => parse(file).name === mainModule);
  return parse(named ?? files[0]).name;
}

void main(process.argv.slice(2)).then(
  (status) => process.exit(status),
  (error: unknown) => {
    reportFailure(error);
    process.exit(1);
  },
);
