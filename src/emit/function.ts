/** Emits one function. Regions become WebAssembly's own blocks and loops, and pass their values in locals. */
import { isTerminator } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import { isRegionOperation } from '../ir/properties.js';
import type { Expression, WasmModule } from './binaryen.js';
import { Expressions } from './expressions.js';
import { Frame } from './frame.js';
import { constant } from './instructions.js';
import { Locals, type Local } from './locals.js';
import type { Symbols } from './symbols.js';
import { analyzeUses, constantOf, isLeaf, isMovable, type Usage } from './uses.js';

/** Where an `exit` or a `next` goes, and the locals that take its values. It has a label once a branch needs one. */
interface Destination {
  readonly locals: readonly Local[];
  label?: string;
}

export function emitFunction(symbols: Symbols, func: ir.Func): void {
  new FunctionEmitter(symbols, func).emit();
}

function isRare({ operations }: ir.Region): boolean {
  return operations.some(
    (operation) => operation.kind === 'unreachable' || (operation.kind === 'for' && operation.isCold),
  );
}

class FunctionEmitter {
  private readonly wasm: WasmModule;
  private readonly uses: ReadonlyMap<ir.Value, Usage>;
  private readonly locals: Locals;
  private readonly frame: Frame;
  private readonly expressions: Expressions;
  private readonly destinations = {
    exit: new Map<ir.Operation, Destination>(),
    next: new Map<ir.Operation, Destination>(),
  };
  private labels = 0;

  constructor(
    private readonly symbols: Symbols,
    private readonly func: ir.Func,
  ) {
    this.wasm = symbols.wasm;
    this.uses = analyzeUses(func.body);
    this.locals = new Locals(symbols.addresses, func.body.parameters);
    const slots = [...this.uses.keys()].flatMap(({ definition }) => (definition?.kind === 'slot' ? [definition] : []));
    this.frame = new Frame(symbols, this.locals, slots.reverse());
    this.expressions = new Expressions(symbols, this.locals, this.frame);
  }

  emit(): void {
    const { wasm, func } = this;
    const { library } = this.symbols;
    const parameters = this.symbols.addresses.wasmType(func.body.parameters.map(({ type }) => type));
    const results = this.symbols.addresses.wasmType(func.results);
    const body = wasm.block(null, [...this.frame.enter(), ...this.region(func.body)], library.auto);
    this.symbols.sites.endFunction(wasm.addFunction(func.name, parameters, results, this.locals.declared, body));
  }

  /** `following` is where control goes when it falls off the region's end. */
  private region(region: ir.Region, following?: Destination): Expression[] {
    const code: Expression[] = [];
    this.locals.enterRegion();
    for (const operation of region.operations) {
      if (isMovable(operation)) {
        const usage = this.uses.get(operation.results[0]);
        if (!usage || isLeaf(operation)) continue;
        if (usage.nested) this.expressions.postpone(operation);
        else this.statement(operation, code);
        continue;
      }
      for (const overtaken of this.expressions.overtakenBy(operation)) this.statement(overtaken, code);
      if (isTerminator(operation)) this.terminator(operation, following, code);
      else if (isRegionOperation(operation)) this.regionOperation(operation, code);
      else this.statement(operation, code);
    }
    this.locals.leaveRegion();
    return code;
  }

  private statement(operation: ir.Operation, code: Expression[]): void {
    const { wasm, locals } = this;
    const { results } = operation;
    const expression = this.expressions.emit(operation);
    if (results.length === 0) code.push(expression);
    else if (!results.some((result) => this.uses.has(result))) code.push(wasm.drop(expression));
    else if (results.length === 1) code.push(this.define(results[0], expression));
    else {
      const tuple = locals.allocate(this.symbols.addresses.wasmType(results.map(({ type }) => type)));
      code.push(this.set(tuple, expression));
      results.forEach((result, at) => {
        if (this.uses.has(result)) code.push(this.define(result, wasm.tuple.extract(this.get(tuple), at)));
      });
      locals.release(tuple);
    }
  }

  private define(value: ir.Value, expression: Expression): Expression {
    const local = this.locals.allocateFor(value);
    this.locals.bind(value, local, this.uses.get(value)?.count ?? 0);
    return this.set(local, expression);
  }

  private terminator(operation: ir.Terminator, following: Destination | undefined, code: Expression[]): void {
    const { wasm } = this;
    switch (operation.kind) {
      case 'unreachable':
        code.push(wasm.unreachable());
        return;
      case 'return': {
        const values = this.expressions.useAll(operation.operands);
        code.push(...this.frame.leave(), wasm.return(values.length > 1 ? wasm.tuple.make(values) : values.at(0)));
        return;
      }
      case 'exit':
      case 'next': {
        const destination = this.destinations[operation.kind].get(operation.target);
        if (!destination) throw new Error(`an ${operation.kind} is outside its target`);
        this.assign(destination.locals, operation.operands, code);
        if (destination !== following) code.push(wasm.br((destination.label ??= this.label(operation.kind))));
      }
    }
  }

