/**
 * Decides once for each nest that all its data is on this locale, and then runs a version that has plain addresses.
 *
 *   for i { for j { p = if here has (i, j) { element } else { lookup }; *p = load q } }
 *     =>  if here has the nest's box, and q is here { for i { for j { *element = load q } } } else { the nest as it was }
 *
 * The local version is what a program for one locale would have, so the passes on nests treat it alike. It is tried at the
 * outermost loop, and again further in for what that loop could not decide, such as a pointer that it loads. In the
 * general version, each innermost loop still runs its local iterations without tests.
 * Gives up on a loop that is large, starts tasks or calls what may communicate, and goes on to the loops inside it.
 */
import { Effects } from '../../ir/analysis/effects.js';
import { containsLoop, isDeadEnd, isLoop } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { eachFunction, regionsOf } from '../../ir/walk.js';
import { appendVersions } from '../nests/rewrite-nests.js';
import type { Pass, PassContext } from '../pass.js';
import { appendSplit } from './local-runs.js';
import { makeLocalVersion, type Analyses } from './local-version.js';
import { Locality } from './locality.js';
import { fence } from './remote-access.js';

export const localizeNests: Pass = {
  name: 'localize-nests',
  run(module, context) {
    const analyses = { locality: new Locality(module), effects: new Effects(module) };
    const localizer = new Localizer(analyses, !!(module.cachesRemote || module.optimizesCommunication), context);
    eachFunction(module, (func) => func.isLocal || localizer.region(func.body));
  },
};

class Localizer {
  constructor(
    private readonly analyses: Analyses,
    private readonly hasFences: boolean,
    private readonly context: PassContext,
  ) {}

  /** In a general version, `doubted` has the doubts that the test has left. */
  region(region: ir.Region, doubted?: ReadonlySet<ir.Value>): void {
    if (!region.operations.some((operation) => regionsOf(operation).length > 0) || isDeadEnd(region)) return;
    for (const operation of region.operations.splice(0)) {
      const isCold = operation.kind === 'for' && operation.isCold;
      if (isLoop(operation) && !isCold && this.loop(operation, new Builder(region, operation.position), doubted))
        continue;
      region.operations.push(operation);
      if (!isCold) for (const inner of regionsOf(operation)) this.region(inner, doubted);
    }
  }

  /** Gives whether it has put in the loop. */
  private loop(loop: ir.For | ir.Loop, builder: Builder, doubted: ReadonlySet<ir.Value> | undefined): boolean {
    const isInnermost = !containsLoop(loop.body);
    if (doubted && !isInnermost) return false;
    const version = makeLocalVersion(loop, this.analyses, doubted);
    if (version === 'no better') setCold(loop);
    if (typeof version === 'string') return false;
    const { prelude, test, local, run, doubts, isSilent } = version;
    const needsFence = this.hasFences && isSilent && !run && takeFences(local);
    for (const operation of prelude) builder.append(operation);
    if (isInnermost) setCold(loop);
    else {
      this.region(local.body);
      this.region(loop.body, doubts);
    }
    if (run && loop.kind === 'for' && local.kind === 'for') appendSplit(builder, loop, local, run);
    else
      appendVersions(builder, test, loop, () => {
        if (needsFence) fence(builder);
        return [...builder.append(local).results];
      });
    if (!doubted) this.context.remark(loop.position, 'one test before the loop finds its data on this locale');
    return true;
  }
}

/** In a loop that does not communicate, one fence before it does for all its atomics. Gives whether any had one. */
function takeFences({ body }: ir.For | ir.Loop): boolean {
  const fenced = body.operations.flatMap(function atomicsOf(operation): ir.Atomic[] {
    if (operation.kind === 'atomic') return operation.isUnordered || operation.isFenced ? [] : [operation];
    return regionsOf(operation).flatMap((region) => (isDeadEnd(region) ? [] : region.operations.flatMap(atomicsOf)));
  });
  for (const atomic of fenced) atomic.isFenced = true;
  return fenced.length > 0;
}

function setCold(loop: ir.For | ir.Loop): void {
  if (loop.kind === 'for') loop.isCold = true;
}
