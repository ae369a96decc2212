import type { ConfigEntry } from '../abi/manifest.js';
import { parseReal } from './io/parse-real.js';

/** A value from the command line, and the position of its argument, counted from 1, or its file and line. */
export interface Setting {
  readonly value: string;
  readonly position: number | string;
}

export function argumentError(position: Setting['position'], message: string): string {
  return `${typeof position === 'number' ? '<command-line arg>:' : ''}${position}: error: ${message}`;
}

export function badValueError({ name, type }: Pick<ConfigEntry, 'name' | 'type'>, setting: Setting): string {
  return argumentError(setting.position, `'${setting.value}' is not a value of type ${type}, which '${name}' needs`);
}

const INTEGER = /^([+-]?)(0x[\da-f][\da-f_]*|0o[0-7][0-7_]*|0b[01][01_]*|\d[\d_]*)$/i;

export function parseInteger(text: string): bigint | undefined {
  const match = INTEGER.exec(text.trim());
  return match ? BigInt(match[2].replaceAll('_', '')) * (match[1] === '-' ? -1n : 1n) : undefined;
}

/** False if the text is surely no value of the type. The program itself judges all but bools and numbers. */
export function mayBeOfType(text: string, type: string): boolean {
  const [, kind, width = '64'] = /^(bool|int|uint|real)(?:\((\d+)\))?$/.exec(type) ?? [];
  if (kind === 'bool') return ['true', 'false'].includes(text.trim());
  if (kind === 'real') return parseReal(text.trim().replace(/(?<=[\da-f])_+/gi, '')) !== undefined;
  if (kind !== 'int' && kind !== 'uint') return true;
  const value = parseInteger(text);
  if (value === undefined) return false;
  return value === (kind === 'int' ? BigInt.asIntN(Number(width), value) : BigInt.asUintN(Number(width), value));
}
