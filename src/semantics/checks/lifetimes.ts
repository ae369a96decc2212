/**
 * Refuses a borrow or a reference that outlives what it points to, and the use of a variable whose value has been moved
 * out. It reads one procedure's typed body, in order, and what is known of the procedures that it calls.
 */
import { CompileError, type Location } from '../../syntax/diagnostic.js';
import type { Context } from '../context.js';
import { bodiesOf, operandsOf } from '../typed-walk.js';
import type * as typed from '../typed.js';
import { isManaged } from '../types/types.js';
import { reachesEnd } from './endings.js';
import { Origins, type Origin } from './origins.js';

/** The pairs of formals of which the first may not outlive the second, by the procedure's `lifetime` clause. */
function constraintsOf({ procedure, formals }: typed.Instance): (readonly [shorter: number, longer: number])[] {
  const position = (name?: string) => formals.findIndex((formal) => formal.name === name);
  return (procedure?.node.lifetime ?? []).flatMap(({ left, operator, right }) => {
    const [first, second] = [position(left), position(right)];
    if (first < 0 || second < 0) return [];
    const [forwards, backwards] = [[first, second] as const, [second, first] as const];
    return operator === '==' ? [forwards, backwards] : operator.startsWith('>') ? [backwards] : [forwards];
  });
}

class Checker {
  private readonly origins: Origins;
  /** How many blocks enclose each local variable. Formals and the variables of modules have no entry. */
  private readonly depths = new Map<typed.Variable, number>();
  private moved = new Set<typed.Variable>();
  private depth = 0;
  private location: Location | undefined;

  constructor(
    context: Context,
    private readonly instance: typed.Instance,
  ) {
    this.origins = new Origins(context);
    this.location = instance.location;
    for (const formal of instance.formals)
      if (this.origins.borrows(formal.type)) this.origins.lenders.set(formal, [formal]);
  }

  private fail(message: string): never {
    throw new CompileError(message, this.location);
  }

  private depthOf(origin: Origin): number {
    // Temporaries at the level of a module last as long as its variables.
    if (origin === 'temporary') return this.depth === 1 && !this.instance.procedure ? 0 : Infinity;
    return this.depths.get(origin) ?? 0;
  }

  private describe(origin: Origin): string {
    return origin === 'temporary' || origin.name === 'temporary'
      ? 'a temporary value'
      : `'${origin.name}'${origin.line === undefined ? '' : ` (declared on line ${origin.line})`}`;
  }

  private requireLasting(target: typed.Variable, origins: readonly Origin[], verb: string): void {
    const fault = origins.find((origin) => this.depthOf(origin) > this.depthOf(target));
    if (fault) this.fail(`'${target.name}' would ${verb} ${this.describe(fault)}, which ends before it does`);
  }

  private store(target: typed.Expression, lenders: readonly Origin[]): void {
    const { origins } = this;
    if (lenders.length === 0 || (target.kind === 'field' && target.base.type.kind === 'class')) return;
    for (const holder of origins.storage(target)) {
      if (holder === 'temporary') continue;
      this.requireLasting(holder, lenders, 'borrow from');
      if (target.kind === 'variable') this.requireConstraint(holder, lenders);
      origins.lenders.set(holder, [...new Set([...(origins.lenders.get(holder) ?? []), ...lenders])]);
    }
  }

  private requireConstraint(holder: typed.Variable, lenders: readonly Origin[]): void {
    const { formals, procedure } = this.instance;
    const shorter = formals.indexOf(holder);
    if (shorter < 0 || !holder.isAlias || holder.type.kind !== 'class' || procedure?.node.form !== 'proc') return;
    if (procedure.node.formals?.some(({ pattern, intent }) => pattern === holder.name && intent === 'out')) return;
    const stated = constraintsOf(this.instance).flatMap((pair) => (pair[0] === shorter ? [formals[pair[1]]] : []));
    const other = formals.find((one) => one !== holder && lenders.includes(one) && !stated.includes(one));
    if (other)
      this.fail(
        `'${holder.name}' may outlive what '${other.name}' borrows: add 'lifetime ${holder.name} < ${other.name}'`,
      );
  }

  private use(variable: typed.Variable): void {
    if (this.moved.size === 0) return;
    const { referents, lenders } = this.origins;
    for (const origin of [variable, ...(referents.get(variable) ?? []), ...(lenders.get(variable) ?? [])]) {
      if (origin === 'temporary' || !this.moved.has(origin)) continue;
      const subject = origin === variable ? 'it' : `'${origin.name}', which it points into,`;
      this.fail(`cannot use '${variable.name}' here: ${subject} has given its value away`);
    }
  }

