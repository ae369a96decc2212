/** Words a syntax error, by trying which token would have let the parser go on. */
import { CompileError, type Diagnostic } from './diagnostic.js';
import type { Token } from './lexer.js';
import { oldWordNotes } from './old-words.js';

/** Tells how many of the given tokens the parser takes in place of the faulty one. */
type Probe = (replacement: readonly Token[]) => number;

/** What a writer may have left out, the likeliest first. An integer stands for any expression. */
const omissions = [';', ')', ']', 'integer', 'name', ',', 'then', 'do', '{', '}', '(', 'in', 'else', 'while', '=', ':'];

/** How many tokens after an omission must fit, for it to be named. */
const evidence = 3;

const closers: ReadonlyMap<string, string> = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);

export function syntaxError(tokens: readonly Token[], index: number, file: string, probe: Probe): CompileError {
  const token = tokens[index];
  const location = { file, ...token.at };
  // Two names in a row are a fault at the second, whichever was the keyword.
  const suspects = [tokens[index - 1], token].flatMap((one) => (one?.type === 'name' ? [one.text] : []));
  const fail = (message: string, notes: Diagnostic[] = []) =>
    new CompileError(`syntax error: ${message}`, location, [
      ...notes,
      ...oldWordNotes([...suspects, ...firstName(tokens, index)], location),
    ]);
  if (token.type === 'invalid') return fail(token.text);

  const rest = tokens.slice(index, index + evidence);
  const trials = omissions.map((type) => ({ type, taken: probe([{ type, text: '0', at: token.at }, ...rest]) }));
  const possible = trials.filter(({ taken }) => taken > 0).map(({ type }) => type);
  const expected = (type: string) => `expected ${describeType(type)} before ${describe(token)}`;

  const opener = unclosedBracket(tokens.slice(0, index));
  if (!opener && isCloser(token)) return fail(`unexpected ${describe(token)}`);
  const closer = opener && closers.get(opener.type);
  if (closer && possible.includes(closer) && (isCloser(token) || token.type === ';' || token.type === 'end')) {
    const message = `the '${opener.text}' that it would close is here`;
    const notes: Diagnostic[] = [{ severity: 'note', message, location: { file, ...opener.at } }];
    return fail(expected(closer), opener.at.line === token.at.line ? [] : notes);
  }
  if (
    possible.length === 1 ||
    (possible.includes('name') && possible.every((type) => type === 'name' || type === '('))
  ) {
    const reserved = possible[0] === 'name' && token.type === token.text && /^[a-z]+$/.test(token.text);
    return fail(reserved ? `expected a name, but ${describe(token)} is a reserved word` : expected(possible[0]));
  }
  const repair = trials.find(({ taken }) => taken > rest.length);
  return fail(repair ? expected(repair.type) : `unexpected ${token.type === 'end' ? 'end of file' : describe(token)}`);
}

/** The name that begins the statement, if one does and a parenthesis follows it, as in `typeselect (x) {`. */
function firstName(tokens: readonly Token[], index: number): string[] {
  const start = tokens.slice(0, index).findLastIndex(({ type }) => type === ';' || type === '{' || type === '}') + 1;
  const isHead = tokens[start].type === 'name' && tokens[start + 1]?.type === '(' && tokens[index - 1]?.type === ')';
  return isHead ? [tokens[start].text] : [];
}

function unclosedBracket(tokens: readonly Token[]): Token | undefined {
  const open: Token[] = [];
  for (const token of tokens) {
    if (closers.has(token.type)) open.push(token);
    else if (isCloser(token)) open.pop();
  }
  return open.at(-1);
}

function isCloser({ type }: Token): boolean {
  return type === ')' || type === ']' || type === '}';
}

function describeType(type: string): string {
  return type === 'integer' ? 'an expression' : type === 'name' ? 'a name' : `'${type}'`;
}

function describe({ type, text }: Token): string {
  if (type === 'end') return 'the end of the file';
  if (type === 'string') return 'string literal';
  return type === 'externBlock' ? "'extern'" : `'${text}'`;
}
