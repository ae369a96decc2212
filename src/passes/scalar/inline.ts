/**
 * Replaces calls with the bodies of their callees, from the leaves of the call graph up.
 *
 *   proc twice(x) { return x + x }; y = twice(3)   =>   y = 6
 *
 * `inlineSmall` takes the functions marked `always` and the small ones, and simplifies each function before it is
 * copied anywhere. `inlineSingleCalls` takes those that then have one call left. An operation without a position takes
 * the call's. A dead end stays small: only trivial functions are inlined there.
 * Gives up on `never`, on a function that does not return, on large recursive functions, and on a large frame in a
 * recursive caller.
 */
import { buildCallGraph, type CallGraph } from '../../ir/analysis/call-graph.js';
import { containsLoop, isDeadEnd, isLoop, sizeOf } from '../../ir/analysis/shape.js';
import { newRegion, newValue, type Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner, hasRegions, regionsOf, terminatorOf, walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { simplifyFunction } from './simplify.js';

/** The largest callee, in operations, for each kind of call. */
const LARGEST = { cold: 4, plain: 24, inLoop: 160, single: 2000, wrapper: 12 } as const;

/** Beyond this only `always` is obeyed, since engines take more than linear time over a function. */
const LARGEST_CALLER = 8000;

const LARGEST_FRAME_IN_RECURSION = 128;

type Heat = 'cold' | 'plain' | 'inLoop';

interface Measures {
  readonly size: number;
  readonly frameBytes: number;
  readonly returns: number;
}

type Policy = (callee: ir.Func, size: number, heat: Heat) => boolean;

export const inlineSmall: Pass = {
  name: 'inline',
  run(module) {
    const graph = buildCallGraph(module);
    const inliner = new Inliner(module, graph, (callee, size, heat) => {
      const forced = callee.inline === 'always' && heat !== 'cold';
      return size <= (!forced ? LARGEST[heat] : graph.recursive.has(callee) ? LARGEST.inLoop : Infinity);
    });
    for (const func of graph.components.flatMap(smallestFirst)) {
      inliner.inlineInto(func);
      if (!isWrapper(func)) simplifyFunction(func);
      inliner.finish(func);
    }
  },
};

export const inlineSingleCalls: Pass = {
  name: 'inline-single-calls',
  run(module) {
    const graph = buildCallGraph(module);
    const inliner = new Inliner(
      module,
      graph,
      (callee, size, heat) => heat !== 'cold' && size <= LARGEST.single && graph.references.get(callee) === 1,
    );
    for (const func of graph.components.flat()) {
      inliner.inlineInto(func);
      inliner.finish(func);
    }
  },
};

/** Of functions that call each other, the earlier can be inlined in the later. */
const smallestFirst = (component: readonly ir.Func[]) =>
  component.length === 1
    ? component
    : component.toSorted((a, b) => sizeOf(a.body.operations) - sizeOf(b.body.operations));

/** Most of the library is a few straight operations, which cost less to fold in their callers than on their own. */
function isWrapper({ inline, body: { operations } }: ir.Func): boolean {
  if (inline !== 'always' || operations.length > LARGEST.wrapper) return false;
  return operations.every((operation) => operation.kind !== 'slot' && regionsOf(operation).length === 0);
}

interface Caller {
  readonly func: ir.Func;
  readonly replacements: Map<ir.Value, ir.Value>;
  size: number;
}

class Inliner {
  /** Only finished functions are inlined, and their copies are not searched again, so recursion ends. */
  private readonly finished = new Map<ir.Func, Measures>();

  constructor(
    private readonly module: ir.Module,
    private readonly graph: CallGraph,
    private readonly policy: Policy,
  ) {}

  inlineInto(func: ir.Func): void {
    this.region(func.body, 'plain', { func, replacements: new Map(), size: 0 });
  }

  finish(func: ir.Func): void {
    let size = 0;
    let frameBytes = 0;
    let returns = 0;
    walk(func.body, (operation) => {
      const { kind } = operation;
      if (kind !== 'const' && kind !== 'global') size++;
      if (kind === 'slot') frameBytes += operation.size;
      else if (kind === 'return') returns++;
    });
    this.finished.set(func, { size, frameBytes, returns });
  }

  private region(region: ir.Region, outerHeat: Heat, caller: Caller): void {
    this.endAtHalt(region);
    const isCold = region !== this.module.entry.body && isDeadEnd(region) && !containsLoop(region);
    const heat = isCold ? 'cold' : outerHeat;
    const input = region.operations;
    const output: ir.Operation[] = (region.operations = []);
    caller.size += input.length;
    const replaced = (operand: ir.Value) => caller.replacements.get(operand) ?? operand;
    for (const operation of input) {
      // A new list, since a builder may have shared the old one and later passes change it in place.
      operation.operands = operation.operands.map(replaced);
      const { kind } = operation;
      const measures = kind === 'call' ? this.finished.get(operation.callee) : undefined;
      if (kind === 'call' && measures && this.accepts(operation.callee, measures, heat, caller)) {
        const values = expand(operation, measures.returns, output);
        operation.results.forEach((result, at) => caller.replacements.set(result, values[at]));
        caller.size += measures.size;
      } else if (!hasRegions(kind)) output.push(operation);
      else {
        // A forall's body becomes a function of its own.
        const owner = operation.kind === 'forall' ? { ...caller, size: 0 } : caller;
        for (const inner of regionsOf(operation)) this.region(inner, isLoop(operation) ? 'inLoop' : heat, owner);
        output.push(operation);
      }
    }
  }

  /** Drops what follows a call that does not return. */
  private endAtHalt({ operations }: ir.Region): void {
    const at = operations.findIndex((call) => call.kind === 'call' && this.finished.get(call.callee)?.returns === 0);
    if (at < 0) return;
    operations.length = at + 1;
    operations.push({ kind: 'unreachable', operands: [], results: [], position: operations[at].position });
  }

  private accepts(callee: ir.Func, { size, frameBytes, returns }: Measures, heat: Heat, caller: Caller): boolean {
    if (callee.inline === 'never' || returns === 0) return false;
    if (callee.inline !== 'always' && size > LARGEST.cold) {
      if (caller.size + size > LARGEST_CALLER) return false;
      if (frameBytes > LARGEST_FRAME_IN_RECURSION && this.graph.recursive.has(caller.func)) return false;
    }
    return this.policy(callee, size, heat);
  }
}

/** Builds a copy of a function that a pass has outlined, whose operations keep their positions. */
export function inlineCall({ region }: Builder, callee: ir.Func, operands: ir.Value[]): ir.Value[] {
  let returns = 0;
  walk(callee.body, ({ kind }) => (returns += Number(kind === 'return')));
  return expand({ callee, operands, position: undefined }, returns, region.operations);
}

type CallSite = Pick<ir.Call, 'callee' | 'operands' | 'position'>;

/** Appends a copy of the callee's body, and gives the values that it returns. */
function expand({ callee, operands, position }: CallSite, returns: number, output: ir.Operation[]): ir.Value[] {
  const cloner = new Cloner(position);
  const { parameters, operations } = callee.body;
  parameters.forEach((parameter, at) => cloner.values.set(parameter, operands[at]));
  if (returns === 1 && terminatorOf(callee.body).kind === 'return') {
    for (const operation of operations) output.push(cloner.operation(operation));
    return output.pop()?.operands ?? [];
  }
  const block: ir.Block = { kind: 'block', operands: [], results: [], position, body: newRegion() };
  block.results = callee.results.map((type) => newValue(type, block));
  block.body.operations = operations.map((operation) => cloner.operation(operation));
  walk(block.body, (last, { operations: siblings }) => {
    if (last.kind !== 'return') return;
    siblings[siblings.length - 1] = {
      kind: 'exit',
      operands: last.operands,
      results: [],
      position: last.position,
      target: block,
    };
  });
  output.push(block);
  return block.results;
}
