import type * as ir from '../ir/nodes.js';
import { readModule } from '../ir/reader.js';
import { verifyModule } from '../ir/verifier.js';
import { lowerProgram } from '../lower/program.js';
import { Mapper } from '../profile/program/mapper.js';
import type { CompilerHost } from '../semantics/host.js';
import type { ProgramOptions } from '../semantics/options.js';
import { Restart } from '../semantics/program.js';
import { realmsFrom } from '../semantics/realms.js';
import { resolveProgram } from '../semantics/resolve.js';
import { CompileError, type Diagnostic } from '../syntax/diagnostic.js';
import type { ParsedFiles } from '../syntax/parsed-files.js';

/** Parses the files that are given, so that this has a time of its own. A module is parsed when it is first named. */
export function parseAhead({ files }: ProgramOptions, host: CompilerHost, parsedFiles: ParsedFiles): void {
  if (isIrProgram(files)) return;
  for (const file of files) {
    const bytes = host.readFile(file);
    if (!bytes) return;
    parsedFiles.treeOf(bytes, file);
  }
}

function isIrProgram(files: readonly string[]): boolean {
  return files.length === 1 && files[0].endsWith('.ir');
}

/** The IR of a program: lowered from Chapel, or read from one `.ir` file, as --dump-ir prints it. */
export function runFrontEnd(
  options: ProgramOptions,
  host: CompilerHost,
  parsedFiles: ParsedFiles,
  stageEnded: (stage: string) => void,
): { module: ir.Module; warnings: Diagnostic[]; mapper?: Mapper } {
  if (isIrProgram(options.files)) return { module: readIrFile(options.files[0], host), warnings: [] };
  const realms = realmsFrom(options.settings);
  let present = options;
  if (typeof realms === 'object') present = { ...options, realms, isDistributed: realms.length > 1 };
  for (;;) {
    try {
      const resolved = resolveProgram(present, host, parsedFiles);
      stageEnded('resolve');
      const mapper = options.profiles ? new Mapper(resolved) : undefined;
      return { module: lowerProgram(resolved, mapper), warnings: resolved.context.program.warnings, mapper };
    } catch (error) {
      if (!(error instanceof Restart)) throw error;
      stageEnded('resolve-until-restart');
      present = { ...present, ...error.changes };
    }
  }
}

function readIrFile(file: string, host: CompilerHost): ir.Module {
  const bytes = host.readFile(file);
  if (!bytes) throw new CompileError(`cannot read '${file}': no such file`);
  try {
    const module = readModule(new TextDecoder().decode(bytes));
    verifyModule(module);
    return module;
  } catch (error) {
    throw error instanceof Error ? new CompileError(`'${file}' is not valid IR: ${error.message}`) : error;
  }
}
