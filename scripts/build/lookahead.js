// The FIRST and FOLLOW sets of a grammar, with which the parser looks one token ahead.

/** Takes rules whose symbols are names or `{ type }`. The first rule is the start, and `end` follows it. */
export function lookaheadSets(rules) {
  const symbols = rules.flatMap((rule) => rule.symbols);
  const terminals = [...new Set(symbols.filter((symbol) => typeof symbol !== 'string').map(({ type }) => type))];
  const first = new Map(rules.map(({ name }) => [name, new Set()]));
  const follow = new Map(rules.map(({ name }) => [name, new Set()]));
  const undefinedName = symbols.find((symbol) => typeof symbol === 'string' && !first.has(symbol));
  if (undefinedName) throw new Error(`the grammar has no rule for ${undefinedName}`);
  const nullable = new Set();
  follow.get(rules[0].name).add('end');

  /** Adds the tokens that can start `sequence`, and those of `after` if it can be empty. */
  const addStarts = (set, sequence, after = []) => {
    for (const symbol of sequence) {
      for (const type of first.get(symbol) ?? [symbol.type]) set.add(type);
      if (!nullable.has(symbol)) return set;
    }
    for (const type of after) set.add(type);
    return set;
  };
  const size = () => [nullable, ...first.values(), ...follow.values()].reduce((sum, set) => sum + set.size, 0);

  for (let before = -1; before !== size();) {
    before = size();
    for (const { name, symbols } of rules) {
      if (symbols.every((symbol) => nullable.has(symbol))) nullable.add(name);
      addStarts(first.get(name), symbols);
      symbols.forEach((symbol, index) => {
        if (follow.has(symbol)) addStarts(follow.get(symbol), symbols.slice(index + 1), follow.get(name));
      });
    }
  }
  return {
    terminals,
    starts: (rule) => addStarts(new Set(), rule.symbols, follow.get(rule.name)),
    follows: (rule) => follow.get(rule.name),
  };
}
