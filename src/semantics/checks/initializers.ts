/**
 * The order that an initializer must keep: first `super.init` or `this.init`, then the fields as they are declared, and
 * only then the use of `this` as a whole. It reads the syntax alone, so it holds for an initializer that nothing calls.
 */
import type * as tree from '../../syntax/tree.js';
import type { Context } from '../context.js';
import { patternNames } from '../scopes/declarations.js';
import type { AggregateSymbol } from '../scopes/scope.js';
import { alwaysLeaves, eachChild, findOwn, isIdentifier, someNode, type AnyNode } from '../syntax-queries.js';
import { declaredParent, hasField, ownFields } from '../types/aggregates.js';
import { specialCall } from '../types/initializers.js';

type Phase = 'before the parent' | 'fields' | 'complete';

interface State {
  readonly phase: Phase;
  /** The first field that has no value yet. */
  readonly next: number;
}

function milestone(node: AnyNode): string | undefined {
  if (node.kind === 'initThis') return 'init this';
  const name = node.kind === 'call' ? specialCall(node) : undefined;
  return name === 'this.complete' ? 'init this' : name === 'this.init' || name === 'super.init' ? name : undefined;
}

const delegates = (part: object) => findOwn(part, (one) => /\.init$/.test(milestone(one) ?? '')) !== undefined;

/** Every name that the procedure declares. Where one is a field's too, the resolver decides which is meant. */
function localNames(node: tree.Procedure): Set<string> {
  const names = new Set<string>();
  const add = (pattern: tree.Pattern = '_') => patternNames(pattern).forEach((name) => names.add(name));
  someNode(node, (one) => {
    if (one.kind === 'procedure') one.formals?.forEach(({ pattern }) => add(pattern));
    if (one.kind === 'variables' || one.kind === 'let') one.declarators.forEach(({ pattern }) => add(pattern));
    if (one.kind === 'loop' || one.kind === 'loopExpression') add(one.index);
    if (one.kind === 'query' || one.kind === 'declared' || one.kind === 'procedure') add(one.name);
    if (one.kind === 'try') one.catches.forEach(({ name }) => add(name));
    return false;
  });
  return names;
}

