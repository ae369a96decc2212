/** What the command says on standard error. */
import { fstatSync, readFileSync } from 'node:fs';
import { internalError } from '../runtime/errors.js';
import { writeAll } from '../runtime/host/node.js';
import { CompileError, formatDiagnostic, type Diagnostic, type Location } from '../syntax/diagnostic.js';

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;

export function isDebugging(): boolean {
  return Boolean(process.env.CHPLW_DEBUG);
}

export function print(text: string): void {
  writeAll(STANDARD_OUTPUT, Buffer.from(text));
}

export function reportLine(line: string): void {
  writeAll(STANDARD_ERROR, Buffer.from(`${line}\n`));
}

export function reportDiagnostic(diagnostic: Diagnostic): void {
  reportLine(formatDiagnostic(diagnostic));
  const { location } = diagnostic;
  if (!location || !fstatSync(STANDARD_ERROR).isCharacterDevice()) return;
  try {
    for (const line of excerpt(readFileSync(location.file, 'utf8'), location)) reportLine(line);
  } catch {
    // The message stands without its excerpt.
  }
}

/** The line, and a mark under the column. Tabs are kept so that the mark lines up; control characters are not. */
export function excerpt(source: string, { line, column }: Location): string[] {
  const text = source.split(/\r?\n/)[line - 1]?.replace(/(?!\t)\p{Cc}/gu, ' ');
  if (!text?.trim()) return [];
  const margin = String(line).padStart(5);
  const shown = `${margin} | ${text}`;
  if (column === undefined) return [shown];
  return [shown, `${' '.repeat(margin.length)} | ${text.slice(0, column - 1).replace(/[^\t]/gu, ' ')}^`];
}

export function reportFailure(error: unknown): void {
  if (error instanceof CompileError) error.diagnostics.forEach(reportDiagnostic);
  else reportLine(describeFault(error));
}

function describeFault(error: unknown): string {
  return internalError(error) + (isDebugging() && error instanceof Error ? `\n${error.stack}` : '');
}
