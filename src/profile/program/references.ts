/**
 * Which of the user's variables an expression's storage can be part of, through aliases, fields, slices, zips and calls.
 * The code of lib/ is not read: a reference that it gives leads into its receiver, or else into any of its actuals.
 */
import type * as typed from '../../semantics/typed.js';
import { isArrayView, isLibraryRecord, type Type } from '../../semantics/types/types.js';

export interface Reference {
  readonly variable: typed.Variable;
  readonly path: string;
  /** Only the indices of the array are meant, so neither a read nor a write reaches its elements. */
  readonly isShape?: boolean;
}

export interface References {
  readonly all: readonly Reference[];
  /** Those of each component, for a tuple, a zip, or an item of one. */
  readonly parts?: readonly References[];
}

export const NONE: References = { all: [] };

const LONGEST_PATH = 4;
const SHAPE_QUERIES = new Set([
  'domain',
  'chpl_extents',
  'chpl_runtimeType',
  'size',
  'shape',
  'dim',
  'dims',
  'isEmpty',
]);

export const isUsers = (instance: typed.Instance): boolean => instance.location !== undefined;
export const isArray = (type: Type): boolean => isLibraryRecord(type, '_array');
const isLazy = (type: Type) => isLibraryRecord(type, '_zipped') || isLibraryRecord(type, '_mapped');

/** Whether a value of the type leads to storage that is not its own bytes. A locale leads to what it is the locale of. */
export function refers(type: Type): boolean {
  if (type.kind === 'tuple') return type.accesses.some((access) => access !== 'value') || type.components.some(refers);
  if (type.kind === 'class' || type.kind === 'iterator') return true;
  return isArrayView(type) || isLazy(type) || isLibraryRecord(type, 'locale');
}

export const passesOn = ({ type, access }: Pick<typed.Expression, 'type' | 'access'>): boolean =>
  access !== 'value' || refers(type);

export const isShared = ({ type, isAlias }: typed.Variable): boolean => isAlias || refers(type);

export function asksForShape({ instance, actuals }: typed.Call): boolean {
  const type = actuals.at(0)?.type;
  return !isUsers(instance) && SHAPE_QUERIES.has(instance.name) && !!type && (isArray(type) || isLazy(type));
}

/** The actuals into which a reference from lib/ can lead. */
export function sourcesOf({ instance, actuals }: typed.Call): readonly typed.Expression[] {
  const isMethod = instance.formals.at(0)?.name === 'this';
  return actuals.filter((_, at) => (at === 0 || !isMethod) && isShared(instance.formals[at]));
}

