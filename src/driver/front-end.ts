import type * as ir from '../ir/nodes.js';
import { readModule } from '../ir/reader.js';
import { verifyModule } from '../ir/verifier.js';
import { lowerProgram } from '../lower/program.js';
import type { CompilerHost } from '../semantics/host.js';
import type { ProgramOptions } from '../semantics/options.js';
import { NeedsLocales, NeedsPrefetch } from '../semantics/program.js';
import { resolveProgram } from '../semantics/resolve.js';
import { CompileError, type Diagnostic } from '../syntax/diagnostic.js';

/** The IR of a program: lowered from Chapel, or read from one `.ir` file, as --dump-ir prints it. */
export function runFrontEnd(
  options: ProgramOptions,
  host: CompilerHost,
): { module: ir.Module; warnings: Diagnostic[] } {
  const [first, ...others] = options.files;
  if (first.endsWith('.ir') && others.length === 0) return { module: readIrFile(first, host), warnings: [] };
  try {
    const resolved = resolveProgram(options, host);
    return {
      module: lowerProgram(resolved),
      warnings: resolved.context.program.warnings,
    };
  } catch (error) {
    if (error instanceof NeedsPrefetch) return runFrontEnd({ ...options, prefetches: true }, host);
    if (!(error instanceof NeedsLocales)) throw error;
    return runFrontEnd({ ...options, isDistributed: true }, host);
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
