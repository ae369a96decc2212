/** Ties a fault of the compiler's own to the source line that it was working on. Every stage may use this. */

interface Place {
  readonly file: string;
  readonly line: number;
}

const places = new WeakMap<object, Place>();

/** Gives the fault back, to be thrown again. The first, innermost place stands. */
export function located(fault: unknown, place: Place | undefined): unknown {
  if (place && fault instanceof Error && !places.has(fault)) places.set(fault, { file: place.file, line: place.line });
  return fault;
}

export function locationOf(fault: unknown): Place | undefined {
  return fault instanceof Error ? places.get(fault) : undefined;
}
