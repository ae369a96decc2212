/**
 * Runs neighbouring foralls as one, a strip of iterations at a time. What one writes is then still in the cache when the
 * next reads it, and the tasks are started once. A promoted statement is a forall too.
 *
 *   forall i { A[i] = B[i] + 1 }; forall i { C[i] = 2 * A[i] }
 *     =>  forall strip { for i in strip { A[i] = B[i] + 1 }; for i in strip { C[i] = 2 * A[i] } }
 *
 * A test shows that the boxes are alike, that no check between the loops fails, and that what two of the loops share
 * they use in the same iteration. If it fails, the one forall is run once for each loop, so no code is written twice.
 * Gives up on a body that does more than compute and access elements at linear addresses, and on two loops that share no
 * array or are known to meet in different iterations. So with checks on, it takes only loops that need none.
 */
import { addressingOf } from '../../abi/layout.js';
import { Aliases, locate, originOf } from '../../ir/analysis/aliases.js';
import { constantSum } from '../../ir/analysis/polynomials.js';
import { isDeadEnd } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { definedValues, eachFunction, regionsOf, substitute } from '../../ir/walk.js';
import type { Pass, PassContext } from '../pass.js';
import { Expressions } from '../scalar/expressions.js';
import { conflicts, isWrite, Walks, type Walk } from './dependences.js';
import { gatherAccesses, isHarmless, runsWhole } from './nest.js';
import { isCheck } from './remove-checks.js';
import { Arithmetic } from './rewrite-nests.js';
import { Separation } from './separation.js';

/** In iterations. A strip of a few arrays fits the first-level cache. */
const STRIP = 512;
const MOST_LOOPS = 6;

export const fuse: Pass = {
  name: 'fuse',
  run(module, context) {
    const fuser = new Fuser(new Aliases(module), addressingOf(module).pointerBytes, context);
    eachFunction(module, (func) => fuser.region(func.body));
  },
};

interface Member {
  readonly forall: ir.Forall;
  /** What lies between it and the forall before. */
  readonly lead: readonly ir.Operation[];
  /** What its tasks do before their loops. */
  readonly prologue: readonly ir.Operation[];
  readonly loops: readonly ir.For[];
  readonly accesses: readonly ir.Access[];
}

/** Whether it may run early, before loops that write only elements, and no pointers. */
function isMovable(operation: ir.Operation): boolean {
  if (operation.kind !== 'load') return isHarmless(operation);
  const { origin, base } = locate(operation.operands[0]);
  return (
    origin !== 'elements' && (origin !== 'unknown' || operation.memory === 'ptr') && base.definition?.kind !== 'index'
  );
}

function asMember(forall: ir.Forall, lead: readonly ir.Operation[]): Member | undefined {
  const { operations, parameters } = forall.body;
  const prologue = operations.slice(0, -2);
  const isOwn = (value: ir.Value) => parameters.includes(value);
  if (!prologue.every((one) => isMovable(one) && !one.operands.some(isOwn))) return undefined;
  const loops: ir.For[] = [];
  const accesses: ir.Access[] = [];
  let loop = operations.at(-2);
  for (let rank = 0; rank < forall.operands.length; rank++) {
    if (loop?.kind !== 'for' || !runsWhole(loop) || loop.results.length > 0) return undefined;
    if (loop.operands[0] !== parameters[2 * rank + 1] || !loop.independent) return undefined;
    loops.push(loop);
    const body: ir.Operation[] = loop.body.operations.slice(0, -1);
    loop = rank + 1 < forall.operands.length ? body.pop() : undefined;
    if (!body.every((one) => gatherAccesses(one, accesses))) return undefined;
  }
  const writesElements = accesses.every(
    ({ kind, memory, operands }) => kind === 'load' || (memory !== 'ptr' && originOf(operands[0]) === 'elements'),
  );
  return writesElements ? { forall, lead, prologue, loops, accesses } : undefined;
}

/** Foralls that can be fused, with their addresses in terms of the first one's indices. */
class Group {
  readonly members: Member[] = [];
  readonly walks: Walk[] = [];
  readonly doubts: [Walk, Walk][] = [];
  readonly forms: Walks;
  private readonly equals = new Map<ir.Value, ir.Value>();
  private readonly expressions = new Expressions();
  private readonly loads = new Map<ir.Value, ir.Access>();
  private readonly varying = new Set<ir.Value>();

