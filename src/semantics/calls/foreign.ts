/** The user's `extern` and `export` procedures. lib/internal/ChapelForeign.chpl packs and unpacks their values. */
import { C_STRING, type ForeignType } from '../../abi/foreign.js';
import type * as tree from '../../syntax/tree.js';
import { declare, evaluate, hold, intLiteral, newVariable, sequence, typeValue, use } from '../build.js';
import type { Context } from '../context.js';
import { resolveType } from '../expressions/expressions.js';
import { libraryType } from '../expressions/names.js';
import { binary } from '../expressions/operators.js';
import { locate } from '../scopes/declarations.js';
import type { ProcedureSymbol } from '../scopes/scope.js';
import { errorType } from '../statements/errors.js';
import { block } from '../statements/statements.js';
import { identifier } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { asValue } from '../types/conversions.js';
import { typeName } from '../types/names.js';
import { isGeneric, isLibraryRecord, voidType, type Type } from '../types/types.js';
import { defaultValue, stored } from '../types/values.js';
import { callLibrary, callMethod, resolveCall } from './calls.js';

/** The variable that holds a question and its reply, with the statements that use it. */
class Message {
  readonly variable: typed.Variable;
  readonly declaration: typed.Statement;

  constructor(private readonly context: Context) {
    const value = defaultValue(context, typeValue(libraryType(context, 'chpl_message')));
    this.variable = newVariable(context, 'temporary', value.type);
    this.declaration = declare(context, this.variable, value);
  }

  value(method: string, ...actuals: typed.Operand[]): typed.Expression {
    return asValue(this.context, callMethod(this.context, use(this.variable), method, actuals));
  }

  statement(method: string, ...actuals: typed.Operand[]): typed.Statement {
    return evaluate(this.context, this.value(method, ...actuals));
  }
}

function elementType(type: Type): Type | undefined {
  const [element] = type.kind === 'aggregate' ? type.arguments : [];
  return element?.kind === 'literal' ? undefined : element;
}

/** Nothing, if values of the type cannot pass. Only scalars can stand behind a prefix. */
function foreignType(context: Context, type: Type | undefined, prefix = ''): ForeignType | undefined {
  if (!type || isGeneric(type)) return undefined;
  const name = callLibrary(context, prefix ? 'chpl_foreignScalar' : 'chpl_foreignName', [typeValue(type)]);
  const text = name.kind === 'literal' ? String(name.value) : '?';
  return text.includes('?') ? undefined : prefix + text;
}

const linkName = ({ name, linkName: given }: tree.Procedure) => (given?.kind === 'literal' ? given.text : name);

/** The body of one instantiation of an extern procedure. It needs the formals and the declared result. */
export function externBody(context: Context, node: tree.Procedure): tree.Statement[] {
  const { instance } = context.routine;
  const refuse = (type: Type) => context.unsupported(`passing a '${typeName(type)}' to or from an extern procedure`);
  const message = new Message(context);
  const statements = [message.declaration];
  const formals = instance.formals.map((variable) => {
    const isArray = isLibraryRecord(variable.type, '_array');
    const intent = node.formals?.find(({ pattern }) => pattern === variable.name)?.intent;
    const isChanged = intent === 'ref' || intent === 'out' || intent === 'inout';
    const prefix = isArray ? '[]' : isChanged ? 'ref ' : '';
    const type = foreignType(context, isArray ? elementType(variable.type) : variable.type, prefix);
    if (!type) throw refuse(variable.type);
    statements.push(message.statement(prefix ? 'putReference' : 'put', use(variable)));
    return { name: variable.name, type };
  });
  const resultType = instance.result?.type ?? voidType;
  const result = node.returnIntent ? undefined : foreignType(context, resultType);
  if (!result) throw refuse(resultType);
  const number = context.program.externs.push({ name: linkName(node), formals, result }) - 1;
  statements.push(message.statement('callExtern', intLiteral(number)));
  const hasResult = resultType !== voidType;
  const value = hasResult ? message.value('take', typeValue(resultType)) : message.value('clear');
  context.scope.bind('chpl_result', sequence(statements, value));
  const { line, column } = node;
  const expression = identifier('chpl_result', node);
  return [
    hasResult ? { kind: 'return', line, column, value: expression } : { kind: 'expression', line, column, expression },
  ];
}

interface Unpacked {
  readonly type: ForeignType;
  readonly actual: typed.Operand;
  /** The array that goes back to the caller. */
  readonly changed?: typed.Expression;
}