export function within({ all }: References, steps: string): References {
  const extend = (path: string) => (steps === '[]' && path.endsWith('[]') ? path : path + steps);
  const fits = (path: string) => path.split(/(?=[.[])/).length <= LONGEST_PATH;
  return { all: all.map((one) => ({ ...one, path: fits(extend(one.path)) ? extend(one.path) : one.path })) };
}

export function union(lists: readonly References[]): References {
  const given = lists.filter(({ all }) => all.length > 0);
  if (given.length <= 1) return given.at(0) ?? NONE;
  const isSame = (a: Reference, b: Reference) =>
    a.variable === b.variable && a.path === b.path && a.isShape === b.isShape;
  const all = given.flatMap((list) => list.all);
  return { all: all.filter((one, at) => all.findIndex((other) => isSame(one, other)) === at) };
}

const shapeOf = ({ all }: References): References => ({ all: all.map((one) => ({ ...one, isShape: true })) });

/** The iterand and the closures of a promotion or a loop expression. */
export function mappingOf({ type, parts }: typed.Composite) {
  if (!isLibraryRecord(type, '_mapped') || parts[0].kind !== 'composite') return undefined;
  const closures = parts.flatMap(({ type: part }) => (part.kind === 'closure' ? [part.closure.first] : []));
  return { iterand: parts[0].parts[0], closures };
}

export class SourceAliases {
  private readonly bindings = new Map<typed.Variable, References>();
  private readonly results = new Map<typed.Instance, References>();

  bind(variable: typed.Variable, references: References): void {
    this.bindings.set(variable, union([this.bindings.get(variable) ?? NONE, references]));
  }

  bindResult(instance: typed.Instance, references: References): void {
    this.results.set(instance, union([this.results.get(instance) ?? NONE, references]));
  }

  /** What a reference of a callee is to its caller. One to the callee's own variables is nothing. */
  atCall({ variable, path, isShape }: Reference, callee: typed.Instance, actuals: readonly References[]): References {
    const at = callee.formals.indexOf(variable);
    if (at < 0) return variable.owner === callee ? NONE : { all: [{ variable, path, isShape }] };
    const inside = within(actuals[at], path);
    return isShape ? shapeOf(inside) : inside;
  }

  of(expression: typed.Expression): References {
    switch (expression.kind) {
      case 'variable':
      case 'take':
        return this.ofVariable(expression.variable);
      case 'field':
        return this.ofField(expression);
      case 'component':
        return { all: this.of(expression.base).all };
      case 'call':
        return passesOn(expression) || asksForShape(expression) ? this.ofCall(expression) : NONE;
      case 'intrinsic':
        return passesOn(expression) ? union(expression.actuals.filter(passesOn).map((one) => this.of(one))) : NONE;
      case 'composite':
        return this.ofComposite(expression);
      case 'conditional':
        return union([this.of(expression.whenTrue), this.of(expression.whenFalse)]);
      case 'view':
      case 'halting':
        return this.of(expression.operand);
      case 'sequence':
        return this.of(expression.result);
      case 'literal':
      case 'construct':
        return NONE;
    }
  }

  /** The first names the storage best: for an object the variable that holds it, and otherwise the one that is no alias. */
  private ofVariable(variable: typed.Variable): References {
    const bound = this.bindings.get(variable);
    const own = { all: [{ variable, path: '' }] };
    if (!bound || bound.all.length === 0) return own;
    if (variable.type.kind === 'class' && !variable.isAlias) return union([own, bound]);
    return variable.isNamed && !bound.parts ? union([bound, own]) : bound;
  }

  private ofField({ base, index }: typed.FieldAccess): References {
    const whole = this.of(base);
    const aggregate = base.type.kind === 'class' ? base.type.object : base.type;
    if (aggregate?.kind === 'tuple') return whole.parts?.at(index) ?? { all: whole.all };
    const isOwn = aggregate?.kind === 'aggregate' && !aggregate.symbol.scope.module.isLibrary;
    const name = isOwn ? aggregate.contents?.fields.at(index)?.name : undefined;
    return name ? within(whole, `.${name}`) : whole;
  }

  private ofCall(call: typed.Call): References {
    const { instance, actuals } = call;
    if (isUsers(instance)) {
      const given = actuals.map((actual) => this.of(actual));
      return union((this.results.get(instance) ?? NONE).all.map((one) => this.atCall(one, instance, given)));
    }
    const sources = union(sourcesOf(call).map((source) => this.of(source)));
    if (asksForShape(call)) return shapeOf(sources);
    return actuals.length > 0 && isArray(actuals[0].type) ? within(sources, '[]') : sources;
  }

  private ofComposite(composite: typed.Composite): References {
    const mapping = mappingOf(composite);
    if (mapping) return union([shapeOf(this.of(mapping.iterand)), this.results.get(mapping.closures[0]) ?? NONE]);
    if (isLibraryRecord(composite.type, '_zipped')) return this.of(composite.parts[0]);
    if (composite.type.kind !== 'tuple') return NONE;
    const parts = composite.parts.map((part) => (passesOn(part) ? this.contentsOf(part) : NONE));
    return { all: union(parts).all, parts };
  }

  /** For an array, that is its elements. */
  contentsOf(expression: typed.Expression): References {
    return isArray(expression.type) ? within(this.of(expression), '[]') : this.of(expression);
  }
}
