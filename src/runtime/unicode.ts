/** Unicode's tables for the Regex module, taken from the engine's own so that no program carries a copy. */

const LAST_CODE_POINT = 0x10ffff;
/** No letter past the first two planes has a case. */
const LAST_CASED = 0x1ffff;

const tables = new Map<string, Uint8Array | undefined>();

function propertyTest(name: string): RegExp | undefined {
  if (!/^\w+$/.test(name) || name === 'Cn') return undefined;
  // RE2 leaves the code points that are not assigned out of C.
  if (name === 'C') return /[\p{Cc}\p{Cf}\p{Co}\p{Cs}]/u;
  for (const property of ['General_Category', 'Script']) {
    try {
      return new RegExp(`\\p{${property}=${name}}`, 'u');
    } catch {
      continue;
    }
  }
  return undefined;
}

function rangesOf(test: RegExp): number[] {
  const bounds: number[] = [];
  for (let code = 0; code <= LAST_CODE_POINT; code++) {
    if (!test.test(String.fromCodePoint(code))) continue;
    if (bounds.at(-1) === code - 1) bounds[bounds.length - 1] = code;
    else bounds.push(code, code);
  }
  return bounds;
}

function foldPairs(): number[] {
  const pairs: number[] = [];
  const areAlike = /^(.)\1$/iu;
  for (let code = 0; code <= LAST_CASED; code++) {
    const letter = String.fromCodePoint(code);
    const folded = [letter.toUpperCase().toLowerCase(), letter.toLowerCase()].find((one) =>
      areAlike.test(letter + one),
    );
    if (folded && folded !== letter) pairs.push(code, folded.codePointAt(0) ?? code);
  }
  return pairs;
}

/**
 * Pairs of 32-bit code points: the first and last of each run in a general category or a script. The empty name gives
 * each letter with the one that stands for all its cases.
 */
export function unicodeTable(name: string): Uint8Array | undefined {
  if (!tables.has(name)) {
    const test = propertyTest(name);
    const pairs = name === '' ? foldPairs() : test && rangesOf(test);
    tables.set(name, pairs && new Uint8Array(Int32Array.from(pairs).buffer));
  }
  return tables.get(name);
}
