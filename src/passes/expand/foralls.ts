/**
 * Turns each forall into a function that runs one chunk, and the code that starts it.
 *
 *   forall n (start, count) { body }
 *     =>  if n > 0 {
 *           tasks = hostForallTasks(n); environment = { what the body uses, n / tasks, n % tasks }
 *           if tasks == 1 { @chunk(environment, 0) } else { hostForall(@chunk, environment, tasks) }
 *         }
 *
 * One dimension is cut into contiguous chunks whose sizes differ by at most one: the first that is large enough, or
 * else the largest. The environment lies in the parent's frame, which outlives the chunks.
 */
import { TASK_GROUP_BYTES } from '../../abi/layout.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import type { Pass } from '../pass.js';
import { Outline } from './outline.js';
import { expandOperations, FunctionMaker } from './rewrite.js';

/** With this many iterations for each task, no chunk is more than an eighth larger than another. */
const LARGE_ENOUGH = 8;

export const expandForalls: Pass = {
  name: 'expand-foralls',
  run(module) {
    const maker = new FunctionMaker(module);
    for (const func of [...module.functions]) {
      expandOperations(func.body, (operation, builder) => {
        if (operation.kind !== 'forall') return false;
        const zero = builder.constant('i64', 0);
        const occupied = operation.operands
          .map((extent) => builder.compute('lt_s', [zero, extent]))
          .reduce((all, one) => builder.compute('and', [all, one]));
        builder.if(occupied, [], () => launch(builder, operation, new Outline(operation, func, maker)));
        return true;
      });
    }
  },
};

interface Split {
  readonly tasks: ir.Value;
  /** The i32 number of the dimension that is cut. */
  readonly dimension: ir.Value;
  readonly quotient: ir.Value;
  readonly remainder: ir.Value;
}

function launch(builder: Builder, forall: ir.Forall, outline: Outline): void {
  const split = chooseSplit(builder, forall);
  outline.moveBody(chunkBounds(outline, forall.operands, split));

  const group = builder.slot(TASK_GROUP_BYTES + outline.environmentBytes, 16);
  const environment = builder.offset(group, TASK_GROUP_BYTES);
  outline.fillEnvironment(builder, environment);
  builder.if(
    builder.compute('eq', [split.tasks, builder.constant('i64', 1)]),
    [],
    () => builder.call(outline.func, [environment, builder.constant('i32', 0)]),
    () => {
      const tasks = builder.compute('wrap', [split.tasks], 'i32');
      builder.host('hostForall', [group, builder.tableEntry(outline.func), environment, tasks]);
    },
  );
}

function chooseSplit(builder: Builder, { operands: extents, grain }: ir.Forall): Split {
  let [dimension, extent] = [builder.constant('i32', 0), extents[0]];
  const prefer = (condition: ir.Value, other: number) => {
    dimension = builder.compute('select', [condition, builder.constant('i32', other), dimension]);
    extent = builder.compute('select', [condition, extents[other], extent]);
  };
  for (let other = 1; other < extents.length; other++) prefer(builder.compute('lt_s', [extent, extents[other]]), other);
  const divided = () => [...builder.host('hostForallTasks', [extent])];
  const isBelow = (size: ir.Value) => builder.compute('lt_u', [size, builder.constant('i64', grain ?? 0)]);
  // The largest extent is tested too, since the product may overflow.
  const isSmall = () =>
    builder.compute('and', [
      isBelow(extent),
      isBelow(extents.reduce((all, one) => builder.compute('mul', [all, one]))),
    ]);
  const [tasks] = grain ? builder.if(isSmall(), ['i64'], () => [builder.constant('i64', 1)], divided) : divided();
  if (extents.length > 1) {
    const enough = builder.compute('mul', [tasks, builder.constant('i64', LARGE_ENOUGH)]);
    for (let other = extents.length - 1; other >= 0; other--) {
      prefer(builder.compute('le_s', [enough, extents[other]]), other);
    }
  }
  const quotient = builder.compute('div_u', [extent, tasks]);
  return {
    tasks,
    dimension,
    quotient,
    remainder: builder.compute('sub', [extent, builder.compute('mul', [quotient, tasks])]),
  };
}

/** In the outlined function: the start and the count of each dimension. The first chunks take the remainder. */
function chunkBounds(outline: Outline, extents: readonly ir.Value[], split: Split): ir.Value[] {
  const builder = outline.prologue;
  const [quotient, remainder] = [outline.capture(split.quotient), outline.capture(split.remainder)];
  const index = builder.compute('extend_u', [outline.index], 'i64');
  const isLonger = builder.compute('lt_u', [index, remainder]);
  const longerBefore = builder.compute('select', [isLonger, index, remainder]);
  const start = builder.compute('add', [builder.compute('mul', [index, quotient]), longerBefore]);
  const count = builder.compute('add', [quotient, builder.compute('extend_u', [isLonger], 'i64')]);
  if (extents.length === 1) return [start, count];

  return extents.flatMap((extent, dimension) => {
    const isCut = builder.compute('eq', [outline.capture(split.dimension), builder.constant('i32', dimension)]);
    return [
      builder.compute('select', [isCut, start, builder.constant('i64', 0)]),
      builder.compute('select', [isCut, count, outline.capture(extent)]),
    ];
  });
}
