/** A config variable or constant that can be set when the program starts. Its index in the manifest identifies it. */
export interface ConfigEntry {
  readonly name: string;
  readonly module: string;
  /** As Chapel prints it, such as `int(64)`. */
  readonly type: string;
  readonly isPrivate: boolean;
}
