/** Resolves the body of each instantiation, once. */
import { isHostImport } from '../../abi/imports.js';
import { CompileError } from '../../syntax/diagnostic.js';
import type * as tree from '../../syntax/tree.js';
import { declare, evaluate, newVariable, use } from '../build.js';
import { reachesEnd } from '../checks/endings.js';
import { checkLifetimes } from '../checks/lifetimes.js';
import { type Context, type Routine } from '../context.js';
import { resolveExpression, resolveValue } from '../expressions/expressions.js';
import { tryMemberOf } from '../expressions/members.js';
import { hasPragma, locate } from '../scopes/declarations.js';
import type { ProcedureSymbol, Scope } from '../scopes/scope.js';
import { assign } from '../statements/assignment.js';
import { follow, settle } from '../statements/elision.js';
import { splitOutFormal } from '../statements/late-variables.js';
import { finishResults } from '../statements/results.js';
import { resolveBlock } from '../statements/statements.js';
import { bindPattern } from '../statements/variables.js';
import { findOwn, identifier, someNode } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { asValue } from '../types/conversions.js';
import { resolveInitializerBody } from '../types/initializers.js';
import { isGeneric, isLibraryRecord, voidType, type Type } from '../types/types.js';
import { stored } from '../types/values.js';
import { callLibrary, type Actual, type Site } from './calls.js';
import { externBody } from './foreign.js';
import { isMatch, match as matchCall, siteKey, siteOperands, type Match } from './matching.js';
import { resolvePattern } from './patterns.js';

/** How many calls deep an instantiation may be needed. Only runaway generic recursion comes near it. */
const INSTANTIATION_DEPTH_LIMIT = 2048;
const RECURSIVE_INSTANTIATION_LIMIT = 256;

export function newInstance(
  caller: Context,
  scope: Scope,
  name: string,
  node: tree.Node,
  procedure?: ProcedureSymbol,
): typed.Instance {
  const { instance } = caller.routine;
  const isHidden = scope.module.isLibrary || procedure?.isSynthetic;
  return {
    id: caller.program.types.newId(),
    name,
    procedure,
    isIterator: procedure?.node.form === 'iter',
    inline: procedure ? (procedure.node.inline ?? false) : true,
    throws: procedure?.node.throws ?? false,
    followsReceiver: procedure && hasPragma(procedure.node, 'part of receiver'),
    observes: procedure && hasPragma(procedure.node, 'observes other tasks'),
    formals: [],
    body: [],
    resolving: false,
    yieldsOutsideTasks: false,
    outerVariables: new Set(),
    nestedCallees: new Set(),
    location: isHidden ? undefined : locate(scope, node),
    caller: { instance, location: caller.userLocation, scope: caller.scope },
    depth: instance.depth + 1,
    // Set later, and named here so that all instances have one hidden class.
    result: undefined,
    constant: undefined,
    returnsNothing: undefined,
    signature: undefined,
    builds: undefined,
    initialization: undefined,
    iteratorType: undefined,
  };
}

/** Whether a loop over a value of the type can throw. The code of lib/ that takes such a value passes the error on. */
function carriesErrors(type: Type): boolean {
  switch (type.kind) {
    case 'iterator':
      return type.instance.throws;
    case 'closure':
      return type.closure.first.throws;
    case 'tuple':
      return type.components.some(carriesErrors);
    case 'aggregate':
      return type.arguments.some((argument) => argument && argument.kind !== 'literal' && carriesErrors(argument));
    default:
      return false;
  }
}

function checkDepth(context: Context, { procedure, depth, caller, location }: typed.Instance): void {
  if (depth < RECURSIVE_INSTANTIATION_LIMIT) return;
  let repeats = 0;
  for (let above = caller; above; above = above.instance.caller) if (above.instance.procedure === procedure) repeats++;
  if (repeats >= RECURSIVE_INSTANTIATION_LIMIT) {
    const message = `'${procedure?.name}' instantiates itself more than ${RECURSIVE_INSTANTIATION_LIMIT} times`;
    throw new CompileError(message, location ?? context.location, context.error(message).notes);
  }
  if (depth > INSTANTIATION_DEPTH_LIMIT)
    throw context.error(`calls are nested more than ${INSTANTIATION_DEPTH_LIMIT} deep`);
}

/** A procedure has called itself before any `return` has given it a result type. */
class UnknownResult extends CompileError {
  constructor(
    context: Context,
    readonly instance: typed.Instance,
  ) {
    const message = `cannot infer the result type of '${instance.name}', because it is recursive: declare it`;
    super(message, context.location, context.error(message).notes);
  }
}

