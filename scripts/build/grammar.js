// Compiles the .ne files into one TypeScript module, in which each action has the types of its rule.
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import nearley from 'nearley';
import compile from 'nearley/lib/compile.js';
import language from 'nearley/lib/nearley-language-bootstrapped.js';
import { lookaheadSets } from './lookahead.js';
import { writeIfChanged } from './write.js';

const entry = 'src/syntax/grammar/chapel.ne';
const folder = 'src/syntax/generated';

export function buildGrammar() {
  const compiled = compile(read(entry), {});
  mkdirSync(folder, { recursive: true });
  writeIfChanged(`${folder}/grammar.ts`, print(normalize(compiled.rules), compiled.body));
}

/** Nearley would compile an included file apart, where the `@lexer` line does not hold. */
function read(path) {
  const parser = new nearley.Parser(nearley.Grammar.fromCompiled(language));
  const [definitions] = parser.feed(readFileSync(path, 'utf8')).results;
  return definitions.flatMap((item) => (item.include ? read(join(dirname(path), item.include)) : item));
}

/** Gives rules whose symbols are names or `{ type }`, with one nonterminal `x?` for all uses of `x:?`. */
function normalize(compiled) {
  const isOption = (name) => name.includes('$');
  const plain = (symbol) => (typeof symbol === 'string' ? symbol : { type: terminalOf(symbol) });
  const options = new Map();
  const optionOf = (name) => {
    const [present, absent] = compiled.filter((rule) => rule.name === name);
    if (!name.includes('$ebnf$') || absent.symbols.length > 0 || present.symbols.length !== 1) {
      throw new Error(`${name}: of Nearley's shorthands, the grammar may use only ':?' on one symbol`);
    }
    const symbol = plain(present.symbols[0]);
    const option = typeof symbol === 'string' ? `${symbol}?` : `"${symbol.type}"?`;
    options.set(option, symbol);
    return option;
  };
  const rules = compiled
    .filter(({ name }) => !isOption(name))
    .map(({ name, symbols, postprocess }) => ({
      name,
      symbols: symbols.map((symbol) =>
        typeof symbol === 'string' && isOption(symbol) ? optionOf(symbol) : plain(symbol),
      ),
      action: postprocess?.trim() ?? '(d) => d[0]',
    }));
  for (const [name, symbol] of options) {
    rules.push({ name, symbols: [symbol], action: '(d) => d[0]', optionOf: symbol });
    rules.push({ name, symbols: [], action: '() => undefined', optionOf: symbol });
  }
  return rules;
}

/** Nearley compiles `%name` into code that ends in `: name)`. */
function terminalOf({ literal, token }) {
  return literal ?? /(\w+)\)?$/.exec(token)[1];
}

function print(rules, preamble) {
  const { terminals, starts, follows } = lookaheadSets(rules);
  const sets = [];
  const setReference = (set) => {
    const bits = terminals.map((type) => (set.has(type) ? '1' : '0')).join('');
    if (!sets.includes(bits)) sets.push(bits);
    return `sets[${sets.indexOf(bits)}]`;
  };
  const typeOf = (symbol) => {
    if (typeof symbol !== 'string') return `Token<${JSON.stringify(symbol.type)}>`;
    const { optionOf } = rules.find(({ name }) => name === symbol);
    return optionOf ? `${typeOf(optionOf)} | undefined` : `Values['${symbol}']`;
  };
  const printed = rules.map((rule) => {
    const { name, symbols, action } = rule;
    const facts = [
      JSON.stringify(name),
      JSON.stringify(symbols),
      setReference(starts(rule)),
      setReference(follows(rule)),
    ];
    return `  rule<[${symbols.map(typeOf).join(', ')}], ${typeOf(name)}>(${facts.join(', ')},\n    ${action}),`;
  });
  return `// Generated from ${entry}.
import { rule, type Rule } from '../grammar/rule.js';
import type { Values } from '../grammar/values.js';
import type { Token } from '../lexer.js';
${preamble.join('\n')}
export const terminals: readonly string[] = ${JSON.stringify(terminals)};

const sets = ${JSON.stringify(sets, undefined, 2)};

export const rules: readonly Rule[] = [
${printed.join('\n')}
];
`;
}
