import type * as ir from '../../ir/nodes.js';

/** Looking further back among the uses of one value would make the search quadratic. */
const SEARCH_LIMIT = 48;

/** The pure operations whose results are visible at some point of a walk, found by one of their operands. */
export class Expressions {
  private users = new Map<ir.Value | undefined, ir.Operation[]>();
  private readonly added: ir.Operation[][] = [];

  /** A mark to give to `forget` at the end of a region. */
  get mark(): number {
    return this.added.length;
  }

  forget(mark: number): void {
    while (this.added.length > mark) this.added.pop()?.pop();
  }

  /** The body of an `on` shares nothing with the code before it: a global of lib/ lies elsewhere on each locale. */
  isolated(visit: () => void): void {
    const { users } = this;
    this.users = new Map();
    visit();
    this.users = users;
  }

  /** Gives an earlier operation with the same result, or else remembers this one. */
  findOrAdd(operation: ir.Operation): ir.Operation | undefined {
    const { operands } = operation;
    const key = operands.length > 1 && operands[0].definition?.kind === 'const' ? operands[1] : operands[0];
    let users = this.users.get(key);
    if (users) {
      for (let at = users.length - 1; at >= 0 && at >= users.length - SEARCH_LIMIT; at--) {
        if (isSame(users[at], operation)) return users[at];
      }
      users.push(operation);
    } else this.users.set(key, (users = [operation]));
    this.added.push(users);
    return undefined;
  }
}

function isSame(a: ir.Operation, b: ir.Operation): boolean {
  const { kind, operands } = a;
  if (kind !== b.kind) return false;
  const others = b.operands;
  if (operands.length !== others.length) return false;
  for (let at = 0; at < operands.length; at++) if (operands[at] !== others[at]) return false;
  if (a.results[0].type !== b.results[0].type) return false;
  switch (kind) {
    case 'compute':
      return b.kind === kind && a.operator === b.operator;
    case 'offset':
      return b.kind === kind && a.bytes === b.bytes;
    case 'field':
      return b.kind === kind && a.bytes === b.bytes && a.name === b.name;
    case 'index':
    case 'element':
      return b.kind === kind && a.size === b.size;
    case 'extractLane':
    case 'replaceLane':
      return b.kind === kind && a.lane === b.lane;
    case 'shuffle':
      return b.kind === kind && a.lanes.every((lane, at) => lane === b.lanes[at]);
    case 'host':
      return b.kind === kind && a.name === b.name;
    default:
      return kind === 'splat';
  }
}
