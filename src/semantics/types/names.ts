/** Types and params as Chapel prints them. */
import type { Literal } from '../typed.js';
import { isLibraryRecord, type AggregateType, type Argument, type Type } from './types.js';

export function typeName(type: Type): string {
  switch (type.kind) {
    case 'void':
    case 'nothing':
    case 'nil':
    case 'bool':
    case 'address':
      return type.kind;
    case 'int':
    case 'uint':
    case 'real':
    case 'imag':
    case 'complex':
      return `${type.kind}(${type.width})`;
    case 'enum':
      return type.symbol.name;
    case 'tuple': {
      const names = type.components.map(typeName);
      return names.every((name) => name === names[0]) ? `${names.length}*${names[0]}` : `(${names.join(',')})`;
    }
    case 'aggregate':
      return aggregateName(type);
    case 'class': {
      const object = type.object ? aggregateName(type.object) : 'class';
      return `${type.management ? `${type.management} ` : ''}${object}${type.nilable ? '?' : ''}`;
    }
    case 'iterator':
      return 'iterator';
    case 'closure':
      return 'loop body';
    case 'procedure': {
      const formals = type.formals.map(
        (formal) => `${formal.access === 'ref' ? 'ref ' : ''}_: ${typeName(formal.type)}`,
      );
      const result = type.result.type.kind === 'void' ? '' : `: ${typeName(type.result.type)}`;
      return `proc(${formals.join(', ')})${result}${type.throws ? ' throws' : ''}`;
    }
    case 'typeClass':
      return type.name === 'any' ? '?' : (type.symbol?.name ?? type.name);
  }
}

/** The type's name in a message, with its article. */
export function aType(type: Type): string {
  const name = typeName(type);
  return `${/^([aeio]|un)/i.test(name) ? 'an' : 'a'} '${name}'`;
}

function argumentName(argument: Argument | undefined): string {
  if (!argument) return '?';
  if (argument.kind !== 'literal') return typeName(argument);
  if (typeof argument.value === 'string') return `"${literalText(argument)}"`;
  const isPlain = argument.type.kind !== 'uint' && (argument.type.kind !== 'int' || argument.type.width === 64);
  return literalText(argument) + (isPlain ? '' : `:${typeName(argument.type)}`);
}

function aggregateName(type: AggregateType): string {
  const { symbol } = type;
  const names = type.arguments.map(argumentName);
  const [, second] = type.arguments;
  if (isLibraryRecord(type, '_array')) {
    // The domain is the second argument of both the storage and the layout of an array.
    const holder = second?.kind === 'class' ? second.object : second?.kind === 'aggregate' ? second : undefined;
    return `[${holder ? argumentName(holder.arguments[1]) : ''}] ${names[0]}`;
  }
  const [, , , holder] = isLibraryRecord(type, '_domain') ? type.arguments : [];
  if (holder?.kind === 'aggregate' && holder.symbol.name === 'chpl_keySet') return `domain(${names[1]})`;
  if (holder?.kind === 'aggregate' && holder.symbol.name === 'chpl_sparseSet')
    return `sparse subdomain(domain(${names.slice(0, 3).join(',')}))`;
  if (isLibraryRecord(type, '_atomic')) return `atomic ${names[0]}`;
  if (isLibraryRecord(type, '_sync')) return `${names[1] === 'true' ? 'single' : 'sync'} ${names[0]}`;
  if (isLibraryRecord(type, '_mapped')) return 'promoted expression';
  // The last argument of a domain is the class that implements it.
  const listed = isLibraryRecord(type, '_domain') ? names.slice(0, 3) : names;
  const firstGap = type.arguments.findIndex((argument) => !argument);
  const label = (at: number) => (firstGap >= 0 && at > firstGap ? `${symbol.genericFields?.[at].name}=` : '');
  const shown = listed.flatMap((one, at) => (type.arguments[at] ? [label(at) + one] : []));
  const name = symbol.scope.module.isLibrary ? symbol.name.replace(/^_/, '') : symbol.name;
  return type.arguments.some(Boolean) ? `${name}(${shown.join(',')})` : name;
}

/** A param cast to a string. */
export function literalText({ type, value }: Literal): string {
  if (type.kind === 'enum') return type.symbol.node.constants[Number(value)].name;
  if (type.kind === 'nothing') return 'none';
  if (type.kind === 'nil') return 'nil';
  return typeof value === 'number' ? realText(value) + (type.kind === 'imag' ? 'i' : '') : String(value);
}

function realText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  const [digits, power] = value.toExponential(5).split('e');
  const exponent = Number(power);
  const trim = (text: string) => (text.includes('.') ? text.replace(/\.?0*$/, '') : text);
  if (exponent < -4 || exponent >= 5) {
    return `${trim(digits)}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  }
  const fixed = trim(value.toFixed(5 - exponent));
  return (Object.is(value, -0) ? '-' : '') + (fixed.includes('.') ? fixed : `${fixed}.0`);
}

/** The text of a string param, whose characters are bytes. */
export function decodeText(bytes: string): string {
  return new TextDecoder().decode(Uint8Array.from(bytes, (character) => character.charCodeAt(0)));
}

export function encodeText(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
}
