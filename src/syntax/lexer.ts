import moo from 'moo';
import { STRAY, strayByte } from '../abi/text.js';
import { keywords } from './keywords.js';
import type { Node } from './tree.js';

/**
 * The type of a keyword or a punctuator is its text. Text that is no token has the type `invalid` and the reason as its
 * text, so that the parser reports whichever fault comes first.
 */
export interface Token<Type extends string = string> {
  readonly type: Type;
  readonly text: string;
  readonly at: Node;
}

const punctuators = `( ) [ ] { } , ; : . .. ..< ... ? ! ~ # @ => <=> = == != < <= > >= + - * / % ** & | ^ << >> && ||
  += -= *= /= %= **= &= |= ^= <<= >>= &&= ||=`.split(/\s+/);

const reductionOperators: ReadonlySet<string> = new Set(['+', '*', '&&', '||', '&', '|', '^']);

const digits = String.raw`\d[\d_]*`;
const hexDigits = String.raw`[\da-fA-F][\da-fA-F_]*`;
const exponent = `[eE][+-]?${digits}`;
const binaryExponent = `[pP][+-]?${digits}`;
const real = [
  String.raw`0[xX](?:${hexDigits})?\.${hexDigits}(?:${binaryExponent})?(?=i?(?![\w$]))`,
  String.raw`0[xX]${hexDigits}\.?${binaryExponent}`,
  String.raw`(?:${digits})?\.${digits}(?:${exponent})?`,
  String.raw`${digits}\.?${exponent}`,
  // The dot of `1..2` and of `1.type` is not the number's.
  String.raw`${digits}\.(?![.\w])`,
].join('|');
const integer = `0[xX]${hexDigits}|0[bB][01][01_]*|0[oO][0-7][0-7_]*|${digits}`;
const quoted = /"[^"\\\n]*(?:\\[^][^"\\\n]*)*"|'[^'\\\n]*(?:\\[^][^'\\\n]*)*'/.source;

const states: Record<string, moo.Rules> = {
  chapel: {
    space: { match: /[ \t\n\r\f\v]+/, lineBreaks: true },
    comment: /\/\/[^\n]*/,
    commentStart: { match: '/*', push: 'comment' },
    externStart: { match: /extern\s*\{/, lineBreaks: true, push: 'c' },
    string: { match: new RegExp(`b?(?:"""[^]*?"""|'''[^]*?''')|[bc]?(?!"""|''')(?:${quoted})`), lineBreaks: true },
    unclosedString: /[bc]?["']/,
    compoundKeyword: { match: /try!|reduce=/, type: (text) => text },
    name: /init=(?=[ \t]*\()|[A-Za-z_][\w$]*/,
    imaginary: new RegExp(String.raw`(?:${real}|${integer})i(?![\w$])`),
    real: new RegExp(real),
    integer: new RegExp(integer),
    query: /\?[A-Za-z_][\w$]*/,
    punctuator: { match: punctuators, type: (text) => text },
    stray: /[\ud800-\udbff][\udc00-\udfff]|[^\n]/,
  },
  comment: {
    nestedStart: { match: '/*', push: 'comment' },
    commentEnd: { match: '*/', pop: 1 },
    commentText: { match: /[^*/]+|[*/]/, lineBreaks: true },
  },
  c: {
    nestedStart: { match: '{', push: 'c' },
    externEnd: { match: '}', pop: 1 },
    code: { match: new RegExp(String.raw`//[^\n]*|/\*[^]*?\*/|${quoted}|[^{}"'/]+|["'/]`), lineBreaks: true },
  },
};

/** The tokens of a text. The last is `end` or `invalid`. */
export function tokenize(text: string): Token[] {
  const lexer = moo.states(states).reset(text);
  const tokens: Token[] = [];
  for (let next = lexer.next(); next; next = lexer.next()) {
    if (next.type === 'space' || next.type === 'comment') continue;
    const token = readToken(next, lexer, tokens.at(-1));
    if (!token) continue;
    const last = tokens.at(-1);
    const type = last && typeBefore(last, token, tokens.at(-2));
    if (type) tokens[tokens.length - 1] = { type, text: last.text, at: last.at };
    tokens.push(token);
    if (token.type === 'invalid') return tokens;
  }
  tokens.push({ type: 'end', text: '', at: position(lexer) });
  return tokens;
}

function position(lexer: moo.Lexer): Node {
  const { line, col: column } = lexer.save();
  return { line, column };
}

/** The token that starts with `first`, or nothing for a comment. */
function readToken(first: moo.Token, lexer: moo.Lexer, previous: Token | undefined): Token | undefined {
  const { type = 'stray', text } = first;
  const at = { line: first.line, column: first.col };
  const invalid = (reason: string): Token => ({ type: 'invalid', text: reason, at });
  const [stray] = ((type === 'string' || type === 'stray') && STRAY.exec(text)) || [];
  if (stray) {
    const byte = strayByte(stray).toString(16).toUpperCase();
    return invalid(`the byte 0x${byte} is not UTF-8, and its encoding cannot be told: save the file as UTF-8`);
  }
  switch (type) {
    case 'name':
      return { type: keywords.has(text) && previous?.type !== '.' ? text : 'name', text, at };
    case 'commentStart':
      if (readNested(lexer, 'commentEnd') !== undefined) return undefined;
      return { ...invalid(`the file ends in the comment that starts on line ${at.line}`), at: position(lexer) };
    case 'externStart': {
      const code = readNested(lexer, 'externEnd');
      if (code === undefined) return invalid("this extern block has no closing '}'");
      return { type: 'externBlock', text: code, at };
    }
    case 'unclosedString':
      return invalid('this string has no closing quote');
    case 'stray':
      return invalid(`unexpected character ${describeCharacter(text)}`);
    default:
      return { type, text, at };
  }
}

/** The text up to the closer that matches an opener just read, or nothing if the file ends first. */
function readNested(lexer: moo.Lexer, closer: string): string | undefined {
  let text = '';
  let depth = 1;
  for (let next = lexer.next(); next; next = lexer.next()) {
    if (next.type === 'nestedStart') depth++;
    else if (next.type === closer && --depth === 0) return text;
    text += next.text;
  }
  return undefined;
}

/** The type of a token whose meaning depends on the next one, if it is not the usual. */
function typeBefore(token: Token, next: Token, previous: Token | undefined): string | undefined {
  if (next.type === 'reduce' || next.type === 'scan') {
    return reductionOperators.has(token.type) ? 'reductionOperator' : undefined;
  }
  if (token.type !== 'name' || previous?.type === '.' || previous?.type === '@') return undefined;
  switch (token.text) {
    case 'init':
      return next.type === 'name' && next.text === 'this' ? 'init' : undefined;
    // These three were reserved before Chapel 2, so a program may now use them as names.
    case 'single':
      return next.type === 'name' || next.type === 'query' || /^(?:owned|shared|borrowed|unmanaged)$/.test(next.type)
        ? 'single'
        : undefined;
    case 'lambda':
      return next.type === '(' && previous?.type !== 'proc' ? 'lambda' : undefined;
    case 'deprecated':
      return next.type === 'string' || /^(?:proc|iter|var|const|config|class|record|enum|module)$/.test(next.type)
        ? 'deprecated'
        : undefined;
    default:
      return undefined;
  }
}

/** What word processors and web pages put in place of the characters of code. */
const lookalikes: readonly (readonly [characters: string, name: string, advice: string])[] = [
  ['“”„«»', 'a typographic quote', 'write "'],
  ['‘’‚´', 'a typographic quote', "write '"],
  ['\u00a0\u202f\u2007', 'a no-break space', 'write a plain space'],
  ['\u2002\u2003\u2009\u3000', 'a typographic space', 'write a plain space'],
  ['\u200b\u200c\u200d\u2060\ufeff\u00ad', 'an invisible character', 'delete it'],
  ['−–—‐‑', 'a dash', 'write -'],
  ['…', 'an ellipsis', 'write dots'],
  ['×', 'a multiplication sign', 'write *'],
];

function describeCharacter(character: string): string {
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  const shown = /[\p{C}\p{Z}]/u.test(character) ? code : `'${character}'`;
  const [, name, advice] = lookalikes.find(([characters]) => characters.includes(character)) ?? [];
  return name ? `${shown}, ${name}${shown === code ? '' : ` (${code})`}: ${advice}` : shown;
}
