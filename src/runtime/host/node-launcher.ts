/** The script of a launcher. It runs the .wasm file that lies beside it and has its name. */
import { realpathSync } from 'node:fs';
import { NodeHost, runFile } from './node.js';

/** The build puts the texts here. */
declare const WORKER_SCRIPT: string;
declare const REALM_PAGE: string;
/** The folder of the chapel-wasm that wrote the launcher. */
declare const INSTALLATION: string;

const [, launcher, ...words] = process.argv;
const host = new NodeHost(WORKER_SCRIPT);
host.packageFolders = [INSTALLATION];
host.listen = async (...operands) => (await import('./node-sockets.js')).listen(...operands, () => REALM_PAGE);
void runFile(host, `${realpathSync(launcher)}.wasm`, launcher, words).then((status) => process.exit(status));
