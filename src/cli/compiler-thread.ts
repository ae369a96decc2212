/** The script of the thread that compiles. It reports warnings and errors itself. */
import { once } from 'node:events';
import { join } from 'node:path';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { Compiler } from '../driver/compiler.js';
import type { Compiled } from './compile.js';
import { FileHost } from './file-host.js';
import type { CompileFlags } from './options.js';
import { isDebugging, print, reportDiagnostic, reportFailure, reportLine } from './report.js';
import { instantiateBinaryen } from './split-binaryen.js';

async function compile(flags: CompileFlags, port: MessagePort): Promise<Compiled> {
  const host = new FileHost(join(__dirname, '..', 'lib'));
  const compiler = new Compiler(host, async () => {
    const [module] = (await once(port, 'message')) as [WebAssembly.Module];
    return instantiateBinaryen(__dirname, module);
  });
  let total = 0;
  const printTime = (stage: string, milliseconds: number) => {
    if (flags.printPasses) reportLine(`${stage.padStart(28)} ${milliseconds.toFixed(1).padStart(8)} ms`);
  };
  const { remarks, ...emitted } = await compiler.compile(
    { ...flags, verify: isDebugging(), traceLibrary: isDebugging() },
    {
      warning: reportDiagnostic,
      dump: (stage, text) => print(`// after ${stage}\n${text}\n`),
      stageEnded(stage, milliseconds) {
        printTime(stage, milliseconds);
        total += milliseconds;
      },
    },
  );
  printTime('total', total);
  if (flags.reportLoops) {
    for (const { position, text } of remarks) reportDiagnostic({ severity: 'note', message: text, location: position });
  }
  return { ...emitted, sources: [...host.sources] };
}

if (parentPort) {
  const port = parentPort;
  void compile(workerData as CompileFlags, port)
    .catch(reportFailure)
    .then((compiled) => port.postMessage(compiled));
}
