/**
 * Finds the definitions of one procedure, and what each uses: its operands, its address and its conditions.
 *
 * A use sees the definitions from the last one that surely replaced the whole variable, up to itself or to the end of the
 * outermost loop that does not replace it. A call of the user's procedure defines each place that the callee writes, from
 * just the actuals and outer variables that the write depends on. A promotion or a loop expression counts as part of its
 * statement.
 */
import type * as typed from '../../semantics/typed.js';
import { boolType } from '../../semantics/types/types.js';
import type { Definition, Place } from './map.js';
import type { Mapper, Summary } from './mapper.js';
import {
  asksForShape,
  isArray,
  isShared,
  isUsers,
  mappingOf,
  NONE,
  passesOn,
  sourcesOf,
  type SourceAliases,
  type Reference,
  type References,
} from './references.js';

type Inputs = readonly Reference[];

interface OpenUse extends Place {
  readonly first: number;
  last: number;
}

interface Control {
  readonly variable: typed.Variable;
  /** For a loop or a labelled statement. */
  readonly label?: typed.LoopLabel;
}

const whole = (variable: typed.Variable): Reference => ({ variable, path: '' });
const elementsOf = ({ all }: References) => all.filter(({ isShape }) => !isShape);

export class Flows {
  readonly definitions: Definition[] = [];
  readonly result: typed.Variable;
  private readonly aliases: SourceAliases;
  private readonly controls: Control[];
  /** For each conditional region that is open, where it has replaced variables. */
  private readonly replacements = [new Map<typed.Variable, number>()];
  private readonly loops: { readonly start: number; readonly line?: number; readonly uses: OpenUse[] }[] = [];
  private site: number | undefined;
  /** The closure whose body is being read as a part of the current statement. */
  private closure: { readonly instance: typed.Instance; readonly inputs: Reference[] } | undefined;

  constructor(
    private readonly mapper: Mapper,
    private readonly instance: typed.Instance,
    private readonly procedure: number,
  ) {
    this.aliases = mapper.aliases;
    this.result = this.newVariable();
    this.controls = [{ variable: this.newVariable() }];
  }

  private newVariable(): typed.Variable {
    return { name: '', type: boolType, isAlias: false, isConst: false, isNamed: false, owner: this.instance };
  }

  private define(target: Reference, inputs: Inputs, more: Pick<Definition, 'site' | 'through'> = {}): void {
    const control = whole(this.controls[this.controls.length - 1].variable);
    const uses = new Map<string, OpenUse>();
    for (const input of [...inputs, control]) {
      const place = this.mapper.placeOf(input);
      const key = place.variable + place.path;
      if (uses.has(key)) continue;
      const first = this.replacements.findLast((open) => open.has(input.variable))?.get(input.variable) ?? -1;
      const use = { ...place, first, last: this.definitions.length - 1 };
      this.loops.find(({ start }) => start > first)?.uses.push(use);
      uses.set(key, use);
    }
    this.definitions.push({ ...this.mapper.placeOf(target), site: this.site, uses: [...uses.values()], ...more });
  }

  private replace(variable: typed.Variable, inputs: Inputs, path = ''): void {
    this.define({ variable, path }, inputs);
    this.replacements[this.replacements.length - 1].set(variable, this.definitions.length - 1);
  }

  private write(target: typed.Expression, inputs: Inputs): void {
    for (const reference of elementsOf(this.aliases.contentsOf(target))) this.define(reference, inputs);
  }

  private assign(given: typed.Expression, value: typed.Expression): void {
    let target = given;
    while (target.kind === 'view') target = target.operand;
    const variable = target.kind === 'variable' ? target.variable : undefined;
    const inputs = this.read(value);
    if (isArray(target.type)) this.countAsLoop();
    if (variable?.type.kind === 'class') this.aliases.bind(variable, this.aliases.of(value));
    if (variable && (!variable.isAlias || this.instance.formals.includes(variable)))
      this.replace(variable, inputs, isArray(variable.type) ? '[]' : '');
    else this.write(target, [...inputs, ...this.evaluate(target)]);
  }

  private declare(variable: typed.Variable, value: typed.Expression | undefined): void {
    if (isArray(variable.type) && !isShared(variable)) this.countAsLoop();
    if (!value) return this.replace(variable, []);
    const isHandle = isShared(variable) && variable.type.kind !== 'class';
    const inputs = isHandle ? this.evaluate(value) : this.read(value);
    if (isShared(variable)) this.aliases.bind(variable, this.aliases.of(value));
    this.replace(variable, inputs);
  }

  /** A statement on whole arrays is a loop of its own. */
  private countAsLoop(): void {
    if (this.site !== undefined) this.mapper.enterLoop(this.site);
  }

  /** Code that may not run, or may run again. */
  private controlled(inputs: Inputs, run: () => void, label?: typed.LoopLabel): void {
    const variable = this.newVariable();
    this.replace(variable, inputs);
    this.controls.push({ variable, label });
    this.apart(run);
    this.controls.pop();
  }

