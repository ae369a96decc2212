/** Keeps a program from starting. Its message is the whole line that the user sees. */
export class StartError extends Error {}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The line for a fault of chapel-wasm itself. */
export function internalError(thrown: unknown): string {
  const [cause] = messageOf(thrown).split('\n');
  return `internal error: ${cause} (this is a fault in chapel-wasm: please report it, with the program)`;
}

export const describeFailure = (thrown: unknown): string =>
  thrown instanceof StartError ? thrown.message : internalError(thrown);
