import type * as ir from '../ir/nodes.js';
import { InvalidIr, verifyModule } from '../ir/verifier.js';
import { batchCalls } from './comm/batch-calls.js';
import { deferAtomics } from './comm/defer-atomics.js';
import { localizeNests } from './comm/localize-nests.js';
import { onInPlace } from './comm/on-in-place.js';
import { outlineOn } from './comm/outline-on.js';
import { prefetch } from './comm/prefetch.js';
import { useCopies } from './comm/use-copies.js';
import { widenPointers } from './comm/widen.js';
import { runInBlocks } from './expand/blocks.js';
import { expandCoroutines } from './expand/coroutines.js';
import { expandForalls } from './expand/foralls.js';
import { expandOn } from './expand/on.js';
import { expandPositions } from './expand/positions.js';
import { pollForStops } from './expand/stops.js';
import { expandTasks } from './expand/tasks.js';
import { expandWaiting } from './expand/waiting.js';
import { carryStores } from './loops/carry-stores.js';
import { hoist } from './loops/hoist.js';
import { induceAddresses } from './loops/induce-addresses.js';
import { promoteLocations } from './loops/promote-locations.js';
import { reuseArrays } from './loops/reuse-arrays.js';
import { unswitch } from './loops/unswitch.js';
import { weighForalls } from './loops/weigh-foralls.js';
import { blockProducts } from './nests/block-products.js';
import { fuse } from './nests/fuse.js';
import { interchange } from './nests/interchange.js';
import { removeChecks } from './nests/remove-checks.js';
import { tile } from './nests/tile.js';
import { unrollAndJam } from './nests/unroll-and-jam.js';
import type { Pass, PassContext, Remark } from './pass.js';
import { placeMarkers } from './profile/place-markers.js';
import { forwardConstants } from './scalar/forward-constants.js';
import { inlineSingleCalls, inlineSmall } from './scalar/inline.js';
import { localizeGlobals } from './scalar/localize-globals.js';
import { numberValues } from './scalar/number-values.js';
import { removeDeadStores } from './scalar/remove-dead-stores.js';
import { removeDeadSymbols } from './scalar/remove-dead-symbols.js';
import { serializeInnerForalls } from './scalar/serialize-inner-foralls.js';
import { simplify, simplifyLoops } from './scalar/simplify.js';
import { steadyLayouts } from './scalar/steady-layouts.js';
import { fuseMultiplyAdd } from './vectors/fuse-multiply-add.js';
import { packComponents } from './vectors/pack-components.js';
import { vectorize } from './vectors/vectorize.js';

const whenDistributed = (pass: Pass): Pass => ({
  name: pass.name,
  run: (module, context) => module.isDistributed && pass.run(module, context),
});

const whenOptimizingCommunication = (pass: Pass): Pass => ({
  name: pass.name,
  run: (module, context) => module.optimizesCommunication && pass.run(module, context),
});

/** The passes on scalars and communication. */
const onScalars: readonly Pass[] = [
  inlineSmall,
  inlineSingleCalls,
  removeDeadSymbols,
  forwardConstants,
  localizeGlobals,
  simplify,
  serializeInnerForalls,
  numberValues,
  deferAtomics,
  steadyLayouts,
  hoist,
  numberValues,
  whenDistributed(weighForalls),
  batchCalls,
  whenDistributed(onInPlace),
  prefetch,
  ...[simplify, numberValues, steadyLayouts, hoist, numberValues].map(whenOptimizingCommunication),
  reuseArrays,
  removeDeadStores,
  simplify,
  removeDeadSymbols,
];

/** The passes that need not know on which locale an element lies. */
const onAnyNests: readonly Pass[] = [weighForalls, fuse, removeChecks];

/** Afterwards a nest whose data is here has a version with plain addresses. */
const onLocality: readonly Pass[] = [
  outlineOn,
  localizeNests,
  widenPointers,
  useCopies,
  simplify,
  numberValues,
  hoist,
].map(whenDistributed);

/** The passes on loops with plain addresses. */
const onLocalNests: readonly Pass[] = [
  promoteLocations,
  unswitch,
  simplifyLoops,
  blockProducts,
  interchange,
  tile,
  unrollAndJam,
  vectorize,
  packComponents,
  carryStores,
  induceAddresses,
  simplifyLoops,
  hoist,
  fuseMultiplyAdd,
];

/**
 * These run last, and leave only what the emitter knows. Positions come before any outlining of tasks, so that tasks and frames keep the hidden
 * parameter like any other value; the state machines come last, so that their frames hold the environments of their foralls.
 */
export const expansionPasses: readonly Pass[] = [
  runInBlocks,
  placeMarkers,
  expandPositions,
  expandOn,
  expandForalls,
  expandTasks,
  expandCoroutines,
  expandWaiting,
  pollForStops,
];

export interface PipelineOptions {
  readonly fast: boolean;
  readonly isBaseline?: boolean;
  readonly isForWeb?: boolean;
  readonly fusesMultiplyAdd?: boolean;
  /** Verifies the module at the start and after each pass. */
  readonly verify?: boolean;
  readonly afterPass?: (name: string, module: ir.Module) => void;
}

export function optimizationPasses({ isBaseline }: Pick<PipelineOptions, 'isBaseline'> = {}): readonly Pass[] {
  if (isBaseline) return [removeDeadSymbols, prefetch, outlineOn, widenPointers, useCopies];
  return [...onScalars, ...onAnyNests, ...onLocality, ...onLocalNests];
}

/** Optimizes and expands the module in place. */
export function runPipeline(module: ir.Module, options: PipelineOptions): Remark[] {
  if (options.verify) verifyAfter('lowering', module);
  return runPasses(module, [...optimizationPasses(options), ...expansionPasses], options);
}

/** The remarks come in the order of the source, and each only once. */
export function runPasses(module: ir.Module, passes: readonly Pass[], options: PipelineOptions): Remark[] {
  const remarks = new Map<string, Remark>();
  const context: PassContext = {
    fast: options.fast,
    isBaseline: options.isBaseline,
    isForWeb: options.isForWeb,
    fusesMultiplyAdd: options.fusesMultiplyAdd,
    remark(position, text, topic) {
      if (position) remarks.set(`${position.file}:${position.line}: ${text}`, { position, text, topic });
    },
  };
  for (const pass of passes) {
    pass.run(module, context);
    options.afterPass?.(pass.name, module);
    if (options.verify) verifyAfter(pass.name, module);
  }
  return [...remarks.values()].sort(({ position: a }, { position: b }) =>
    a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1,
  );
}

function verifyAfter(stage: string, module: ir.Module): void {
  try {
    verifyModule(module);
  } catch (error) {
    throw error instanceof InvalidIr ? new InvalidIr(`after ${stage}, ${error.message}`) : error;
  }
}
