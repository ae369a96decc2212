/** For adding up and matching the rows of a profile. */
import type { SourceLine } from '../format.js';

export const sum = <Item>(items: readonly Item[], amountOf: (item: Item) => number): number =>
  items.reduce((total, item) => total + amountOf(item), 0);

export const lineKey = ({ file, line }: SourceLine): string => `${line} ${file}`;
