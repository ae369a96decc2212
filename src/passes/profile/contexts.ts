/**
 * Numbers the chains of calls that lead to each function, as Ball and Larus number paths. A call passes its own context
 * plus a constant, so a context costs one addition, needs no memory, and means the same on every locale.
 * The calls within a group of recursive functions pass their context on as it is.
 */
import { buildCallGraph } from '../../ir/analysis/call-graph.js';
import type { Entrance, MarkedPosition } from '../../ir/markers.js';
import type * as ir from '../../ir/nodes.js';
import { walk } from '../../ir/walk.js';

/** A call that would take a group beyond this is cut. Cut calls themselves then still fit 31 bits. */
const MOST_CONTEXTS = 2 ** 30;

export const passesContext = (operation: ir.Operation): operation is ir.Call | ir.CoroutineCall =>
  operation.kind === 'call' || operation.kind === 'start';

export class PositionTable {
  readonly positions: MarkedPosition[] = [];
  private readonly byObject = new Map<ir.Position, number>();
  private readonly byText = new Map<string, number>();

  numberOf(position: ir.Position | undefined): number | undefined {
    if (!position) return undefined;
    const known = this.byObject.get(position);
    if (known !== undefined) return known;
    const { file, line, site, subject } = position;
    const caller = this.numberOf(position.caller);
    const text = `${line} ${site} ${subject} ${caller} ${file}`;
    const number = this.byText.get(text) ?? this.positions.push({ file, line, site, subject, caller }) - 1;
    this.byText.set(text, number);
    this.byObject.set(position, number);
    return number;
  }
}

export class Contexts {
  readonly groups: { contexts: number; readonly entrances: Entrance[] }[] = [];
  /** Has the entry, the functions with code of the user's, and those that call such. */
  readonly groupOf = new Map<ir.Func, number>();
  /** The calls from one group into another. */
  readonly entrances = new Map<ir.Operation, Entrance>();

  constructor(module: ir.Module, table: PositionTable) {
    const { components } = buildCallGraph(module);
    const calls = new Map<ir.Func, (ir.Call | ir.CoroutineCall)[]>();
    for (const component of components) {
      let isMarked = component.includes(module.entry);
      for (const func of component) {
        const own: (ir.Call | ir.CoroutineCall)[] = [];
        walk(func.body, (operation) => {
          if (passesContext(operation)) own.push(operation);
          isMarked ||= operation.position !== undefined;
        });
        calls.set(func, own);
        isMarked ||= own.some(({ callee }) => this.groupOf.has(callee));
      }
      if (!isMarked) continue;
      for (const func of component) this.groupOf.set(func, this.groups.length);
      this.groups.push({ contexts: Number(component.includes(module.entry)), entrances: [] });
    }

    for (const [func, group] of [...this.groupOf].reverse()) {
      for (const call of calls.get(func) ?? []) {
        const inner = this.groupOf.get(call.callee);
        if (inner === undefined || inner === group) continue;
        const [caller, callee] = [this.groups[group], this.groups[inner]];
        const isCut = callee.contexts + caller.contexts > MOST_CONTEXTS;
        const position = call.callee.isOutlined ? undefined : table.numberOf(call.position);
        const entrance = { first: callee.contexts, position, group, isCut };
        callee.contexts += isCut ? 1 : caller.contexts;
        callee.entrances.push(entrance);
        this.entrances.set(call, entrance);
      }
    }
  }
}
