/** Gives each formal of a candidate its type and its meaning, or finds the actual that it cannot take. */
import { CompileError } from '../../syntax/diagnostic.js';
import type * as tree from '../../syntax/tree.js';
import { declare, intLiteral, newVariable, typeValue, use, variableFor } from '../build.js';
import { newRoutine, note, type Context } from '../context.js';
import { resolveExpression, resolveParam } from '../expressions/expressions.js';
import { resolveGenericName } from '../expressions/names.js';
import { hasPragma, isMethod } from '../scopes/declarations.js';
import { Scope, type ProcedureSymbol } from '../scopes/scope.js';
import { identifier } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { aggregateOf, ancestry, uninstantiated } from '../types/aggregates.js';
import { asValue, coerce } from '../types/conversions.js';
import { completeClass, isSubtype } from '../types/generics.js';
import { beginInitializer } from '../types/initializers.js';
import { typeName } from '../types/names.js';
import { isGeneric, type Type } from '../types/types.js';
import { initialValue, stored } from '../types/values.js';
import type { Site } from './calls.js';
import { newInstance } from './instances.js';
import { concreteIntent, isHeldByReference } from './intents.js';
import { operandKey, siteOperands, type Binding, type Mapping, type Match, type Rejection } from './matching.js';
import { bindQueries, formalType, hasQuery, resolvePattern, widthChoices } from './patterns.js';
import { isPromotable, promotionItem } from './promotion.js';

/** Binds the formals of one procedure, from left to right, in a new scope. */
export class Binder {
  private readonly context: Context;
  private readonly operands: typed.Operand[];
  private readonly mappings: Mapping[] = [];
  private readonly bindings: Binding[] = [];
  private readonly keys: string[] = [];
  private readonly prologue: typed.Statement[] = [];
  private isGeneric = false;

  constructor(
    private readonly caller: Context,
    private readonly procedure: ProcedureSymbol,
    private readonly site: Site,
  ) {
    const { node } = procedure;
    const scope = new Scope(procedure.scope.module, procedure.scope);
    const instance = newInstance(caller, scope, node.name, node, procedure);
    scope.owner = instance;
    scope.instantiation = caller.scope;
    this.context = caller.with({ scope, routine: newRoutine(instance, node), node });
    this.operands = siteOperands(site);
  }

  bind(positions: number[][], preset: readonly (Type | undefined)[]): Match | Rejection {
    const { procedure, context } = this;
    const shift = this.site.receiver ? 1 : 0;
    let rejection = isMethod(procedure) ? this.bindReceiver() : undefined;
    for (const [at, formal] of (procedure.node.formals ?? []).entries()) {
      const operands = positions[at].map((position) => position + shift);
      if (rejection) return rejection;
      if (operands.length === 0) this.bindDefault(formal);
      else
        rejection = formal.variadic
          ? this.bindVariadic(formal, operands)
          : this.bindOne(formal, operands[0], preset[at]);
    }
    if (rejection) return rejection;
    const { where } = procedure.node;
    if (where && !resolveParam(context.at(where), where).value) return { reason: () => 'its where clause is false' };
    procedure.isGeneric = this.isGeneric;
    if (!this.isGeneric) context.scope.instantiation = undefined;
    const { mappings, bindings, prologue } = this;
    return { procedure, mappings, bindings, key: this.keys.join(), context, prologue };
  }

  private bindReceiver(): Rejection | undefined {
    const { context, procedure } = this;
    const { node } = procedure;
    const [receiver] = this.operands;
    const formal: tree.Formal = { pattern: 'this', intent: node.thisIntent, line: node.line, column: node.column };
    if (node.name === 'init' || node.name === 'init=') {
      const type = aggregateOf(receiver.type);
      if (!type || receiver.kind !== 'type') return { reason: () => "an initializer is called only by 'new'" };
      this.isGeneric = type.arguments.length > 0;
      this.mappings.push({ type, intent: 'type', generality: 0, from: type, isPromoted: false });
      this.keys.push(String(type.id));
      beginInitializer(context, type);
      return undefined;
    }
    if (node.receiver && !bindQueries(context, node.receiver, receiver.type)) return this.mismatch(formal, receiver);
    const rejection = this.bindOne(formal, 0, undefined, this.receiverPattern(receiver));
    const [symbol] = context.scope.symbols.get('this') ?? [];
    if (symbol?.kind === 'value') context.scope.receiver = symbol.meaning;
    return rejection;
  }

