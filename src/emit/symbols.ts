import { hostImports, type HostImport, type HostSignature } from '../abi/imports.js';
import { addressingOf, STATIC_START } from '../abi/layout.js';
import { IMPORT_MODULE } from '../abi/linkage.js';
import { NO_POSITION } from '../abi/manifest.js';
import type * as ir from '../ir/nodes.js';
import { Addresses } from './addresses.js';
import type { Binaryen, WasmModule } from './binaryen.js';
import type { Sites } from './sites.js';

/** The module's one mutable global: the lowest address in use of the worker's stack. */
export const STACK_POINTER = 'stackPointer';

export function alignUp(size: number, align: number): number {
  return Math.ceil(size / align) * align;
}

export const asPassed = (type: ir.Type): ir.Type => (type === 'ptr' ? 'f64' : type);

/** Gives names, numbers and addresses to what functions refer to, and remembers what was asked for. */
export class Symbols {
  /** The functions to emit. It grows while they are emitted. */
  readonly functions = new Set<ir.Func>();
  readonly table = new Map<ir.Func, number>();
  readonly files: string[] = [];
  readonly positions: [file: number, line: number][] = [];
  /** The contents of memory from STATIC_START. The variables lie after the constants, and start as zeros. */
  readonly constants: Uint8Array;
  readonly staticEnd: number;
  readonly addresses: Addresses;
  usesRelaxedSimd = false;

  private readonly places = new Map<ir.Global, number>();
  private readonly imports = new Set<HostImport>();
  private readonly positionNumbers = new Map<string, number>();

  constructor(
    readonly library: Binaryen,
    readonly wasm: WasmModule,
    module: ir.Module,
    readonly sites: Sites,
  ) {
    const { globals } = module;
    this.addresses = new Addresses(library, wasm, addressingOf(module));
    const constantsEnd = this.place(
      globals.filter(({ data }) => data),
      STATIC_START,
    );
    this.staticEnd = this.place(
      globals.filter(({ data }) => !data),
      constantsEnd,
    );
    this.constants = new Uint8Array(constantsEnd - STATIC_START);
    for (const [{ data }, address] of this.places) if (data) this.constants.set(data, address - STATIC_START);
  }

  private place(globals: readonly ir.Global[], start: number): number {
    let end = start;
    for (const global of globals) {
      const address = alignUp(end, global.align);
      this.places.set(global, address);
      end = address + global.size;
    }
    return end;
  }

  address(global: ir.Global): number {
    const address = this.places.get(global);
    if (address === undefined) throw new Error(`@${global.name} is not in the module`);
    return address;
  }

  function(func: ir.Func): string {
    this.functions.add(func);
    return func.name;
  }

  tableEntry(func: ir.Func): number {
    const entry = this.table.get(func) ?? this.table.size;
    this.table.set(func, entry);
    this.functions.add(func);
    return entry;
  }

  import(name: HostImport): string {
    const internal = `@${name}`;
    if (!this.imports.has(name)) {
      this.imports.add(name);
      const { parameters, result }: HostSignature = hostImports[name];
      const [takes, gives] = [parameters, result ? [result] : []].map((types) =>
        this.addresses.wasmType(types.map(asPassed)),
      );
      this.wasm.addFunctionImport(internal, IMPORT_MODULE, name, takes, gives);
    }
    return internal;
  }

  position(position: ir.Position | undefined): number {
    if (!position) return NO_POSITION;
    const { file, line } = position;
    if (!this.files.includes(file)) this.files.push(file);
    const key = `${line} ${file}`;
    const number = this.positionNumbers.get(key) ?? this.positions.push([this.files.indexOf(file), line]);
    this.positionNumbers.set(key, number);
    return number;
  }
}
