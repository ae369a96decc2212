// Expressions of the generated programs. None can halt, and none depends on the order of tasks or of a sum of reals.
// A scope lists what may be read: `ints` and `reals` (expressions), `arrays`, and the `indices` that lie in 2..n-1.

export function indexOf(random, scope, depth) {
  if (scope.indices.length > 0 && random.chance(0.8))
    return random.pick(['I', 'I', 'I', 'I - 1', 'I + 1', 'n + 1 - I']).replace('I', random.pick(scope.indices));
  return depth > 0 ? `1 + mod(${integer(random, scope, depth - 1)}, n)` : random.pick(['1', '2', 'n']);
}

export function element(random, scope, { name, rank }, depth) {
  return `${name}[${Array.from({ length: rank }, () => indexOf(random, scope, depth)).join(', ')}]`;
}

function elementOfType(random, scope, type, depth) {
  const array = random.pick(scope.arrays.filter((one) => one.type === type));
  return array && (() => element(random, scope, array, depth));
}

export function condition(random, scope, depth) {
  const comparison = (make) => () =>
    `${make(random, scope, depth)} ${random.pick(['<', '<=', '==', '!=', '>'])} ${make(random, scope, 0)}`;
  const inner = () => condition(random, scope, depth - 1);
  return random.either(
    comparison(integer),
    comparison(real),
    () => `${integer(random, scope, depth)} % ${2 + random.below(3)} == 0`,
    depth > 0 && (() => `(${inner()} ${random.pick(['&&', '||'])} !(${inner()}))`),
  );
}

const EDGES = ['255', '65537', '2147483647', '4294967297', 'max(int)', 'min(int)'];

export function integer(random, scope, depth) {
  const inner = () => integer(random, scope, depth - 1);
  const loaded = elementOfType(random, scope, 'int', depth - 1);
  const narrow = elementOfType(random, scope, random.pick(['int(32)', 'uint(8)']), depth - 1);
  if (depth <= 0 || random.chance(0.15))
    return random.either(
      () => (random.chance(0.9) ? `(${random.below(19) - 6})` : random.pick(EDGES)),
      () => random.pick([...scope.ints, ...scope.indices]),
      loaded,
      loaded,
      narrow && (() => `(${narrow()}: int)`),
    );
  const arithmetic = () => `(${inner()} ${random.pick(['+', '+', '-', '*', '&', '|', '^'])} ${inner()})`;
  return random.either(
    arithmetic,
    arithmetic,
    arithmetic,
    () =>
      `(${inner()} ${random.pick(['/', '%'])} ${random.either(
        () => 1 + random.below(9),
        () => `(1 + (${inner()} & 7))`,
      )})`,
    () => `(${inner()} ${random.pick(['<<', '>>'])} (${inner()} & 15))`,
    () => `${random.pick(['min', 'max'])}(${inner()}, ${inner()})`,
    () => `(if ${condition(random, scope, depth - 1)} then ${inner()} else ${inner()})`,
    () => `(${inner()}: ${random.pick(['int(8)', 'uint(16)', 'int(32)', 'uint(32)', 'bool'])}: int)`,
    () => `(folded(${real(random, scope, depth - 1)}): int)`,
    () => `(${inner()}, ${inner()})(${inner()} & 1)`,
    () => `new pair(${inner()}, ${inner()}).${random.pick(['first', 'second', 'spread()'])}`,
    scope.procedures.length > 0 && (() => `${random.pick(scope.procedures)}(${inner()}, ${inner()})`),
  );
}

export function real(random, scope, depth) {
  const inner = () => real(random, scope, depth - 1);
  const loaded = elementOfType(random, scope, 'real', depth - 1);
  if (depth <= 0 || random.chance(0.15))
    return random.either(
      () => `${random.below(9)}.${random.pick([0, 25, 3])}`,
      () => random.pick(scope.reals),
      loaded,
      loaded,
    );
  return random.either(
    () => `(${inner()} ${random.pick(['+', '-', '*'])} ${inner()})`,
    () => `(${inner()} ${random.pick(['+', '-'])} ${inner()} / 3.0)`,
    () => `${random.pick(['min', 'max'])}(${inner()}, sqrt(abs(${inner()})))`,
    () => `((${integer(random, scope, depth - 1)} & 63): real)`,
    () => `(if ${condition(random, scope, depth - 1)} then ${inner()} else ${inner()})`,
  );
}

/** A value for a variable of the type. Reals are kept small. */
export function valueOf(random, scope, type, depth = 2) {
  if (type === 'real') return `folded(${real(random, scope, depth)})`;
  return type === 'int' ? integer(random, scope, depth) : `${integer(random, scope, depth)}: ${type}`;
}