  private receiverPattern(receiver: typed.Operand): Type {
    const { context } = this;
    const { node, aggregate } = this.procedure;
    const written = node.receiver;
    const isName = written?.kind === 'identifier' || written?.kind === 'member';
    const declared = written && (isName ? resolveGenericName(context, written).type : resolvePattern(context, written));
    const given = aggregateOf(receiver.type);
    const own = aggregate && given && ancestry(context, given).find(({ symbol }) => symbol === aggregate);
    if (own && own.arguments.length > 0) this.isGeneric = true;
    const type = declared ?? own ?? (aggregate ? uninstantiated(context, aggregate) : receiver.type);
    const isClass = type.kind === 'class' || (type.kind === 'aggregate' && type.symbol.node.form === 'class');
    if (!isClass || (type.kind === 'class' && (type.management || !isName))) return type;
    const isType = node.thisIntent === 'type';
    const isStatic = !node.formals && (node.returnIntent === 'type' || node.returnIntent === 'param');
    return context.program.types.class(
      aggregateOf(type),
      isType ? undefined : 'borrowed',
      isType || isStatic ? undefined : false,
    );
  }

  private mismatch(formal: tree.Formal, actual: typed.Operand, wanted?: Type): Rejection {
    const given = () => `${actual.kind === 'type' ? 'the type' : 'a value of type'} '${typeName(actual.type)}'`;
    return {
      reason: () =>
        `'${String(formal.pattern)}' ${wanted ? `is '${typeName(wanted)}' and ` : ''}cannot take ${given()}`,
    };
  }

  /** The mapping of one actual, or of its items if only promotion makes it fit. */
  private mapActual(formal: tree.Formal, actual: typed.Operand, preset?: Type, given?: Type): Mapping | Rejection {
    const name = String(formal.pattern);
    if ((formal.intent === 'type') !== (actual.kind === 'type')) {
      return {
        reason: () => `'${name}' needs ${actual.kind === 'type' ? 'a value, not a type' : 'a type, not a value'}`,
      };
    }
    if (formal.intent === 'param' && actual.kind !== 'literal') return { reason: () => `'${name}' needs a param` };
    const direct = this.mapDirectly(formal, actual, preset, given);
    if (!('reason' in direct) || !this.site.promotes || actual.kind === 'type' || given) return direct;
    const item = promotionItem(this.caller, actual);
    const inner = item && this.mapActual(formal, item, widthChoices(this.context, formal.type, item)?.[0]);
    return inner && !('reason' in inner) ? { ...inner, isPromoted: true } : direct;
  }

  /** A formal that has only a default takes its type from that, unless the type is one that says too much. */
  private typeOfDefault({ type: written, default: expression, intent }: tree.Formal): Type | undefined {
    const { context } = this;
    if (written || !expression || intent === 'type' || context.inLibrary) return undefined;
    const { type } = resolveExpression(context, expression);
    const isOpen = isPromotable(type) || type.kind === 'nil' || type.kind === 'class';
    return isOpen ? undefined : context.program.types.values(type);
  }

  private mapDirectly(formal: tree.Formal, actual: typed.Operand, preset?: Type, given?: Type): Mapping | Rejection {
    const context = this.context.at(formal);
    const { types } = context.program;
    const from = types.values(actual.type);
    const written = formal.type;
    given ??= this.typeOfDefault(formal);
    const value = () => asValue(context, resolveExpression(context, identifier(String(formal.pattern), formal)));
    if (written && !bindQueries(context, written, preset ?? actual.type, value)) return this.mismatch(formal, actual);
    const takesAnything = !given && (!written || written.kind === 'query');
    const pattern = given ?? preset ?? (written && !takesAnything ? resolvePattern(context, written) : from);
    const generality = takesAnything ? 2 : isGeneric(pattern) || (hasQuery(written) && !preset) ? 1 : 0;
    if (generality > 0 || preset || formal.intent === 'param' || formal.intent === 'type') this.isGeneric = true;
    let type: Type | undefined;
    if (takesAnything) type = from;
    else if (
      actual.kind === 'type' &&
      formal.pattern === 'this' &&
      pattern.kind === 'class' &&
      from.kind === 'class' &&
      pattern.object
    ) {
      type = completeClass(context, pattern, from);
    } else if (actual.kind === 'type') type = isSubtype(context, from, pattern) ? from : undefined;
    else if (formal.intent === 'out' && (!isGeneric(pattern) || from.kind === 'nothing')) type = pattern;
    else type = formalType(context, pattern, actual);
    const needsSameType = formal.intent === 'ref' && !(given && type?.kind === 'class');
    if (!type || (needsSameType && type !== from) || !fitsPattern(formal.pattern, type))
      return this.mismatch(formal, actual, pattern);
    // A type formal of a parent class is less specific than one of the class itself.
    const ranked = actual.kind === 'type' && pattern.kind === 'class' && from.kind === 'class' && !takesAnything;
    const distance =
      ranked && from.object
        ? ancestry(context, from.object).findIndex((it) => it.symbol === pattern.object?.symbol)
        : 0;
    const intent = concreteIntent(formal.intent, type, formal.pattern === 'this');
    return { type, intent, generality: generality + Math.max(distance, 0) / 100, from, isPromoted: false };
  }

