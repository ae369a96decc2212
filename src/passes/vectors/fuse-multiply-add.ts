/**
 * With --fma, joins each product of float vectors with the sums and differences that use it.
 *
 *   p = a * b; x = p + c; y = c - p   =>   x = madd(a, b, c); y = nmadd(a, b, c)
 *
 * Gives up on a product that anything else needs, or that is made outside the sum's region. Scalars have no such form.
 */
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { match } from '../scalar/rules.js';

export const fuseMultiplyAdd: Pass = {
  name: 'fuse-multiply-add',
  run(module, context) {
    if (context.fusesMultiplyAdd) for (const { body } of module.functions) fuseIn(body);
  },
};

function isOnFloatVectors(operation: ir.Operation, ...operators: string[]): boolean {
  if (operation.kind !== 'compute' || !operators.includes(operation.operator)) return false;
  return operation.results[0].type === 'f64x2' || operation.results[0].type === 'f32x4';
}

function fuseIn(body: ir.Region): void {
  const products = new Map<ir.Value, ir.Region>();
  walk(body, (operation, region) => {
    const isSum = isOnFloatVectors(operation, 'add', 'sub');
    for (const operand of operation.operands) if (!isSum || products.get(operand) !== region) products.delete(operand);
    if (isOnFloatVectors(operation, 'mul')) products.set(operation.results[0], region);
  });
  for (const region of new Set(products.values())) {
    const { operations } = region;
    region.operations = [];
    for (const operation of operations) {
      const at = isOnFloatVectors(operation, 'add', 'sub')
        ? operation.operands.findLastIndex((one) => products.has(one))
        : -1;
      region.operations.push(at < 0 ? operation : fused(operation, at, new Builder(region, operation.position)));
    }
    const used = new Set(region.operations.flatMap(({ operands }) => operands));
    region.operations = region.operations.filter(({ results: [result] }) => !products.has(result) || used.has(result));
  }
}

/** The sum's operand at this place is the product. */
function fused({ operands, results, position }: ir.Operation, at: number, builder: Builder): ir.Compute {
  const isDifference = match(results[0], 'sub') !== undefined;
  const other = isDifference && at === 0 ? builder.compute('neg', [operands[1]]) : operands[1 - at];
  const operator = isDifference && at === 1 ? 'nmadd' : 'madd';
  const factors = match(operands[at], 'mul') ?? [];
  const operation: ir.Compute = { kind: 'compute', operands: [...factors, other], results, position, operator };
  results[0].definition = operation;
  return operation;
}
