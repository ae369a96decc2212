/** Maps the user's statements and variables while the program is lowered, and tells lowering their numbers. */
import type { SiteNumbers } from '../../lower/sites.js';
import type { ResolvedProgram } from '../../semantics/resolve.js';
import type * as typed from '../../semantics/typed.js';
import { typeName } from '../../semantics/types/names.js';
import { isLibraryRecord } from '../../semantics/types/types.js';
import type { SourceLine } from '../format.js';
import { Flows } from './flows.js';
import type { MappedVariable, Place, Procedure, ProgramMap, Site, Subject } from './map.js';
import { SourceAliases, isArray, isShared, isUsers, type Reference, type References } from './references.js';
import { Slicer } from './slices.js';

/** What a call of a procedure writes outside itself, and from what. */
export interface Summary {
  readonly procedure: number;
  readonly result: typed.Variable;
  readonly outputs: readonly { readonly target: Reference; readonly inputs: readonly Reference[] }[];
}

interface OpenSite extends Site {
  readonly loops: number[];
  readonly actuals: [formal: number, actual: Place][];
}

const isClosure = ({ procedure, formals }: typed.Instance) => !procedure && formals.length > 0;

const originalOf = (variable: typed.Variable): typed.Variable =>
  variable.original ? originalOf(variable.original) : variable;

function nameOf({ name, procedure }: typed.Instance): string {
  return procedure?.aggregate ? `${procedure.aggregate.name}.${name}` : name;
}

function isNamed(variable: typed.Variable): boolean {
  const { owner, module } = variable;
  if (module) return module.isLibrary ? variable.name === 'Locales' : variable.isNamed;
  return isUsers(owner) && (variable.isNamed || (!!owner.procedure && owner.formals.includes(variable)));
}

export class Mapper implements SiteNumbers {
  readonly aliases = new SourceAliases();
  private readonly variables: typed.Variable[] = [];
  private readonly variableNumbers = new Map<typed.Variable, number>();
  private readonly procedures: Procedure[] = [];
  private readonly summaries = new Map<typed.Instance, Summary>();
  private readonly sites: OpenSite[] = [];
  private readonly siteNumbers = new Map<typed.Statement, number>();
  private readonly subjects: Subject[] = [];
  private readonly subjectNumbers = new Map<string, number>();

  constructor({ context, modules, main }: ResolvedProgram) {
    const flows = new Flows(this, context.routine.instance, 0);
    const { name, file } = context.scope.module;
    this.procedures.push({ name, file, line: context.node.line, definitions: flows.definitions });
    for (const { initializer } of modules) flows.statements(initializer.body);
    flows.statements(main);
  }

  placeOf({ variable, path }: Reference): Place {
    const number = this.variableNumbers.get(variable) ?? this.variables.push(variable) - 1;
    this.variableNumbers.set(variable, number);
    return { variable: number, path };
  }

  addSite(statement: typed.Statement, { file, line }: SourceLine, procedure: number, loops: number[]): number {
    const number = this.sites.push({ file, line, procedure, loops, actuals: [] }) - 1;
    this.siteNumbers.set(statement, number);
    return number;
  }

  /** Gives the loop's line. */
  enterLoop(site: number): number {
    const { loops, line } = this.sites[site];
    if (loops.at(-1) !== line) loops.push(line);
    return line;
  }

  noteActuals(site: number, formals: readonly typed.Variable[], actuals: readonly References[]): void {
    formals.forEach((variable, at) => {
      const actual = this.namedPlace(actuals[at]);
      if (actual) this.sites[site].actuals.push([this.placeOf({ variable, path: '' }).variable, actual]);
    });
  }

  summarize(instance: typed.Instance): Summary {
    const known = this.summaries.get(instance);
    if (known) return known;
    const procedure = this.procedures.length;
    const flows = new Flows(this, instance, procedure);
    const { result, definitions } = flows;
    const { file = '', line = 0 } = instance.location ?? {};
    this.procedures.push({ name: nameOf(instance), file, line, definitions });

    // Until it is done, a recursive call may write all that it can from all that it is given.
    const inputs = instance.formals.map((variable) => ({ variable, path: '' }));
    const written = inputs.filter(
      ({ variable }) => isShared(variable) && !variable.isConst && variable.modified !== false,
    );
    const targets = [...written, { variable: result, path: '' }];
    this.summaries.set(instance, { procedure, result, outputs: targets.map((target) => ({ target, inputs })) });
    flows.statements(instance.body);
    const summary = { procedure, result, outputs: this.outputsOf(instance, flows) };
    this.summaries.set(instance, summary);
    return summary;
  }