  constructor(
    private readonly first: Member,
    private readonly aliases: Aliases,
    pointerBytes: number,
  ) {
    const indices = [...first.loops.map(({ body }) => body.parameters[0]), ...startsOf(first)];
    const isFixed = (value: ir.Value) => !this.varying.has(value);
    this.forms = new Walks(indices, pointerBytes, isFixed, (value) => this.equals.get(value) ?? value);
  }

  admit(member: Member): boolean {
    const { first, forms } = this;
    const rank = first.loops.length;
    if (member.loops.length !== rank || this.members.length === MOST_LOOPS) return false;
    for (const operation of [...member.lead, ...member.prologue]) if (isMovable(operation)) this.number(operation);
    for (const value of [...member.forall.body.parameters, ...definedValues(member.loops[0].body)])
      this.varying.add(value);
    member.loops.forEach(({ body }, at) => {
      this.equals.set(body.parameters[0], first.loops[at].body.parameters[0]);
      this.equals.set(startsOf(member)[at], startsOf(first)[at]);
    });

    const keyOf = forms.polynomials.keyOf.bind(forms.polynomials);
    const found = forms.of(member.accesses);
    if (!found?.every(({ strides }) => member.loops.every((_, at) => keyOf(strides[at]) === keyOf(strides[rank + at]))))
      return false;
    const walks = found.map((walk) => ({ ...walk, strides: walk.strides.slice(0, rank) }));
    if (walks.some((walk) => isWrite(walk) && walk.strides.some((stride) => stride.length === 0))) return false;
    if (member !== first && !this.canFollow(member, walks)) return false;
    this.members.push(member);
    this.walks.push(...walks);
    return true;
  }

  private canFollow({ forall }: Member, walks: readonly Walk[]): boolean {
    const { forms } = this;
    const originOfArray = ({ access }: Walk) => {
      const origin = locate(access.operands[0]).base.definition?.operands[0];
      return origin && (this.equals.get(origin) ?? origin);
    };
    const isShorter = forall.operands.some((extent, at) => {
      const [own, first] = [extent, this.first.forall.operands[at]].map((one) => forms.linear(one));
      return own && first && (forms.gap(first, own) ?? 0n) !== 0n;
    });
    const shares = walks.some((walk) => this.walks.some((other) => originOfArray(walk) === originOfArray(other)));
    if (isShorter || !shares) return false;

    const doubts: [Walk, Walk][] = [];
    for (const [earlier, later] of conflicts([...this.walks, ...walks], this.aliases)) {
      if (walks.includes(earlier) || !walks.includes(later)) continue;
      const gap = forms.gap(earlier, later);
      const element = locate(later.access.operands[0]).base.definition;
      const isSameArray = originOfArray(earlier) === originOfArray(later);
      if (gap === undefined) {
        const [one, other] = [earlier, later].map(({ strides }) => strides.map((stride) => constantSum(stride)).join());
        if (isSameArray && one !== other) return false;
        doubts.push([earlier, later]);
      } else if (gap !== BigInt(offsetOf(later) - offsetOf(earlier)) || element?.kind !== 'element') return false;
    }
    this.doubts.push(...doubts);
    return true;
  }

  /** Finds the operation among the earlier ones. No loop of the group writes what it loads. */
  private number(operation: ir.Operation): void {
    const operands = operation.operands.map((operand) => this.equals.get(operand) ?? operand);
    let same: ir.Operation | undefined;
    if (operation.kind === 'load') {
      const load = this.loads.get(operands[0]);
      if (load?.memory === operation.memory) same = load;
      else this.loads.set(operands[0], operation);
    } else if (operands.length > 0) same = this.expressions.findOrAdd({ ...operation, operands });
    if (same) this.equals.set(operation.results[0], same.results[0]);
  }
}

const startsOf = ({ forall, loops }: Member) => loops.map((_, at) => forall.body.parameters[2 * at]);
const offsetOf = ({ access }: Walk) => locate(access.operands[0]).offset;

