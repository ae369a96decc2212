/** Which variables' lifetimes a reference or a borrow depends on, within one procedure. */
import type { Context } from '../context.js';
import type * as typed from '../typed.js';
import { fieldsOf } from '../types/aggregates.js';
import { isGeneric, isLibraryRecord, isManaged, type Type } from '../types/types.js';

/** A `temporary` ends with its statement. */
export type Origin = typed.Variable | 'temporary';

/** What is known so far. Whatever it cannot follow is taken to last for ever, so it finds only real faults. */
export class Origins {
  /** For a reference: the variables whose storage it may be. */
  readonly referents = new Map<typed.Variable, readonly Origin[]>();
  /** For a variable that holds borrows: the owners of their objects. A formal stands for those of its actual. */
  readonly lenders = new Map<typed.Variable, readonly Origin[]>();

  constructor(private readonly context: Context) {}

  /** Whether a value of the type can point to an object that it does not own. */
  borrows(type: Type): boolean {
    if (type.kind === 'class') return type.management === 'borrowed';
    if (type.kind === 'tuple') return type.components.some((component) => this.borrows(component));
    if (type.kind !== 'aggregate' || isGeneric(type)) return false;
    const [element] = type.arguments;
    if (isLibraryRecord(type, '_array')) return !!element && element.kind !== 'literal' && this.borrows(element);
    return (
      !type.symbol.scope.module.isLibrary && fieldsOf(this.context, type).some((field) => this.borrows(field.type))
    );
  }

  /** Where the storage that the expression names lies. */
  storage(expression: typed.Expression): readonly Origin[] {
    if (expression.access === 'value' && expression.kind !== 'sequence')
      return expression.kind === 'literal' ? [] : ['temporary'];
    switch (expression.kind) {
      case 'variable':
        return this.referents.get(expression.variable) ?? [expression.variable];
      case 'field':
      case 'component': {
        const { base } = expression;
        if (base.type.kind === 'class') return this.owners(base);
        const isHeld = base.type.kind === 'tuple' && base.type.accesses.some((access) => access !== 'value');
        return isHeld ? [] : this.storage(base);
      }
      case 'call': {
        const [receiver] = expression.actuals;
        // Only an array that has storage of its own: a view ends before the elements that it shows.
        const ownsElements = (type: Type) =>
          type.kind === 'aggregate' && isLibraryRecord(type, '_array') && type.arguments[1]?.kind === 'class';
        if (expression.instance.followsReceiver) return ownsElements(receiver.type) ? this.storage(receiver) : [];
        return this.throughCall(expression, (actual) => this.storage(actual));
      }
      default:
        return this.within(expression, (inner) => this.storage(inner));
    }
  }

  /** The owners of the objects that the expression's value points to. */
  owners(expression: typed.Expression): readonly Origin[] {
    if (isManaged(expression.type)) return this.storage(expression);
    if (!this.borrows(expression.type)) return [];
    switch (expression.kind) {
      case 'variable':
      case 'take':
        return this.holders(expression.variable).flatMap((one) => this.lenders.get(one) ?? []);
      case 'field':
      case 'component':
        return expression.base.type.kind === 'class' ? [] : this.borrowsIn([expression.base]);
      case 'intrinsic':
        return expression.name === 'borrow' || expression.name === 'not nil' ? this.owners(expression.actuals[0]) : [];
      case 'composite':
        return this.borrowsIn(expression.parts);
      case 'construct':
        if (!expression.instance.procedure?.isSynthetic) return [];
        // An owner that is passed by reference is for a borrowed field.
        return expression.actuals.flatMap((actual, at) =>
          this.borrows(actual.type) || expression.instance.formals[at + 1].isAlias ? this.owners(actual) : [],
        );
      case 'call':
        if (expression.instance.followsReceiver) return this.borrowsIn(expression.actuals.slice(0, 1));
        return expression.access === 'value' ? this.throughCall(expression, (actual) => this.owners(actual)) : [];
      default:
        return this.within(expression, (inner) => this.owners(inner));
    }
  }

  private holders(variable: typed.Variable): typed.Variable[] {
    return (this.referents.get(variable) ?? [variable]).filter((one) => one !== 'temporary');
  }

  private borrowsIn(parts: readonly typed.Expression[]): Origin[] {
    return parts.flatMap((part) => (this.borrows(part.type) ? this.owners(part) : []));
  }

  private throughCall({ instance, actuals }: typed.Call, find: (actual: typed.Expression) => readonly Origin[]) {
    return actuals.flatMap((actual, at) => (instance.lendsFrom?.has(instance.formals[at]) ? find(actual) : []));
  }

  private within(
    expression: typed.Expression,
    find: (inner: typed.Expression) => readonly Origin[],
  ): readonly Origin[] {
    if (expression.kind === 'conditional') return [...find(expression.whenTrue), ...find(expression.whenFalse)];
    if (expression.kind === 'sequence') return find(expression.result);
    return expression.kind === 'view' || expression.kind === 'halting' ? find(expression.operand) : [];
  }
}
