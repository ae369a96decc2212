/** The arguments that say how many locales each realm has, and where the program waits for those that join. */
import type { RealmType } from '../../abi/manifest.js';
import { argumentError, type Setting } from '../config-values.js';
import { StartError } from '../errors.js';
import { isJoined, layOutRealms, type Realm } from './layout.js';

export interface ListenSettings {
  readonly host: string;
  /** 0 for any that is free. */
  readonly port: number;
  /** The origin by which others reach it, if a proxy stands in front. */
  readonly publicUrl?: string;
  /** How long the realms have to join. */
  readonly seconds: number;
}

/** Only a program with a realm that joins has these. */
export const LISTEN_ARGUMENTS = ['listen', 'publicUrl', 'joinTimeout'];

const MOST_LOCALES = 64;
const [USUAL_SECONDS, MOST_SECONDS] = [120, 86_400];

type Given = ReadonlyMap<string, Setting>;

const refuse = (setting: Setting | undefined, message: string) =>
  new StartError(setting ? argumentError(setting.position, message) : `error: ${message}`);

export const joins = (types: readonly RealmType[] = []): boolean => types.some((type) => isJoined({ type }));

export interface Placing {
  /** From the manifest. */
  readonly types?: readonly RealmType[];
  /** The value of -nl. */
  readonly locales?: Setting & { readonly count: number };
  /** Their number, if a launcher has started one for each rank. */
  readonly processes?: number;
  readonly hasLauncher: boolean;
}

export function readRealms(
  given: Given,
  { types: stated = ['node'], locales, processes, hasLauncher }: Placing,
): Realm[] {
  const isJob = processes !== undefined || hasLauncher;
  const types: readonly RealmType[] = stated.length === 1 && isJob ? ['mpi'] : stated;
  if (isJob && !types.includes('mpi'))
    throw refuse(
      undefined,
      'the program has no realm of type mpi, so it needs no launcher: start it directly, or compile it with -srealmTypes=mpi,…',
    );
  const listed = given.get('localesPerRealm');
  const words = listed?.value.replace(/\s|^\s*[([]|,?\s*[)\]]\s*$/g, '').split(',');
  if (words && (words.length !== types.length || !words.every((word) => /^[1-9]\d{0,8}$/.test(word)))) {
    const [count, example] = [types.length, types.map(() => 1).join()];
    throw refuse(
      listed,
      `'localesPerRealm' needs a positive number for ${count === 1 ? 'the one realm' : `each of the ${count} realms`}, as in (${example})`,
    );
  }
  const sizes = words?.map(Number) ?? types.map((type) => (type === 'mpi' ? (processes ?? 1) : 1));
  const sized = Math.max(types.indexOf('mpi'), 0);
  if (locales && listed && locales.count !== sizes[sized])
    throw refuse(
      locales,
      `-nl asks for ${locales.count}, but 'localesPerRealm' gives realm ${sized} ${sizes[sized]}: leave out -nl`,
    );
  if (locales) sizes[sized] = locales.count;
  const cause = listed ?? locales;
  if (processes !== undefined && sizes[sized] !== processes) {
    const flag = listed ? "'localesPerRealm'" : '-nl';
    throw refuse(
      cause,
      `${flag} asks for ${sizes[sized]}, but the launcher started ${processes} ${processes === 1 ? 'process' : 'processes'}, ` +
        `and each is one locale: leave out ${flag}, or give the launcher -n ${sizes[sized]}`,
    );
  }
  const realms = layOutRealms(types, sizes);
  const inFirst = realms.reduce((sum, { type, size }) => sum + (type === 'node' ? size : 0), 0);
  if (inFirst > MOST_LOCALES || realms.some((realm) => isJoined(realm) && realm.size > MOST_LOCALES))
    throw refuse(
      cause,
      `one process can hold at most ${MOST_LOCALES} locales${types.length === 1 ? ': for more, add --launcher=mpirun' : ''}`,
    );
  return realms;
}

export function readListening(given: Given): ListenSettings {
  const [listen, publicUrl, joinTimeout] = LISTEN_ARGUMENTS.map((name) => given.get(name));
  const address = /^(?:(\d+)|(?:\[([\da-f:.]+)\]|([\w.-]*))(?::(\d+))?)$/i.exec(listen?.value ?? '');
  const port = Number(address?.[1] ?? address?.[4] ?? 0);
  if (!address || port > 65535)
    throw refuse(listen, "'listen' needs HOST:PORT, a host or a port, as in --listen=0.0.0.0:8700");
  const seconds = Number(joinTimeout?.value ?? USUAL_SECONDS);
  if (!(seconds > 0 && seconds <= MOST_SECONDS))
    throw refuse(joinTimeout, `'joinTimeout' must be a number of seconds, up to ${MOST_SECONDS}`);
  if (publicUrl && !(/^https?:\/\/[^?#]+$/.test(publicUrl.value) && URL.canParse(publicUrl.value)))
    throw refuse(publicUrl, "'publicUrl' needs an address, as in --publicUrl=https://example.org");
  return {
    host: address[2] || address[3] || '127.0.0.1',
    port,
    publicUrl: publicUrl?.value.replace(/\/+$/, ''),
    seconds,
  };
}
