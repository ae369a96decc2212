/** The script of a process that runs one job after another, on a warm compiler. */
import { parse } from 'node:path';
import { NodeHost } from '../../runtime/host/node.js';
import { runProgram } from '../../runtime/run.js';
import { formatDiagnostic } from '../../syntax/diagnostic.js';
import { CompilerThread } from '../compile.js';
import { parseCommandLine } from '../options.js';
import type { Job } from './cases.js';
import type { Outcome } from './pool.js';

/** The build puts this here. */
declare const WORKER_SCRIPT: string;

const MOST_OUTPUT_BYTES = 16 << 20;

class RecordingHost extends NodeHost {
  readonly pieces: Buffer[] = [];
  private size = 0;

  override write(_: number, bytes: Uint8Array): boolean {
    this.pieces.push(Buffer.from(bytes));
    return (this.size += bytes.length) <= MOST_OUTPUT_BYTES;
  }

  reset(): void {
    this.pieces.length = this.size = 0;
  }

  say(line: string): void {
    this.pieces.push(Buffer.from(`${line}\n`));
  }
}

async function run(compiler: CompilerThread, host: RecordingHost, job: Job): Promise<number> {
  process.chdir(job.folder);
  const invocation = parseCommandLine(['run', ...job.compilerWords], '', (text) => host.say(text.trimEnd()));
  if (invocation.kind !== 'run') return 1;
  host.prepare();
  const { compiled, diagnostics, failure } = await compiler.compile(invocation.flags);
  for (const diagnostic of diagnostics) host.say(formatDiagnostic(diagnostic));
  if (failure) host.say(failure);
  if (!compiled) return 1;
  host.input = job.input === undefined ? 'empty' : { path: job.input };
  const { name } = parse(compiled.mainFile ?? '');
  return runProgram({ bytes: compiled.bytes, fileName: name, programName: name, arguments: job.programWords }, host);
}

const compiler = new CompilerThread(__dirname, 1);
const host = new RecordingHost(WORKER_SCRIPT);
process.on('disconnect', () => process.exit());
process.on('message', (job: Job) => {
  host.reset();
  void run(compiler, host, job).then((status) =>
    process.send?.({ output: Buffer.concat(host.pieces), status } satisfies Outcome),
  );
});
