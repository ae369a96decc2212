/** Highlighting for Chapel, and for the listings of the IR and of Wasm. */
import { StreamLanguage, type StringStream } from '@codemirror/language';
import { keywords } from '../../syntax/keywords.js';

const TYPES = /^(?:bool|bytes|complex|domain|imag|int|locale|nothing|range|real|single|string|subdomain|uint|void)$/;
const ATOMS = /^(?:true|false|nil|none|here|this|Locales|numLocales|LocaleSpace)$/;
const DECLARES = /^(?:proc|iter|record|class|union|enum|module)$/;
const NUMBER = /^(?:0[xX][\da-fA-F_]+|0[bBoO][\d_]+|(?:\d[\d_]*(?:\.\d[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?\d+)?)i?/;

interface State {
  /** Comments nest. */
  comments: number;
  /** What closes the string that spans lines. */
  quotes: string;
  braces: number;
  isNameDeclared: boolean;
}

function inComment(stream: StringStream, state: State): string {
  while (state.comments > 0 && !stream.eol()) {
    if (stream.match('*/')) state.comments--;
    else if (stream.match('/*')) state.comments++;
    else stream.next();
  }
  return 'comment';
}

function inLongString(stream: StringStream, state: State): string {
  while (state.quotes && !stream.eol()) {
    if (stream.match(state.quotes)) state.quotes = '';
    else stream.next();
  }
  return 'string';
}

function styleOfWord(word: string, state: State): string | null {
  const { isNameDeclared } = state;
  state.isNameDeclared = DECLARES.test(word) || (isNameDeclared && keywords.has(word));
  if (ATOMS.test(word)) return 'atom';
  if (keywords.has(word)) return 'keyword';
  return TYPES.test(word) ? 'typeName' : isNameDeclared ? 'variableName.definition' : null;
}

export const chapel = StreamLanguage.define<State>({
  name: 'chapel',
  startState: () => ({ comments: 0, quotes: '', braces: 0, isNameDeclared: false }),
  token(stream, state) {
    if (state.comments > 0) return inComment(stream, state);
    if (state.quotes) return inLongString(stream, state);
    if (stream.eatSpace() || stream.match('..')) return null;
    if (stream.match(/^\/\/.*/)) return 'comment';
    if (stream.match('/*')) return ((state.comments = 1), inComment(stream, state));
    if (stream.match(/^b?(?:"""|''')/))
      return ((state.quotes = stream.current().slice(-3)), inLongString(stream, state));
    if (stream.match(/^b?(?:"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?)/)) return 'string';
    if (stream.match(NUMBER)) return 'number';
    if (stream.match(/^[A-Za-z_][\w$]*/)) return styleOfWord(stream.current(), state);
    const mark = stream.next();
    state.isNameDeclared = false;
    if (mark === '{' || mark === '}') state.braces += mark === '{' ? 1 : -1;
    return null;
  },
  indent: ({ braces }, line, { unit }) => Math.max(0, braces - Number(line.startsWith('}'))) * unit,
  languageData: { commentTokens: { line: '//', block: { open: '/*', close: '*/' } }, indentOnInput: /^\s*\}$/ },
});

const LISTING_STYLES: readonly (readonly [RegExp, string | null])[] = [
  [/^(?:at "[^"]*":\d+|;;.*|\/\/.*)/, 'comment'],
  [/^"(?:[^"\\]|\\.)*"/, 'string'],
  [/^[@$][^\s(),]+/, 'variableName.definition'],
  [/^%\d+/, null],
  [/^(?:[if](?:8|16|32|64)(?:x\d+)?|v128|ptr)\b/, 'typeName'],
  [/^-?\d[\w.+-]*/, 'number'],
  [
    /^(?:func|global|if|then|else|for|forall|loop|block|on|task|exit|next|return|call|br|br_if|import|export)(?![\w.])/,
    'keyword',
  ],
  [/^[\w.]+/, null],
];

export const listing = StreamLanguage.define({
  token(stream) {
    const found = LISTING_STYLES.find(([pattern]) => stream.match(pattern));
    if (!found) stream.next();
    return found?.[1] ?? null;
  },
});
