/** The compiler's end of the JavaScript API: sources that lie in memory go in, and plain data comes out. */
import type { CompilerHost } from '../semantics/host.js';
import { CompileError } from '../syntax/diagnostic.js';
import { OPTIMIZED, type Compiler } from './compiler.js';
import { diagnosticsOf } from './faults.js';
import type { CompileMessage, CompileOptions, CompileResult, Sources } from './types.js';

export interface CompileRequest {
  readonly sources: Sources;
  readonly options: CompileOptions;
}

const normalized = (path: string) => path.replace(/^(?:\.\/)+/, '');

export async function answerRequest(
  compiler: Compiler,
  library: Omit<CompilerHost, 'readFile'>,
  { sources, options }: CompileRequest,
): Promise<CompileResult> {
  const diagnostics: CompileMessage[] = [];
  let ir: string | undefined;
  try {
    const entries = Object.entries(typeof sources === 'string' ? { 'main.chpl': sources } : sources);
    if (entries.length === 0) throw new CompileError('there is no source to compile');
    const contents = new Map(entries.map(([path, text]) => [normalized(path), text]));
    const host: CompilerHost = {
      libraryIndex: library.libraryIndex,
      libraryTree: (module) => library.libraryTree(module),
      readFile(path) {
        const text = contents.get(normalized(path));
        return typeof text === 'string' ? new TextEncoder().encode(text) : text;
      },
    };
    const { fast = false, checks = !fast, settings = {} } = options;
    const { bytes, text, configs, declarations, map } = await compiler.compile(
      host,
      {
        files: [entries[0][0]],
        modulePaths: [],
        settings: new Map(Object.entries(settings).map(([name, value]) => [name, String(value)])),
        fast,
        checks,
        isBaseline: options.baseline,
        mainModule: options.mainModule,
        optimizesCommunication: options.commOpts,
        cachesRemote: options.cacheRemote,
        isMemory64: options.memory64,
        fusesMultiplyAdd: options.fma,
        isForWeb: options.target === 'web',
        showsOwners: options.showOwners,
        profiles: options.profile,
        debug: options.debug,
        text: options.wat,
        dumpAfter: options.ir ? OPTIMIZED : undefined,
      },
      { warning: (warning) => diagnostics.push(warning), dump: (_, dumped) => (ir = dumped) },
    );
    const visible = configs
      .filter(({ isPrivate }) => !isPrivate)
      .map(({ name, module, type }) => ({ name, module, type }));
    return { bytes, diagnostics, configs: visible, declarations, ir, wat: text, ...(map && { map }) };
  } catch (error) {
    return { diagnostics: [...diagnostics, ...diagnosticsOf(error)], configs: [] };
  }
}
