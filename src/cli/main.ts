/** The script of the command. The build bundles it, and `__dirname` is the folder of the bundles. */
import { readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { abandonJob, findPlacement, holdBackFailure } from '../runtime/host/node-cluster.js';
import { NodeHost, runAsPlaced, runFile } from '../runtime/host/node.js';
import { CompileError } from '../syntax/diagnostic.js';
import { CompilerThread, type Compiled } from './compile.js';
import { parseCommandLine, type CompileFlags } from './options.js';
import { writeOutputFiles } from './output-files.js';
import { print, reportDiagnostic, reportFailure, reportLine } from './report.js';
import { runTests } from './test/command.js';
import { playgroundFolder, writePage, writePlayground } from './web-files.js';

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
      return runTests(invocation.flags, __dirname);
    case 'serve':
      // Node takes a while to load its HTTP server, which no other command needs.
      return (await import('./serve.js')).serveFolder(
        invocation.folder ?? playgroundFolder(__dirname),
        invocation.port,
      );
    case 'playground':
      writePlayground(__dirname, invocation.output);
      return 0;
    case 'page':
      return compilePage(invocation.flags, invocation.output);
    case 'compile':
      return compile(invocation.flags, invocation.output);
    case 'run':
      return invocation.flags.text ? compile(invocation.flags, undefined) : run(invocation.flags, invocation.arguments);
  }
}

async function compileAndReport(flags: CompileFlags, isForRun = false): Promise<Compiled | undefined> {
  const { compiled, diagnostics, failure } = await new CompilerThread(__dirname).compile(flags);
  // Under a launcher every process compiles, and one of them should speak.
  if (isForRun && !compiled) holdBackFailure();
  if (!isForRun || !compiled || !findPlacement()?.rank) diagnostics.forEach(reportDiagnostic);
  if (failure) reportLine(failure);
  if (isForRun && !compiled) abandonJob();
  return compiled;
}

async function compile(flags: CompileFlags, output: string | undefined): Promise<number> {
  if (output !== undefined && /(^|[\\/])(\.wasm)?$/.test(output)) throw new CompileError('-o needs the name of a file');
  const compiled = await compileAndReport(flags);
  if (!compiled) return 1;
  const { bytes, text, sources, declarations } = compiled;
  if (text === undefined) {
    const name = output?.replace(/\.wasm$/, '') ?? programName(flags, compiled);
    const launcher = { path: name, contents: launcherText(), executable: true };
    const types = declarations === undefined ? [] : [{ path: `${name}.d.ts`, contents: declarations }];
    writeOutputFiles([{ path: `${name}.wasm`, contents: bytes }, launcher, ...types], sources);
  } else if (output === undefined) print(text);
  else writeOutputFiles([{ path: output.endsWith('.wat') ? output : `${output}.wat`, contents: text }], sources);
  return 0;
}

/** A launcher looks for koffi in the installation that wrote it. */
function launcherText(): string {
  const text = readFileSync(join(__dirname, 'launcher'), 'utf8');
  return text.replace(/^const INSTALLATION = .*$/m, () => `const INSTALLATION = ${JSON.stringify(installation)};`);
}

async function compilePage(flags: CompileFlags, output: string | undefined): Promise<number> {
  const compiled = await compileAndReport(flags);
  if (!compiled) return 1;
  const name = programName(flags, compiled);
  writePage(__dirname, output ?? name, name, compiled);
  return 0;
}

async function run(flags: CompileFlags, words: string[]): Promise<number> {
  const host = new NodeHost(WORKER_SCRIPT);
  host.packageFolders = [installation];
  const binary = flags.files.find((file) => file.endsWith('.wasm'));
  if (binary !== undefined) {
    if (flags.files.length > 1) throw new CompileError("a .wasm file runs alone: put its arguments after '--'");
    if (flags.settings.size > 0) throw new CompileError(`'${binary}' is compiled already: set its configs after '--'`);
    return runFile(host, binary, parse(binary).name, words);
  }
  const compiling = compileAndReport(flags, true);
  host.prepare();
  const compiled = await compiling;
  if (!compiled) return 1;
  const name = programName(flags, compiled);
  return runAsPlaced(host, { bytes: compiled.bytes, fileName: name, programName: name, arguments: words });
}

function programName({ files, mainModule }: CompileFlags, { mainFile }: Compiled): string {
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
