/** A program's command line, in upstream's forms. */
import type { ConfigEntry, Manifest } from '../abi/manifest.js';
import { readConfigFile } from './config-files.js';
import { argumentError, badValueError, mayBeOfType, parseInteger, type Setting } from './config-values.js';
import { StartError } from './errors.js';
import type { RuntimeHost } from './host/host.js';
import {
  joins,
  LISTEN_ARGUMENTS,
  readListening,
  readRealms,
  type ListenSettings,
  type Placing,
} from './realms/arguments.js';
import type { Realm } from './realms/layout.js';
import { defaultSettings, schedulerNames, type SchedulerSettings } from './tasks/scheduler.js';

export interface ProgramArguments {
  /** With the settings of each file of configs in place of its name. */
  readonly words: readonly string[];
  /** By the config's index in the manifest. */
  readonly settings: ReadonlyMap<number, Setting>;
  /** What `main` gets after the program's name. */
  readonly rest: readonly string[];
  /** In all the realms. */
  readonly locales: number;
  readonly realms: readonly Realm[];
  readonly listening: ListenSettings;
  /** The command that is to start a process for each locale. */
  readonly launcher: string | undefined;
  readonly dataParTasks: number;
  readonly scheduling: SchedulerSettings;
  /** Whether to report, at the end, memory that was never freed. */
  readonly memLeaks: boolean;
  readonly help: boolean;
}

type Declarations = Pick<Manifest, 'configs' | 'takesArguments' | 'realms'>;

/** The configs that the runtime itself reads. A program need not declare them. */
const COUNTS = ['stealRatio', 'backoff', 'workersPerQueue'] as const;
const BUILT_IN = new Map([
  ...['numLocales', 'dataParTasksPerLocale', ...COUNTS].map((name) => [name, 'int(64)'] as const),
  ['scheduler', 'string'],
  ['launcher', 'string'],
  ['memLeaks', 'bool'],
]);
const MAXIMUM_COUNT = 2n ** 30n - 1n;

type FileReader = Pick<RuntimeHost, 'readFile'>;

/** A `main` that takes arguments gets `-f` itself. */
function withConfigFiles(words: readonly string[], { configs, takesArguments }: Declarations, files: FileReader) {
  const isValue = (before = '') => configs.some((config) => before === `--${config.name}` && config.type !== 'bool');
  const placed: { word: string; position: Setting['position'] }[] = [];
  for (let next = 0; next < words.length;) {
    const word = words[next++];
    if (takesArguments || !word.startsWith('-f') || isValue(words[next - 2])) {
      placed.push({ word, position: next });
      continue;
    }
    const position = next;
    const file = word.slice(2) || words.at(next++);
    if (!file) throw new StartError(argumentError(position, '-f needs the name of a file of configs'));
    const bytes = files.readFile?.(file) ?? 'there are no files here: give each config as an argument';
    if (typeof bytes === 'string') throw new StartError(argumentError(position, `cannot read '${file}': ${bytes}`));
    placed.push(...readConfigFile(bytes, file));
  }
  return placed;
}

