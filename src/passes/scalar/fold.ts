/**
 * Folds constants, applies rules.ts, merges equal expressions, and straightens control flow, all in one walk.
 *
 *   r = block { if x < 2 + 3 { exit x * 1 }; exit 0 }    =>  r = select(x < 5, x, 0)
 *   if bad { halt } else { work; if bad { halt } }       =>  if bad { halt }; work
 *
 * Afterwards a function has one of each constant and global address, at its start.
 * It knows a condition inside the arms of its `if` and after a guard, but nothing of the ranges of integers.
 */
import { hostImports } from '../../abi/imports.js';
import { locate } from '../../ir/analysis/aliases.js';
import { constantOf, isDeadEnd, sizeOf } from '../../ir/analysis/shape.js';
import { isTerminator, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { canTrap, isPure } from '../../ir/properties.js';
import { substitute, terminatorOf } from '../../ir/walk.js';
import { FoldingBuilder } from './folding-builder.js';
import { countUnlessEmpty } from './unroll-short-loops.js';
import { isTruth, match } from './rules.js';

/** The most operations and results of an `if` that becomes selects. */
const SELECT_LIMIT = 10;

/** The most code that moves into the `else` of a guard, which bounds the nesting that this adds. */
const MERGE_LIMIT = 60;

/** Tells whether a `for` with a constant count remains. */
export function fold(func: ir.Func): { hasConstantCount: boolean } {
  const builder = new FoldingBuilder();
  const folder = new Folder(builder);
  folder.region(func.body);
  func.body.operations = builder.prologue.concat(func.body.operations);
  return { hasConstantCount: folder.hasConstantCount };
}

function isCheap(operation: ir.Operation): boolean {
  if (operation.kind === 'load') return locate(operation.operands[0], operation.memory).anchored;
  if (operation.kind !== 'compute') return operation.kind !== 'host' && isPure(operation);
  return !canTrap(operation) && operation.operator !== 'div' && operation.operator !== 'sqrt';
}

function goSameWay(a: ir.Operation, b: ir.Operation): boolean {
  if (a.kind === 'exit' || a.kind === 'next') return b.kind === a.kind && a.target === b.target;
  return a.kind === 'return' && b.kind === 'return';
}

class Folder {
  hasConstantCount = false;
  private readonly replacements = new Map<ir.Value, ir.Value>();
  /** The exits and nexts that remain, by target. */
  private readonly jumps = new Map<ir.Operation, (ir.Exit | ir.Next)[]>();
  /** Whether each condition that is known here is other than zero. */
  private readonly facts = new Map<ir.Value, boolean>();
  private readonly learned: ir.Value[] = [];

  constructor(private readonly builder: FoldingBuilder) {}

  region(region: ir.Region, condition?: ir.Value, holds = true): void {
    const { builder } = this;
    const outer = builder.operations;
    const input = region.operations;
    const { mark } = builder.expressions;
    const factCount = this.learned.length;
    const output: ir.Operation[] = (builder.operations = region.operations = []);
    if (condition) this.assume(condition, holds);
    for (let at = 0; at < input.length; at++) {
      this.operation(input[at]);
      if (output.length > 0 && isTerminator(output[output.length - 1])) break;
    }
    if (this.learned.length > factCount) for (const value of this.learned.splice(factCount)) this.facts.delete(value);
    builder.expressions.forget(mark);
    while (this.mergeLastGuard(output)) builder.expressions.forget(mark);
    builder.operations = outer;
  }

  private assume(condition: ir.Value, holds: boolean): void {
    if (condition.type !== 'i32' || this.facts.has(condition) || constantOf(condition) !== undefined) return;
    this.facts.set(condition, holds);
    this.learned.push(condition);
    for (const part of match(condition, holds ? 'and' : 'or') ?? []) this.assume(part, holds);
    for (const part of match(condition, 'eqz') ?? []) this.assume(part, !holds);
  }

  private resolve(operand: ir.Value): ir.Value {
    const value = this.replacements.get(operand) ?? operand;
    const fact = value.type === 'i32' ? this.facts.get(value) : undefined;
    return fact === undefined || (fact && !isTruth(value)) ? value : this.builder.constant('i32', fact ? 1n : 0n);
  }

  private replace(olds: readonly ir.Value[], values: readonly ir.Value[]): void {
    for (let at = 0; at < olds.length; at++) this.replaceOne(olds[at], values[at]);
  }

  private replaceOne(old: ir.Value, value: ir.Value): void {
    if (old !== value) this.replacements.set(old, value);
  }

  private jumpsTo(target: ir.Operation): (ir.Exit | ir.Next)[] {
    let jumps = this.jumps.get(target);
    if (!jumps) this.jumps.set(target, (jumps = []));
    return jumps;
  }

  private emit(operation: ir.Operation): void {
    this.builder.operations.push(operation);
  }

  private emitUnreachable({ position }: ir.Operation): void {
    this.emit({ kind: 'unreachable', operands: [], results: [], position });
  }

  private operation(operation: ir.Operation): void {
    const { builder } = this;
    const { kind, operands, results } = operation;
    for (let at = 0; at < operands.length; at++) operands[at] = this.resolve(operands[at]);
    builder.position = operation.position;
    switch (kind) {
      case 'compute':
      case 'offset':
        return this.replaceOne(results[0], builder.add(operation));
      case 'store':
      case 'call':
        return this.emit(operation);
      case 'const':
      case 'global':
        return this.replaceOne(results[0], builder.intern(operation));
      case 'load': {
        const constant = builder.constantLoad(operation);
        return constant ? this.replaceOne(results[0], constant) : this.emit(operation);
      }
      case 'block':
        this.region(operation.body);
        return this.finishBlock(operation, operation.body);
      case 'if':
        return this.branch(operation);
      case 'loop':
      case 'for':
        return this.loop(operation);
      case 'forall':
      case 'task':
        this.region(operation.body);
        return this.emit(operation);
      case 'on':
        builder.expressions.isolated(() => this.region(operation.body));
        return this.emit(operation);
      case 'exit':
      case 'next':
        this.jumpsTo(operation.target).push(operation);
        return this.emit(operation);
      default:
        if (isPure(operation)) return this.replaceOne(results[0], builder.add(operation));
        this.emit(operation);
        if (operation.kind === 'host' && hostImports[operation.name].effect === 'ends') this.emitUnreachable(operation);
    }
  }

  /** Whether the region's terminator is an exit from this operation. */
  private fallsOut(region: ir.Region, owner: ir.Operation): boolean {
    const last = terminatorOf(region);
    return last.kind === 'exit' && last.target === owner;
  }

  /** Emits the operations of a region that `owner` runs just once, and that has no early exit from it. */
  private splice(region: ir.Region, owner: ir.Operation, results: readonly ir.Value[]): void {
    if (this.fallsOut(region, owner)) this.replace(results, region.operations.pop()?.operands ?? []);
    for (const operation of region.operations) this.emit(operation);
  }

  /** Emits `owner`, which is known to run this folded region just once. */
  private finishBlock(owner: ir.RegionOperation, body: ir.Region): void {
    const jumps = this.jumpsTo(owner);
    const { results, position } = owner;
    if (jumps.length === Number(this.fallsOut(body, owner))) return this.splice(body, owner, results);
    const block: ir.Block = { kind: 'block', operands: [], results, position, body };
    for (const result of results) result.definition = block;
    for (const jump of jumps) if (jump.kind === 'exit') jump.target = block;
    this.emit(block);
  }

  private branch(branch: ir.If): void {
    const { whenTrue, whenFalse } = branch;
    const [condition] = branch.operands;
    const constant = constantOf(condition);
    const known = constant === undefined ? this.facts.get(condition) : constant !== 0n;
    if (known !== undefined) {
      const taken = known ? whenTrue : whenFalse;
      this.region(taken);
      return this.finishBlock(branch, taken);
    }
    const jumps = this.jumpsTo(branch);
    this.region(whenTrue, condition, true);
    const trueExits = jumps.length;
    this.region(whenFalse, condition, false);
    const falseExits = jumps.length - trueExits;
    this.builder.position = branch.position;
    const trueIsPlain = trueExits === Number(this.fallsOut(whenTrue, branch));
    const falseIsPlain = falseExits === Number(this.fallsOut(whenFalse, branch));

    if (!trueIsPlain || !falseIsPlain) this.emit(branch);
    else if (trueExits > 0 && falseExits > 0) this.replace(branch.results, this.finishDiamond(branch));
    else {
      const negated = trueExits > 0 || (falseExits === 0 && isDeadEnd(whenFalse));
      const [leaving, staying] = negated ? [whenFalse, whenTrue] : [whenTrue, whenFalse];
      const test = negated ? this.builder.compute('eqz', [condition]) : condition;
      this.emitGuard(test, leaving, branch.position);
      this.assume(test, false);
      this.assume(condition, negated);
      this.splice(staying, branch, branch.results);
    }
  }

  /** A guard is an `if` that has no else, and that does not go on to the next operation when it is taken. */
  private emitGuard(condition: ir.Value, whenTrue: ir.Region, position: ir.Position | undefined): void {
    const whenFalse: ir.Region = { parameters: [], operations: [] };
    const guard: ir.If = { kind: 'if', operands: [condition], results: [], position, whenTrue, whenFalse };
    const exit: ir.Exit = { kind: 'exit', operands: [], results: [], position: undefined, target: guard };
    whenFalse.operations.push(exit);
    this.jumpsTo(guard).push(exit);
    this.emit(guard);
  }

  private isGuard(operation: ir.Operation): operation is ir.If {
    if (operation.kind !== 'if' || operation.results.length > 0 || operation.whenFalse.operations.length > 1)
      return false;
    return this.fallsOut(operation.whenFalse, operation) && this.jumpsTo(operation).length === 1;
  }

  /** Emits an `if` whose only exits end its two arms, and gives its results. */
  private finishDiamond(branch: ir.If): ir.Value[] {
    const { whenTrue, whenFalse, results } = branch;
    const [a, b] = [terminatorOf(whenTrue).operands, terminatorOf(whenFalse).operands];
    const cost = whenTrue.operations.length + whenFalse.operations.length - 2 + results.length;
    const arms = cost <= SELECT_LIMIT && [...whenTrue.operations.slice(0, -1), ...whenFalse.operations.slice(0, -1)];
    if (arms && arms.every(isCheap)) {
      for (const operation of arms) this.emit(operation);
      return results.map((_, at) => this.builder.compute('select', [branch.operands[0], a[at], b[at]]));
    }
    this.emit(branch);
    return results.map((result, at) => (a[at] === b[at] ? a[at] : result));
  }

  /**
   * Joins a guard with the end of its region, so that early returns leave no block behind.
   *
   *   if c { A; exit x }; B; exit y    =>  exit (if c { A; x } else { B; y })
   *   if c { A; exit x }; halt         =>  if !c { halt }; A; exit x
   */
  private mergeLastGuard(output: ir.Operation[]): boolean {
    const last = output[output.length - 1];
    for (let at = output.length - 2; at >= 0 && at >= output.length - MERGE_LIMIT; at--) {
      const guard = output[at];
      if (!this.isGuard(guard)) continue;
      const early = terminatorOf(guard.whenTrue);
      if (last.kind === 'unreachable' ? early.kind === 'unreachable' : !goSameWay(early, last)) continue;
      const rest: ir.Region = { parameters: [], operations: output.slice(at + 1) };
      if (sizeOf(rest.operations, MERGE_LIMIT) > MERGE_LIMIT) return false;
      if (last.kind === 'unreachable' && !isDeadEnd(rest)) return false;
      output.length = at;
      this.builder.position = guard.position;
      if (last.kind === 'unreachable') {
        this.emitGuard(this.builder.compute('eqz', [guard.operands[0]]), rest, guard.position);
        for (const operation of guard.whenTrue.operations) this.emit(operation);
      } else this.mergeGuard(guard, rest);
      return true;
    }
    return false;
  }

  private mergeGuard({ operands, position, whenTrue }: ir.If, whenFalse: ir.Region): void {
    const [early, last] = [terminatorOf(whenTrue), terminatorOf(whenFalse)];
    const merged: ir.If = { kind: 'if', operands, results: [], position, whenTrue, whenFalse };
    merged.results = last.operands.map(({ type }) => newValue(type, merged));
    for (const { operations } of [whenTrue, whenFalse]) {
      const values = operations.pop()?.operands ?? [];
      operations.push({ kind: 'exit', operands: values, results: [], position: undefined, target: merged });
    }
    if (early.kind === 'exit' || early.kind === 'next') {
      const jumps = this.jumpsTo(early.target);
      jumps.splice(jumps.lastIndexOf(early), 1);
    }
    last.operands = this.finishDiamond(merged);
    this.emit(last);
  }

  private loop(loop: ir.Loop | ir.For): void {
    const { body, operands, results } = loop;
    const first = loop.kind === 'for' ? 1 : 0;
    if (first === 1 && constantOf(operands[0]) === 0n) return this.replace(results, operands.slice(1));
    this.hasConstantCount ||= first === 1 && countUnlessEmpty(operands[0]) !== undefined;
    this.region(body);
    const jumps = this.jumpsTo(loop);
    const nexts = jumps.filter(({ kind }) => kind === 'next');
    const hasExit = nexts.length < jumps.length;

    const unchanging = new Map<ir.Value, ir.Value>();
    for (let at = first; at < operands.length; at++) {
      const [parameter, initial] = [body.parameters[at], operands[at]];
      if (!nexts.every((next) => next.operands[at - first] === parameter || next.operands[at - first] === initial))
        continue;
      unchanging.set(parameter, initial);
      if (first === 1 && !hasExit) this.replacements.set(results[at - 1], initial);
    }
    substitute(body, unchanging);

    if (loop.kind === 'loop' && nexts.length === 0) {
      body.parameters = [];
      return this.finishBlock(loop, body);
    }
    this.emit(loop);
    if (loop.kind === 'loop' && !hasExit) this.emitUnreachable(loop);
  }
}
