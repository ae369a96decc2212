/** Moves the body of a task, a forall or an on into a function of the table. */
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { freeValues, substitute } from '../../ir/walk.js';
import { Cells, expandOperations, isRematerialized, type FunctionMaker } from './rewrite.js';

export class Outline {
  readonly func: ir.Func;
  readonly environment: ir.Value;
  readonly index: ir.Value;
  /** Builds what precedes the body in the new function. */
  readonly prologue: Builder;

  private readonly cells = new Cells();
  private readonly recovered = new Map<ir.Value, ir.Value>();

  /** The new function starts by recovering every outer value that the body uses. */
  constructor(
    private readonly operation: ir.Forall | ir.Task | ir.On,
    parent: ir.Func,
    maker: FunctionMaker,
  ) {
    this.func = maker.make(parent, operation.kind, ['ptr', 'i32'], [], operation.position);
    [this.environment, this.index] = this.func.body.parameters;
    this.prologue = new Builder(this.func.body, operation.position);
    for (const value of freeValues(operation.body)) this.capture(value);
  }

  get environmentBytes(): number {
    return this.cells.size;
  }

  /** A value of the parent, as the new function has it. */
  capture(value: ir.Value): ir.Value {
    const inner = this.recovered.get(value) ?? this.cells.recover(this.prologue, this.environment, value);
    this.recovered.set(value, inner);
    return inner;
  }

  /** In the parent, writes all that was captured. */
  fillEnvironment(builder: Builder, environment: ir.Value): void {
    for (const value of this.recovered.keys()) {
      if (!isRematerialized(value)) this.cells.store(builder, environment, value);
    }
  }

  /** Ends the prologue, which has made these values for the body's parameters. */
  moveBody(parameters: readonly ir.Value[]): void {
    const { body } = this.operation;
    const given = body.parameters.map((parameter, at) => [parameter, parameters[at]] as const);
    substitute(body, new Map([...this.recovered, ...given]));
    expandOperations(body, (operation, builder) => {
      if (operation.kind !== 'exit' || operation.target !== this.operation) return false;
      builder.return();
      return true;
    });
    this.func.body.operations = this.func.body.operations.concat(body.operations);
  }
}