/** `processes` is their number, if a launcher has started one for each locale. */
export function parseArguments(
  given: readonly string[],
  { configs, takesArguments, realms: types }: Declarations,
  processes?: number,
  files: FileReader = {},
): ProgramArguments {
  const placed = withConfigFiles(given, { configs, takesArguments }, files);
  const words = placed.map(({ word }) => word);
  const settings = new Map<number, Setting>();
  const rest: string[] = [];
  const realmNames = ['localesPerRealm', ...(joins(types) ? LISTEN_ARGUMENTS : [])];
  const ofRealms = new Map<string, Setting>();
  let locales: Placing['locales'];
  let launcher: string | undefined;
  let dataParTasks = 0;
  let scheduling = defaultSettings;
  let memLeaks = false;
  let help = false;

  for (let next = 0; next < words.length;) {
    const { word, position } = placed[next++];
    const refuse = (message: string) => new StartError(argumentError(position, message));
    if (word === '--' && takesArguments) {
      // The library drops the `--` for `main`, and keeps it for ArgumentParser.
      rest.push(word, ...words.slice(next));
      break;
    }
    if ((word === '-h' || word === '--help') && !takesArguments) {
      help = true;
      continue;
    }

    const { name, given } = splitFlag(word);
    const matches = word.startsWith('-nl') ? [] : configs.filter((config) => isNamed(config, name));
    if (matches.length > 1) {
      const choices = matches.map(({ module }) => `--${module}.${name}`).join(' or ');
      throw refuse(`more than one module has a config named '${name}': write ${choices}`);
    }
    const config = matches.at(0);
    if (!config && (word === '-q' || word === '--quiet') && !takesArguments) continue;
    if (!config && !BUILT_IN.has(name) && !realmNames.includes(name)) {
      if (!takesArguments || typeof position === 'string') throw refuse(describeUnknown(word, name, configs));
      rest.push(word);
      continue;
    }

    const type = config?.type ?? BUILT_IN.get(name) ?? '';
    const takesNext = word.startsWith('--') || word === '-nl';
    const value = given ?? (type === 'bool' ? 'true' : takesNext ? words.at(next++) : undefined);
    if (value === undefined || (value === '' && type !== 'string' && type !== 'bytes')) {
      throw refuse(`'${name}' needs a value, as in --${name}=VALUE`);
    }
    if (!mayBeOfType(value, type)) throw new StartError(badValueError({ name, type }, { value, position }));
    if (config) settings.set(configs.indexOf(config), { value, position });
    else if (realmNames.includes(name)) ofRealms.set(name, { value, position });

    const count = parseInteger(value) ?? 0n;
    if (name === 'numLocales' && !config) {
      if (count < 1n) throw refuse('the number of locales must be at least 1');
      if (count > MAXIMUM_COUNT) throw refuse(`the number of locales must be at most ${MAXIMUM_COUNT}`);
      locales = { value, position, count: Number(count) };
    }
    if (name === 'launcher' && !config) {
      if (value.trim() === '') throw refuse("'launcher' needs a command, as in --launcher=mpirun");
      launcher = value === 'none' ? undefined : value;
    }
    if (name === 'memLeaks' && !config) memLeaks = value === 'true';
    if (name === 'scheduler' && !config) {
      const scheduler = schedulerNames.find((known) => known === value);
      if (!scheduler) throw refuse(`there is no scheduler named '${value}': choose from ${schedulerNames.join(', ')}`);
      scheduling = { ...scheduling, scheduler };
    }
    if (COUNTS.some((known) => known === name) && !config) {
      if (count < 1n || count > MAXIMUM_COUNT) throw refuse(`'${name}' must be from 1 to ${MAXIMUM_COUNT}`);
      scheduling = { ...scheduling, [name]: Number(count) };
    }
    if (name === 'dataParTasksPerLocale') {
      if (count < 0n || count > MAXIMUM_COUNT) throw refuse(`'${name}' must be from 0 to ${MAXIMUM_COUNT}`);
      dataParTasks = Number(count);
    }
  }
  const realms = readRealms(ofRealms, { types, locales, processes, hasLauncher: launcher !== undefined });
  const total = realms.reduce((sum, { size }) => sum + size, 0);
  return {
    words,
    settings,
    rest,
    locales: total,
    realms,
    listening: readListening(ofRealms),
    launcher,
    dataParTasks,
    scheduling,
    memLeaks,
    help,
  };
}

/** The config that a word names, or the empty name, and the value that the word itself gives. */
function splitFlag(word: string): { name: string; given?: string } {
  if (word.startsWith('-nl')) return { name: 'numLocales', given: word.slice(3).replace(/^=/, '') || undefined };
  const match = /^-[-s]([^=]*)(?:=(.*))?$/s.exec(word);
  return { name: match?.[1] ?? '', given: match?.[2] };
}

function isNamed(config: ConfigEntry, name: string): boolean {
  return name === `${config.module}.${config.name}` || (name === config.name && !config.isPrivate);
}

function describeUnknown(word: string, name: string, configs: readonly ConfigEntry[]): string {
  if (name === '') return `unexpected argument '${word}' (--help lists what the program takes)`;
  const hidden = configs.find((config) => config.name === name);
  return hidden
    ? `the config '${name}' is private: write --${hidden.module}.${name}`
    : `the program has no config named '${name}' (--help lists them)`;
}

export function helpText(programName: string, { configs, realms = [] }: Declarations): string {
  const lines = [
    `Usage: ${programName} [options]`,
    '',
    'Options:',
    '  -h, --help                  print this message',
    '  -nl N, --numLocales=N       run on N locales',
    '  --launcher=COMMAND          start a process for each locale, with mpirun or srun',
    '  --dataParTasksPerLocale=N   use N tasks for a forall; 0 means one for each core',
    `  --scheduler=NAME            run tasks by one of ${schedulerNames.join(', ')}`,
    '  --stealRatio=N, --backoff=N, --workersPerQueue=N   tune that scheduler',
    '  --memLeaks                  report memory that is never freed',
    '  -f FILE                     set the configs that a file lists',
    '  --NAME=VALUE, -sNAME=VALUE  set a config; NAME may be MODULE.NAME',
  ];
  if (realms.length > 1) lines.push(`  --localesPerRealm=N,N…      the locales of each realm: ${realms.join(', ')}`);
  if (joins(realms)) {
    lines.push(
      '  --listen=HOST:PORT          where realms join (default: 127.0.0.1, and a free port)',
      '  --publicUrl=URL             the address of a proxy that stands in front',
      '  --joinTimeout=SECONDS       how long to wait for them (default: 120)',
    );
  }
  for (const module of new Set(configs.map((config) => config.module))) {
    lines.push('', `Configs of ${module}:`);
    for (const { name, type, isPrivate } of configs.filter((config) => config.module === module)) {
      lines.push(`  ${isPrivate ? `${module}.` : ''}${name}: ${type}`);
    }
  }
  return `${lines.join('\n')}\n`;
}
