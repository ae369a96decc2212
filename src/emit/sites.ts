/**
 * Finds where in the binary the code of each source line lies: for the stack that a halt prints, and for a debugger.
 * Binaryen tells that only through a source map, so each position is given to it as the number of a line.
 */
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { CallTable } from '../abi/manifest.js';
import type * as ir from '../ir/nodes.js';
import type { Expression, WasmModule } from './binaryen.js';

interface Site {
  readonly position: ir.Position;
  readonly isCall: boolean;
}

interface Placed extends Site {
  readonly offset: number;
}

/** The name of the section that leads a debugger to the source map. */
export const SOURCE_MAP_SECTION = 'sourceMappingURL';
const URL_STAND_IN = '-';
/** The section's kind and size, and its two texts after their lengths. */
const STAND_IN_BYTES = 4 + SOURCE_MAP_SECTION.length + URL_STAND_IN.length;

export class Sites {
  private readonly sites: Site[] = [];
  private pending: (readonly [Expression, number])[] = [];
  private hasCallers = false;
  private placed: Placed[] = [];

  constructor(
    private readonly wasm: WasmModule,
    /** Every operation is noted, not only the calls. */
    private readonly isForDebugger: boolean,
  ) {
    wasm.addDebugInfoFileName('sites');
  }

  note(operation: ir.Operation, expression: Expression): void {
    const { position } = operation;
    if (!position) return;
    // The body of a task or a forall is a function too, but has the position of a statement and no frame of its own.
    const callee = operation.kind === 'call' ? operation.callee.position : undefined;
    const isCall = operation.kind === 'host' || (operation.kind === 'call' && callee?.routine === undefined);
    this.hasCallers ||= isCall && (callee ?? position.caller ?? (position.routine || undefined)) !== undefined;
    if (isCall || this.isForDebugger) this.pending.push([expression, this.sites.push({ position, isCall })]);
  }

  endFunction(func: number): void {
    for (const [expression, number] of this.pending) this.wasm.setDebugLocation(func, expression, 0, number, 0);
    this.pending = [];
  }

  emitBinary(): Uint8Array {
    if (!this.hasCallers && !this.isForDebugger) return this.wasm.emitBinary();
    const { binary, sourceMap } = this.wasm.emitBinary(URL_STAND_IN);
    const [segments] = decode(/"mappings":"([^"]*)"/.exec(sourceMap ?? '')?.[1] ?? '');
    this.placed = segments.flatMap(([offset, , line]) => (line === undefined ? [] : [{ offset, ...this.sites[line] }]));
    return binary.subarray(0, -STAND_IN_BYTES);
  }

  /** After `emitBinary`. */
  callTable(numberOf: (position: ir.Position) => number): CallTable | undefined {
    if (!this.hasCallers) return undefined;
    const [names, numbers] = [new Array<string>(), new Map<string, number>()];
    const frames: [number, number, number][] = [];
    const frameOf = (position: ir.Position | undefined): number => {
      if (!position) return 0;
      const { routine = '' } = position;
      if (!names.includes(routine)) names.push(routine);
      const frame: [number, number, number] = [numberOf(position), names.indexOf(routine), frameOf(position.caller)];
      const number = numbers.get(frame.join()) ?? frames.push(frame);
      numbers.set(frame.join(), number);
      return number;
    };
    const calls = this.placed.filter(({ isCall }) => isCall);
    const steps = calls.map(({ offset }, at) => offset - (calls[at - 1]?.offset ?? 0));
    return { steps, sites: calls.map(({ position }) => frameOf(position)), frames, names };
  }

  /** A source map that holds the sources too, as a URL. */
  sourceMapUrl(readSource: (file: string) => string | undefined): string {
    const sources = [...new Set(this.placed.map(({ position }) => position.file))];
    const segments = this.placed.map(({ offset, position }): SourceMapSegment => [
      offset,
      sources.indexOf(position.file),
      position.line - 1,
      0,
    ]);
    const sourcesContent = sources.map((file) => readSource(file) ?? null);
    const map = JSON.stringify({ version: 3, sources, sourcesContent, names: [], mappings: encode([segments]) });
    const bytes = Array.from(new TextEncoder().encode(map), (byte) => String.fromCharCode(byte));
    return `data:application/json;base64,${btoa(bytes.join(''))}`;
  }
}