function unpack(context: Context, message: Message, formal: tree.Formal, into: typed.Statement[]) {
  const { type: written, intent } = formal;
  const take = (method: string, type: Type) =>
    hold(context, stored(context, message.value(method, typeValue(type))), into);
  const elements = written?.kind === 'loopExpression' ? written.body : undefined;
  if (!written || formal.variadic || (written.kind === 'loopExpression' && !elements)) return undefined;
  const { type } = resolveType(context, elements ?? written);
  const isConst = intent?.startsWith('const') || intent === 'in';
  const name = foreignType(context, type, elements && (isConst ? 'const []' : '[]'));
  if (!name || (!elements && intent !== undefined && !isConst)) return undefined;
  const element = elements ? type : name.includes('*') ? elementType(type) : undefined;
  if (element === voidType) return undefined;
  if (!element) return { type: name, actual: take('take', type) } satisfies Unpacked;
  const copy = name === C_STRING ? take('take', libraryType(context, '_string')) : take('takeElements', element);
  const actual = elements ? copy : callLibrary(context, 'chpl_pointerInto', [typeValue(type), copy]);
  return { type: name, actual, changed: name.startsWith('const ') ? undefined : copy } satisfies Unpacked;
}

/** The statements that unpack the actuals, make the call and answer. A string says why JavaScript cannot call it. */
function answerCall(outer: Context, message: Message, procedure: ProcedureSymbol): typed.Statement[] | string {
  const { node, scope } = procedure;
  const context = outer.with({ scope, node });
  const body: typed.Statement[] = [];
  const formals: (Unpacked & { name: string })[] = [];
  for (const formal of node.formals ?? []) {
    const unpacked = unpack(context, message, formal, body);
    if (!unpacked)
      return `its formal '${String(formal.pattern)}' is not a number, a bool, a text, or an array of numbers`;
    formals.push({ ...unpacked, name: String(formal.pattern) });
  }
  const actuals = formals.map(({ actual }) => ({ operand: actual }));
  const call = resolveCall(context, { name: node.name, actuals, bare: !node.formals }, [[procedure]]);
  if (call.kind === 'type') return 'it returns a type';
  const isArray = isLibraryRecord(call.type, '_array');
  const result = isArray ? foreignType(context, elementType(call.type), '[]') : foreignType(context, call.type);
  if (!result || result.includes('*')) return `it returns a '${typeName(call.type)}'`;
  const value = call.type === voidType ? undefined : hold(context, call, body);
  body.push(
    ...(value ? [] : [evaluate(context, call)]),
    message.statement('clear'),
    ...(value ? [message.statement(isArray ? 'putElements' : 'put', value)] : []),
    ...formals.flatMap(({ changed }) => (changed ? [message.statement('putElements', changed)] : [])),
    message.statement('answer'),
  );
  const { exports } = context.program;
  if (exports.some(({ name }) => name === linkName(node)))
    throw context.error(`another procedure is exported as '${linkName(node)}' already`);
  exports.push({ name: linkName(node), formals: formals.map(({ name, type }) => ({ name, type })), result });
  const error = newVariable(context, 'error', errorType(context));
  return [{ kind: 'try', body, handler: { error, body: [message.statement('reject', use(error))] } }];
}

/** What a program that is loaded as a library does in place of `main`: it answers calls until there are no more. */
export function serveExports(context: Context, procedures: readonly ProcedureSymbol[]): typed.Statement {
  const message = new Message(context);
  const label = { name: undefined };
  const body: typed.Statement[] = [];
  const number = hold(context, message.value('awaitCall'), body);
  const when = (wanted: number, whenTrue: readonly typed.Statement[]): typed.Statement => {
    const condition = asValue(context, binary(context, '==', number, intLiteral(wanted)));
    return { kind: 'if', condition, whenTrue, whenFalse: [] };
  };
  body.push(when(-1, [{ kind: 'break', label }]));
  const { exports, warnings } = context.program;
  for (const procedure of procedures) {
    const answer = answerCall(context, message, procedure);
    if (typeof answer !== 'string') body.push(when(exports.length - 1, answer));
    else {
      const text = `JavaScript cannot call '${procedure.name}': ${answer}`;
      warnings.push({ severity: 'warning', message: text, location: locate(procedure.scope, procedure.node) });
    }
  }
  return block([message.declaration, { kind: 'loop', label, body, after: [] }]);
}
