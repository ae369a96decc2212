/** The path from source files to the bytes of a module. */
import { located } from '../abi/faults.js';
import type { Binaryen } from '../emit/binaryen.js';
import { emitModule, type EmitOptions, type Emitted } from '../emit/module.js';
import type * as ir from '../ir/nodes.js';
import { printModule } from '../ir/printer.js';
import type { Remark } from '../passes/pass.js';
import { expansionPasses, optimizationPasses, runPipeline } from '../passes/pipeline.js';
import type { ProgramMap } from '../profile/program/map.js';
import type { CompilerHost } from '../semantics/host.js';
import type { ProgramOptions } from '../semantics/options.js';
import { CompileError, type Diagnostic } from '../syntax/diagnostic.js';
import { ParsedFiles } from '../syntax/parsed-files.js';
import { decodeSource } from '../syntax/source.js';
import { declarationsOf } from './declarations.js';
import { parseAhead, runFrontEnd } from './front-end.js';
import { completeMap } from './profile-map.js';

/** Besides the passes, the IR can be shown as lowering leaves it, and as it is before the expansions. */
const LOWERED = 'lower';
export const OPTIMIZED = 'optimize';
const EVERY_STAGE = 'all';

export interface BackEndOptions extends Pick<EmitOptions, 'readSource'> {
  /** Adds what a debugger needs. */
  readonly debug?: boolean;
  readonly fast: boolean;
  /** Runs only the passes that a program cannot do without. */
  readonly isBaseline?: boolean;
  /** Adds the passes that a browser needs. */
  readonly isForWeb?: boolean;
  /** Whether vectors are multiplied and added with one rounding. */
  readonly fusesMultiplyAdd?: boolean;
  /** Checks the IR after each pass, and the emitted module. */
  readonly verify?: boolean;
  /** Also gives the module as text. */
  readonly text?: boolean;
  /** The stage or pass after which the observer gets the IR. */
  readonly dumpAfter?: string;
}

/** Hears of things as they happen, so it has them even if a later stage fails. */
export interface Observer {
  warning?(warning: Diagnostic): void;
  dump?(stage: string, text: string): void;
  stageEnded?(stage: string, milliseconds: number): void;
}

export interface Compilation extends Emitted {
  readonly remarks: readonly Remark[];
  /** The file of the main module, if the front end names it. */
  readonly mainFile?: string;
  readonly configs: ir.Module['configs'];
  readonly declarations?: string;
  /** For a program that is built for profiling. */
  readonly map?: ProgramMap;
}

/** Can be kept and used again: Binaryen and the trees of unchanged sources stay, and so does whatever the host keeps of lib/. */
export class Compiler {
  private binaryen: Promise<Binaryen> | undefined;
  private readonly parsedFiles = new ParsedFiles();

  constructor(private readonly loadBinaryen: () => Promise<Binaryen>) {}

  /** Rejects with a CompileError for a fault in the program. */
  async compile(
    host: CompilerHost,
    options: ProgramOptions & BackEndOptions,
    observer: Observer = {},
  ): Promise<Compilation> {
    const stages = new Stages(options, observer);
    this.parsedFiles.beginCompilation();
    parseAhead(options, host, this.parsedFiles);
    stages.end('parse');
    const { module, warnings, mapper } = runFrontEnd(options, host, this.parsedFiles, (stage) => stages.end(stage));
    for (const warning of warnings) observer.warning?.(warning);
    stages.end(LOWERED, module);
    const readSource = (file: string) => {
      const bytes = host.readFile(file);
      return bytes && decodeSource(bytes, file);
    };
    const backEnd = options.debug ? { ...options, readSource } : options;
    const compilation = await this.compileModule(module, backEnd, observer).catch((error: unknown) => {
      throw located(error, module.entry.position);
    });
    return mapper ? { ...compilation, map: completeMap(mapper, module, compilation.remarks, host) } : compilation;
  }

  /** The back half alone. It changes the module. */
  async compileModule(module: ir.Module, options: BackEndOptions, observer: Observer = {}): Promise<Compilation> {
    const stages = new Stages(options, observer);
    let optimizations = optimizationPasses(options).length;
    if (optimizations === 0) stages.show(OPTIMIZED, module);
    const afterPass = (name: string) => {
      stages.end(name, module);
      if (--optimizations === 0 && options.dumpAfter === OPTIMIZED) stages.show(OPTIMIZED, module);
    };
    const remarks = runPipeline(module, { ...options, afterPass });

    const binaryen = await (this.binaryen ??= this.loadBinaryen());
    stages.end('load-binaryen');
    const emitted = emitModule(binaryen, module, options);
    stages.end('emit');
    const { entry, configs } = module;
    return { ...emitted, remarks, mainFile: entry.position?.file, configs, declarations: declarationsOf(module) };
  }
}

/** Tells the observer of each stage. Printing the IR counts towards no stage's time. */
class Stages {
  private start = performance.now();

  constructor(
    private readonly options: BackEndOptions,
    private readonly observer: Observer,
  ) {
    const passes = (list: readonly { name: string }[]) => list.map(({ name }) => name);
    const known = new Set([
      LOWERED,
      ...passes(optimizationPasses(options)),
      OPTIMIZED,
      ...passes(expansionPasses),
      EVERY_STAGE,
    ]);
    if (options.dumpAfter !== undefined && !known.has(options.dumpAfter)) {
      throw new CompileError(`no pass named '${options.dumpAfter}' runs here: choose from ${[...known].join(', ')}`);
    }
  }

  end(stage: string, module?: ir.Module): void {
    this.observer.stageEnded?.(stage, performance.now() - this.start);
    if (module) this.show(stage, module);
    this.start = performance.now();
  }

  show(stage: string, module: ir.Module): void {
    const { dumpAfter } = this.options;
    if (dumpAfter === stage || dumpAfter === EVERY_STAGE) this.observer.dump?.(stage, printModule(module));
    this.start = performance.now();
  }
}
