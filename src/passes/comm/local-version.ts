/** The copy of a loop for when its data is here, and the test of that. */
import { hostImports } from '../../abi/imports.js';
import type { Effects } from '../../ir/analysis/effects.js';
import { constantOf, containsLoop, isDeadEnd, isLookupGuard } from '../../ir/analysis/shape.js';
import { Builder, newRegion } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached, properties } from '../../ir/properties.js';
import { Cloner, definedValues, regionsOf, substitute, terminatorOf } from '../../ir/walk.js';
import { expandOperations } from '../expand/rewrite.js';
import { hoistWithin } from '../loops/hoist.js';
import { Arithmetic } from '../nests/rewrite-nests.js';
import { loadHere, pointersTestedBy } from './here.js';
import { GuardProofs, type Run } from './local-proofs.js';
import type { Locality } from './locality.js';
import { runsToItsEnd } from './parallel-loops.js';

/** In operations, outside dead ends and the arms for remote data. */
const LARGEST_NEST = 2500;

export interface Analyses {
  readonly locality: Locality;
  readonly effects: Effects;
}

export interface LocalVersion {
  /** What computes the test, and the local loop's invariants. */
  readonly prelude: readonly ir.Operation[];
  readonly test: ir.Value;
  readonly local: ir.For | ir.Loop;
  /** If only some iterations may be local: which. It is empty if the test fails. */
  readonly run: Run | undefined;
  /** Pointers of which one is remote if the test fails. It is empty if the test asks for more. */
  readonly doubts: ReadonlySet<ir.Value>;
  /** Whether nothing in the local loop can communicate. */
  readonly isSilent: boolean;
}

interface Survey {
  /** The tests of distributed elements. */
  readonly guards: ir.If[];
  /** The branches on whether some pointers are here, with those pointers. */
  readonly branches: Map<ir.If, ir.Value[]>;
  readonly addresses: ir.Value[];
  /** Each function that it calls for more than a lookup. */
  readonly callees: Set<ir.Func>;
}

/**
 * `doubted` is given in the general version of an outer loop: its `doubts`. A test that asks for all of them
 * again would be no better.
 */
export function makeLocalVersion(
  loop: ir.For | ir.Loop,
  analyses: Analyses,
  doubted: ReadonlySet<ir.Value> | undefined,
): LocalVersion | 'none' | 'no better' {
  const found = survey(loop, analyses.effects, true);
  if (!found || (found.guards.length === 0 && !found.addresses.some((one) => mayBeRemote(one, analyses.locality))))
    return 'none';
  const hopeful = found.branches.size > 0 && !doubted ? attempt(loop, found, analyses, doubted) : 'none';
  if (hopeful !== 'none') return hopeful;
  const plain = found.branches.size > 0 ? survey(loop, analyses.effects, false) : found;
  return plain ? attempt(loop, plain, analyses, doubted) : 'none';
}

/** With `isHopeful`, each branch on whether pointers are here is taken to find them so. */
function survey(loop: ir.For | ir.Loop, effects: Effects, isHopeful: boolean): Survey | undefined {
  const found: Survey = { guards: [], branches: new Map(), addresses: [], callees: new Set() };
  let room = LARGEST_NEST;
  const visit = (region: ir.Region): boolean =>
    isDeadEnd(region) ||
    region.operations.every((operation) => {
      if (--room < 0 || mayCommunicate(operation, effects)) return false;
      found.addresses.push(...addressesOf(operation));
      if (operation.kind === 'call' && !operation.callee.isLookup) found.callees.add(operation.callee);
      if (operation.kind !== 'if') return regionsOf(operation).every(visit);
      if (isLookupGuard(operation)) found.guards.push(operation);
      const pointers = isHopeful ? pointersTestedBy(operation.operands[0]) : undefined;
      if (pointers) found.branches.set(operation, pointers);
      return visit(operation.whenTrue) && (!!pointers || visit(operation.whenFalse));
    });
  return visit(loop.body) ? found : undefined;
}

/** Beside that, the tests of a few accesses cost nothing. An atomic is quick where it is local. */
function mayCommunicate(operation: ir.Operation, effects: Effects): boolean {
  const { kind } = operation;
  if (kind === 'call') return !operation.callee.isLocal && effects.of(operation).writes.synchronizes;
  if (kind === 'host') return hostImports[operation.name].effect === 'synchronizes' && operation.name !== 'hostYield';
  return isDetached(operation) || (kind !== 'atomic' && properties[kind].effect === 'synchronizes');
}

function addressesOf({ kind, operands }: ir.Operation): ir.Value[] {
  if (kind === 'copy') return operands.slice(0, 2);
  return kind === 'load' || kind === 'store' || kind === 'atomic' || kind === 'fill' ? operands.slice(0, 1) : [];
}

