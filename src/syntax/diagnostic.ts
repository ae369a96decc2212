/** A place in a source file. Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
}

/** One message for the user. It has no location when no source line is at fault, as for a missing file. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning' | 'note';
  readonly message: string;
  readonly location?: Location;
}

/** Ends a compilation: one error, and the notes that explain it. */
export class CompileError extends Error {
  constructor(
    message: string,
    readonly location?: Location,
    readonly notes: readonly Diagnostic[] = [],
  ) {
    super(message);
  }

  get diagnostics(): Diagnostic[] {
    return [{ severity: 'error', message: this.message, location: this.location }, ...this.notes];
  }
}

/** The one-line form, `file.chpl:3: error: message`. */
export function formatDiagnostic({ severity, message, location }: Diagnostic): string {
  return `${location ? `${location.file}:${location.line}: ` : ''}${severity}: ${message}`;
}
