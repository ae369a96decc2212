import { locationOf } from '../abi/faults.js';
import { internalError } from '../runtime/errors.js';
import { CompileError, type Diagnostic } from '../syntax/diagnostic.js';

/** What to tell the user of anything that a compilation has thrown. */
export function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof CompileError) return error.diagnostics;
  const isOverflow = error instanceof Error && /call stack|too much recursion/i.test(error.message);
  const message = isOverflow ? "the program is nested too deeply for the compiler's stack" : internalError(error);
  return [{ severity: 'error', message, location: locationOf(error) }];
}