function attempt(
  loop: ir.For | ir.Loop,
  found: Survey,
  { locality, effects }: Analyses,
  doubted: ReadonlySet<ir.Value> | undefined,
): LocalVersion | 'none' | 'no better' {
  const cloner = new Cloner();
  const local = cloner.operation(loop);
  if (local.kind !== 'for' && local.kind !== 'loop') throw new Error('the copy of a loop is not one');
  locality.follow(cloner);
  const copiesOf = (originals: Iterable<ir.If>) =>
    [...originals].map((original) => cloner.targets.get(original)).filter((copy) => copy?.kind === 'if');
  const [guards, branches] = [copiesOf(found.guards), copiesOf(found.branches.keys())];

  // With the remote arms gone, nothing in the loop may synchronize any more, and its descriptors can be read before it.
  const prelude = newRegion();
  branches.forEach(dropFarArm);
  if (found.branches.size > 0) {
    prelude.operations.push(local);
    hoistWithin(prelude, effects);
    prelude.operations.pop();
  }

  const math = new Arithmetic(new Builder(prelude, loop.position));
  const conditions = guards.map(({ operands }) => operands[0]);
  const proofs = new GuardProofs(local, conditions, math, { splittable: ifSplittable(local), mayNeedWhole: !doubted });
  const proven = new Set(guards.filter((_, at) => proofs.proven.has(conditions[at])));

  for (const guard of proven) takeNearArm(guard, math);

  const inside = definedValues(local.body);
  const rootOf = (address: ir.Value): ir.Value => {
    const base = inside.has(address) && baseOf(address);
    return base ? rootOf(base) : address;
  };
  const wideRoots = (addresses: readonly ir.Value[]) =>
    addresses.map((address) => rootOf(cloner.value(address))).filter((root) => mayBeRemote(root, locality));
  const tested = wideRoots([...found.branches.values()].flat());
  if (tested.some((root) => inside.has(root))) return 'none';
  const pointers = new Set([...tested, ...wideRoots(found.addresses).filter((root) => !inside.has(root))]);
  if (proven.size === 0 && pointers.size === 0) return 'none';
  if (proven.size === 0 && doubted?.size && [...doubted].every((pointer) => pointers.has(pointer))) return 'no better';

  for (const branch of branches) takeNearArm(branch, math);
  const isAllHere = proven.size === guards.length && wideRoots(found.addresses).every((root) => pointers.has(root));
  if (isAllHere && found.callees.size > 0 && [...found.callees].every((callee) => callee.marksLocal))
    dropLocalMarks(local, math);
  const test = math.all([proofs.test(), ...narrow(local, pointers, math)]);
  return {
    prelude: prelude.operations,
    test,
    local,
    run: proofs.run(test),
    isSilent: isAllHere && [...found.callees].every(({ isLocal, marksLocal }) => isLocal || marksLocal),
    doubts: proven.size > 0 ? new Set() : pointers,
  };
}

/** A `local` statement has nothing to check in a loop that cannot communicate. Each one in it also ends there. */
function dropLocalMarks(loop: ir.For | ir.Loop, { builder }: Arithmetic): void {
  const flags = new Map<ir.Value, ir.Value>();
  expandOperations(loop.body, (call) => {
    if (call.kind !== 'call' || !call.callee.marksLocal) return false;
    for (const result of call.results) flags.set(result, builder.constant('i32', 0));
    return true;
  });
  if (flags.size > 0) substitute(loop.body, flags);
}

function dropFarArm({ whenFalse }: ir.If): void {
  whenFalse.operations = [];
  new Builder(whenFalse).unreachable();
}

function takeNearArm(branch: ir.If, { builder }: Arithmetic): void {
  dropFarArm(branch);
  branch.operands = [builder.constant('i32', 1)];
}

/** The address from which this one is made, also through a guard that is solved. */
function baseOf({ definition }: ir.Value): ir.Value | undefined {
  if (definition?.kind !== 'if')
    return definition && properties[definition.kind].derivesAddress ? definition.operands[0] : undefined;
  const isSolved = definition.results.length === 1 && constantOf(definition.operands[0]) === 1n;
  return isSolved ? terminatorOf(definition.whenTrue).operands[0] : undefined;
}

function mayBeRemote(address: ir.Value, locality: Locality): boolean {
  const base = baseOf(address);
  return base ? mayBeRemote(base, locality) : locality.isWide(address);
}

const ifSplittable = (loop: ir.For | ir.Loop): ir.For | undefined =>
  loop.kind === 'for' && loop.operands[0].type === 'i64' && !containsLoop(loop.body) && runsToItsEnd(loop)
    ? loop
    : undefined;

/** Tells the loop that the pointers are here, and gives the conditions for that. Nil, which it cannot use, passes. */
function narrow(loop: ir.For | ir.Loop, pointers: ReadonlySet<ir.Value>, math: Arithmetic): ir.Value[] {
  if (pointers.size === 0) return [];
  const { builder } = math;
  const here = loadHere(builder);
  const narrowed = new Map([...pointers].map((pointer) => [pointer, builder.host('hostAtLocale', [pointer, here])[0]]));
  substitute(loop.body, narrowed);
  return [...pointers].map((pointer) =>
    math.apply(
      'or',
      math.apply('eq', builder.host('hostLocaleOf', [pointer])[0], here),
      builder.compute('eqz', [pointer]),
    ),
  );
}
