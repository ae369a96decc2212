/** What lowering asks of the resolver: the parts of types, and the procedures that no source line calls. */
import { CompileError } from '../syntax/diagnostic.js';
import { componentsOf, intrinsic } from './build.js';
import { callLibrary, choose } from './calls/calls.js';
import { instantiate, siteFromSignature } from './calls/instances.js';
import type { Context } from './context.js';
import { note } from './context.js';
import { stringLiteral } from './expressions/names.js';
import type * as typed from './typed.js';
import { ancestry, fieldsOf } from './types/aggregates.js';
import { implicitMethod, ownMethods } from './types/construction.js';
import { encodeText, typeName } from './types/names.js';
import type { AggregateType, Field, Type } from './types/types.js';
import { lifecycle } from './types/values.js';

export class Services {
  constructor(private readonly context: Context) {}

  get checks(): boolean {
    return this.context.program.options.checks;
  }

  get isMemory64(): boolean {
    return this.context.program.options.isMemory64 ?? false;
  }

  get isDistributed(): boolean {
    return this.context.program.options.isDistributed ?? false;
  }

  get optimizesCommunication(): boolean {
    return this.context.program.optimizesCommunication;
  }

  get hasBegin(): boolean {
    return this.context.program.hasBegin;
  }

  fields(type: AggregateType): readonly Field[] {
    return fieldsOf(this.context, type);
  }

  /** The class and its parents, nearest first. */
  ancestry(type: AggregateType): AggregateType[] {
    return ancestry(this.context, type);
  }

  needsDeinit(type: Type): boolean {
    return lifecycle(this.context, type).deinitializes;
  }

  /** The type's own `deinit`, if it declares one. */
  deinit(type: AggregateType): typed.Instance | undefined {
    const { deinitializers } = this.context.program;
    if (!deinitializers.has(type)) deinitializers.set(type, implicitMethod(this.near(type), type, 'deinit'));
    return deinitializers.get(type);
  }

  /** The place that first needed the type, from which its generic methods see the user's procedures. */
  private near(type: AggregateType): Context {
    return this.context.with({ scope: type.contents?.scope.instantiation ?? this.context.scope });
  }

  mayBeOverridden(method: typed.Instance): boolean {
    return this.context.program.overriddenMethods.has(method.name);
  }

  /** The method that a call of `method` runs for an object of the class. */
  override(method: typed.Instance, object: AggregateType): typed.Instance {
    const context = this.near(object);
    const receiver = method.dynamicFormal ?? 0;
    const declaring = method.formals[receiver].type;
    for (const one of this.ancestry(object)) {
      if (declaring.kind === 'class' && one === declaring.object) break;
      const candidates =
        method.dynamicFormal !== undefined && method.procedure
          ? [method.procedure]
          : ownMethods(context, one, method.name);
      if (candidates.length === 0) continue;
      const formal = (index: number) => {
        const { type, isConst } = method.formals[index];
        return this.standIn(
          index === receiver ? context.program.types.class(one, 'borrowed', false) : type,
          isConst ? 'constRef' : 'ref',
        );
      };
      const site = siteFromSignature(context, method, formal, componentsOf);
      const [match] = choose(context, site, [candidates]);
      if (!match) continue;
      const found = instantiate(context, match, site);
      const [given, wanted] = [found.result?.type, method.result?.type];
      if (given !== wanted && !(given?.kind === 'class' && wanted?.kind === 'class')) {
        throw new CompileError(
          `'${method.name}' returns '${wanted && typeName(wanted)}', but its override returns '${given && typeName(given)}'`,
          method.location ?? found.location,
          [note('the override is here', found.location)],
        );
      }
      return found;
    }
    return method;
  }

  private standIn(type: Type, access: typed.Access): typed.Expression {
    return intrinsic(this.context, 'zero', type, [], { access });
  }

  /** The procedure of lib/internal that takes values of these types. */
  library(name: string, types: readonly Type[]): typed.Instance {
    const call = callLibrary(
      this.context,
      name,
      types.map((type) => this.standIn(type, 'value')),
    );
    if (call.kind !== 'call') throw new Error(`${name} is not a plain procedure`);
    return call.instance;
  }

  text(text: string): typed.Literal {
    return stringLiteral(this.context, encodeText(text));
  }

  /** Refuses the program. */
  unsupported(what: string, location: typed.Instance['location']): CompileError {
    return new CompileError(`not supported: ${what}`, location ?? this.context.location);
  }
}