/**
 * Where a recursion needs its own result type too early, the body is resolved up to the first `return` that does not,
 * passing over the statements that fail. Then it is resolved again, with that type.
 */
export function instantiate(caller: Context, first: Match, site: Site): typed.Instance {
  const { procedure } = first;
  try {
    return resolveInstance(caller, first, site);
  } catch (error) {
    const isOwn = error instanceof UnknownResult && error.instance === first.context.routine.instance;
    if (!isOwn || procedure.node.form === 'iter') throw error;
    const attempt = (prepare: (routine: Routine) => void) => {
      const direct = { ...site, promotes: false };
      const again = matchCall(caller, procedure, direct, siteKey(direct));
      if (!isMatch(again)) throw error;
      prepare(again.context.routine);
      return resolveInstance(caller, again, site);
    };
    const { result } = probe(attempt);
    if (!result) throw error;
    return attempt(({ instance }) => (instance.result = result));
  }
}

function probe(attempt: (prepare: (routine: Routine) => void) => unknown): Pick<typed.Instance, 'result'> {
  let found: Pick<typed.Instance, 'result'> = {};
  try {
    attempt((routine) => ((routine.isProbe = true), (found = routine.instance)));
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
  }
  return found;
}

function resolveInstance(caller: Context, match: Match, site: Site): typed.Instance {
  const { procedure, key, context } = match;
  const known = procedure.instances.get(key);
  if (known) return known;
  const { instance } = context.routine;
  instance.caller = { instance: caller.routine.instance, location: caller.userLocation, scope: caller.scope };
  checkDepth(caller, instance);
  procedure.instances.set(key, instance);
  const operands = siteOperands(site);
  const signature: typed.SignatureEntry[] = (instance.signature = []);
  for (const { formal, operands: positions, variable } of match.bindings) {
    const [name, isReceiver, isVariadic] = [String(formal.pattern), formal.pattern === 'this', !!formal.variadic];
    const add = (given: typed.SignatureEntry['given']) => signature.push({ name, isReceiver, isVariadic, given });
    if (variable) instance.formals.push(variable);
    if (variable && formal.intent !== 'type') add(instance.formals.length - 1);
    else {
      for (const at of positions) {
        const given = operands[at];
        if (given.kind === 'literal' || given.kind === 'type') add(given);
      }
    }
  }
  const dynamic = match.bindings.find(({ formal }) => hasPragma(formal, 'dynamic class'))?.variable;
  if (dynamic?.type.kind === 'class' && !dynamic.isAlias) instance.dynamicFormal = instance.formals.indexOf(dynamic);
  const isLibraryLoop = procedure.scope.module.isLibrary && procedure.name !== 'deinit';
  if (isLibraryLoop && instance.formals.some(({ type }) => carriesErrors(type))) instance.throws = true;
  instance.resolving = true;
  try {
    resolveBody(context, match);
  } catch (error) {
    procedure.instances.delete(key);
    procedure.matches.clear();
    throw error;
  }
  instance.resolving = false;
  return instance;
}

function resolveBody(context: Context, { procedure, bindings, prologue }: Match): void {
  const { routine, scope } = context;
  const { instance } = routine;
  const { node } = procedure;
  const isExtern = node.linkage === 'extern' && !scope.module.isLibrary && node.form === 'proc';
  if (!node.body && !isExtern && !(scope.module.isLibrary && isHostImport(node.name))) {
    throw context.unsupported(`the procedure '${node.name}', which is written outside Chapel`);
  }
  for (const { formal, variable, operands } of bindings) {
    const at = context.at(formal);
    const left = operands.length === 0 ? resolveExpression(at, identifier(String(formal.pattern), formal)) : undefined;
    if (left && typeof formal.pattern !== 'string') bindPattern(at, formal.pattern, left);
    if (variable && formal.intent === 'out') splitOutFormal(at, formal, variable, node.body?.statements ?? []);
    if (variable && formal.intent === 'out' && formal.default && !variable.isRaw)
      prologue.push(assign(at, use(variable), resolveValue(at, formal.default)));
    if (variable) prologue.push(...checkDomain(at, formal.type, use(variable)));
    if (variable?.isAlias && instance.isIterator && formal.intent?.endsWith('in')) {
      const copy = newVariable(at, variable.name, variable.type, { isConst: variable.isConst });
      prologue.push(declare(at, copy, stored(at, use(variable))));
      scope.bind(variable.name, use(copy));
    }
    if (variable && typeof formal.pattern !== 'string') bindPattern(at, formal.pattern, use(variable));
  }
  declareResult(context, node);
  const owned = instance.formals.filter(({ isAlias }) => !isAlias);
  for (const variable of owned) follow(context, variable);
  const statements = isExtern ? externBody(context, node) : (node.body?.statements ?? []);
  const body = routine.initialization ? resolveInitializerBody(context, statements) : resolveBlock(context, statements);
  if (routine.isProbe) throw context.error('a probe makes no instance');
  for (const variable of owned) settle(context, variable);
  instance.body = [...prologue, ...body];
  finishResults(context);
  if (!instance.location) return;
  const hasResult =
    !instance.isIterator && !instance.constant && !/^(void|nothing)$/.test(instance.result?.type.kind ?? 'void');
  // A `manage` passes an error to its manager, after which the typed tree goes on.
  if (hasResult && reachesEnd(instance.body) && !someNode(node.body, ({ kind }) => kind === 'manage'))
    throw context.error(`'${instance.name}' can reach its end without returning a value`);
  checkLifetimes(context);
}

