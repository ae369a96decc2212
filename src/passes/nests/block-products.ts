/**
 * Runs a nest that has the shape of a matrix product in tiles that fit the cache, and each tile in blocks of 4 rows by 2
 * vectors that stay in registers. Every element still takes its steps in the same order, so no result changes.
 *
 *   for i { for j { for k { C[i, j] += A[i, k] * B[k, j] } } }
 *     =>  for each tile { T = C[tile]
 *                         for each slab of k { P = B[slab, tile], in the order of use
 *                                              for each block { t = T[block]; for k { t += A[rows, k] * P[…] }; T[block] = t } }
 *                         C[tile] = T }
 *
 * A block that reaches past the last row or column repeats that one. The nest as it was runs if a count is small, or if
 * the arrays overlap. products.ts says which nests have the shape.
 */
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { memoryBytes } from '../../ir/properties.js';
import { VECTOR_BYTES, vectorShapes } from '../../ir/vectors.js';
import { Cloner, freeValues, substitute } from '../../ir/walk.js';
import { FunctionMaker, isRematerialized } from '../expand/rewrite.js';
import type { Pass } from '../pass.js';
import { Nests } from './nest.js';
import { findProduct, type Product } from './products.js';
import { appendVersions, Arithmetic, rewriteNests } from './rewrite-nests.js';

const SMALLEST_COUNT = 8;
const TILE_ROWS = 256;
const TILE_COLUMNS = 64;
const SLAB = 128;
/** The accumulators take 8 of x64's 16 vector registers. */
const REGISTERS = 8;
const BLOCK_VECTORS = 2;

export const blockProducts: Pass = {
  name: 'block-products',
  run(module, context) {
    const nests = new Nests(module);
    const maker = new FunctionMaker(module);
    rewriteNests(module, ({ func, loop, builder }) => {
      const nest = nests.at(loop);
      const product = nest && !nest.loops.some((_, at) => nest.isShorter(at, SMALLEST_COUNT)) && findProduct(nest);
      if (!product) return undefined;
      const math = new Arithmetic(builder);
      const areLarge = nest.counts.map((count) => math.apply('le_s', SMALLEST_COUNT, count));
      appendVersions(builder, math.all([...areLarge, nest.buildTest(math)]), loop, () => {
        builder.position = undefined;
        math.inPieces(nest.counts[product.row], TILE_ROWS, (top, rows) =>
          math.inPieces(nest.counts[product.column], TILE_COLUMNS, (left, columns) =>
            callOutlined(builder, maker.make(func, 'tile', [], [], loop.position), (inner) =>
              new TileBuilder(product, inner, { top, rows, left, columns }).build(),
            ),
          ),
        );
      });
      context.remark(loop.position, 'run as a matrix product in vector registers, if its arrays do not overlap');
      return [];
    });
  },
};

/** In a function of its own, the tile's buffers are on the stack only while it runs. */
function callOutlined(caller: Builder, func: ir.Func, build: (builder: Builder) => void): void {
  const builder = new Builder(func.body);
  build(builder);
  builder.return();
  const [operations, actuals] = [func.body.operations, [] as ir.Value[]];
  const free = freeValues(func.body);
  func.body.operations = [];
  const formal = (value: ir.Value) => {
    if (value.definition && isRematerialized(value))
      return builder.append(new Cloner().operation(value.definition)).results[0];
    actuals.push(value);
    const parameter = { type: value.type, definition: undefined };
    func.body.parameters.push(parameter);
    return parameter;
  };
  const replacements = new Map(free.map((value) => [value, formal(value)]));
  func.body.operations.push(...operations);
  substitute(func.body, replacements);
  caller.call(func, actuals);
}

type Tile = Readonly<Record<'top' | 'rows' | 'left' | 'columns', ir.Value>>;

const upTo = (count: number) => Array.from({ length: count }, (_, at) => at);

class TileBuilder {
  private readonly math: Arithmetic;
  private readonly bytes: number;
  private readonly blockRows: number;
  private readonly blockColumns: number;
  private readonly totals: ir.Value[];
  private readonly panel: ir.Value;
  private readonly bands: ir.Value;
  private readonly strips: ir.Value;

  constructor(
    private readonly product: Product,
    private readonly builder: Builder,
    private readonly tile: Tile,
  ) {
    const { scalar, vector, accumulators, panels } = product;
    this.math = new Arithmetic(builder);
    this.bytes = memoryBytes[scalar];
    this.blockRows = REGISTERS / BLOCK_VECTORS / accumulators.length;
    this.blockColumns = BLOCK_VECTORS * vectorShapes[vector].lanes;
    this.totals = accumulators.map(() => builder.slot(TILE_ROWS * TILE_COLUMNS * this.bytes, VECTOR_BYTES));
    this.panel = builder.slot(panels.length * SLAB * TILE_COLUMNS * this.bytes, VECTOR_BYTES);
    this.bands = this.math.pieces(tile.rows, this.blockRows);
    this.strips = this.math.pieces(tile.columns, this.blockColumns);
  }

