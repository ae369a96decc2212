/** The script of a launcher. It runs the .wasm file that lies beside it and has its name. */
import { realpathSync } from 'node:fs';
import { NodeHost, runFile } from './node.js';

/** The build puts the text here. */
declare const WORKER_SCRIPT: string;

const [, launcher, ...words] = process.argv;
void runFile(new NodeHost(WORKER_SCRIPT), `${realpathSync(launcher)}.wasm`, launcher, words).then((status) =>
  process.exit(status),
);
