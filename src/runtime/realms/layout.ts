/** Which locales each realm has, and in which processes they are. */
import type { RealmType } from '../../abi/manifest.js';

/** Locales are numbered in one run through all the realms. */
export interface LocaleRun {
  readonly first: number;
  readonly size: number;
}

export interface Realm extends LocaleRun {
  readonly id: number;
  readonly type: RealmType;
}

export function layOutRealms(types: readonly RealmType[], sizes: readonly number[]): Realm[] {
  let next = 0;
  return types.map((type, id) => ({ id, type, size: sizes[id], first: (next += sizes[id]) - sizes[id] }));
}

export const localesOf = ({ first, size }: LocaleRun): number[] => Array.from({ length: size }, (_, at) => first + at);

export const holds = ({ first, size }: LocaleRun, locale: number): boolean => locale >= first && locale < first + size;

/** Its process connects to the program's first one. */
export const isJoined = ({ type }: Pick<Realm, 'type'>): boolean => type === 'remote' || type === 'browser';

/** Whether some locales can be reached only by frames. */
export const needsFrames = (realms: readonly Realm[]): boolean =>
  realms.length > 1 && realms.some(({ type }) => type !== 'node');

/** Those of the first process, or of a rank of the job. */
export function localesOfRank(realms: readonly Realm[], rank: number): number[] {
  return realms.flatMap((realm) =>
    realm.type === 'mpi' ? [realm.first + rank] : realm.type === 'node' && rank === 0 ? localesOf(realm) : [],
  );
}

export const describeRealm = ({ id, type }: Realm): string => `realm ${id} (${type})`;