  private bindOne(formal: tree.Formal, position: number, preset?: Type, given?: Type): Rejection | undefined {
    const { context } = this;
    const actual = this.operands[position];
    const mapping = this.mapActual(formal, actual, preset, given);
    if ('reason' in mapping) return mapping;
    const { pattern } = formal;
    this.mappings[position] = mapping;
    const name = typeof pattern === 'string' ? pattern : `formal ${position}`;
    let variable: typed.Variable | undefined;
    let meaning: typed.Operand;
    if (actual.kind === 'type') {
      // The run-time part of a type is passed as a hidden formal, except where only a param is wanted.
      const part = this.procedure.node.returnIntent === 'param' ? undefined : actual.runtime?.();
      const hidden = (variable = part && newVariable(context, name, part.type, { isAlias: true, isConst: true }));
      meaning = typeValue(name === 'this' ? mapping.type : actual.type, hidden && (() => use(hidden)));
      this.keys.push(`t${actual.type.id}${part?.type.id ?? ''}`);
    } else if (mapping.intent === 'param') {
      meaning = coerce(context, actual, mapping.type);
      this.keys.push(operandKey(meaning));
    } else {
      variable = this.formalVariable(formal, name, mapping, actual);
      meaning = use(variable);
      this.keys.push(`${variable.type.id}${variable.isConst ? 'c' : ''}`);
    }
    context.scope.bind(name, meaning);
    this.bindings.push({ formal, operands: [position], variable });
    return undefined;
  }

  private formalVariable(
    formal: tree.Formal,
    name: string,
    mapping: Mapping,
    actual: typed.Expression,
  ): typed.Variable {
    const context = this.context.at(formal);
    const { intent, from, isPromoted } = mapping;
    const isIn = intent === 'in' || intent === 'const in';
    // A tuple that holds references is passed as it is. An `in` formal has the type of the actual's copy.
    let { type } = mapping;
    if (type === from && !isPromoted)
      type = isIn || intent.endsWith('out') ? stored(context, actual, true).type : actual.type;
    const keepsAccess = hasPragma(formal, 'keeps access') && !isIn;
    const isConst = keepsAccess
      ? actual.access === 'constRef' || (actual.access === 'value' && intent !== 'maybe ref')
      : intent === 'const in' || intent === 'const ref';
    const isCopiedByIterator = isIn && this.procedure.node.form === 'iter' && isHeldByReference(context, type);
    const variable = newVariable(context, name, type, { isAlias: !isIn || isCopiedByIterator, isConst });
    if (intent === 'maybe ref' && !keepsAccess) variable.modified = false;
    return variable;
  }

