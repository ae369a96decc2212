/** The script of the thread that compiles. */
import { join } from 'node:path';
import { parentPort, type MessagePort } from 'node:worker_threads';
import { Compiler } from '../driver/compiler.js';
import { diagnosticsOf } from '../driver/faults.js';
import { answerRequest } from '../driver/requests.js';
import { CompileError, type Diagnostic } from '../syntax/diagnostic.js';
import { STARTED, type Answer, type Request } from './compile.js';
import { FileHost } from './file-host.js';
import { sourcesOf } from './inputs.js';
import type { CompileFlags } from './options.js';
import { isDebugging, print, reportLine } from './report.js';
import { binaryenScript, loadBinaryen } from './split-binaryen.js';

async function compile(compiler: Compiler, host: FileHost, flags: CompileFlags): Promise<Answer> {
  const diagnostics: Diagnostic[] = [];
  let total = 0;
  const printTime = (stage: string, milliseconds: number) => {
    if (flags.printPasses) reportLine(`${stage.padStart(28)} ${milliseconds.toFixed(1).padStart(8)} ms`);
  };
  host.beginCompilation();
  const { inputs } = host;
  try {
    const { remarks, ...emitted } = await compiler.compile(
      host,
      { ...flags, verify: isDebugging(), traceLibrary: isDebugging() },
      {
        warning: (warning) => flags.warnings && diagnostics.push(warning),
        dump: (stage, text) => print(`// after ${stage}\n${text}\n`),
        stageEnded(stage, milliseconds) {
          printTime(stage, milliseconds);
          total += milliseconds;
        },
      },
    );
    printTime('total', total);
    for (const { position, text } of remarks.filter(({ topic }) => (topic ? flags.reportComm : flags.reportLoops)))
      diagnostics.push({ severity: 'note', message: text, location: position });
    return { compiled: { ...emitted, sources: sourcesOf(inputs) }, diagnostics, inputs };
  } catch (error) {
    const stack = isDebugging() && error instanceof Error && !(error instanceof CompileError) ? error.stack : undefined;
    return { diagnostics: [...diagnostics, ...diagnosticsOf(error)], inputs, failure: stack };
  }
}

function serve(port: MessagePort): void {
  const host = new FileHost(join(__dirname, '..', 'lib'));
  const binaryen = new Promise<WebAssembly.Module>((resolve) =>
    port.on('message', (request: Request) => 'binaryen' in request && resolve(request.binaryen)),
  );
  const script = binaryenScript(__dirname);
  const compiler = new Compiler(async () => loadBinaryen(script, await binaryen));
  port.postMessage(STARTED);
  port.on('message', (request: Request) => {
    if ('flags' in request) void compile(compiler, host, request.flags).then((answer) => port.postMessage(answer));
    if ('sources' in request) void answerRequest(compiler, host, request).then((answer) => port.postMessage(answer));
  });
}

if (parentPort) serve(parentPort);
