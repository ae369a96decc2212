/** What `chplw bench` needs to know of a suite of benchmarks. */

/** The integer configs of a program, by name. */
export type Configs = Readonly<Record<string, number>>;

export interface Machine {
  readonly processor: string;
  readonly cores: number;
  readonly memoryBytes: number;
}

/** What a run is planned from. */
export interface Setup {
  readonly machine: Machine;
  readonly locales: number;
  readonly launcher: string | undefined;
  /** Whether the launcher may put locales on other machines. */
  readonly mayUseCluster: boolean;
  /** From `--size`. */
  readonly size: number | undefined;
  /** The configs that the user has set. */
  readonly given: Configs;
}

/** One run of one program. */
export interface Job {
  /** A path in benchmarks/. */
  readonly file: string;
  readonly compilerFlags: readonly string[];
  readonly configs: Configs;
  /** About the most that its arrays take on one locale. */
  readonly bytesPerLocale: number;
}

export interface Kernel {
  readonly name: string;
  /** The configs that the user may set, with their defaults. */
  readonly defaults: Configs;
  /** `configs` has a positive value for each default. It throws a CompileError for those that the program cannot take. */
  plan(configs: Configs, setup: Setup): Job;
}

export interface Result {
  readonly name: string;
  readonly configs: Configs;
  readonly validates: boolean;
  readonly figures: Readonly<Record<string, number>>;
  /** That of the figure `rate`, if there is one. */
  readonly unit?: string;
}

export interface Summary {
  readonly text: string;
  /** What the suite adds to the JSON file. */
  readonly data: Readonly<Record<string, unknown>>;
}

export interface Suite {
  readonly kernels: readonly Kernel[];
  /** How to make a run take less memory. */
  readonly shrinking: string;
  summarize(results: readonly Result[], success: boolean, setup: Setup): Summary;
}

export const REAL_BYTES = 8;
