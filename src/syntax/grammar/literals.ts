/** The values of number and string tokens. */
import { decodeStrictly } from '../../abi/text.js';
import { CompileError } from '../diagnostic.js';
import type { Token } from '../lexer.js';
import type { Literal } from '../tree.js';
import type { Context } from './rule.js';

const largestInteger = 2n ** 64n - 1n;

// prettier-ignore
const escapes: Readonly<Partial<Record<string, string>>> = {
  a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v', '\\': '\\', '"': '"', "'": "'", '?': '?', '\n': '',
};

export function integerLiteral({ text, at }: Token, { file }: Context): Literal {
  const value = BigInt(text.replaceAll('_', ''));
  if (value > largestInteger) throw new CompileError(`the integer ${text} does not fit in 64 bits`, { file, ...at });
  return { kind: 'literal', ...at, type: 'int', text: value.toString() };
}

export function realLiteral({ text, at }: Token): Literal {
  return { kind: 'literal', ...at, type: 'real', text: realText(text) };
}

export function imaginaryLiteral({ text, at }: Token): Literal {
  return { kind: 'literal', ...at, type: 'imag', text: realText(text.slice(0, -1)) };
}

function realText(written: string): string {
  const text = written.replaceAll('_', '');
  const hexadecimal = /^0x([\da-f]*)\.?([\da-f]*)(?:p(.+))?$/i.exec(text);
  if (!hexadecimal) return text;
  const [, whole, fraction, exponent = '0'] = hexadecimal;
  return String(timesPowerOfTwo(BigInt(`0x${whole}${fraction}`), Number(exponent) - 4 * fraction.length));
}

/** Goes through exact decimal text, so that the result is rounded once, also when it is subnormal. */
function timesPowerOfTwo(significand: bigint, power: number): number {
  if (significand === 0n) return 0;
  const magnitude = significand.toString(2).length + power;
  if (Math.abs(magnitude) > 1100) return magnitude > 0 ? Infinity : 0;
  return power >= 0 ? Number(significand << BigInt(power)) : Number(`${significand * 5n ** BigInt(-power)}e${power}`);
}

export function stringLiteral({ text, at }: Token, { file }: Context): Literal {
  const type = text.startsWith('b') ? 'bytes' : text.startsWith('c') ? 'cString' : 'string';
  const quoted = toBytes(type === 'string' ? text : text.slice(1));
  if (/^(?:"""|''')/.test(quoted)) return { kind: 'literal', ...at, type, text: quoted.slice(3, -3) };
  const value = quoted.slice(1, -1).replace(/\\(x[\da-fA-F]{1,2}|[^])/g, (_escape, code: string) => {
    const character = code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : escapes[code];
    if (character !== undefined) return character;
    const escape = code < '\x80' ? ` '\\${code}'` : '';
    throw new CompileError(`unknown escape${escape} in a string: write '\\\\' for a backslash`, { file, ...at });
  });
  if (type === 'string' && quoted.includes('\\x') && !isUtf8(value)) {
    throw new CompileError('this string is not valid UTF-8: write b"…" for bytes', { file, ...at });
  }
  return { kind: 'literal', ...at, type, text: value };
}

function toBytes(text: string): string {
  return text.replace(/[\x80-\uffff]+/g, (run) =>
    Array.from(new TextEncoder().encode(run), (byte) => String.fromCharCode(byte)).join(''),
  );
}

function isUtf8(bytes: string): boolean {
  return decodeStrictly(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0))) !== undefined;
}