class Order {
  private readonly fields: readonly string[];
  private readonly locals: ReadonlySet<string>;
  private readonly assigned = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly symbol: AggregateSymbol,
    node: tree.Procedure,
  ) {
    this.fields = ownFields(symbol).map(({ name }) => name);
    this.locals = localNames(node);
  }

  private fail(at: tree.Node, message: string): never {
    throw this.context.at(at).error(message);
  }

  /** The name in `this.name`, or one that no local hides. */
  private memberName(node: AnyNode): string | undefined {
    if (node.kind === 'member') return isIdentifier(node.receiver, 'this') ? node.name : undefined;
    return node.kind === 'identifier' && !this.locals.has(node.name) ? node.name : undefined;
  }

  checkDefault({ default: value }: tree.Formal): void {
    const isField = (node: AnyNode) =>
      (node.kind === 'identifier' && node.name === 'this') || this.fields.includes(this.memberName(node) ?? '');
    const found = value && findOwn([value], isField);
    if (found) this.fail(found, 'the default of a formal cannot use what the initializer has yet to make');
  }

  private checkUses(node: AnyNode, state: State): void {
    const isRecord = this.symbol.node.form !== 'class';
    const name = this.memberName(node);
    const isEarly = state.phase === 'before the parent';
    const until = isEarly ? "'super.init' or 'this.init'" : "'init this'";
    if (name === 'this' && node.kind === 'identifier' && (isRecord || isEarly))
      this.fail(node, `'this' cannot be used as a whole before ${until}`);
    if (node.kind === 'binary' && node.operator === ':' && isIdentifier(node.left, 'this'))
      this.fail(node, `'this' cannot be cast before ${until}`);
    const position = this.fields.indexOf(name ?? '');
    if (position >= state.next && !/^(type|param)$/.test(ownFields(this.symbol)[position].storage))
      this.fail(node, `the field '${name}' is used before it is initialized`);
    if (node.kind === 'call' && node.callee.kind === 'member' && isRecord) {
      const method = this.memberName(node.callee);
      if (method && !this.fields.includes(method) && !milestone(node))
        this.fail(node, `cannot call the method '${method}' before ${until}`);
    }
    if (node.kind === 'procedure' || node.kind === 'aggregate' || (node.kind === 'member' && name)) return;
    // Only the type of such an expression is wanted.
    if (node.kind !== 'member' || node.name !== 'type') eachChild(node, (child) => this.checkUses(child, state));
  }

  private assign(node: tree.Assignment, name: string, state: State): State {
    const position = this.fields.indexOf(name);
    if (state.phase === 'before the parent')
      this.fail(node, `the field '${name}' cannot be set before 'super.init' or 'this.init'`);
    if (position >= 0 && position < state.next && !this.assigned.has(name))
      this.fail(node, `the field '${name}' is initialized out of order`);
    this.assigned.add(name);
    this.checkUses(node.value, { ...state, next: Math.max(state.next, position) });
    return { ...state, next: Math.max(state.next, position + 1) };
  }

  private branches(node: tree.If, state: State): State {
    this.checkUses(node.condition, state);
    const arms = [node.whenTrue.statements, node.whenFalse?.statements ?? []];
    // A branch that calls no other initializer, beside one that does, sets the fields itself.
    const start = (arm: readonly tree.Statement[]): State =>
      delegates(arms) && !delegates(arm) ? { ...state, phase: 'fields' } : state;
    const ends = arms.map((arm) => this.follow(arm, start(arm))).filter((_, at) => !alwaysLeaves(arms[at]));
    if (new Set(ends.map(({ phase }) => phase)).size > 1)
      this.fail(node, "either both branches or neither must reach 'init this', 'this.init' or 'super.init'");
    return { phase: ends[0]?.phase ?? 'complete', next: Math.max(...ends.map(({ next }) => next)) };
  }

  private step(node: tree.Statement, state: State): State {
    if (node.kind === 'block') return this.follow(node.statements, state);
    if (node.kind === 'if') return this.branches(node, state);
    if (node.kind === 'try' && node.body.kind !== 'block') return this.step(node.body, state);
    const reached = milestone(node.kind === 'expression' ? node.expression : node);
    if (reached) {
      if (node.kind === 'expression' && node.expression.kind === 'call')
        for (const { value } of node.expression.actuals) this.checkUses(value, state);
      return { ...state, phase: reached === 'super.init' ? 'fields' : 'complete' };
    }
    if (node.kind === 'assignment' && node.operator === '=') {
      const name = this.memberName(node.target);
      const parent = declaredParent(this.context, this.symbol);
      if (name && (this.fields.includes(name) || (parent && hasField(this.context, parent, name))))
        return this.assign(node, name, state);
    }
    const inner = findOwn(node, (one) => milestone(one) !== undefined);
    if (inner && /^(loop|while|doWhile|begin|cobegin|on)$/.test(node.kind))
      this.fail(inner, `'${milestone(inner)}' cannot stand in a loop, a task or an 'on'`);
    const setsField = (one: AnyNode) =>
      one.kind === 'assignment' && this.fields.includes(this.memberName(one.target) ?? '');
    // The resolver follows what happens in the other compound statements.
    if (inner ?? findOwn(node, setsField)) return { ...state, phase: 'complete' };
    this.checkUses(node, state);
    return state;
  }

  follow(statements: readonly tree.Statement[], state: State): State {
    return statements.reduce((now, node) => (now.phase === 'complete' ? now : this.step(node, now)), state);
  }
}

export function checkInitializer(context: Context, symbol: AggregateSymbol, node: tree.Procedure): void {
  const { name, body, formals = [] } = node;
  if (!body || (name !== 'init' && name !== 'init=')) return;
  if (name === 'init=' && symbol.node.form === 'class')
    throw context.at(node).error("a class cannot have 'init=': its references are copied, not its objects");
  if (symbol.node.form === 'union') return;
  const order = new Order(context, symbol, node);
  for (const formal of name === 'init' ? formals : []) order.checkDefault(formal);
  order.follow(body.statements, { phase: delegates(body) ? 'before the parent' : 'fields', next: 0 });
}
