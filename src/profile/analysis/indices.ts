/** Where in an array its remote accesses fall. */
import type { Traffic } from '../../abi/profile.js';
import type { IndexHeat, IndexRange } from '../format.js';

/** The most cells along a dimension, for one dimension and for two. */
const SIDES = [128, 48];

/** A variable may hold arrays of two ranks. Those of the higher count. */
function ofOneRank(traffic: readonly Traffic[]): (Traffic & IndexRange)[] {
  const indexed = traffic.flatMap(({ low, high, ...rest }) => (low && high ? [{ ...rest, low, high }] : []));
  const rank = indexed.reduce((most, { low }) => Math.max(most, low.length), 0);
  return indexed.filter(({ low }) => low.length === rank);
}

export function rangeOf(traffic: readonly Traffic[]): IndexRange | undefined {
  const ranges: IndexRange[] = ofOneRank(traffic).map(({ low, high }) => ({ low, high }));
  if (ranges.length === 0) return undefined;
  return ranges.reduce((all, { low, high }) => ({
    low: all.low.map((index, at) => Math.min(index, low[at])),
    high: all.high.map((index, at) => Math.max(index, high[at])),
  }));
}

export function heatOf(traffic: readonly Traffic[]): IndexHeat | undefined {
  const range = rangeOf(traffic);
  if (!range) return undefined;
  const spans = range.low.map((low, at) => range.high[at] - low + 1);
  const cellSizes = spans.map((span) => Math.ceil(span / SIDES[spans.length - 1]));
  const shape = spans.map((span, at) => Math.ceil(span / cellSizes[at]));
  const cells = new Array<number>(shape.reduce((all, one) => all * one)).fill(0);
  const cellAlong = (index: number, at: number) =>
    Math.max(0, Math.min(shape[at] - 1, Math.floor((index - range.low[at]) / cellSizes[at])));
  for (const { elements, weight } of ofOneRank(traffic))
    for (const indices of elements)
      cells[indices.reduce((cell, index, at) => cell * shape[at] + cellAlong(index, at), 0)] += weight;
  return { ...range, cellSizes, shape, cells };
}
