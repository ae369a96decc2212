/** The script of the worker that compiles in a browser. Its answer is a result, or a text that says why it cannot work. */
import { Compiler } from '../driver/compiler.js';
import { answerRequest, type CompileRequest } from '../driver/requests.js';
import { instantiateBinaryen, type BinaryenFactory } from '../emit/binaryen.js';
import { messageOf } from '../runtime/errors.js';
import type { CompilerHost, LibraryIndex } from '../semantics/host.js';
import { restoreTree } from '../syntax/stored-trees.js';
import type { SourceTree } from '../syntax/tree.js';

export interface Assignment {
  readonly request: CompileRequest;
  readonly assets: { readonly binaryen: string; readonly library: string };
}

/** The build puts Binaryen's script here. */
declare const CREATE_BINARYEN: BinaryenFactory;

/** The large files are stored compressed, so that they travel small from any host. */
async function fetchCompressed(address: string, type: string): Promise<Response> {
  const { ok, status, body } = await fetch(address);
  if (!ok || !body) throw new Error(`${address} gave status ${status}`);
  return new Response(body.pipeThrough(new DecompressionStream('gzip')), { headers: { 'content-type': type } });
}

/** The file has a line for each module's tree, and one for the index: a name, a space and JSON. */
async function loadLibrary(address: string): Promise<Omit<CompilerHost, 'readFile'>> {
  const lines = (await (await fetchCompressed(address, 'text/plain')).text()).split('\n');
  const texts = new Map(lines.map((line) => [line.slice(0, line.indexOf(' ')), line]));
  const textOf = (name: string) => texts.get(name)?.slice(name.length + 1) ?? '';
  const trees = new Map<string, SourceTree>();
  return {
    libraryIndex: JSON.parse(textOf('index')) as LibraryIndex,
    libraryTree(module) {
      const tree = trees.get(module) ?? restoreTree(textOf(module));
      trees.set(module, tree);
      return tree;
    },
  };
}

async function prepare({ assets }: Assignment) {
  const [library, module] = await Promise.all([
    loadLibrary(assets.library),
    WebAssembly.compileStreaming(fetchCompressed(assets.binaryen, 'application/wasm')),
  ]);
  return { library, compiler: new Compiler(() => instantiateBinaryen(CREATE_BINARYEN, module, () => {})) };
}

let prepared: ReturnType<typeof prepare> | undefined;

addEventListener('message', ({ data }: MessageEvent<Assignment>) => {
  (prepared ??= prepare(data))
    .then(({ compiler, library }) => answerRequest(compiler, library, data.request))
    .then(
      (result) => postMessage(result),
      (error: unknown) => postMessage(messageOf(error)),
    );
});
