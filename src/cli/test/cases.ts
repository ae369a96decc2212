/** Finds tests, and reads the side files that say how each is compiled and run. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { CompileError } from '../../syntax/diagnostic.js';

/** One compilation and run. */
export interface Job {
  readonly folder: string;
  readonly compilerWords: readonly string[];
  readonly programWords: readonly string[];
  /** The file that is the program's standard input. */
  readonly input?: string;
}

export interface TestCase extends Job {
  readonly name: string;
  /** The file of expected output, which may be missing. */
  readonly good: string;
  /** It has a .future file, so it is known to fail. */
  readonly isFuture: boolean;
}

/** The words of a line, split as a shell splits them. */
export function splitWords(line: string): string[] {
  const words = line.match(/(?:[^\s'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+/g) ?? [];
  const unquote = (_: string, escaped?: string, single?: string, double?: string) =>
    escaped ?? single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? '';
  return words.map((word) => word.replace(/\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/g, unquote));
}

/** Each line is one way to run the test. After `#` it may name its own expected file. */
function readOptions(path: string): { words: string[]; good?: string }[] {
  const lines = existsSync(path)
    ? readFileSync(path, 'utf8')
        .replace(/^\uFEFF/, '')
        .split(/\r?\n/)
    : [];
  const ways = lines
    .filter((line) => line !== '' && !/^#/.test(line))
    .map((line) => {
      const [, text, good] = /^(.*?)(?:\s#\s*(\S+).*)?$/.exec(line) ?? [];
      return { words: splitWords(text), good: good && (good.endsWith('.good') ? good : `${good}.good`) };
    });
  return ways.length > 0 ? ways : [{ words: [] }];
}

function casesOf(file: string): TestCase[] {
  const folder = dirname(file);
  const stem = file.replace(/\.chpl$/, '');
  const side = (extension: string) => readOptions(`${stem}.${extension}`);
  const shared = (name: string) => readOptions(join(folder, name))[0].words;
  const [locales] = [...side('numlocales')[0].words, ...shared('NUMLOCALES')];
  const [compilations, runs] = [side('compopts'), side('execopts')];
  return compilations.flatMap((compilation, first) =>
    runs.map((run, second): TestCase => {
      const numbers = [compilations.length > 1 ? first + 1 : 0, runs.length > 1 ? second + 1 : 0];
      const named = run.good ?? compilation.good;
      const numbered = `${stem}.${numbers.join('-')}.good`;
      return {
        name: numbers.some(Boolean) ? `${file} (${numbers.join('-')})` : file,
        folder: resolve(folder),
        compilerWords: [...shared('COMPOPTS'), ...compilation.words, basename(file)],
        programWords: [...(Number(locales) > 0 ? ['-nl', locales] : []), ...shared('EXECOPTS'), ...run.words],
        input: existsSync(`${stem}.stdin`) ? resolve(`${stem}.stdin`) : undefined,
        good: named ? join(folder, named) : existsSync(numbered) ? numbered : `${stem}.good`,
        isFuture: existsSync(`${stem}.future`),
      };
    }),
  );
}

function programsIn(folder: string): string[] {
  if (existsSync(join(folder, 'NOTEST'))) return [];
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return programsIn(path);
    return path.endsWith('.chpl') && !existsSync(path.replace(/\.chpl$/, '.notest')) ? [path] : [];
  });
}

export function findCases(paths: readonly string[]): TestCase[] {
  return paths.flatMap((path) => {
    if (!existsSync(path)) throw new CompileError(`cannot read '${path}': no such file or folder`);
    if (statSync(path).isDirectory()) return programsIn(path).flatMap(casesOf);
    if (!path.endsWith('.chpl')) throw new CompileError(`'${path}' is neither a folder nor a .chpl file`);
    return casesOf(path);
  });
}
