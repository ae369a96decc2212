// Well-typed programs without races, whose output is the same however they are compiled and run.
import { condition, element, integer, valueOf } from './expressions.js';

const PRELUDE = `use BlockDist, CyclicDist, Math;
inline proc folded(x: real) do return x - 64.0 * floor(x / 64.0);
record pair { var first, second: int; proc spread() do return first - 2 * second; }
class Shape { var side: int; proc area(k: int) do return side + k; }
class Square : Shape { override proc area(k: int) do return side * k; }
iter evens(count: int) { for i in 1..count do if i % 2 == 0 then yield i; }
proc risky(x: int) throws { if x % 3 == 0 then throw new Error(); return x; }
proc show(A) { var sum = 0; for a in A do sum = sum * 31 + (if a.type == real then (a * 1024): int else a: int); writeln(sum); }`;

class Writer {
  names = 0;

  constructor(random) {
    this.random = random;
  }

  fresh(letter) {
    return `${letter}${this.names++}`;
  }

  block(scope, depth) {
    const inner = { ...scope };
    return `{\n${Array.from({ length: 1 + this.random.below(3) }, () => this.statement(inner, depth)).join('\n')}\n}`;
  }

  /** What a parallel loop may read while it writes the array. */
  without(scope, array) {
    return { ...scope, arrays: scope.arrays.filter((other) => other.storage !== array.storage) };
  }

  assignment(target, scope, type) {
    const operator = type === 'real' ? '=' : this.random.pick(['=', '=', '+=', '^=']);
    return `${target} ${operator} ${valueOf(this.random, scope, type)};`;
  }

  serialLoop(scope, depth) {
    const { random } = this;
    const index = this.fresh('i');
    const range = random.pick(['2..n-1', '2..n-1', '2..n-1', '2..<n by 2', '2..n-1 by -1', '3..#n-4', 'evens(n - 1)']);
    return `for ${index} in ${range} ${this.block({ ...scope, indices: [...scope.indices, index], mayJump: true }, depth - 1)}`;
  }

  forall(scope) {
    const { random } = this;
    const array = random.pick(scope.arrays);
    const indices = Array.from({ length: array.rank }, () => this.fresh('i'));
    const target = `${array.name}[${indices.join(', ')}]`;
    const inner = { ...this.without(scope, array), indices: [...scope.indices, ...indices] };
    const own =
      array.type === 'real' ? { reals: [...inner.reals, target] } : { ints: [...inner.ints, `(${target}: int)`] };
    const guard = random.chance(0.3) ? `if ${condition(random, inner, 1)} then ` : '';
    const pattern = array.rank === 1 ? indices[0] : `(${indices.join(', ')})`;
    const iterand = random.pick([`${array.name}.domain.expand(-1)`, array.rank === 1 ? '2..n-1' : '{2..n-1, 2..n-1}']);
    return `${random.pick(['forall', 'forall', 'foreach'])} ${pattern} in ${iterand} do ${guard}${this.assignment(target, { ...inner, ...own }, array.type)}`;
  }

  wholeArrays(scope) {
    const { random } = this;
    const array = random.pick(scope.arrays);
    const { name, rank, type } = array;
    const others = this.without(scope, array);
    const other = random.pick(others.arrays.filter((one) => one.rank === rank))?.name;
    const scalars = { ...others, arrays: [] };
    if (!other) return `${name} = ${valueOf(random, scalars, type, 1)};`;
    const slice = (range) => `[${Array(rank).fill(range).join(', ')}]`;
    return random.either(
      () => `${name} = ${other}: int: ${type};`.replace(': int: real', ': int(8): real'),
      () => `${name}${slice('2..n')} = (${other}${slice('1..n-1')}: int & 31): ${type};`,
      () => `${name}${slice('1..n by 2')} = ${valueOf(random, scalars, type, 1)};`,
      () =>
        `forall (a, b) in zip(${name}, ${other}) do ${this.assignment('a', { ...others, ints: [...scope.ints, '(b: int)'] }, type)}`,
    );
  }

  reduction(scope) {
    const { random } = this;
    const [target, index] = [random.pick(scope.variables), this.fresh('i')];
    const inner = { ...scope, ints: scope.ints.filter((name) => name !== target), indices: [...scope.indices, index] };
    const [operator, value] = [random.pick(['+', '^', 'max', 'min']), integer(random, inner, 2)];
    const iterand = random.pick(['2..n-1', 'Line.expand(-1)']);
    return random.either(
      () => `${target} = ${operator} reduce [${index} in ${iterand}] ${value};`,
      () => `forall ${index} in ${iterand} with (${operator} reduce ${target}) do ${target} reduce= ${value};`,
      () => `forall ${index} in ${iterand} do Counts[1 + mod(${value}, n)].add(${index});`,
      () => `coforall ${index} in 2..4 do on Locales[${index} % numLocales] do Counts[${index}].add(${value});`,
    );
  }

