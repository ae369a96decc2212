/** Makes a profile of what the compiler knows of a program and what was measured in its run. */
import type { Measurements, Period } from '../abi/profile.js';
import { Blamer } from './analysis/blame.js';
import { CommunicationAnalysis } from './analysis/communication.js';
import { sum } from './analysis/rows.js';
import { Stacks } from './analysis/stacks.js';
import { TimeAnalysis } from './analysis/time.js';
import { PROFILE_VERSION, type Profile, type Section } from './format.js';
import type { ProgramMap } from './program/map.js';

export interface RunFacts {
  readonly program: string;
  readonly status: number;
  /** The only variables to list. By default all are. */
  readonly followed?: readonly string[];
}

/** Takes the measurements of each process, that of locale 0 first. */
export function makeProfile(map: ProgramMap, processes: readonly Measurements[], facts: RunFacts): Profile {
  const [stacks, blamer] = [new Stacks(map), new Blamer(map)];
  const locales = processes.flatMap((process) => process.locales).sort((one, other) => one.locale - other.locale);
  const isFollowed = (name: string) => facts.followed?.includes(name) ?? true;
  const section = (isInside: (period: Period) => boolean): Section => {
    const inside = locales.map((locale) => ({
      ...locale,
      traffic: locale.traffic.filter(isInside),
      runs: locale.runs.filter(isInside),
    }));
    const samples = locales.flatMap((locale) => locale.samples.filter(isInside));
    return {
      time: new TimeAnalysis(stacks, blamer, samples, isFollowed).result(),
      communication: new CommunicationAnalysis(stacks, inside, isFollowed).result(),
    };
  };
  const phases = new Map(processes.flatMap((process) => process.phases));
  const hasCounted = locales.some(({ samples, traffic }) =>
    [...samples, ...traffic].some(({ isCounted }) => isCounted),
  );
  return {
    version: PROFILE_VERSION,
    program: facts.program,
    status: facts.status,
    locales: locales.length,
    workers: sum(locales, ({ workers }) => workers),
    seconds: Math.round(processes[0].milliseconds * 1000) / 1e6,
    recordedShare: processes[0].recordedShare,
    ...section(() => true),
    phases: [...phases].map(([number, name]) => ({ name, ...section(({ phase }) => phase === number) })),
    whileCounting: hasCounted ? section(({ isCounted }) => isCounted) : undefined,
    sources: map.sources,
  };
}