  private outputsOf(instance: typed.Instance, { definitions, result }: Flows): Summary['outputs'] {
    const slicer = new Slicer(definitions);
    const referenceTo = ({ variable, path }: Place) => ({ variable: this.variables[variable], path });
    const isOuter = (variable: typed.Variable) => variable.owner !== instance && !isClosure(variable.owner);
    const isInput = (variable: typed.Variable) => isOuter(variable) || instance.formals.includes(variable);
    const writers = new Map<string, number[]>();
    definitions.forEach((definition, at) => {
      const { variable, path } = referenceTo(definition);
      const isSeen = variable.isAlias || (isShared(variable) && path !== '');
      if (variable !== result && !isOuter(variable) && !(isInput(variable) && isSeen)) return;
      const key = definition.variable + path;
      writers.set(key, [...(writers.get(key) ?? []), at]);
    });
    return [...writers.values()].map((start) => {
      const uses = [...slicer.backward(start)].flatMap((at) => definitions[at].uses.filter(({ first }) => first < 0));
      const inputs = [...new Map(uses.map((use) => [use.variable + use.path, referenceTo(use)])).values()];
      return { target: referenceTo(definitions[start[0]]), inputs: inputs.filter(({ variable }) => isInput(variable)) };
    });
  }

  // What lowering asks

  enter(instance: typed.Instance): void {
    if (isUsers(instance) && !isClosure(instance)) this.summarize(instance);
  }

  siteOf(statement: typed.Statement): number | undefined {
    return this.siteNumbers.get(statement);
  }

  subjectOfStatement(statement: typed.Statement): number | undefined {
    switch (statement.kind) {
      case 'declare': {
        const own = this.namedPlace({ all: [{ variable: statement.variable, path: '' }] });
        return own && !statement.variable.isAlias
          ? this.subject(own)
          : statement.value && this.subjectOf(statement.value, true);
      }
      case 'initialize':
      case 'replace':
        return this.subjectOf(statement.target);
      case 'iterate':
        return this.subjectOf(statement.iterator);
      case 'on':
        return this.subjectOf(statement.locale);
      default:
        return undefined;
    }
  }

  /** A call of lib/ reads the first actual that it cannot change, and writes the first that it can. */
  subjectOf(expression: typed.Expression, isTaken = false): number | undefined {
    if (expression.kind === 'sequence') return this.subjectOf(expression.result, isTaken);
    if (expression.kind === 'view') return this.subjectOf(expression.operand, isTaken);
    if (expression.kind === 'composite')
      return expression.parts.map((part) => this.subjectOf(part)).find((one) => one !== undefined);
    const own = this.namedPlace(this.aliases.of(expression));
    if (own || (expression.kind !== 'call' && expression.kind !== 'intrinsic')) return own && this.subject(own);
    // What makes a new array or domain is about the variable that takes it.
    const isMade = isArray(expression.type) || isLibraryRecord(expression.type, '_domain');
    if ((isMade && isTaken) || (expression.kind === 'call' && isUsers(expression.instance))) return undefined;
    const formals = expression.kind === 'call' ? expression.instance.formals : [];
    const places = expression.actuals.flatMap((actual, at) => {
      const formal = formals.at(at);
      const inner = formal && !isShared(formal) ? undefined : this.subjectOf(actual);
      return inner === undefined ? [] : [{ place: this.subjects[inner].read, isConst: formal?.isConst ?? true }];
    });
    const [read, written] = [true, false].map(
      (wanted) => places.find(({ isConst }) => isConst === wanted) ?? places.at(0),
    );
    return read && written && this.subject(read.place, written.place);
  }

  private namedPlace({ all }: References): Place | undefined {
    const named = all.find(({ variable }) => isNamed(originalOf(variable)));
    return named && this.placeOf({ ...named, variable: originalOf(named.variable) });
  }

  private subject(read: Place, written = read): number {
    const key = JSON.stringify([read, written]);
    const number = this.subjectNumbers.get(key) ?? this.subjects.push({ read, written }) - 1;
    this.subjectNumbers.set(key, number);
    return number;
  }

  finish(): Pick<ProgramMap, 'variables' | 'procedures' | 'sites' | 'subjects'> {
    const { procedures, sites, subjects } = this;
    return { variables: this.variables.map(describe), procedures, sites, subjects };
  }
}

function describe(variable: typed.Variable): MappedVariable {
  const { owner, module, name, type } = variable;
  const isFormal = owner.formals.includes(variable);
  if (!isNamed(variable)) return { type: '', context: '', file: '', line: 0, isFormal: false };
  const { file = '', line = 0 } = owner.location ?? {};
  return {
    name,
    type: typeName(type),
    context: module?.name ?? nameOf(owner),
    file: module?.isLibrary ? '' : (module?.file ?? file),
    line: module?.isLibrary ? 0 : (variable.line ?? line),
    isFormal: isFormal && isShared(variable),
  };
}
