/** In a program that is built for profiling, each position also names its statement, and the variable that it is about. */
import type * as ir from '../ir/nodes.js';
import type * as typed from '../semantics/typed.js';
import type { Frame } from './frame.js';

/** The profiler gives the numbers. Code of lib/ has none. */
export interface SiteNumbers {
  /** Comes before the questions about the instance's body. */
  enter(instance: typed.Instance): void;
  siteOf(statement: typed.Statement): number | undefined;
  subjectOfStatement(statement: typed.Statement): number | undefined;
  /** `isTaken` says that the code around the expression has a subject. */
  subjectOf(expression: typed.Expression, isTaken: boolean): number | undefined;
}

export function positionOf(
  { unit: { sites }, around, builder }: Frame,
  statement: typed.Statement,
): ir.Position | undefined {
  if (!sites) return statement.location;
  const site = sites.siteOf(statement);
  const at = statement.location ?? builder.position;
  const subject = sites.subjectOfStatement(statement);
  if (!at || (site === undefined && subject === undefined)) return statement.location;
  const outer = builder.position;
  if (site === undefined) return { ...outer, file: at.file, line: at.line, subject };
  return { file: at.file, line: at.line, routine: around.routine ?? '', caller: around.caller, site, subject };
}

/** Builds the code that reaches the expression's variable. */
export function about<T>(frame: Frame, expression: typed.Expression, build: () => T): T {
  const { position } = frame.builder;
  const subject = position && frame.unit.sites?.subjectOf(expression, position.subject !== undefined);
  return position && subject !== undefined ? frame.at({ ...position, subject }, build) : build();
}