  private bindVariadic(formal: tree.Formal, positions: number[]): Rejection | undefined {
    const context = this.context.at(formal);
    const name = String(formal.pattern);
    const count = formal.variadic?.count;
    this.isGeneric = true;
    if (count?.kind === 'query') context.scope.bind(count.name ?? '', intLiteral(positions.length));
    else if (count && Number(resolveParam(context, count).value) !== positions.length) {
      return { reason: () => `'${name}' does not take ${positions.length} actuals` };
    }
    const mappings: Mapping[] = [];
    for (const position of positions) {
      // A query on a variadic formal takes its meaning from the first actual, and holds the others to it.
      const given =
        mappings.length > 0 && formal.type?.kind === 'query' && formal.type.name ? mappings[0].type : undefined;
      const mapping = this.mapActual(formal, this.operands[position], undefined, given);
      if ('reason' in mapping) return mapping;
      mappings.push(
        (this.mappings[position] = given ? { ...mapping, intent: mappings[0].intent, generality: 1 } : mapping),
      );
    }
    const actuals = positions.map((position) => this.operands[position]);
    const { types } = context.program;
    let variable: typed.Variable | undefined;
    let meaning: typed.Operand;
    if (formal.intent === 'type') {
      meaning = typeValue(types.tuple(actuals.map(({ type }) => type)));
    } else if (formal.intent === 'param') {
      const parts = actuals.map((actual, at) => coerce(context, asValue(context, actual), mappings[at].type));
      meaning = { kind: 'composite', type: types.tuple(parts.map(({ type }) => type)), access: 'value', parts };
    } else {
      const accesses = mappings.map(({ intent }, at): typed.Access => {
        const actual = actuals[at];
        if (intent === 'in' || intent === 'const in') return 'value';
        return intent === 'const ref' ||
          (intent === 'maybe ref' && actual.kind !== 'type' && actual.access === 'constRef')
          ? 'constRef'
          : 'ref';
      });
      const held = mappings.map(({ type, from, isPromoted }, at) =>
        type === from && !isPromoted ? actuals[at].type : type,
      );
      variable = newVariable(context, name, types.tuple(held, accesses), {
        isAlias: true,
        isConst: formal.intent !== 'in',
      });
      meaning = use(variable);
    }
    this.keys.push(operandKey(meaning));
    context.scope.bind(name, meaning);
    this.bindings.push({ formal, operands: positions, variable });
    return undefined;
  }

  /** A default that does not fit is a fault only of the call that uses it. */
  private converted(context: Context, declared: typed.TypeValue, given: typed.Expression): typed.Expression {
    try {
      return initialValue(context, declared, given);
    } catch (error) {
      if (!(error instanceof CompileError) || error.location?.line !== context.location?.line) throw error;
      throw this.caller.error(error.message, [note('that is the default of this formal', error.location)]);
    }
  }

  /** A formal that the call leaves out is a local variable of an instance of its own. */
  private bindDefault(formal: tree.Formal): void {
    const context = this.context.at(formal);
    const { scope } = context;
    const name = String(formal.pattern);
    const { type: written, default: expression, intent } = formal;
    if (!expression) return;
    const define = () => {
      const given = resolveExpression(context, expression);
      if (written) bindQueries(context, written, given.type);
      if (given.kind === 'type') return scope.bind(name, given);
      const declared = written && written.kind !== 'query' ? resolveDeclared(context, written) : undefined;
      if (intent === 'param' && given.kind !== 'literal' && given.type.kind !== 'complex')
        throw context.error(`the default of '${name}' must be a param`);
      if (intent === 'param') return scope.bind(name, declared ? coerce(context, given, declared.type) : given);
      const concrete = concreteIntent(intent, given.type);
      const isShared =
        concrete.endsWith('ref') && given.access !== 'value' && (!declared || declared.type === given.type);
      const value = isShared ? given : declared ? this.converted(context, declared, given) : stored(context, given);
      const variable = { ...variableFor(context, name, value), isConst: concrete.startsWith('const') };
      this.prologue.push(declare(context, variable, value));
      scope.bind(name, use(variable));
    };
    scope.symbols.set(name, [{ kind: 'value', name, isPrivate: false, meaning: undefined, scope, define }]);
    this.bindings.push({ formal, operands: [] });
    if (intent === 'param' || intent === 'type' || hasQuery(written)) define();
    const [symbol] = scope.symbols.get(name) ?? [];
    const constant = (intent === 'param' || intent === 'type') && symbol.kind === 'value' ? symbol.meaning : undefined;
    if (constant) this.isGeneric = true;
    this.keys.push(`-${constant ? operandKey(constant) : ''}`);
  }
}

function resolveDeclared(context: Context, written: tree.Expression): typed.TypeValue {
  const isPattern = written.kind === 'loopExpression' && (!written.iterand || written.iterand.kind === 'query');
  const operand = isPattern ? undefined : resolveExpression(context, written);
  return operand?.kind === 'type' ? operand : typeValue(resolvePattern(context, written));
}

function fitsPattern(pattern: tree.Pattern, type: Type): boolean {
  if (typeof pattern === 'string') return true;
  if (type.kind !== 'tuple' || type.components.length !== pattern.length) return false;
  return pattern.every((inner, index) => fitsPattern(inner, type.components[index]));
}