class Fuser {
  constructor(
    private readonly aliases: Aliases,
    private readonly pointerBytes: number,
    private readonly context: PassContext,
  ) {}

  region(region: ir.Region): void {
    for (const operation of region.operations) for (const inner of regionsOf(operation)) this.region(inner);
    if (region.operations.filter(({ kind }) => kind === 'forall').length < 2) return;
    const builder = new Builder(region);
    let group: Group | undefined;
    let lead: ir.Operation[] = [];
    const close = () => {
      if (group && group.members.length > 1) this.build(group, builder);
      else if (group) builder.append(group.members[0].forall);
      for (const operation of lead) builder.append(operation);
      [group, lead] = [undefined, []];
    };
    for (const operation of region.operations.splice(0)) {
      if (isMovable(operation) || isCheck(operation)) {
        lead.push(operation);
        continue;
      }
      const member = operation.kind === 'forall' ? asMember(operation, lead) : undefined;
      if (member && group?.admit(member)) {
        lead = [];
        continue;
      }
      close();
      const first = member && { ...member, lead: [] };
      const started = first && new Group(first, this.aliases, this.pointerBytes);
      if (first && started?.admit(first)) group = started;
      else builder.append(operation);
    }
  }

  private build({ members, walks, doubts, forms }: Group, builder: Builder): void {
    const [{ forall: first }] = members;
    builder.position = first.position;
    const math = new Arithmetic(builder);
    const conditions: ir.Value[] = [];
    for (const { forall, lead, prologue } of members) {
      for (const operation of [...lead, ...prologue]) {
        if (operation.kind !== 'if') builder.append(operation);
        else {
          const isZero = builder.compute('eqz', [operation.operands[0]]);
          conditions.push(isDeadEnd(operation.whenTrue) ? isZero : builder.compute('eqz', [isZero]));
        }
      }
      conditions.push(...forall.operands.map((extent, at) => math.apply('eq', extent, first.operands[at])));
      if (forall !== first) this.context.remark(forall.position, 'fused with the loop before it, if they are alike');
    }
    const separation = new Separation(walks, first.operands, forms, this.pointerBytes, math);
    for (const [earlier, later] of doubts) separation.requireApartOrInStep(earlier, later);
    const isFused = math.all([...conditions, separation.result()]);

    builder.position = undefined;
    builder.for(math.select(isFused, 1, members.length), [], ({ body: { parameters } }) => {
      const isTurn = members.map((_, at) => math.apply('eq', parameters[0], at));
      members.forEach(({ lead }, at) => {
        const checks = lead.filter(({ kind }) => kind === 'if');
        if (checks.length > 0) builder.if(isTurn[at], [], () => checks.forEach((check) => builder.append(check)));
      });
      const extents = first.operands.map((own, rank) =>
        members.reduce((other, { forall }, at) => math.select(isTurn[at], forall.operands[rank], other), own),
      );
      const runs = isTurn.map((turn) => math.apply('or', isFused, turn));
      builder.position = first.position;
      builder.forall(extents, (fused) => {
        builder.position = undefined;
        const share = members.reduce((sum, { forall }) => sum + 1 / (forall.grain ?? 1), 0);
        fused.grain = Math.ceil(1 / share);
        buildStrips(members, runs, fused.body.parameters, math);
      });
    });
  }
}

function buildStrips(
  members: readonly Member[],
  runs: readonly ir.Value[],
  box: readonly ir.Value[],
  math: Arithmetic,
) {
  const { builder } = math;
  const [start, count, ...inner] = box;
  const rows = inner
    .filter((_, at) => at % 2 === 1)
    .reduce((left, length) => math.apply('div_u', left, math.greatest(length, 1)), math.number(STRIP));
  math.inPieces(count, math.greatest(rows, 1), (skipped, length) => {
    const strip = [math.apply('add', start, skipped), length, ...inner];
    members.forEach(({ forall, loops: [loop] }, at) => {
      forall.body.operations = [loop];
      substitute(forall.body, new Map(forall.body.parameters.map((parameter, which) => [parameter, strip[which]])));
      builder.if(runs[at], [], () => void builder.append(loop));
    });
  });
}
