/**
 * Replaces the scalars in a slot with SSA values: results of the branches and loops that write them.
 *
 *   s = slot; store s, 0; for n { store s, load(s) + k }; use load(s)   =>   r = for n (s = 0) { next s + k }; use r
 *
 * A dead end, such as a failed check that prints an index, gets a copy of the slot, so it may take the address.
 * Gives up on a slot whose address is used elsewhere for anything but a load or store at a constant offset, that is
 * written in a forall or on from outside it, or that a task can see. Once a slot that held the address of another is
 * gone, the next round can take that one.
 */
import { isDeadEnd } from '../../ir/analysis/shape.js';
import { Builder, newRegion, newValue, valueType } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached, isRegionOperation, memoryBytes } from '../../ir/properties.js';
import { isVector, vectorShapes } from '../../ir/vectors.js';
import { hasRegions, regionsOf } from '../../ir/walk.js';

export interface Promotion {
  readonly promoted: number;
  readonly remaining: number;
}

export function promoteSlots(func: ir.Func): Promotion {
  const survey = new Survey();
  survey.region(func.body);
  let promoted = 0;
  for (const variable of survey.variables) {
    variable.promotable &&= hasSeparateLeaves(variable);
    if (variable.promotable) promoted++;
  }
  if (promoted > 0) new Rewriter(survey).function(func);
  return { promoted, remaining: survey.variables.length - promoted };
}

interface Variable {
  readonly slot: ir.Slot;
  /** The number of regions around the slot. */
  readonly depth: number;
  readonly leaves: Map<number, Leaf>;
  promotable: boolean;
  /** The copy that stands for it, while a dead end is being rewritten. */
  copy: ir.Value | undefined;
}

interface Leaf {
  readonly variable: Variable;
  readonly offset: number;
  readonly memory: ir.MemoryType;
  /** Its value at the point that the rewriting has reached; none before the first store. */
  current: ir.Value | undefined;
}

interface Address {
  readonly variable: Variable;
  readonly offset: number;
}

function hasSeparateLeaves({ leaves }: Variable): boolean {
  if (leaves.size < 2) return true;
  const sorted = [...leaves.values()].sort((a, b) => a.offset - b.offset);
  return sorted.every(
    (leaf, at) => at === 0 || sorted[at - 1].offset + memoryBytes[sorted[at - 1].memory] <= leaf.offset,
  );
}

function addTo<K, V>(sets: Map<K, Set<V>>, key: K, member: V): boolean {
  let set = sets.get(key);
  if (!set) sets.set(key, (set = new Set()));
  return set.size < set.add(member).size;
}

/** Finds how each slot is used. */
class Survey {
  readonly variables: Variable[] = [];
  readonly addresses = new Map<ir.Value, Address>();
  /** The leaves of outer slots that each region operation stores to. */
  readonly written = new Map<ir.Operation, Set<Leaf>>();
  /** The outer slots whose addresses each dead end needs. */
  readonly copied = new Map<ir.Region, Set<Variable>>();
  private readonly path: { readonly owner: ir.Operation; readonly deadEnd: ir.Region | undefined }[] = [];
  /** The depths just inside the innermost task, and the innermost forall, task or on. */
  private taskDepth = 0;
  private detachedDepth = 0;

  region(region: ir.Region): void {
    const { operations } = region;
    for (let place = 0; place < operations.length; place++) {
      const operation = operations[place];
      const { kind } = operation;
      if (kind !== 'const' && this.variables.length > 0) this.operands(operation);
      if (kind === 'slot') {
        const variable = {
          slot: operation,
          depth: this.path.length,
          leaves: new Map(),
          promotable: true,
          copy: undefined,
        };
        this.variables.push(variable);
        this.addresses.set(operation.results[0], { variable, offset: 0 });
      } else if (hasRegions(kind)) this.enter(operation);
    }
  }

  private operands(operation: ir.Operation): void {
    const { operands } = operation;
    for (let at = 0; at < operands.length; at++) {
      const address = operands[at].type === 'ptr' ? this.addresses.get(operands[at]) : undefined;
      if (address?.variable.promotable) this.use(operation, at, address);
    }
  }

  private enter(owner: ir.Operation): void {
    const { taskDepth, detachedDepth } = this;
    if (owner.kind === 'task') this.taskDepth = this.path.length + 1;
    if (isDetached(owner)) this.detachedDepth = this.path.length + 1;
    for (const region of regionsOf(owner)) {
      this.path.push({ owner, deadEnd: owner.kind === 'if' && isDeadEnd(region) ? region : undefined });
      this.region(region);
      this.path.pop();
    }
    this.taskDepth = taskDepth;
    this.detachedDepth = detachedDepth;
  }

