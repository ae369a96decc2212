import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CompileError } from '../../dist/syntax/diagnostic.js';
import { rules } from '../../dist/syntax/generated/grammar.js';
import { allParses } from '../../dist/syntax/parser.js';
import { decodeSource } from '../../dist/syntax/source.js';

const root = fileURLToPath(new URL('../../', import.meta.url));
const parsesOf = (file) => allParses(decodeSource(readFileSync(root + file), file), file);

function chapelFiles(folder) {
  return readdirSync(root + folder, { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return entry.name.endsWith('.chpl') ? [folder + entry.name] : [];
    return /^(?:\.|node_modules$|dist$)/.test(entry.name) ? [] : chapelFiles(`${folder}${entry.name}/`);
  });
}

function expectsSyntaxError(file) {
  const expected = root + file.replace(/chpl$/, 'good');
  return existsSync(expected) && readFileSync(expected, 'utf8').includes('syntax error');
}

test('every Chapel file of the repository has exactly one parse', () => {
  const files = chapelFiles('').filter((file) => !expectsSyntaxError(file));
  assert.ok(files.includes('tests/syntax/every-construct.chpl'));
  for (const file of files) assert.is(parsesOf(file).length, 1, file);
});

test('every-construct.chpl uses every rule', () => {
  const unused = new Set(rules);
  const actions = rules.map(({ build }) => build);
  rules.forEach((rule, index) => {
    rule.build = (...parts) => {
      unused.delete(rule);
      return actions[index](...parts);
    };
  });
  try {
    parsesOf('tests/syntax/every-construct.chpl');
  } finally {
    rules.forEach((rule, index) => (rule.build = actions[index]));
  }
  assert.equal(
    [...unused].map(({ name, symbols }) => `${name} -> ${symbols.map((symbol) => symbol.type ?? symbol).join(' ')}`),
    [],
  );
});

/** Makes texts by expanding the grammar's own rules at random, taking the shortest way out when deep. */
function textGenerator(seed) {
  const random = (bound) => (seed = (seed * 48271) % 2147483647) % bound;
  const byName = new Map(rules.map(({ name }) => [name, rules.filter((rule) => rule.name === name)]));
  const heights = new Map();
  const heightOf = ({ symbols }) =>
    1 + Math.max(0, ...symbols.map((symbol) => (symbol.type ? 0 : (heights.get(symbol) ?? Infinity))));
  while (heights.size < byName.size) {
    for (const [name, choices] of byName) {
      const height = Math.min(...choices.map(heightOf));
      if (height < Infinity) heights.set(name, height);
    }
  }
  const samples = {
    name: 'a',
    integer: '1',
    real: '1.0',
    imaginary: '1i',
    string: '"s"',
    query: '?q',
    reductionOperator: '+',
    externBlock: 'extern {}',
  };
  const expand = (symbol, depth) => {
    if (symbol.type) return samples[symbol.type] ?? symbol.type;
    const choices = byName.get(symbol).filter((rule) => heightOf(rule) <= Math.max(depth, heights.get(symbol)));
    return choices[random(choices.length)].symbols.map((part) => expand(part, depth - 1 - random(2))).join(' ');
  };
  return () => (random(2) ? expand('unbraced', 5 + random(8)) : `a = ${expand('expression', 5 + random(8))};`);
}

test('no text derived from the grammar has two parses', () => {
  const generate = textGenerator(1);
  const count = Number(process.env.FUZZ_TEXTS ?? 1000);
  const ambiguous = [];
  let accepted = 0;
  for (let index = 0; index < count; index++) {
    const text = generate().replace(/ +/g, ' ');
    try {
      if (allParses(text, 'random.chpl').length > 1) ambiguous.push(text);
      accepted++;
    } catch (error) {
      // The generator ignores the rules that look ahead, so some texts are not Chapel.
      assert.instance(error, CompileError, text);
    }
  }
  assert.equal(ambiguous.sort((a, b) => a.length - b.length).slice(0, 25), []);
  assert.ok(accepted > count / 2);
});

test.run();
