/** Configs: settings from `-s`, and values that are given when the program starts. */
import { CompileError } from '../../syntax/diagnostic.js';
import { parse } from '../../syntax/parser.js';
import type * as tree from '../../syntax/tree.js';
import { conditional, intLiteral, typeValue } from '../build.js';
import { callLibrary } from '../calls/calls.js';
import type { Context } from '../context.js';
import { Restart } from '../program.js';
import { REALM_SETTINGS } from '../realms.js';
import type { Expression, TypeValue } from '../typed.js';
import { asValue } from '../types/conversions.js';
import { typeName } from '../types/names.js';
import { isLibraryRecord, isNumeric, type Type } from '../types/types.js';

/** The expression that `-s` puts in place of a config's initializer. */
export function settingFor(context: Context, name: string): tree.Expression | undefined {
  const { options, usedSettings } = context.program;
  const key = [`${context.scope.module.name}.${name}`, name].find((one) => options.settings.has(one));
  if (key === undefined) return undefined;
  if (options.realms && REALM_SETTINGS.includes(key)) throw new Restart({ realms: undefined });
  const first = usedSettings.get(key);
  if (first && first !== context.scope.module)
    throw context.error(`-s sets '${key}', which '${first.name}' has too: write '${context.scope.module.name}.${key}'`);
  usedSettings.set(key, context.scope.module);
  const text = options.settings.get(key);
  try {
    const { statements } = parse(`${'\n'.repeat(context.node.line - 1)}var x = ${text};`, context.scope.module.file);
    const [statement] = statements;
    if (statements.length === 1 && statement.kind === 'variables' && statement.declarators.length === 1)
      return statement.declarators[0].value;
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
  }
  throw context.error(`the value '${text}' that -s gives to '${name}' is not an expression`);
}

function isReadable(type: Type): boolean {
  return (
    isNumeric(type) ||
    type.kind === 'bool' ||
    type.kind === 'enum' ||
    isLibraryRecord(type, 'bigint') ||
    isLibraryRecord(type, 'regex') ||
    isLibraryRecord(type, '_string') ||
    isLibraryRecord(type, '_bytes')
  );
}

/** The value given on the command line, or else the initializer's, which is then not evaluated. */
export function configured(
  context: Context,
  node: tree.Variables,
  name: string,
  declared: TypeValue | undefined,
  value: Expression,
): Expression {
  const { type } = value;
  const entry = {
    name,
    module: context.scope.module.name,
    type: typeName(type),
    isPrivate: node.visibility === 'private',
  };
  const index = intLiteral(context.program.configs.push(entry) - 1);
  const call = (procedure: string, ...more: TypeValue[]) =>
    asValue(context, callLibrary(context, procedure, [index, ...more]));
  const given =
    isReadable(type) && !declared?.runtime
      ? call('chpl_configValue', typeValue(type))
      : call('chpl_refuseConfig', typeValue(type));
  return conditional(call('chpl_hasConfig'), given, value);
}
