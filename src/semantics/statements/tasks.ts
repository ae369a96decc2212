/** The edge of a task: its intents and its errors. Also `cobegin`. */
import type * as tree from '../../syntax/tree.js';
import { declare, evaluate, hold, move, newVariable, readOnly, typeValue, use, view } from '../build.js';
import { callLibrary, callMethod } from '../calls/calls.js';
import { concreteIntent, isHeldByReference } from '../calls/intents.js';
import type { Context, Enclosing } from '../context.js';
import { resolveType, resolveValue } from '../expressions/expressions.js';
import { reductionOperation } from '../expressions/loop-expressions.js';
import { makeMutable } from '../expressions/mutation.js';
import { libraryType } from '../expressions/names.js';
import { identifier } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { asValue, changeClassType } from '../types/conversions.js';
import { addressType, isManaged, type Type } from '../types/types.js';
import { defaultValue, firstValue, isPlainData, stored } from '../types/values.js';
import { opaque } from './elision.js';
import { errorType, rethrow } from './errors.js';
import { block, resolveBlock } from './statements.js';

type Copy = { readonly variable: typed.Variable; readonly value: typed.Expression };

/** The statements that a parallel construct needs around it and in each of its tasks. */
export class TaskEdge {
  /** The context of a task's body. */
  readonly inside: Context;
  /** What each task owns. A forall's tasks make these themselves. */
  readonly copies: Copy[] = [];
  reduces = false;
  /** A task may have arrays of its own, through which one iteration can pass values to the next. */
  ownsArrays = false;
  private readonly before: typed.Statement[] = [];
  private readonly setup: typed.Statement[] = [];
  private readonly after: typed.Statement[] = [];
  /** For a step of the setup that takes a lock: the same without it. */
  private readonly unlocked = new Map<typed.Statement, () => typed.Statement>();
  readonly enclosing: Enclosing & { kind: 'task' };
  private readonly shadows = new Map<object, typed.Variable>();
  private errors: typed.Variable | undefined;

  constructor(
    private readonly outside: Context,
    construct: string,
    intents: readonly tree.TaskIntent[] = [],
    /** The outer variables may change or end while the task runs. */
    private readonly isDetached = false,
  ) {
    this.enclosing = { kind: 'task', construct, yields: false, throws: false, outer: outside.enclosing };
    this.inside = opaque(outside).with({ enclosing: this.enclosing }).inNewScope();
    const { scope } = this.inside;
    scope.shadow = (outer) => this.shadowOf(outer);
    for (const intent of intents) this.add(intent);
  }

  private shadowOf(outer: typed.Expression): typed.Expression {
    const intent = concreteIntent(undefined, outer.type);
    if (intent === 'maybe ref') return outer;
    let root = outer;
    while (root.kind === 'view') root = root.operand;
    // A loop's index ends with its iteration, which a detached task may outlast.
    const isOwnConstant = root.kind === 'variable' && root.variable.name === 'index' && !root.variable.isAlias;
    const isSmall =
      intent === 'const in' ||
      (this.isDetached && isOwnConstant && isPlainData(this.outside, outer.type)) ||
      isManaged(outer.type) ||
      (!isHeldByReference(this.outside, outer.type) && isPlainData(this.outside, outer.type));
    const isIndex = root.kind === 'field' && root.base.kind === 'variable' && root.base.type.kind === 'tuple';
    const mayChange = root.kind === 'variable' && (!root.variable.isConst || isManaged(outer.type));
    const isCopied = isSmall && (this.isDetached ? root.kind === 'variable' || isIndex : mayChange);
    if (!isCopied) return isManaged(outer.type) ? outer : readOnly(outer);
    const { types } = this.outside.program;
    const { type } = outer;
    const value = isManaged(type)
      ? changeClassType(this.outside, outer, types.class(type.object, 'borrowed', type.nilable))
      : view(outer, type, 'value');
    const key = root.kind === 'variable' ? root.variable : root;
    let variable = this.shadows.get(key);
    if (!variable) {
      const name = root.kind === 'variable' ? root.variable.name : 'index';
      variable = {
        ...newVariable(this.outside, name, value.type, { isConst: true }),
        isShadow: root.kind === 'variable' && !root.variable.isConst,
        original: variableOf(root),
      };
      this.shadows.set(key, variable);
      if (this.isDetached) this.copies.push({ variable, value });
      else this.before.push(declare(this.outside, variable, value));
    }
    return use(variable);
  }

  private noteOwned(type: Type): void {
    this.ownsArrays ||= type.kind === 'class' || !isPlainData(this.inside, type);
  }

