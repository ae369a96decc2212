/** What `chplw profile` adds to a run. */
import { accessSync, constants, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pageOf } from '../profile/output/page.js';
import { spreadsheetsOf } from '../profile/output/spreadsheets.js';
import { summaryOf } from '../profile/output/summary.js';
import { makeProfile } from '../profile/profile.js';
import type { ProgramMap } from '../profile/program/map.js';
import { fileErrorCause, writeAll } from '../runtime/host/node.js';
import type { Profiling } from '../runtime/profile/sampler.js';
import { CompileError } from '../syntax/diagnostic.js';
import type { ProfileFlags } from './options.js';
import { writeOutputFiles } from './output-files.js';
import { reportFailure } from './report.js';

const PAGE = 'report.html';
const FILES = [PAGE, 'profile.json', 'variables.csv', 'loops.csv', 'pairs.csv', 'blame.csv'];
const STANDARD_OUTPUT = 1;

/** A long run must not end in finding that its profile has nowhere to go. */
function prepareFolder(folder: string): void {
  const probe = join(folder, `${process.pid}.tmp`);
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    writeFileSync(probe, 'x');
    rmSync(probe);
    const blocked = FILES.find((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile() === false);
    if (blocked) throw new Error(`its '${blocked}' is not a file`);
  } catch (error) {
    const cause = fileErrorCause(error).replace('file already exists', 'it is not a folder');
    throw new CompileError(`cannot write the profile to '${folder}': ${cause}; choose another folder with --out`);
  }
}

export interface ProfiledProgram {
  readonly name: string;
  readonly map: ProgramMap;
  /** Whether this is the process that writes. */
  readonly isFirst: boolean;
}

/** Throws a CompileError for flags that cannot be obeyed. */
export function prepareProfiling(
  flags: ProfileFlags,
  { name, map, isFirst }: ProfiledProgram,
  bundleFolder: string,
): Profiling {
  const { out = `${name}-profile`, follow: followed, pulse } = flags;
  const unknown = followed?.find((wanted) => !map.variables.some((variable) => variable.name === wanted));
  if (unknown !== undefined)
    throw new CompileError(`--follow: the code that can run has no variable named '${unknown}'`);
  if (isFirst) prepareFolder(out);
  // The program may change the working directory.
  const folder = resolve(out);
  const template = readFileSync(join(bundleFolder, '..', 'browser', PAGE), 'utf8');
  return {
    pulse,
    finish(measurements, status) {
      try {
        const profile = makeProfile(map, measurements, { program: name, status, followed });
        const texts = {
          [PAGE]: pageOf(template, profile),
          'profile.json': `${JSON.stringify(profile)}\n`,
          ...spreadsheetsOf(profile),
        };
        const files = Object.entries(texts).map(([file, contents]) => ({ path: join(folder, file), contents }));
        writeOutputFiles(files, []);
        writeAll(STANDARD_OUTPUT, Buffer.from(`\n${summaryOf(profile)}\nThe report is ${join(out, PAGE)}\n`));
        return status;
      } catch (error) {
        reportFailure(error);
        return status || 1;
      }
    },
  };
}
