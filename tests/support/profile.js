import { run } from 'chapel-wasm';
import { makeProfile } from '../../dist/profile/profile.js';
import { compilation } from './api.js';

/** Compiles for profiling and runs. Gives the result of the run, with its profile. */
export async function profiled(source, { locales, configs, followed, ...options } = {}) {
  const { bytes, map } = await compilation(source, { ...options, profile: true });
  let profile;
  const onMeasured = (measured, status) =>
    (profile = makeProfile(map, measured, { program: 'main', status, followed }));
  return { ...(await run(bytes, { locales, configs, threads: 2, onMeasured })), profile };
}

export const named = (rows, variable) => rows.find((row) => row.variable === variable);

/** The number of the line that holds the text. */
export const lineOf = (source, text) => source.split('\n').findIndex((line) => line.includes(text)) + 1;

/** A program that sends every kind of message, and prints what CommDiagnostics has counted. */
export const everyKind = `use BlockDist, CommDiagnostics, CyclicDist, VisualDebug;
  class Box { var size: int; }
  const D = blockDist.createDomain({0..<4000});
  var A, B: [D] int, C = cyclicDist.createArray({0..<4000}, atomic int), total: atomic int;
  const box = new Box();
  startCommDiagnostics();
  startVdebug("spread");
  forall i in D do A[i] = B[3999 - i] + 1;
  forall i in D do C[i * 7 % 4000].add(1);
  tagVdebug("single");
  on Locales[1] { box.size = A[0]; total.fetchAdd(1); B[..9] = A[3990..]; }
  stopVdebug();
  stopCommDiagnostics();
  const all = getCommDiagnostics();
  writeln(+ reduce all.get, " ", + reduce all.put, " ", + reduce all.amo, " ", + reduce all.execute_on);`;

export function countedIn({ whileCounting }) {
  const { gets, puts, atomics, calls } = whileCounting.communication.totals;
  return [gets, puts, atomics, calls].join(' ');
}