  build(): void {
    const { builder, math, tile, product } = this;
    const { accumulators, scalar } = product;
    this.each(math.apply('mul', this.bands, this.blockRows), (i) => {
      const row = this.rowAt(i);
      const start = (j: ir.Value, column: ir.Value) => {
        const valueOf = this.iteration({ row, column });
        accumulators.forEach(({ initial }, at) => builder.store(scalar, this.total(at, i, j), valueOf(initial)));
      };
      this.each(tile.columns, (j) => start(j, math.apply('add', tile.left, j)));
      const spare = math.apply('sub', math.apply('mul', this.strips, this.blockColumns), tile.columns);
      this.each(spare, (j) => start(math.apply('add', tile.columns, j), this.columnAt(tile.columns)));
    });
    math.inPieces(product.nest.counts[product.depth], SLAB, (first, length) => {
      this.pack(first, length);
      this.each(this.bands, (band) => {
        const top = math.apply('mul', band, this.blockRows);
        const rows = upTo(this.blockRows).map((at) => this.rowAt(math.apply('add', top, at)));
        this.each(this.strips, (strip) => this.block(top, rows, strip, first, length));
      });
    });
    this.each(tile.rows, (i) => {
      const row = math.apply('add', tile.top, i);
      this.each(tile.columns, (j) => {
        const finals = accumulators.map(
          ({ final }, at) => [final, builder.load(scalar, this.total(at, i, j))] as const,
        );
        const valueOf = this.iteration({ row, column: math.apply('add', tile.left, j) }, finals);
        for (const access of product.ending) {
          if (access.kind === 'load') valueOf(access.results[0]);
          else builder.store(access.memory, valueOf(access.operands[0]), valueOf(access.operands[1]));
        }
      });
    });
  }

  private pack(first: ir.Value, length: ir.Value): void {
    const { builder, math, product } = this;
    this.each(length, (k) => {
      const depth = math.apply('add', first, k);
      this.each(this.strips, (strip) => {
        const [left, place] = [math.apply('mul', strip, this.blockColumns), this.panelAt(strip, k)];
        for (const lane of upTo(this.blockColumns)) {
          const valueOf = this.iteration({ column: this.columnAt(math.apply('add', left, lane)), depth });
          product.panels.forEach((value, at) => {
            const address = builder.offset(place, (at * this.blockColumns + lane) * this.bytes);
            builder.store(product.scalar, address, valueOf(value));
          });
        }
      });
    });
  }

  private block(top: ir.Value, rows: readonly ir.Value[], strip: ir.Value, first: ir.Value, length: ir.Value): void {
    const { builder, math } = this;
    const { vector, accumulators, panels, scalars, step } = this.product;
    const left = math.apply('mul', strip, this.blockColumns);
    const corners = accumulators.map((_, at) => this.total(at, top, left));
    const places = rows.flatMap((_, row) =>
      upTo(BLOCK_VECTORS).flatMap((part) =>
        corners.map((corner) => builder.offset(corner, row * TILE_COLUMNS * this.bytes + part * VECTOR_BYTES)),
      ),
    );
    const initial = places.map((place) => builder.load(vector, place));
    const finals = builder.for(length, initial, ({ body }) => {
      const [k, ...carried] = body.parameters;
      const [depth, place] = [math.apply('add', first, k), this.panelAt(strip, k)];
      const parts = upTo(BLOCK_VECTORS).map((part) =>
        panels.map((value, at) => {
          const address = builder.offset(place, (at * BLOCK_VECTORS + part) * VECTOR_BYTES);
          return [value, builder.load(vector, address)] as const;
        }),
      );
      return rows.flatMap((row) => {
        const valueOf = this.iteration({ row, depth });
        const splats = scalars.map((value) => [value, builder.splat(vector, valueOf(value))] as const);
        return parts.flatMap((part) => {
          const vectors = new Map([...splats, ...part]);
          const own = carried.splice(0, accumulators.length);
          accumulators.forEach(({ current }, at) => current.forEach((value) => vectors.set(value, own[at])));
          const vectorOf = (value: ir.Value) => vectors.get(value) ?? value;
          for (const { operator, operands, results } of step)
            vectors.set(results[0], builder.compute(operator, operands.map(vectorOf)));
          return accumulators.map(({ next }) => vectorOf(next));
        });
      });
    });
    places.forEach((place, at) => builder.store(vector, place, finals[at]));
  }

  /** Gives a function that builds any value of the nest at these indices, and each only once. */
  private iteration(
    indices: Partial<Record<'row' | 'column' | 'depth', ir.Value>>,
    given: readonly (readonly [ir.Value, ir.Value])[] = [],
  ): (value: ir.Value) => ir.Value {
    const { product, builder } = this;
    const { loops, inside } = product.nest;
    const cloner = new Cloner();
    for (const role of ['row', 'column', 'depth'] as const) {
      const index = indices[role];
      if (index) cloner.values.set(loops[product[role]].body.parameters[0], index);
    }
    for (const [value, replacement] of given) cloner.values.set(value, replacement);
    return function valueOf(value): ir.Value {
      if (value.definition && inside.has(value) && !cloner.values.has(value)) {
        value.definition.operands.forEach(valueOf);
        builder.append(cloner.operation(value.definition));
      }
      return cloner.value(value);
    };
  }

  private each(count: ir.Value, build: (index: ir.Value) => void): void {
    this.builder.for(count, [], ({ body }) => build(body.parameters[0]));
  }

  private rowAt(i: ir.Value): ir.Value {
    const { math, tile } = this;
    return math.apply('add', tile.top, math.least(i, math.apply('sub', tile.rows, 1)));
  }

  private columnAt(j: ir.Value): ir.Value {
    const { math, tile } = this;
    return math.apply('add', tile.left, math.least(j, math.apply('sub', tile.columns, 1)));
  }

  private total(accumulator: number, i: ir.Value, j: ir.Value): ir.Value {
    const { math } = this;
    const index = math.apply('add', math.apply('mul', i, TILE_COLUMNS), j);
    return this.builder.index(this.totals[accumulator], index, this.bytes);
  }

  private panelAt(strip: ir.Value, k: ir.Value): ir.Value {
    const { math } = this;
    const index = math.apply('add', math.apply('mul', strip, SLAB), k);
    return this.builder.index(this.panel, index, this.product.panels.length * BLOCK_VECTORS * VECTOR_BYTES);
  }
}
