/**
 * Turns expanded IR into a WebAssembly module. Only what the entry can reach is emitted.
 *
 * None of Binaryen's passes runs. They make the module smaller but no faster, since the engine's optimizer repeats
 * their work, and even three of the cheapest double the time of this stage.
 */
import { addressingOf, PAGE_BYTES, STATIC_START } from '../abi/layout.js';
import { exportNames, IMPORT_MODULE, importNames } from '../abi/linkage.js';
import { MANIFEST_SECTION, NO_POSITION, RUNTIME_INTERFACE_VERSION, type Manifest } from '../abi/manifest.js';
import type * as ir from '../ir/nodes.js';
import { eachFunction } from '../ir/walk.js';
import type { Binaryen, WasmModule } from './binaryen.js';
import { emitFunction } from './function.js';
import { customSection, joined } from './sections.js';
import { Sites, SOURCE_MAP_SECTION } from './sites.js';
import { STACK_POINTER, Symbols } from './symbols.js';

export interface EmitOptions {
  /** Has Binaryen validate the module. */
  readonly verify?: boolean;
  /** Also gives the module as text. */
  readonly text?: boolean;
  /** With this, the module has the names of its functions and a source map. */
  readonly readSource?: (file: string) => string | undefined;
}

export interface Emitted {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly text?: string;
}

const NO_EXPRESSION = 0;
const MEMORY = 'memory';
const TABLE = 'tasks';
const INITIALIZE = '@initialize';

export function emitModule(library: Binaryen, module: ir.Module, options: EmitOptions): Emitted {
  const wasm = new library.Module();
  try {
    wasm.setFeatures(features(library) | (module.isMemory64 ? library.Features.Memory64 : 0));
    const { readSource } = options;
    const sites = new Sites(wasm, readSource !== undefined);
    const symbols = new Symbols(library, wasm, module, sites);
    addMemory(symbols, addressingOf(module).maximumPages);
    wasm.addFunctionExport(symbols.function(module.entry), exportNames.main);
    eachFunction(symbols, (func) => emitFunction(symbols, func));
    addTable(symbols);
    if (symbols.usesRelaxedSimd) wasm.setFeatures(wasm.getFeatures() | library.Features.RelaxedSIMD);

    if (options.verify && !wasm.validate()) throw new Error('the emitted module is not valid');
    library.setDebugInfo(readSource !== undefined);
    const parts = [sites.emitBinary(), customSection(MANIFEST_SECTION, JSON.stringify(manifestOf(module, symbols)))];
    if (readSource) parts.push(customSection(SOURCE_MAP_SECTION, sites.sourceMapUrl(readSource), true));
    return { bytes: joined(parts), text: options.text ? wasm.emitText().replace(/^ *;;@.*\n/gm, '') : undefined };
  } finally {
    wasm.dispose();
  }
}

function features({ Features }: Binaryen): number {
  const { Atomics, BulkMemory, BulkMemoryOpt, Multivalue, NontrappingFPToInt, SignExt, SIMD128 } = Features;
  return Atomics | BulkMemory | BulkMemoryOpt | Multivalue | NontrappingFPToInt | SignExt | SIMD128;
}

/** The constants are a passive segment, since an active one would be written again by each worker's instance. */
function addMemory({ library, wasm, addresses, constants, staticEnd }: Symbols, maximumPages: number): void {
  const segment = { name: 'constants', data: constants, passive: true, offset: NO_EXPRESSION };
  wasm.setMemory(Math.ceil(staticEnd / PAGE_BYTES), maximumPages, null, [segment], true, addresses.is64, MEMORY);
  wasm.addMemoryImport(MEMORY, IMPORT_MODULE, importNames.memory, true);

  const [target, source, length] = [
    addresses.constant(STATIC_START),
    wasm.i32.const(0),
    wasm.i32.const(constants.length),
  ];
  wasm.addFunction(INITIALIZE, library.none, library.none, [], wasm.memory.init(segment.name, target, source, length));
  wasm.addFunctionExport(INITIALIZE, exportNames.initialize);

  for (const name of [importNames.stackTop, importNames.stackLimit, importNames.workerState]) {
    wasm.addGlobalImport(name, IMPORT_MODULE, name, addresses.type);
  }
  wasm.addGlobal(STACK_POINTER, addresses.type, true, addresses.global(importNames.stackTop));
}

function addTable({ wasm, table }: Symbols): void {
  if (table.size === 0) return;
  wasm.addTable(TABLE, table.size, table.size);
  const names = [...table.keys()].map(({ name }) => name);
  wasm.addActiveElementSegment(TABLE, 'entries', names, wasm.i32.const(0));
  wasm.addTableExport(TABLE, exportNames.tasks);
}

function manifestOf(module: ir.Module, symbols: Symbols): Manifest {
  const { configs, externs = [], exports = [], takesArguments, isDistributed = false, isMemory64 = false } = module;
  // In the binary the imports come first, then the initializer, then the rest in the order of their emission.
  const own = [...symbols.functions].map(({ position }) => symbols.position(position));
  const functions = [...unplaced(symbols.wasm, own.length), ...own];
  const calls = symbols.sites.callTable((position) => symbols.position(position));
  const { staticEnd, files, positions } = symbols;
  return {
    version: RUNTIME_INTERFACE_VERSION,
    configs,
    externs,
    exports,
    takesArguments,
    isDistributed,
    realms: module.realms,
    entries: module.realms && symbols.table.size,
    cachesRemote: module.cachesRemote ?? false,
    isMemory64,
    usesRelaxedSimd: symbols.usesRelaxedSimd,
    profile: module.markerTables && { counters: module.markerTables.counters.length },
    staticEnd,
    files,
    positions,
    functions,
    calls,
  };
}

function unplaced(wasm: WasmModule, placed: number): number[] {
  return Array.from({ length: wasm.getNumFunctions() - placed }, () => NO_POSITION);
}
