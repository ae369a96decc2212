import type * as ir from '../ir/nodes.js';

/** What was done to one of the user's loops, or why it was not. */
export interface Remark {
  readonly position: ir.Position;
  readonly text: string;
  /** Missing for a remark of --report-loops. */
  readonly topic?: 'communication';
}

export interface PassContext {
  /** Whether the program is compiled with --fast. */
  readonly fast: boolean;
  /** Whether it is compiled with --baseline. */
  readonly isBaseline?: boolean;
  /** Whether it is meant for a browser. It runs under Node all the same. */
  readonly isForWeb?: boolean;
  /** Whether it is compiled with --fma. */
  readonly fusesMultiplyAdd?: boolean;
  /** Does nothing for code without a position. */
  remark(position: ir.Position | undefined, text: string, topic?: Remark['topic']): void;
}

/** Rewrites a module in place, and leaves it valid. */
export interface Pass {
  /** As --dump-ir names it. */
  readonly name: string;
  run(module: ir.Module, context: PassContext): void;
}
