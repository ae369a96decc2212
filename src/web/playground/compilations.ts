import { compile } from '../../api/browser.js';
import type { CompileOptions, CompileResult } from '../../driver/types.js';

export interface Compiled extends CompileResult {
  readonly milliseconds: number;
}

/** Keeps the last result, and skips a request that a later one has overtaken while it waited. */
export class Compilations {
  private latest: { readonly key: string; readonly result: Promise<Compiled | undefined> } | undefined;

  constructor(private readonly options: CompileOptions) {}

  /** Gives nothing if it was skipped. With `mayBeSkipped` false, it never is. */
  async of(source: string, fast: boolean, mayBeSkipped: boolean): Promise<Compiled | undefined> {
    const key = `${fast} ${source}`;
    const earlier = this.latest;
    const work = async () => {
      const start = performance.now();
      return { ...(await compile(source, { ...this.options, fast })), milliseconds: performance.now() - start };
    };
    if (earlier?.key === key) return (await earlier.result) ?? (mayBeSkipped ? undefined : work());
    const turn = Promise.allSettled([earlier?.result]);
    const result = turn.then(() => (mayBeSkipped && this.latest?.key !== key ? undefined : work()));
    this.latest = { key, result };
    result.catch(() => (this.latest = undefined));
    return result;
  }
}