/** An array formal that names a domain takes only arrays over those indices. */
function checkDomain(context: Context, type: tree.Expression | undefined, array: typed.Expression): typed.Statement[] {
  const indices = type?.kind === 'loopExpression' ? type.iterand : undefined;
  if (!indices || indices.kind === 'query' || !isLibraryRecord(array.type, '_array')) return [];
  if (!context.program.options.checks && context.inLibrary) return [];
  const wanted = resolveExpression(context, indices);
  const [actual, formal] = [array, wanted].map((one) => tryMemberOf(context, one, 'rank'));
  if (actual?.kind === 'literal' && formal?.kind === 'literal' && actual.value !== formal.value) {
    const message = `the formal needs an array of rank ${formal.value}, not ${actual.value}`;
    throw new CompileError(message, context.routine.instance.caller?.location ?? context.location);
  }
  return wanted.kind === 'type' || !context.program.options.checks
    ? []
    : [evaluate(context, callLibrary(context, 'chpl_checkFormalDomain', [array, wanted]))];
}

/** Whether the procedure itself, not one nested in it, returns or yields a value. */
function givesValue(node: tree.Procedure | undefined): boolean {
  return !!node?.body && !!findOwn(node.body, (one) => (one.kind === 'return' || one.kind === 'yield') && !!one.value);
}

function declareResult(context: Context, node: tree.Procedure): void {
  const { routine } = context;
  const { returnType, returnIntent } = node;
  const access = returnIntent === 'ref' ? 'ref' : returnIntent === 'const ref' ? 'constRef' : 'value';
  if (returnType) {
    const isOpenArray = returnType.kind === 'loopExpression' && (!returnType.iterand || access !== 'value');
    routine.declaredResult = (inner) => {
      const at = inner.with({ scope: context.scope, node: returnType });
      const operand = isOpenArray ? undefined : resolveExpression(at, returnType);
      if (operand && operand.kind !== 'type') throw at.error('a result must be declared with a type, not a value');
      return operand ?? { kind: 'type', type: resolvePattern(at, returnType) };
    };
    const { type } = routine.declaredResult(context);
    if (!isGeneric(type) && returnIntent !== 'type') routine.instance.result = { type, access };
  } else if (!context.inLibrary && !givesValue(node)) {
    routine.instance.result = { type: voidType, access: 'value' };
  }
}

/** What a procedure returns or an iterator yields. In a recursion, that is what its first result gave. */
export function resultOf(context: Context, instance: typed.Instance): NonNullable<typed.Instance['result']> {
  if (instance.result) return instance.result;
  if (!instance.isIterator && !givesValue(instance.procedure?.node)) return { type: voidType, access: 'value' };
  throw new UnknownResult(context, instance);
}

/** The actuals that call a procedure again, from expressions for the formals of one of its instances. */
export function siteFromSignature(
  context: Context,
  instance: typed.Instance,
  formal: (index: number) => typed.Expression,
  components: (tuple: typed.Expression) => typed.Expression[],
): Site {
  const entries = instance.signature ?? [];
  const operand = ({ given }: typed.SignatureEntry) => (typeof given === 'number' ? formal(given) : given);
  const receiver = entries.find(({ isReceiver }) => isReceiver);
  const isPositional = entries.some(({ isVariadic }) => isVariadic);
  const actuals = entries
    .filter(({ isReceiver }) => !isReceiver)
    .flatMap((entry): Actual[] => {
      if (entry.isVariadic && typeof entry.given === 'number') {
        return components(asValue(context, operand(entry))).map((one) => ({ operand: one }));
      }
      return [{ name: isPositional || entry.name.includes(',') ? undefined : entry.name, operand: operand(entry) }];
    });
  const bare = instance.procedure?.node.formals === undefined;
  return { name: instance.name, receiver: receiver && operand(receiver), actuals, bare };
}