  private apart(run: () => void): void {
    this.replacements.push(new Map());
    run();
    this.replacements.pop();
  }

  private loop(label: typed.LoopLabel, inputs: Inputs, run: () => void): void {
    const repeat = () => {
      const line = this.site === undefined ? undefined : this.mapper.enterLoop(this.site);
      const loop = { start: this.definitions.length, line, uses: new Array<OpenUse>() };
      this.loops.push(loop);
      run();
      this.loops.pop();
      for (const use of loop.uses) use.last = this.definitions.length - 1;
    };
    this.controlled(inputs, repeat, label);
  }

  /** What is left of every statement that a jump leaves depends on the jump's conditions. */
  private jump(label?: typed.LoopLabel): void {
    const target = label ? this.controls.findLastIndex((control) => control.label === label) : 0;
    for (const { variable } of this.controls.slice(Math.max(target, 0), -1))
      this.define(whole(variable), [], { site: undefined });
  }

  statements(list: readonly typed.Statement[]): void {
    const deferred = list.filter(({ kind }) => kind === 'defer').reverse();
    for (const statement of [...list.filter(({ kind }) => kind !== 'defer'), ...deferred]) {
      const outer = this.site;
      if (statement.location && !this.closure) {
        const loops = [...new Set(this.loops.flatMap(({ line }) => line ?? []))];
        this.site = this.mapper.addSite(statement, statement.location, this.procedure, loops);
      }
      this.statement(statement);
      this.site = outer;
    }
  }

  private statement(statement: typed.Statement): void {
    switch (statement.kind) {
      case 'declare':
        return this.declare(statement.variable, statement.value);
      case 'initialize':
        if (statement.target.kind === 'variable' && !this.instance.formals.includes(statement.target.variable))
          return this.declare(statement.target.variable, statement.value);
        return this.assign(statement.target, statement.value);
      case 'replace':
        return this.assign(statement.target, statement.value);
      case 'evaluate':
        return void this.evaluate(statement.expression);
      case 'block':
      case 'group':
      case 'defer':
        return this.statements(statement.body);
      case 'if':
        return this.controlled(this.read(statement.condition), () => {
          for (const arm of [statement.whenTrue, statement.whenFalse]) this.apart(() => this.statements(arm));
        });
      case 'loop':
        return this.loop(statement.label, [], () => this.statements([...statement.body, ...statement.after]));
      case 'labelled':
        return this.controlled([], () => this.statements(statement.body), statement.label);
      case 'count':
      case 'iterate':
        return this.iteration(statement);
      case 'task':
        for (const { variable, value } of statement.copies) this.declare(variable, value);
        return this.controlled([], () => this.statements([...statement.tasks.setup, ...statement.body]));
      case 'on':
        return this.controlled(this.evaluate(statement.locale), () => this.statements(statement.body));
      case 'break':
      case 'continue':
        return this.jump(statement.label);
      case 'return':
      case 'yield':
        return this.giveResult(statement);
      case 'throw':
        this.read(statement.error);
        return this.jump();
      case 'try':
        for (const body of [statement.body, statement.handler?.body ?? []]) this.apart(() => this.statements(body));
        return;
      case 'initialized':
        return;
    }
  }

  private iteration(loop: typed.Statement & { kind: 'count' | 'iterate' }): void {
    const run = () => {
      if (loop.kind === 'count') for (const index of loop.indices) this.replace(index, []);
      else if (isShared(loop.index)) this.aliases.bind(loop.index, this.aliases.of(loop.iterator));
      else this.replace(loop.index, elementsOf(this.aliases.of(loop.iterator)));
      this.statements(loop.body);
    };
    const inputs =
      loop.kind === 'count' ? loop.extents.flatMap((extent) => this.read(extent)) : this.evaluate(loop.iterator);
    // A reduce intent's last step is deferred, and so follows the loop.
    const setup = loop.tasks?.setup ?? [];
    this.statements(setup.filter(({ kind }) => kind !== 'defer'));
    this.loop(loop.label, inputs, run);
    this.statements(setup.filter(({ kind }) => kind === 'defer'));
  }

  private giveResult({ kind, value }: typed.Result): void {
    const instance = this.closure?.instance ?? this.instance;
    const isPassed = !!value && !!instance.result && passesOn(instance.result);
    const inputs = !value ? [] : isPassed ? this.evaluate(value) : this.read(value);
    if (isPassed) this.aliases.bindResult(instance, this.aliases.of(value));
    if (this.closure) return void this.closure.inputs.push(...inputs);
    if (value) this.define(whole(this.result), inputs);
    if (kind === 'return') this.jump();
  }

  /** What the value depends on. */
  private read(expression: typed.Expression): Inputs {
    return [...this.evaluate(expression), ...elementsOf(this.aliases.of(expression))];
  }

  private readAll(expressions: readonly typed.Expression[]): Inputs {
    return expressions.flatMap((expression) => this.read(expression));
  }

