/** `chplw join`: this process becomes a realm of a program that runs elsewhere. */
import { describeFailure, StartError } from '../runtime/errors.js';
import { connectTo, fetchModule } from '../runtime/host/node-sockets.js';
import { readModuleFile, type NodeHost } from '../runtime/host/node.js';
import { joinProgram } from '../runtime/realms/guest.js';
import { Supervisor } from '../runtime/supervisor.js';
import { reportLine } from './report.js';

/** Without a file, it runs the module that the program sends. */
export async function join(host: NodeHost, text: string, file?: string): Promise<number> {
  try {
    if (!/^https?:\/\//.test(text) || !URL.canParse(text))
      throw new StartError(
        `error: '${text}' is not an address: give the one that the program printed, which starts with http`,
      );
    const address = new URL(text.replace(/\/?$/, '/'));
    host.input = 'empty';
    host.prepare();
    const bytes = file === undefined ? await fetchModule(address) : readModuleFile(file);
    return await joinProgram({
      bytes,
      fileName: file ?? 'program.wasm',
      type: 'remote',
      socket: await connectTo(address),
      host,
      supervise: (setup, peers, pulse) => new Supervisor(host, setup, { pulse, finish: (_, status) => status }, peers),
      onProgress: (stage, realm, name) => stage === 'joined' && reportLine(`joined '${name}' as ${realm}`),
    });
  } catch (error) {
    reportLine(describeFailure(error));
    return 1;
  }
}