  private add(node: tree.TaskIntent): void {
    const { name, intent } = node;
    const [outside, inside] = [opaque(this.outside).at(node), this.inside.at(node)];
    if (name === 'this' && !intent.endsWith('in')) return;
    const own = (value: typed.Expression) => {
      const variable = newVariable(inside, name, value.type, {
        isAlias: value.access !== 'value',
        isConst: intent.startsWith('const'),
        isNamed: true,
      });
      if (!variable.isAlias) this.noteOwned(value.type);
      inside.scope.bind(name, use(variable));
      if (name === 'this') inside.scope.receiver = use(variable);
      return variable;
    };
    if (node.type ?? node.value) {
      const given = node.value && resolveValue(inside, node.value);
      const value = intent.endsWith('ref')
        ? given
        : firstValue(inside, node.type && resolveType(inside, node.type), given);
      if (!value) throw inside.error(`the reference '${name}' must be initialized`);
      this.setup.push(declare(inside, own(value), value));
      return;
    }
    const outer = resolveValue(outside, identifier(name, node));
    if (outer.kind === 'literal') throw outside.error(`'${name}' is a param, so it cannot have an intent`);
    if (node.operator && this.isDetached) throw outside.error("a 'begin' cannot have a reduce intent");
    if (intent === 'ref') return inside.scope.bind(name, makeMutable(outside, outer, "give the 'ref' intent to"));
    if (intent === 'const' && !isManaged(outer.type)) return inside.scope.bind(name, readOnly(this.shadowOf(outer)));
    if (intent === 'const' || intent === 'const ref') return inside.scope.bind(name, readOnly(outer));
    if (!node.operator) {
      const value = stored(outside, outer);
      this.copies.push({ variable: own(value), value });
      return;
    }
    const total = makeMutable(outside, outer, 'reduce into');
    const reducer = hold(
      outside,
      asValue(outside, callLibrary(outside, 'chpl_reducer', [reductionOperation(outside, node.operator), total])),
      this.before,
    );
    const identity = stored(inside, asValue(inside, callMethod(inside, reducer, 'identity', [total])));
    const variable = { ...newVariable(inside, name, identity.type), original: variableOf(total) };
    this.noteOwned(identity.type);
    inside.scope.bind(name, use(variable), reducer);
    const atEnd = (method: string): typed.Statement => ({
      kind: 'defer',
      body: [evaluate(inside, callMethod(inside, reducer, method, [total, use(variable)]))],
    });
    const combine = atEnd('combine');
    this.unlocked.set(combine, () => atEnd('combineAlone'));
    this.setup.push(declare(inside, variable, identity), combine);
    this.after.push(evaluate(outside, callMethod(outside, reducer, 'finish', [total])));
    this.reduces = true;
  }

  /** The body of a task, or of one iteration, with its errors gathered. Call it once the body is resolved. */
  guard(body: readonly typed.Statement[]): readonly typed.Statement[] {
    const { outside } = this;
    if (!this.enclosing.throws) return body;
    if (!this.errors) {
      const list = defaultValue(outside, typeValue(libraryType(outside, 'chpl_errorList')));
      this.errors = newVariable(outside, 'temporary', list.type);
      this.before.push(declare(outside, this.errors, list));
      const gathered = asValue(outside, callMethod(outside, use(this.errors), 'gathered', []));
      const condition = asValue(outside, callMethod(outside, use(this.errors), 'hasErrors', []));
      this.after.push({
        kind: 'if',
        condition,
        whenTrue: [rethrow(outside, view(gathered, errorType(outside)))],
        whenFalse: [],
      });
    }
    const error = newVariable(outside, 'error', errorType(outside));
    return [
      {
        kind: 'try',
        body,
        handler: { error, body: [evaluate(outside, callMethod(outside, use(this.errors), 'add', [move(error)]))] },
      },
    ];
  }

  tasks(makesCopies: boolean): typed.TaskBody {
    const copies = makesCopies ? this.copies.map(({ variable, value }) => declare(this.inside, variable, value)) : [];
    return { setup: [...copies, ...this.setup], yields: this.enclosing.yields };
  }

  /** The setup of a loop that turns out to run in the task that meets it. */
  alone(): typed.Statement[] {
    return this.tasks(true).setup.map((step) => this.unlocked.get(step)?.() ?? step);
  }

  task(group: typed.Variable, body: readonly typed.Statement[], more: readonly Copy[] = []): typed.Statement {
    const location = this.outside.userLocation;
    return {
      kind: 'task',
      group: use(group),
      copies: [...more, ...this.copies],
      body: this.guard(body),
      tasks: this.tasks(false),
      location,
    };
  }

  around(statements: readonly typed.Statement[]): typed.Statement {
    return block([...this.before, ...statements, ...this.after]);
  }
}

export function newGroup(context: Context): typed.Variable {
  context.program.hasOwnTasks ||= !context.inLibrary;
  return newVariable(context, 'tasks', addressType);
}

export function resolveCobegin(context: Context, node: tree.Task): typed.Statement {
  const edge = new TaskEdge(context, "a 'cobegin'", node.intents);
  const group = newGroup(context);
  const body = node.body.statements.map((statement) => edge.task(group, resolveBlock(edge.inside, [statement])));
  return edge.around([{ kind: 'group', group, body }]);
}

function variableOf(expression: typed.Expression): typed.Variable | undefined {
  if (expression.kind === 'view') return variableOf(expression.operand);
  return expression.kind === 'variable' ? expression.variable : undefined;
}
