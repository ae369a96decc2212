import type * as ir from '../ir/nodes.js';
import type { Remark } from '../passes/pass.js';
import type { ProgramMap } from '../profile/program/map.js';
import type { Mapper } from '../profile/program/mapper.js';
import type { CompilerHost } from '../semantics/host.js';

/** Joins what the front end and the passes know of a profiled program, with the text of its sources. */
export function completeMap(
  mapper: Mapper,
  module: ir.Module,
  remarks: readonly Remark[],
  host: CompilerHost,
): ProgramMap {
  if (!module.markerTables) throw new Error('a profiled program has no markers');
  const mapped = mapper.finish();
  const files = new Set([mapped.procedures[0], ...mapped.sites].map(({ file }) => file));
  return {
    ...mapped,
    ...module.markerTables,
    remarks: remarks.map(({ position: { file, line }, text, topic }) => ({
      file,
      line,
      text,
      isOnCommunication: !!topic,
    })),
    optimizesCommunication: module.optimizesCommunication ?? false,
    sources: [...files].map((file) => ({ file, text: new TextDecoder().decode(host.readFile(file)) })),
  };
}
