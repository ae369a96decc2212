// Prints the share of the listed Chapel programs that have exactly one parse.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { program } from 'commander';
import { CompileError, formatDiagnostic } from '../dist/syntax/diagnostic.js';
import { allParses } from '../dist/syntax/parser.js';
import { decodeSource } from '../dist/syntax/source.js';

program
  .description('Prints the share of the listed programs that have exactly one parse, and what is wrong with the rest.')
  .argument('<lists...>', "files with a program's path in the first tab-separated column of each line")
  .option('--root <folder>', 'the folder that those paths start from', '.')
  .parse();

function read(path) {
  try {
    return readFileSync(path);
  } catch (error) {
    return program.error(`error: cannot read ${path} (${error.code})`);
  }
}

const rows = program.args.flatMap((list) => read(list).toString().split(/\r?\n/));
const paths = new Set(rows.filter((row) => row && !row.startsWith('#')).map((row) => row.split('\t')[0]));
if (paths.size === 0) program.error('error: the lists name no program');

let unique = 0;
let lines = 0;
let milliseconds = 0;
for (const path of paths) {
  try {
    const text = decodeSource(read(join(program.opts().root, path)), path);
    const start = performance.now();
    const { length } = allParses(text, path);
    milliseconds += performance.now() - start;
    lines += text.split('\n').length - 1;
    if (length === 1) unique++;
    else console.log(`${path}: ${length} parses`);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    console.log(formatDiagnostic(error.diagnostics[0]));
  }
}
const share = (Math.floor((10000 * unique) / paths.size) / 100).toFixed(2);
console.log(`${unique} of ${paths.size} programs have exactly one parse (${share}%)`);
console.log(`${lines} lines in ${(milliseconds / 1000).toFixed(1)} s`);
