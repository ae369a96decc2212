/** The TypeScript declarations of a program's `export` and `extern` procedures. */
import { C_STRING, shapeOfForeign, typedArrayNames, type ForeignProcedure, type ForeignType } from '../abi/foreign.js';
import type * as ir from '../ir/nodes.js';

function typeOf(type: ForeignType, { isGiven, isExtern }: { isGiven: boolean; isExtern: boolean }): string {
  const { element, through } = shapeOfForeign(type);
  const orNull = isExtern && through === '*' ? ' | null' : '';
  if (type === 'string' || (type === C_STRING && !(isExtern && isGiven))) return `string${orNull}`;
  if (through || type === 'bytes') return typedArrayNames[element] + orNull;
  if (type === 'void') return type;
  if (type === 'bool') return 'boolean';
  return isGiven && type.endsWith('int(64)') ? 'number | bigint' : 'number';
}

/** A formal may have a name that JavaScript reserves. */
const RESERVED =
  /^(?:arguments|await|case|debugger|default|eval|extends|finally|function|instanceof|null|switch|this|typeof|void|super)$/;

function member({ name, formals, result }: ForeignProcedure, isExtern: boolean): string {
  const parameters = formals.map(
    (formal) => `${formal.name.replace(RESERVED, '$&_')}: ${typeOf(formal.type, { isGiven: !isExtern, isExtern })}`,
  );
  const value = typeOf(result, { isGiven: isExtern, isExtern });
  const key = /^[\w$]+$/.test(name) ? name : JSON.stringify(name);
  return `  ${key}(${parameters.join(', ')}): ${isExtern ? `${value} | ` : ''}Promise<${value}>;\n`;
}

export function declarationsOf({ exports = [], externs = [] }: ir.Module): string | undefined {
  if (exports.length + externs.length === 0) return undefined;
  const members = (procedures: readonly ForeignProcedure[], isExtern: boolean) =>
    [...new Set(procedures.map((procedure) => member(procedure, isExtern)))].join('');
  return `// Made by chplw.

/** For \`load<Exports>(bytes)\`. */
export interface Exports {
${members(exports, false)}}

/** For the option \`externs\`. */
export interface Externs {
${members(externs, true)}}
`;
}
