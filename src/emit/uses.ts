/** Which values of a function need a local, and which are written into the one expression that uses them. */
import { STATIC_START } from '../abi/layout.js';
import type * as ir from '../ir/nodes.js';
import { isPure } from '../ir/properties.js';
import { regionsOf } from '../ir/walk.js';

/** Binaryen recurses over expressions, on a small stack. */
const DEEPEST_TREE = 40;

export interface Usage {
  count: number;
  /** The region and the depth in its statement of a use; of the only one, if the count is 1. */
  readonly region: ir.Region;
  readonly depth: number;
  /** The operation that defines it is emitted where it is used. */
  nested: boolean;
}

/** A leaf costs no more than reading a local, and is emitted again for each use. */
export function isLeaf({ kind }: ir.Operation): boolean {
  return (
    kind === 'const' ||
    kind === 'position' ||
    kind === 'slot' ||
    kind === 'global' ||
    kind === 'workerState' ||
    kind === 'tableEntry'
  );
}

/** It may be left out if nothing uses it, and may run later than it stands, up to the next write. */
export function isMovable(operation: ir.Operation): boolean {
  return operation.kind === 'load' || isLeaf(operation) || isPure(operation);
}

export function constantOf({ definition }: ir.Value): bigint | undefined {
  return definition?.kind === 'const' && typeof definition.value === 'bigint' ? definition.value : undefined;
}

/** An address as a base and the constant that a load or store adds, which STATIC_START keeps from wrapping. */
export function splitAddress(address: ir.Value): { base: ir.Value; offset: number } {
  let [base, offset] = [address, 0];
  for (let step = constantStep(base); base.definition && step !== undefined; step = constantStep(base)) {
    if (offset + step < 0 || offset + step > STATIC_START) break;
    [base, offset] = [base.definition.operands[0], offset + step];
  }
  return { base, offset };
}

/** What the definition of an address adds to its first operand, if that is a constant. */
function constantStep({ definition }: ir.Value): number | undefined {
  if (definition?.kind === 'offset' || definition?.kind === 'field') return definition.bytes;
  const isAddition = definition?.kind === 'compute' && definition.operator === 'add';
  if (!isAddition && definition?.kind !== 'index') return undefined;
  const amount = constantOf(definition.operands[1]);
  return amount === undefined ? undefined : Number(amount) * (definition.kind === 'index' ? definition.size : 1);
}

/** The values that the operation's instruction reads. */
export function inputsOf(operation: ir.Operation): readonly ir.Value[] {
  const { kind, operands } = operation;
  if (kind === 'load') return [splitAddress(operands[0]).base];
  return kind === 'store' ? [splitAddress(operands[0]).base, operands[1]] : operands;
}

/** A value that is missing from the answer is never read. */
export function analyzeUses(body: ir.Region): Map<ir.Value, Usage> {
  const uses = new Map<ir.Value, Usage>();
  const visit = (region: ir.Region) => {
    for (let at = region.operations.length - 1; at >= 0; at--) {
      const operation = region.operations[at];
      let depth = 0;
      if (isMovable(operation)) {
        const usage = uses.get(operation.results[0]);
        if (!usage) continue;
        usage.nested = usage.count === 1 && usage.region === region && usage.depth < DEEPEST_TREE;
        if (usage.nested) depth = usage.depth + 1;
      } else regionsOf(operation).forEach(visit);
      for (const input of inputsOf(operation)) {
        const usage = uses.get(input);
        if (usage) usage.count++;
        else uses.set(input, { count: 1, region, depth, nested: false });
      }
    }
  };
  visit(body);
  return uses;
}