  private expression(expression: typed.Expression): void {
    if (expression.kind === 'variable' || expression.kind === 'take') this.use(expression.variable);
    if (expression.kind === 'take' && expression.variable.isNamed) {
      const { type, copy, variable } = expression;
      const isOwner = isManaged(type) && type.management === 'owned';
      if (copy ? isOwner && !type.nilable : !isManaged(type)) this.moved.add(variable);
    }
    if (expression.kind === 'sequence') for (const statement of expression.statements) this.statement(statement);
    if (expression.kind === 'conditional') {
      this.expression(expression.condition);
      const arms = [expression.whenTrue, expression.whenFalse];
      return this.alternatives(arms.map((arm) => () => (this.expression(arm), true)));
    }
    for (const operand of operandsOf(expression)) this.expression(operand);
    if (expression.kind !== 'call') return;
    for (const [shorter, longer] of constraintsOf(expression.instance)) {
      const [target, source] = [expression.actuals[shorter], expression.actuals[longer]];
      if (this.origins.borrows(target.type) && target.access === 'ref') this.store(target, this.origins.owners(source));
    }
  }

  /** Each path says whether control goes on after it. */
  private alternatives(paths: readonly (() => boolean)[]): void {
    const before = this.moved;
    const after = paths.flatMap((path) => {
      this.moved = new Set(before);
      return path() ? [...this.moved] : [];
    });
    this.moved = new Set([...before, ...after]);
  }

  private begin(variable: typed.Variable, value: typed.Expression, keepsTemporaries = false): void {
    const { origins } = this;
    const isReference = variable.isAlias;
    const found = isReference
      ? origins.storage(value)
      : this.origins.borrows(variable.type)
        ? origins.owners(value)
        : [];
    // A declaration keeps its temporaries to the end of the block.
    const keeper = { ...variable, name: 'temporary' };
    if (!variable.module) this.depths.set(keeper, this.depth);
    const kept = found.flatMap((one) => (one !== 'temporary' ? [one] : keepsTemporaries ? [keeper] : []));
    if (variable.isSplit) this.requireLasting(variable, kept, isReference ? 'refer to' : 'borrow from');
    (isReference ? origins.referents : origins.lenders).set(variable, kept);
  }

  private result(value: typed.Expression): void {
    const { instance, origins } = this;
    const isReference = instance.result?.access !== 'value';
    const found = isReference ? origins.storage(value) : this.origins.borrows(value.type) ? origins.owners(value) : [];
    const local = found.find((origin) => origin !== 'temporary' && this.depths.has(origin));
    const what = isReference ? 'a reference to' : 'a borrow from';
    if (local) this.fail(`cannot return ${what} ${this.describe(local)}, which ends with the call`);
    for (const origin of found) if (origin !== 'temporary') (instance.lendsFrom ??= new Set()).add(origin);
  }

  private statement(statement: typed.Statement): void {
    this.location = statement.location ?? this.location;
    switch (statement.kind) {
      case 'declare':
        if (statement.value) this.expression(statement.value);
        if (!statement.variable.module) this.depths.set(statement.variable, this.depth);
        this.moved.delete(statement.variable);
        return statement.value && this.begin(statement.variable, statement.value, statement.keepsTemporaries);
      case 'initialize':
        this.expression(statement.value);
        if (statement.target.kind !== 'variable') return;
        return this.begin(statement.target.variable, statement.value, statement.keepsTemporaries);
      case 'replace':
        this.expression(statement.value);
        this.expression(statement.target);
        return this.origins.borrows(statement.target.type)
          ? this.store(statement.target, this.origins.owners(statement.value))
          : undefined;
      case 'evaluate':
        return this.expression(statement.expression);
      case 'return':
      case 'yield':
        if (statement.value) this.expression(statement.value);
        return statement.kind === 'return' && statement.value ? this.result(statement.value) : undefined;
      case 'if':
        this.expression(statement.condition);
        return this.alternatives(bodiesOf(statement).map((body) => () => (this.block(body), reachesEnd(body))));
      default:
        for (const body of bodiesOf(statement)) this.block(body);
    }
  }

  block(statements: readonly typed.Statement[]): void {
    this.depth++;
    for (const statement of statements) this.statement(statement);
    this.depth--;
  }
}

export function checkLifetimes(context: Context): void {
  const { instance } = context.routine;
  new Checker(context, instance).block(instance.body);
}
