/** Passes the actuals of a resolved call, each as its formal's intent asks. */
import {
  composite,
  declare,
  evaluate,
  hold,
  intrinsic,
  move,
  newVariable,
  none,
  sequence,
  typeValue,
  use,
  view,
} from '../build.js';
import type { Context } from '../context.js';
import { makeMutable, tryMutable } from '../expressions/mutation.js';
import { noteVariableUse } from '../expressions/names.js';
import { hasPragma } from '../scopes/declarations.js';
import { assign } from '../statements/assignment.js';
import { noteThrow } from '../statements/errors.js';
import type * as typed from '../typed.js';
import { asValue, coerce } from '../types/conversions.js';
import { isArrayView, nothingType, type Type } from '../types/types.js';
import { defaultValue, initialValue, stored, typeOf } from '../types/values.js';
import type { Site } from './calls.js';
import { instantiate, resultOf } from './instances.js';
import { iteratorType } from './iterators.js';
import { siteOperands, type Binding, type Mapping, type Match } from './matching.js';

/** The statements around a call that `out` and `inout` formals need. */
interface Surroundings {
  readonly before: typed.Statement[];
  readonly after: typed.Statement[];
}

type Passed = Pick<typed.Variable, 'isAlias' | 'modified' | 'isRaw'> & { readonly type?: Type };

/** The callee writes a temporary, which then initializes the actual or is assigned to it. */
function passOut(
  context: Context,
  formal: Passed,
  { intent, type }: Mapping,
  actual: typed.Expression,
  action: string,
  { before, after }: Surroundings,
): typed.Expression {
  const raw =
    intent === 'out' && actual.kind === 'variable' && actual.variable.isRaw && !actual.variable.isAlias
      ? actual.variable
      : undefined;
  const target = raw ? actual : hold(context, makeMutable(context, actual, action), before);
  const declared = type === target.type && !raw ? typeOf(context, target) : typeValue(type);
  const start = () =>
    intent === 'out'
      ? defaultValue(context, declared)
      : stored(context, coerce(context, view(target, target.type, 'ref'), type));
  const value = formal.isRaw ? undefined : start();
  const written = { ...newVariable(context, 'temporary', value?.type ?? formal.type ?? type), isEmptied: !value };
  before.push(declare(context, written, value));
  const result = value ? move(written) : intrinsic(context, 'move', written.type, [use(written)]);
  if (raw) {
    const first = raw.type === nothingType ? result : initialValue(context, typeValue(raw.type), result);
    [raw.type, raw.isRaw] = [first.type, false];
    after.push({ kind: 'initialize', target: use(raw), value: first });
  } else after.push(assign(context, target, result));
  return use(written);
}

function passOne(
  context: Context,
  { formal }: Binding,
  variable: Passed,
  mapping: Mapping,
  actual: typed.Expression,
  around: Surroundings,
): typed.Expression {
  const { intent, type } = mapping;
  const name = String(formal.pattern);
  const action =
    name === 'this' ? 'modify' : `pass to the '${intent === 'maybe ref' ? 'ref' : intent}' formal '${name}'`;
  if (intent === 'out' || intent === 'inout') return passOut(context, variable, mapping, actual, action, around);
  const value = coerce(context, intent === 'const ref' ? preferShared(actual) : actual, type);
  if (intent === 'ref' || (intent === 'maybe ref' && variable.modified)) {
    // A method may modify a temporary, and lib/ may modify what a promoted expression refers to.
    const mayBeTemporary = name === 'this' || intent === 'maybe ref' || context.inLibrary || value.kind === 'construct';
    if (mayBeTemporary && value.access === 'value') return value;
    return makeMutable(context, value, action);
  }
  return variable.isAlias ? value : stored(context, value);
}

/** The actuals of the instance's formals. An initializer's `this` is not among them. */
export function passActuals(
  context: Context,
  match: Match,
  instance: typed.Instance,
  site: Site,
  around: Surroundings,
) {
  const operands = siteOperands(site);
  const formals = instance.formals.slice(instance.builds ? 1 : 0);
  const passed = match.bindings.filter(({ variable }) => variable);
  return passed.map((binding, index): typed.Expression => {
    const variable = formals[index];
    const [first] = binding.operands;
    const operand = operands[first];
    if (operand.kind === 'type' && operand.runtime) return operand.runtime();
    const pass = (position: number, as: Passed) =>
      passOne(context, binding, as, match.mappings[position], asValue(context, operands[position]), around);
    const { type } = variable;
    if (binding.formal.variadic && type.kind === 'tuple') {
      return composite(
        type,
        binding.operands.map((position, at) => pass(position, { isAlias: type.accesses[at] !== 'value' })),
      );
    }
    const isFollowed = index === 0 && instance.followsReceiver && !instance.procedure?.node.thisIntent;
    return pass(first, isFollowed && instance.procedure?.scope.module.isLibrary ? { isAlias: true } : variable);
  });
}

/** Notes what a call means for its caller: the errors that it may throw and the outer variables that it uses. */
export function noteCall(context: Context, instance: typed.Instance): void {
  if (instance.throws && !instance.isIterator) noteThrow(context, `call to '${instance.name}'`);
  const { routine } = context;
  if (instance.observes && !(routine.node && hasPragma(routine.node, 'needs no other task'))) {
    routine.observations++;
    routine.instance.observes = true;
  }
  if (!instance.procedure?.scope.owner) return;
  context.routine.instance.nestedCallees.add(instance);
  for (const variable of instance.outerVariables) noteVariableUse(context, use(variable));
}

export function withSurroundings(context: Context, call: typed.Expression, { before, after }: Surroundings) {
  if (after.length === 0) return sequence(before, call);
  if (call.type.kind === 'void') return sequence([...before, evaluate(context, call), ...after], view(none, call.type));
  const result = newVariable(context, 'result', call.type, { isAlias: call.access !== 'value' });
  return sequence(
    [...before, declare(context, result, call), ...after],
    result.isAlias ? view(use(result), call.type, call.access) : move(result),
  );
}

export function buildCall(context: Context, match: Match, site: Site): typed.Operand {
  const instance = instantiate(context, match, site);
  const { constant } = instance;
  if (constant && (constant.kind === 'literal' || !constant.runtime)) return constant;
  const around: Surroundings = { before: [], after: [] };
  const call = (): typed.Expression => {
    const actuals = passActuals(context, match, instance, site, around);
    noteCall(context, instance);
    const virtual = !site.isStatic && site.receiver?.kind !== 'type' && site.receiver?.type.kind === 'class';
    const isOverridden = virtual && context.program.overriddenIterators.has(instance.name);
    const result = instance.isIterator
      ? { type: iteratorType(context, instance, isOverridden), access: 'value' as const }
      : resultOf(context, instance);
    const isConstPart =
      instance.followsReceiver &&
      result.access === 'ref' &&
      actuals[0].access === 'constRef' &&
      !isArrayView(actuals[0].type);
    const { type } = result;
    const access = isConstPart ? 'constRef' : result.access;
    return withSurroundings(
      context,
      { kind: 'call', type, access, instance, actuals, virtual, location: context.userLocation },
      around,
    );
  };
  return constant ? typeValue(constant.type, call) : call();
}

/** The expression with the `ref` overloads of its calls, if it has them; used where it may or may not be modified. */
export function preferMutable(expression: typed.Expression): typed.Expression {
  return expression.kind === 'call' && expression.mutable ? (tryMutable(expression) ?? expression) : expression;
}

export function preferShared(expression: typed.Expression): typed.Expression {
  return (expression.kind === 'call' && expression.shared?.()) || expression;
}
