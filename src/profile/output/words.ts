/** How the summary, the spreadsheets and the page write the same things. */
import type { IndexRange, SourceLine } from '../format.js';

export const describeLine = ({ file, line }: SourceLine): string =>
  line === 0 ? '' : `${file.replace(/^.*[\\/]/, '')}:${line}`;

export const describeLoop = (loop: SourceLine): string => describeLine(loop) || '(no loop)';

export const describeNest = (nest: readonly SourceLine[]): string => nest.map(describeLine).join(' > ');

export const describeIndices = (range: IndexRange | undefined): string =>
  range?.low.map((low, at) => `${low}..${range.high[at]}`).join(', ') ?? '';

export const withField = (variable: string, field: string): string => (field ? `${variable}.${field}` : variable);

export const describeCount = (count: number): string => Math.round(count).toLocaleString('en-US');

export const describePercent = (percent: number): string => `${percent.toFixed(1)}%`;

export const describeTime = (seconds: number): string =>
  seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(2)} s`;

export function describeBytes(bytes: number): string {
  const step = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return step === 0 ? `${bytes} B` : `${(bytes / 1000 ** step).toFixed(1)} ${'kMGT'[step - 1]}B`;
}

export const plural = (count: number, noun: string): string =>
  `${describeCount(count)} ${noun}${count === 1 ? '' : 's'}`;
