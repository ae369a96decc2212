/** The first script of the command, and of the thread that compiles. It is small, since it has no stored bytecode. */
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { runScript } from './scripts.js';

runScript(join(__dirname, isMainThread ? 'command.cjs' : 'compiler.cjs'));