  declaration(scope) {
    const { random } = this;
    const name = this.fresh('v');
    if (random.chance(0.3)) {
      const array = random.pick(scope.arrays);
      const isAlias = random.chance(0.6);
      scope.arrays = [...scope.arrays, { ...array, name, storage: isAlias ? array.storage : name }];
      return `${isAlias ? 'ref' : 'var'} ${name} = ${array.name}${isAlias && random.chance(0.5) ? `[${array.name}.domain]` : ''}; ${name}[${Array(array.rank).fill(1)}] = 1;`;
    }
    const text = `var ${name} = ${integer(random, scope, 3)};`;
    [scope.ints, scope.variables] = [
      [...scope.ints, name],
      [...scope.variables, name],
    ];
    return text;
  }

  statement(scope, depth) {
    const { random } = this;
    const variable = () => random.pick(scope.variables);
    const store = () => {
      const array = random.pick(scope.arrays);
      return this.assignment(element(random, scope, array, 1), scope, array.type);
    };
    const update = () => this.assignment(variable(), scope, 'int');
    const compound = depth > 0;
    const loop = compound && scope.indices.length < 3 && (() => this.serialLoop(scope, depth));
    const parallel = scope.indices.length < 2;
    const body = (more) => this.block({ ...scope, ...more }, depth - 1);
    return random.either(
      ...[store, store, store, update, update, loop, loop, loop, loop],
      () => this.declaration(scope),
      () => `level = ${valueOf(random, scope, 'real')};`,
      () =>
        random.either(
          () => `${variable()} += shapes[${integer(random, scope, 1)} & 1].area(${integer(random, scope, 1)});`,
          () => `text += (${integer(random, scope, 1)} & 7): string; if text.size > 20 then text = text[10..];`,
          () => `try { ${variable()} -= risky(${integer(random, scope, 1)}); } catch { ${update()} }`,
          () => `${variable()} <=> ${variable()};`,
          scope.mayJump && (() => `if ${condition(random, scope, 1)} then ${random.pick(['break', 'continue'])};`),
        ),
      ...(parallel ? [this.forall, this.forall, this.wholeArrays, this.reduction] : []).map(
        (make) => () => make.call(this, scope),
      ),
      compound && (() => `if ${condition(random, scope, 2)} ${body()} else ${body()}`),
      compound && parallel && (() => `on Locales[numLocales - 1] ${body({ mayJump: false })}`),
    );
  }
}

export function generateProgram(random) {
  const writer = new Writer(random);
  const isSpread = random.chance(0.5);
  const mapped = (ranges) =>
    isSpread ? `${random.pick(['blockDist', 'cyclicDist'])}.createDomain({${ranges}})` : `{${ranges}}`;
  const arrays = ['int', 'int', 'real', random.pick(['real', 'int(32)', 'uint(8)']), 'int'].map((type) => {
    const name = writer.fresh('A');
    return { name, storage: name, type, rank: 1 + random.below(2) };
  });
  const pure = { ints: ['x', 'y', 'n'], reals: ['0.5'], indices: [], arrays: [], procedures: [] };
  const scope = {
    ...pure,
    ints: ['s', 't', 'n'],
    variables: ['s', 't'],
    reals: ['level'],
    arrays,
    procedures: ['f', 'g'],
  };
  const declarations = [
    'var s = 3, t = -7, level = 1.5, text: string, Counts: [Line] atomic int;',
    'const shapes = [new Shape(2), new Square(3): owned Shape];',
    ...arrays.map(({ name, type, rank }) => {
      const [domain, pattern, value] = rank === 1 ? ['Line', 'i', 'i * i'] : ['Plane', '(i, j)', '3 * i + j'];
      return `var ${name}: [${domain}] ${type} = [${pattern} in ${domain}] ((${value} + ${random.below(50)}) % 61): ${type};`;
    }),
  ];
  const body = [
    ...declarations,
    ...Array.from({ length: 6 }, () => writer.statement(scope, 3)),
    ...scope.arrays.map(({ name }) => `show(${name});`),
    `show(Counts.read()); writeln((${scope.variables.join(', ')}, level, text));`,
  ].join('\n');
  return [
    PRELUDE,
    `config ${random.pick(['const', 'const', 'param'])} n = ${6 + random.below(20)};`,
    `const Line = ${mapped('1..n')}, Plane = ${mapped('1..n, 1..n')};`,
    `proc f(x: int, y: int) do return ${integer(random, pure, 3)};`,
    `proc g(x: int, y: int): int do return if x & 7 < 3 then f(y, x) else g((x & 7) - 3, ${integer(random, pure, 2)});`,
    random.chance(0.5) ? body : `proc main() {\n${body}\n}`,
  ].join('\n');
}
