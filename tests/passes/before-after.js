import * as assert from 'uvu/assert';
import { printFunction } from '../../dist/ir/printer.js';
import { readModule } from '../../dist/ir/reader.js';
import { runPasses } from '../../dist/passes/pipeline.js';

/** Functions that the passes cannot see through. The one under test comes after them, so it is the entry. */
const PRELUDE = `
global @g 8
global @h 8
func @use(%value: i64) never {
  %low: i32 = wrap %value
  host hostWrite %low, 0:ptr, 0
}
func @halt(%place: ptr) never {
  host hostHalt 0:i32, %place, 8
  unreachable
}
`;

/** Makes a pass of something that rewrites one function. */
export function onEachFunction(rewrite) {
  return { name: rewrite.name, run: (module) => module.functions.forEach((func) => rewrite(func)) };
}

/** Runs the passes, and gives the text of the last function and the remarks. A semicolon ends a line. */
export function optimize(passes, source, { positions = false } = {}) {
  const module = readModule(PRELUDE + source.replaceAll(';', '\n'));
  const remarks = runPasses(module, passes, { fast: true, verify: true }).map(({ text }) => text);
  return { module, remarks, text: printFunction(module.entry, { positions }) };
}

/** The last function of `before` must become the last of `after`, whatever the names of the values. */
export function assertBecomes(passes, before, after) {
  assert.fixture(optimize(passes, before).text, optimize([], after).text);
}

export function assertUnchanged(passes, source) {
  assertBecomes(passes, source, source);
}