  /** As `read`, but for a reference only what its address depends on. It makes the definitions of the calls inside. */
  private evaluate(expression: typed.Expression): Inputs {
    switch (expression.kind) {
      case 'literal':
        return [];
      case 'variable':
      case 'take': {
        const { variable } = expression;
        return isShared(variable) && !variable.owner.formals.includes(variable) && variable.type.kind !== 'class'
          ? [whole(variable)]
          : [];
      }
      case 'field':
        return this.evaluate(expression.base);
      case 'component':
        return [...this.evaluate(expression.base), ...this.read(expression.index)];
      case 'call':
        return isUsers(expression.instance) ? this.userCall(expression) : this.libraryCall(expression);
      case 'construct':
        return isUsers(expression.instance) ? this.userCall(expression) : this.readAll(expression.actuals);
      case 'intrinsic':
        return passesOn(expression) ? this.operands(expression.actuals) : this.readAll(expression.actuals);
      case 'composite':
        return this.composite(expression);
      case 'conditional':
        return [...this.read(expression.condition), ...this.operands([expression.whenTrue, expression.whenFalse])];
      case 'view':
      case 'halting':
        return this.evaluate(expression.operand);
      case 'sequence':
        this.statements(expression.statements);
        return this.evaluate(expression.result);
    }
  }

  private operands(expressions: readonly typed.Expression[]): Inputs {
    return expressions.flatMap((one) => (passesOn(one) ? this.evaluate(one) : this.read(one)));
  }

  private composite(composite: typed.Composite): Inputs {
    const mapping = mappingOf(composite);
    if (!mapping) return passesOn(composite) ? this.operands(composite.parts) : this.readAll(composite.parts);
    this.countAsLoop();
    const outer = this.closure;
    const inputs = new Array<Reference>();
    this.controlled(this.evaluate(mapping.iterand), () => {
      inputs.push(whole(this.controls[this.controls.length - 1].variable));
      for (const instance of mapping.closures) {
        this.aliases.bind(instance.formals[0], this.aliases.contentsOf(mapping.iterand));
        this.closure = { instance, inputs };
        this.statements(instance.body);
      }
    });
    this.closure = outer;
    return inputs;
  }

  private libraryCall(call: typed.Call): Inputs {
    const { instance, actuals } = call;
    if (instance.name === '=' && actuals.length === 2) return (this.assign(actuals[0], actuals[1]), []);
    if (passesOn(call) || asksForShape(call)) {
      const sources = sourcesOf(call);
      return actuals.flatMap((actual) => (sources.includes(actual) ? this.evaluate(actual) : this.read(actual)));
    }
    const inputs = this.readAll(actuals);
    actuals.forEach((actual, at) => {
      const { isAlias, isConst, modified } = instance.formals[at];
      const isByReference = isAlias && !isConst && modified !== false && actual.access === 'ref';
      if ((isByReference && isWritable(actual)) || (at === 0 && updatesShared(call))) this.write(actual, inputs);
    });
    return inputs;
  }

  private userCall(call: typed.Call | typed.Construct): Inputs {
    const { aliases } = this;
    const { instance } = call;
    const result = this.newVariable();
    const own = call.kind === 'construct' ? [undefined] : [];
    const actuals = [...own, ...call.actuals];
    const addresses = actuals.map((actual, at) =>
      !actual ? [] : isShared(instance.formals[at]) ? this.evaluate(actual) : this.read(actual),
    );
    const given = actuals.map((actual, at) =>
      !actual ? { all: [whole(result)] } : isShared(instance.formals[at]) ? aliases.of(actual) : NONE,
    );
    const summary: Summary = this.mapper.summarize(instance);
    if (this.site !== undefined) this.mapper.noteActuals(this.site, instance.formals, given);

    const outside = (reference: Reference) => elementsOf(aliases.atCall(reference, instance, given));
    const addressOf = ({ variable }: Reference) => addresses[instance.formals.indexOf(variable)] ?? [];
    this.replace(result, []);
    // All the inputs are taken first, since the callee's own order is in its summary.
    const outputs = summary.outputs.map(({ target, inputs }) => {
      const held = this.newVariable();
      const through = { ...this.mapper.placeOf(target), procedure: summary.procedure };
      const used = [...inputs.flatMap((input) => [...outside(input), ...addressOf(input)]), ...addressOf(target)];
      this.define(whole(held), used, { through });
      return { held, targets: target.variable === summary.result ? [whole(result)] : outside(target) };
    });
    for (const { held, targets } of outputs) for (const target of targets) this.define(target, [whole(held)]);
    return [whole(result)];
  }
}

/** A loop's iterand goes to lib/ by reference, and only its closures write. */
function isWritable({ type }: typed.Expression): boolean {
  return isArray(type) || !passesOn({ type, access: 'value' }) || type.kind === 'class' || type.kind === 'tuple';
}

/** The methods of an atomic or a sync variable change it even through a constant. */
function updatesShared({ instance: { name, procedure } }: typed.Call): boolean {
  return ['_atomic', '_sync'].includes(procedure?.aggregate?.name ?? '') && !/^(read|is|wait)/.test(name);
}
