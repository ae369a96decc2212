import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { canTrap, isPure } from '../../ir/properties.js';

/**
 * A builder that puts each pure operation in the outermost region that has its operands. So a value that is first asked
 * for in an inner loop may be used again after it, and what a loop costs can be read from its body.
 */
export class Code extends Builder {
  private readonly open: ir.Region[] = [this.region];
  private readonly depths = new Map<ir.Value, number>();
  private floor = 0;

  override append<T extends ir.Operation>(operation: T, types: readonly ir.Type[] = []): T {
    let depth = this.open.length - 1;
    if (isPure(operation) && !canTrap(operation)) {
      depth = operation.kind === 'const' ? 0 : this.floor;
      for (const operand of operation.operands) depth = Math.max(depth, this.depths.get(operand) ?? 0);
    }
    super.append(operation, types);
    for (const result of operation.results) this.depths.set(result, depth);
    if (depth < this.open.length - 1) {
      this.region.operations.pop();
      // The last operation of an outer region is the one that is being built.
      this.open[depth].operations.splice(-1, 0, operation);
    }
    return operation;
  }

  override within(region: ir.Region, build: () => void): void {
    for (const parameter of region.parameters) this.depths.set(parameter, this.open.length);
    this.open.push(region);
    super.within(region, build);
    this.open.pop();
  }

  /** An `if` whose arms keep their operations. Nothing that they build may be remembered. */
  branch(
    condition: ir.Value,
    types: readonly ir.Type[],
    buildTrue: () => ir.Value[] | void,
    buildFalse?: () => ir.Value[] | void,
  ): ir.Value[] {
    const { floor } = this;
    this.floor = this.open.length;
    const results = this.if(condition, types, buildTrue, buildFalse);
    this.floor = floor;
    return results;
  }

  /** Moves the operation that has just given this value to before all the loops. */
  first(value: ir.Value): ir.Value {
    this.open[0].operations.splice(-1, 0, ...this.region.operations.splice(-1));
    this.depths.set(value, 0);
    return value;
  }
}
