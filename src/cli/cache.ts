/**
 * The programs that `chplw run` has compiled. An entry is named by the build, the flags and the contents of the files
 * on the command line, and lists what was found at every path that its compilation looked at.
 *
 * It is a file: a line with the format and the digest of the rest, a line of JSON, and the module.
 * Whatever goes wrong here only means that the program is compiled.
 */
import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import type { Diagnostic } from '../syntax/diagnostic.js';
import { presentInput, type Input, type Inputs } from './inputs.js';
import type { CompileFlags } from './options.js';

const FORMAT = 'chplw cache 1';
const LIMITS = { entries: 500, bytes: 128 << 20 };

/** An entry, or one that is being written. No other file of the folder is ever removed. */
const OWN_FILE = /^[\da-f]{64}\.program(?:\.[\da-f-]{36})?$/;

export interface Runnable {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly mainFile?: string;
  readonly diagnostics: readonly Diagnostic[];
}

interface Description extends Omit<Runnable, 'bytes'> {
  readonly inputs: readonly (readonly [path: string, fingerprint: string])[];
}

export function cacheFolder(environment = process.env, platform = process.platform, home = homedir): string {
  const { CHPLW_CACHE_DIR, XDG_CACHE_HOME = '', LOCALAPPDATA } = environment;
  if (CHPLW_CACHE_DIR) return CHPLW_CACHE_DIR;
  if (platform === 'win32') return join(LOCALAPPDATA || join(home(), 'AppData', 'Local'), 'chapel-wasm', 'Cache');
  if (platform === 'darwin') return join(home(), 'Library', 'Caches', 'chapel-wasm');
  return join(isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(home(), '.cache'), 'chapel-wasm');
}

/** Nothing if the user has no home, or the build has no name. */
export function openCache(bundleFolder: string): Cache | undefined {
  return attempt(() => new Cache(cacheFolder(), readFileSync(join(bundleFolder, 'identity'), 'utf8')));
}

export class Cache {
  constructor(
    private readonly folder: string,
    private readonly build: string,
    private readonly limits = LIMITS,
  ) {}

  find(flags: CompileFlags): Runnable | undefined {
    return attempt(() => {
      const path = this.pathOf(flags, presentInput);
      const [heading, rest] = splitLine(readFileSync(path));
      if (heading !== `${FORMAT} ${digest(rest)}`) return undefined;
      const [json, bytes] = splitLine(rest);
      const { inputs, ...found }: Description = JSON.parse(json);
      if (inputs.some(([file, known]) => fingerprint(presentInput(file)) !== known)) return undefined;
      attempt(() => utimesSync(path, new Date(), new Date()));
      return { ...found, bytes: new Uint8Array(bytes) };
    });
  }

  store(flags: CompileFlags, inputs: Inputs, { bytes, mainFile, diagnostics }: Runnable): void {
    if ([...inputs.values()].includes('other')) return;
    const fingerprints = [...inputs].map(([file, input]) => [file, fingerprint(input)] as const);
    const description: Description = { mainFile, diagnostics, inputs: fingerprints };
    const rest = Buffer.concat([Buffer.from(`${JSON.stringify(description)}\n`), bytes]);
    const path = this.pathOf(flags, (file) => inputs.get(file) ?? 'missing');
    const temporary = `${path}.${randomUUID()}`;
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(temporary, Buffer.concat([Buffer.from(`${FORMAT} ${digest(rest)}\n`), rest]));
      renameSync(temporary, path);
      this.trim();
    } catch {
      attempt(() => rmSync(temporary, { force: true }));
    }
  }

  private pathOf(flags: CompileFlags, inputAt: (file: string) => Input): string {
    const contents = flags.files.map((file) => fingerprint(inputAt(file)));
    const key = JSON.stringify([FORMAT, this.build, { ...flags, settings: [...flags.settings] }, contents]);
    return join(this.folder, `${digest(key)}.program`);
  }

  /** Removes the entries that were used longest ago. */
  private trim(): void {
    const files = readdirSync(this.folder)
      .filter((name) => OWN_FILE.test(name))
      .flatMap((name) => {
        const path = join(this.folder, name);
        const status = statSync(path, { throwIfNoEntry: false });
        return status ? [{ path, size: status.size, used: status.mtimeMs }] : [];
      });
    let bytes = 0;
    for (const [rank, { path, size }] of files.sort((a, b) => b.used - a.used).entries()) {
      if ((bytes += size) > this.limits.bytes || rank >= this.limits.entries) attempt(() => rmSync(path));
    }
  }
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

function digest(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

function fingerprint(input: Input): string {
  return typeof input === 'string' ? input : digest(input);
}

function splitLine(bytes: Buffer): [line: string, rest: Buffer] {
  const end = bytes.indexOf('\n');
  return [bytes.toString('utf8', 0, end), bytes.subarray(end + 1)];
}
