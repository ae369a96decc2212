/** The keywords of the 2005 specification that are plain names now, and what is written in their place. */
import type { Diagnostic, Location } from './diagnostic.js';

const spellings: ReadonlyMap<string, string> = new Map(
  Object.entries({
    function: "write 'proc'",
    def: "write 'proc', or 'iter' for an iterator",
    iterator: "write 'iter'",
    constructor: "write 'proc init'",
    integer: "write 'int'",
    float: "write 'real'",
    boole: "write 'bool'",
    boolean: "write 'bool'",
    parameter: "write 'param'",
    subtype: "write 'type' for another name, or a record for a distinct type",
    like: "write ': x.type'",
    seq: "write 'list(T)', of module List; module Sequences has the operations",
    repeat: "write 'do { … } while !(condition);'",
    until: "write 'do { … } while !(condition);'",
    typeselect: "write 'select x.type'",
    goto: "write 'break' or 'continue', with a loop's label",
    call: 'write the call alone',
    and: "write '&&'",
    or: "write '||'",
    not: "write '!'",
    ordered: "write 'for', or use 'orderedReduce' and 'orderedScan' of module Sequences",
    distribute: "write 'dmapped'",
    distributed: "write 'dmapped'",
  }),
);

/** A note for the first of the names that was a keyword, if one was. */
export function oldWordNotes(names: readonly string[], location: Location | undefined): Diagnostic[] {
  const word = names.find((name) => spellings.has(name));
  if (word === undefined) return [];
  return [{ severity: 'note', message: `'${word}' is from early Chapel: ${spellings.get(word)}`, location }];
}
