/** The settings `numRealms` and `realmTypes`. */
import { isRealmType, realmTypeNames, type RealmType } from '../abi/manifest.js';

export const REALM_SETTINGS = ['numRealms', 'realmTypes'];
const MOST_REALMS = 64;

/** The type of each realm, or what is wrong with the settings. Nothing if there are none. */
export function realmsFrom(settings: ReadonlyMap<string, string>): readonly RealmType[] | string | undefined {
  const [count, listed] = REALM_SETTINGS.map((name) => settings.get(name));
  if (count === undefined && listed === undefined) return undefined;
  const names = listed?.replace(/["'\s]|^\s*[([]|,?\s*[)\]]\s*$/g, '').split(',');
  const size = count === undefined ? (names?.length ?? 0) : /^\d+$/.test(count) ? Number(count) : 0;
  if (size < 1 || size > MOST_REALMS) return `'numRealms' must be from 1 to ${MOST_REALMS}, not ${count ?? size}`;
  if (!names) return Array.from({ length: size }, () => 'node');
  if (names.length !== size) return `'numRealms' is ${size}, but 'realmTypes' has ${names.length}`;
  if (!names.every(isRealmType))
    return `there is no type of realm named '${names.find((name) => !isRealmType(name))}': choose from ${realmTypeNames.join(', ')}`;
  if (names[0] !== 'node' && names[0] !== 'mpi')
    return `the program starts in its first realm, which must be of type node or mpi, not ${names[0]}`;
  return names.indexOf('mpi') === names.lastIndexOf('mpi') ? names : 'only one realm can be of type mpi';
}
