/** A chain of counted loops over a box, in which every access has a linear address. */
import { addressingOf } from '../../abi/layout.js';
import { Aliases } from '../../ir/analysis/aliases.js';
import { constantSum } from '../../ir/analysis/polynomials.js';
import { constantOf } from '../../ir/analysis/shape.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { canTrap, isPure } from '../../ir/properties.js';
import { Cloner, definedValues, regionsOf, terminatorOf } from '../../ir/walk.js';
import { isAccess } from '../loops/rewrite-loops.js';
import { Dependences, Walks, type Walk } from './dependences.js';
import type { Arithmetic } from './rewrite-nests.js';
import { Separation } from './separation.js';

const DEEPEST = 4;
const MOST_ACCESSES = 48;
const CACHE_LINE_BYTES = 64;

export const isHarmless = (operation: ir.Operation): boolean => isPure(operation) && !canTrap(operation);

export function runsWhole(loop: ir.For): boolean {
  const next = terminatorOf(loop.body);
  return next.kind === 'next' && next.target === loop && loop.operands[0].type === 'i64';
}

/** Adds the accesses of an operation, unless it does more than compute, access and branch. */
export function gatherAccesses(operation: ir.Operation, accesses: ir.Access[], within: ir.Operation[] = []): boolean {
  if (isAccess(operation)) return accesses.push(operation) <= MOST_ACCESSES;
  if (operation.kind === 'exit') return within.includes(operation.target);
  if (operation.kind !== 'if' && operation.kind !== 'block') return isHarmless(operation);
  const inner = [...within, operation];
  return regionsOf(operation).every(({ operations }) =>
    operations.every((one) => gatherAccesses(one, accesses, inner)),
  );
}

export class Nests {
  readonly pointerBytes: number;
  readonly aliases: Aliases;

  constructor(module: ir.Module) {
    this.pointerBytes = addressingOf(module).pointerBytes;
    this.aliases = new Aliases(module);
  }

  /** The nest from this loop inwards, if it has two loops or more. Only the innermost may carry values. */
  at(root: ir.For): Nest | undefined {
    const loops: ir.For[] = [];
    const accesses: ir.Access[] = [];
    for (let loop: ir.For | undefined = root; loop;) {
      if (!runsWhole(loop) || loops.push(loop) > DEEPEST) return undefined;
      const operations: ir.Operation[] = loop.body.operations.slice(0, -1);
      const inner = operations.find((operation) => operation.kind === 'for');
      if (inner ? loop.results.length > 0 : loop === root) return undefined;
      if (!operations.every((one) => one === inner || gatherAccesses(one, accesses))) return undefined;
      loop = inner;
    }
    const inside = definedValues(root.body);
    if (loops.some(({ operands }) => inside.has(operands[0]))) return undefined;
    const indices = loops.map(({ body }) => body.parameters[0]);
    const forms = new Walks(indices, this.pointerBytes, (value) => !inside.has(value));
    const walks = forms.of(accesses);
    return walks && new Nest(loops, walks, inside, forms, this);
  }
}

export class Nest {
  private found: Dependences | undefined;

  constructor(
    /** Outermost first. */
    readonly loops: readonly ir.For[],
    readonly walks: readonly Walk[],
    readonly inside: ReadonlySet<ir.Value>,
    readonly forms: Walks,
    private readonly nests: Nests,
  ) {}

  get counts(): ir.Value[] {
    return this.loops.map(({ operands }) => operands[0]);
  }

  /** They treat every access as if it were in the innermost loop. */
  get dependences(): Dependences {
    return (this.found ??= new Dependences(this.loops, this.walks, this.forms, this.nests.aliases));
  }

  /** Whether all but pure operations are in the innermost loop, and that carries nothing. */
  get isPerfect(): boolean {
    return this.loops.every(
      (loop, at) =>
        loop.results.length === 0 &&
        (at === this.loops.length - 1 || loop.body.operations.slice(0, -2).every(isHarmless)) &&
        (at === 0 || this.loops[at - 1].body.operations.at(-2) === loop),
    );
  }

  /** Whether the loop is known to run fewer times than this. */
  isShorter(at: number, than: number): boolean {
    return (constantOf(this.counts[at]) ?? than) < than;
  }

  /** The share of a cache line that the walk leaves behind in each iteration of the loop. */
  linesOf({ strides }: Walk, at: number): number {
    const stride = constantSum(strides[at]);
    return stride === undefined ? 1 : Math.min(1, Math.abs(Number(stride)) / CACHE_LINE_BYTES);
  }

  /** Builds the test that the dependences are no more than those found. */
  buildTest(math: Arithmetic): ir.Value {
    const separation = new Separation(this.walks, this.counts, this.forms, this.nests.pointerBytes, math);
    for (const [first, second] of this.dependences.doubts) separation.requireApart(first, second);
    return separation.result();
  }

  /** Appends one iteration of a perfect nest. */
  appendBody(builder: Builder, indices: readonly ir.Value[]): void {
    const cloner = new Cloner();
    this.loops.forEach(({ body }, at) => {
      cloner.values.set(body.parameters[0], indices[at]);
      for (const operation of body.operations.slice(0, -1))
        if (operation.kind !== 'for') builder.append(cloner.operation(operation));
    });
  }
}
