/**
 * How a program and its embedder talk: `extern` and `export` procedures, and pictures.
 *
 * A message is a run of 8-byte words, little-endian. A bool or an integer is an i64, and a real an f64. A text is the
 * number of its bytes and then those, padded to a word; so is an array that is copied. A place is an address, and the
 * number of elements there or -1.
 */

/** What a program asks, by the number of each in this list. */
export const topics = [
  /** The actuals of the extern procedure of that number. The reply is its result. */
  'extern',
  /** Nothing. The reply is the number of an exported procedure and its actuals; none comes once the embedder has closed. */
  'call',
  /** The result of that call, and then each array that it may have changed. */
  'result',
  /** The message of the error that the call threw instead. */
  'error',
  /** Rows, columns, a title and an array of real(32)s. */
  'picture',
  /** The same for a distributed array that is being made. The values are locales, and the title is its domain. */
  'owners',
] as const;

export type Topic = (typeof topics)[number];

/**
 * A scalar, `string`, `bytes` or `void`, as Chapel prints it. Before a scalar may stand `*` for a pointer, `ref ` for a
 * reference and `[]` for an array, and before those `const `. An extern procedure gets all three as places, and an
 * exported one as copies.
 */
export type ForeignType = string;

export interface ForeignProcedure {
  readonly name: string;
  readonly formals: readonly { readonly name: string; readonly type: ForeignType }[];
  readonly result: ForeignType;
}

export interface ForeignShape {
  readonly element: string;
  readonly through: '' | '*' | 'ref ' | '[]';
  readonly isConst: boolean;
}

export function shapeOfForeign(type: ForeignType): ForeignShape {
  const bare = type.replace(/^const /, '');
  const through = (['*', 'ref ', '[]'] as const).find((prefix) => bare.startsWith(prefix)) ?? '';
  return { element: bare.slice(through.length), through, isConst: bare !== type };
}

/** `c_ptrConst(c_char)`, which JavaScript sees as a string. */
export const C_STRING: ForeignType = 'const *int(8)';

/** What JavaScript sees several values of a type as. */
export const typedArrayNames: Readonly<
  Record<string, `${'Float32' | 'Float64' | 'BigInt64' | 'BigUint64' | `${'Int' | 'Uint'}${8 | 16 | 32}`}Array`>
> = {
  bool: 'Uint8Array',
  bytes: 'Uint8Array',
  void: 'Uint8Array',
  'int(8)': 'Int8Array',
  'int(16)': 'Int16Array',
  'int(32)': 'Int32Array',
  'int(64)': 'BigInt64Array',
  'uint(8)': 'Uint8Array',
  'uint(16)': 'Uint16Array',
  'uint(32)': 'Uint32Array',
  'uint(64)': 'BigUint64Array',
  'real(32)': 'Float32Array',
  'real(64)': 'Float64Array',
};
