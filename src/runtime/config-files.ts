/** A file of configs, as `-f` names it: `NAME=VALUE` or `NAME VALUE`, with quotes around a value that has spaces. */
import { decodeTextFile, STRAY } from '../abi/text.js';
import { argumentError } from './config-values.js';
import { StartError } from './errors.js';

const SETTING = /\s+|#.*|([^\s=#"']+)(?:[^\S\n]*=[^\S\n]*|[^\S\n]+)(?:"([^"\n]*)"|'([^'\n]*)'|([^\s"'#]\S*))|(\S+)/g;

/** Each setting as a word of the command line, with its place. */
export function readConfigFile(bytes: Uint8Array, file: string): { word: string; position: string }[] {
  const text = decodeTextFile(bytes);
  if (typeof text !== 'string') throw new StartError(argumentError(`${file}:1`, text.fault));
  let line = 1;
  return [...text.matchAll(SETTING)].flatMap(([whole, name, doubled, single, bare, rest]) => {
    const position = `${file}:${line}`;
    line += whole.split('\n').length - 1;
    const refuse = (message: string) => new StartError(argumentError(position, message));
    if (rest)
      throw refuse(
        /["']/.test(rest) ? `a quote in ${rest} is not closed` : `'${rest}' needs a value, as in NAME=VALUE`,
      );
    if (!name) return [];
    if (STRAY.test(whole))
      throw refuse('this line is not UTF-8, and its encoding cannot be told: save the file as UTF-8');
    if (/^[‘’“”]/.test(bare ?? '')) throw refuse(`the value of '${name}' starts with a typographic quote: write "`);
    return [{ word: `--${name}=${doubled ?? single ?? bare}`, position }];
  });
}