  /** Assigns all at once: a local that a later value reads gets its own value last. */
  private assign(targets: readonly Local[], values: readonly ir.Value[], code: Expression[]): void {
    const { expressions, locals } = this;
    const held: [target: Local, temporary: Local][] = [];
    targets.forEach((target, at) => {
      if (locals.find(values[at]) === target) return;
      const isNeeded = values.some((later, place) => place > at && expressions.reads(later, target));
      const local = isNeeded ? locals.allocate(target.type) : target;
      if (isNeeded) held.push([target, local]);
      code.push(this.set(local, expressions.use(values[at])));
    });
    for (const [target, temporary] of held) {
      code.push(this.set(target, this.get(temporary)));
      locals.release(temporary);
    }
  }

  private regionOperation(operation: ir.RegionOperation, code: Expression[]): void {
    const exit: Destination = { locals: operation.results.map((result) => this.locals.allocateFor(result)) };
    this.destinations.exit.set(operation, exit);
    const inner = this.structure(operation, exit);
    if (exit.label) code.push(this.wasm.block(exit.label, inner));
    else for (const expression of inner) code.push(expression);
    this.locals.releaseDying();
    operation.results.forEach((result, at) =>
      this.locals.bind(result, exit.locals[at], this.uses.get(result)?.count ?? 0),
    );
  }

  private structure(operation: ir.RegionOperation, exit: Destination): Expression[] {
    switch (operation.kind) {
      case 'block':
        return this.region(operation.body, exit);
      case 'if': {
        if (isRare(operation.whenTrue) || isRare(operation.whenFalse)) return this.lopsidedIf(operation, exit);
        const condition = this.expressions.use(operation.operands[0]);
        const whenTrue = this.region(operation.whenTrue, exit);
        const whenFalse = this.region(operation.whenFalse, exit);
        const otherwise = whenFalse.length > 0 ? this.sequence(whenFalse) : undefined;
        return [this.wasm.if(condition, this.sequence(whenTrue), otherwise)];
      }
      case 'loop':
        return this.loop(operation, exit);
      case 'for':
        return this.countedLoop(operation, exit);
      case 'forall':
      case 'task':
      case 'on':
        throw new Error(`a ${operation.kind} reached the emitter`);
    }
  }

  /** Tests that nearly always go one way cost less as a branch each than gathered into one truth. */
  private lopsidedIf({ operands, whenTrue, whenFalse }: ir.If, exit: Destination): Expression[] {
    const { wasm } = this;
    const { parts, isNegated } = this.expressions.conjunction(operands[0]);
    const tests = this.expressions.useAll(parts);
    const arms = [this.region(whenTrue, exit), this.region(whenFalse, exit)];
    const [holds, fails] = isNegated ? arms.toReversed() : arms;
    const [end, otherwise] = [this.label('end'), this.label('otherwise')];
    const branches = tests.map((test) => wasm.br_if(otherwise, wasm.i32.eqz(test)));
    return [wasm.block(end, [wasm.block(otherwise, [...branches, ...holds, wasm.br(end)]), ...fails])];
  }

  private loop(operation: ir.Loop, exit: Destination): Expression[] {
    const { locals } = this;
    const { parameters } = operation.body;
    const code: Expression[] = [];
    const next = { locals: parameters.map((parameter) => locals.allocateFor(parameter)), label: this.label('next') };
    this.assign(next.locals, operation.operands, code);
    parameters.forEach((parameter, at) => locals.pin(parameter, next.locals[at]));
    this.destinations.next.set(operation, next);
    code.push(this.wasm.loop(next.label, this.sequence(this.region(operation.body, exit))));
    for (const local of next.locals) locals.release(local);
    return code;
  }

  /** Tested at the bottom. The carried values live in the locals of the results; an unused index counts down. */
  private countedLoop(operation: ir.For, exit: Destination): Expression[] {
    const { wasm, locals } = this;
    const [count] = operation.operands;
    const [index, ...carried] = operation.body.parameters;
    const type = count.type === 'i32' ? 'i32' : 'i64';
    const number = (value: bigint) => constant(this.symbols.addresses, type, value);

    const code: Expression[] = [];
    const limit = locals.allocateFor(count);
    const counter = this.uses.has(index) ? locals.allocateFor(index) : limit;
    this.assign([limit, ...exit.locals], operation.operands, code);
    if (counter !== limit) code.push(this.set(counter, number(0n)));
    locals.pin(index, counter);
    carried.forEach((parameter, at) => locals.pin(parameter, exit.locals[at]));

    const next: Destination = { locals: exit.locals };
    this.destinations.next.set(operation, next);
    const body = this.region(operation.body, next);
    const top = this.label('top');
    const [step, end] = counter === limit ? [number(-1n), number(0n)] : [number(1n), this.get(limit)];
    const stepped = wasm.local.tee(counter.index, wasm[type].add(this.get(counter), step), counter.type);
    const iteration = next.label ? [wasm.block(next.label, body)] : body;
    const loop = wasm.loop(top, this.sequence([...iteration, wasm.br_if(top, wasm[type].ne(stepped, end))]));
    code.push(constantOf(count) ? loop : wasm.if(wasm[type].ne(this.get(limit), number(0n)), loop));

    locals.release(limit);
    if (counter !== limit) locals.release(counter);
    return code;
  }

  private label(role: string): string {
    return `${role}${this.labels++}`;
  }

  private sequence(code: Expression[]): Expression {
    return code.length === 1 ? code[0] : this.wasm.block(null, code);
  }

  private get({ index, type }: Local): Expression {
    return this.wasm.local.get(index, type);
  }

  private set({ index }: Local, value: Expression): Expression {
    return this.wasm.local.set(index, value);
  }
}