  private use(operation: ir.Operation, at: number, { variable, offset }: Address): void {
    const { kind } = operation;
    if (variable.depth < this.taskDepth || kind === 'atomic') variable.promotable = false;
    else if (kind === 'offset') {
      this.addresses.set(operation.results[0], { variable, offset: offset + operation.bytes });
    } else if (at === 0 && (kind === 'load' || kind === 'store')) {
      this.access(operation, variable, offset);
    } else {
      const deadEnd = this.path.find((step, depth) => depth >= variable.depth && step.deadEnd)?.deadEnd;
      if (deadEnd) addTo(this.copied, deadEnd, variable);
      else variable.promotable = false;
    }
  }

  private access({ kind, memory }: ir.Access, variable: Variable, offset: number): void {
    let leaf = variable.leaves.get(offset);
    if (!leaf) variable.leaves.set(offset, (leaf = { variable, offset, memory, current: undefined }));
    if (leaf.memory !== memory) variable.promotable = false;
    if (kind === 'load') return;
    if (variable.depth < this.detachedDepth) variable.promotable = false;
    let depth = this.path.length - 1;
    while (depth >= variable.depth && addTo(this.written, this.path[depth].owner, leaf)) depth--;
  }
}

class Rewriter {
  private readonly replacements = new Map<ir.Value, ir.Value>();
  /** The leaves that each region operation gives as further results, and carries if it is a loop. */
  private readonly carried = new Map<ir.Operation, Leaf[]>();
  private readonly prologue = new Builder(newRegion());
  private readonly zeros = new Map<ir.Type, ir.Value>();

  constructor(private readonly survey: Survey) {}

  function({ body }: ir.Func): void {
    this.region(body);
    body.operations = this.prologue.region.operations.concat(body.operations);
  }

  private zero(type: ir.Type): ir.Value {
    let zero = this.zeros.get(type);
    if (!zero) {
      zero = isVector(type)
        ? this.prologue.splat(type, this.zero(vectorShapes[type].scalar))
        : this.prologue.constant(type, 0);
      this.zeros.set(type, zero);
    }
    return zero;
  }

  private read(leaf: Leaf): ir.Value {
    return leaf.current ?? this.zero(valueType(leaf.memory));
  }

  private region(region: ir.Region): void {
    const input = region.operations;
    region.operations = [];
    const copied = this.survey.copied.get(region);
    if (copied) for (const variable of copied) if (variable.promotable) this.copy(variable, new Builder(region));
    for (const operation of input) if (this.rewrite(operation, region)) region.operations.push(operation);
    if (copied) for (const variable of copied) variable.copy = undefined;
  }

  private copy(variable: Variable, builder: Builder): void {
    const { size, align, variable: name, position } = variable.slot;
    builder.position = position;
    const copy = (variable.copy = builder.slot(size, align, name));
    for (const { memory, offset, current } of variable.leaves.values()) {
      if (current) builder.store(memory, builder.offset(copy, offset), current);
    }
  }

  /** Gives whether the operation stays. */
  private rewrite(operation: ir.Operation, region: ir.Region): boolean {
    const { kind } = operation;
    if (kind === 'const') return true;
    const { operands, results } = operation;
    if (kind === 'slot' || kind === 'offset') {
      if (this.survey.addresses.get(results[0])?.variable.promotable) return false;
    }
    let leaf: Leaf | undefined;
    for (let at = 0; at < operands.length; at++) {
      const address = operands[at].type === 'ptr' ? this.survey.addresses.get(operands[at]) : undefined;
      if (!address?.variable.promotable) operands[at] = this.replacements.get(operands[at]) ?? operands[at];
      else if (address.variable.copy) operands[at] = new Builder(region).offset(address.variable.copy, address.offset);
      else leaf = address.variable.leaves.get(address.offset);
    }
    if (leaf) {
      if (kind === 'store') leaf.current = operands[1];
      else this.replacements.set(results[0], this.read(leaf));
      return false;
    }
    if (kind === 'exit' || kind === 'next') {
      const leaves = this.carried.get(operation.target);
      if (leaves) for (const carried of leaves) operands.push(this.read(carried));
    } else if (kind !== 'compute' && isRegionOperation(operation)) this.enter(operation);
    return true;
  }

  private enter(operation: ir.RegionOperation): void {
    const written = this.survey.written.get(operation);
    if (!written) {
      for (const region of regionsOf(operation)) this.region(region);
      return;
    }
    const leaves = [...written].filter(({ variable }) => variable.promotable && !variable.copy);
    if (leaves.length > 0) this.carried.set(operation, leaves);
    const renew = (leaf: Leaf) => (leaf.current = newValue(valueType(leaf.memory), operation));
    if (operation.kind === 'loop' || operation.kind === 'for') {
      for (const leaf of leaves) {
        operation.operands.push(this.read(leaf));
        operation.body.parameters.push(renew(leaf));
      }
    }
    const before = leaves.map(({ current }) => current);
    for (const region of regionsOf(operation)) {
      leaves.forEach((leaf, at) => (leaf.current = before[at]));
      this.region(region);
    }
    for (const leaf of leaves) operation.results.push(renew(leaf));
  }
}
