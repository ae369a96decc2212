// Makes Chapel programs of random loops. Each loop runs with several counts, and then prints a hash of all the arrays.

const INTEGERS = ['int(8)', 'uint(8)', 'int(16)', 'uint(16)', 'int(32)', 'uint(32)', 'int', 'uint'];
const FLOATS = ['real(32)', 'real'];
const TYPES = [...INTEGERS, ...FLOATS, 'bool'];
const isFloat = (type) => FLOATS.includes(type);
const bitsOf = (type) => Number(/\d+/.exec(type)?.[0] ?? 64);
const nameOf = (type) => type.replace(/\W/g, '');

// Indices reach from -8 to 4 * 37 + 8.
const PRELUDE = `use Math;
config const zero = 0;
const D = {-8..160}, counts = [0, 1, 2, 3, 4, 7, 8, 15, 16, 17, 33, 37];
var seed: uint, hash: uint;
proc draw(type t) {
  seed = seed * 6364136223846793005 + 1442695040888963407;
  const bits = seed >> 20, kind = seed >> 61;
  if t == bool then return kind < 4;
  else if isRealType(t) then return (if bits % 61 == 0 then nan else ((bits % 2001): int - 1000) / (if kind < 4 then 8.0 else 7.0)): t;
  else return (if kind < 3 then bits % 7 else if kind == 3 then ~(bits % 3) else seed ^ (seed >> 29)): t;
}
inline proc mix(x) {
  if isTuple(x) then for param k in 0..<x.size do mix(x(k));
  else if isComplex(x) then mix((x.re, x.im));
  else if isReal(x) then hash = hash * 31 + (if x != x then 1 else x: real).transmute(uint) % 1000000007;
  else hash = hash * 31 + x: uint;
}
proc refill(ref A) {
  for a in A {
    if isTuple(a) then for param k in 0..<a.size do a(k) = draw(a(k).type);
    else if isComplex(a) then a = (draw(real), draw(real)): a.type;
    else a = draw(a.type);
  }
}
proc absorb(A) do for a in A do mix(a);
proc either(turn: int, ref A, ref B) ref { if turn == 0 then return A; else return B; }
var order: [D] int;
for i in D do order[i] = (i + 8) * 64 % 169 - 8;
`;

class Generator {
  constructor(seed) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
    this.arrays = new Map();
    // Each type of array takes long to compile, so a program has few.
    this.palette = Array.from({ length: 4 }, () => this.pick(TYPES));
    this.width = this.pick([2, 2, 3, 4]);
  }

  below(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick(choices) {
    const choice = choices[this.below(choices.length)];
    return typeof choice === 'function' ? choice() : choice;
  }

  type() {
    return this.pick(this.types);
  }

  /** The elements are scalars, or tuples or complex numbers of the type. */
  array(role, type, fields) {
    const name = `${role}${fields}_${nameOf(type)}`;
    const element = fields === 1 ? type : fields === 'z' ? `complex(${2 * bitsOf(type)})` : `${fields}*${type}`;
    this.arrays.set(name, element);
    this.used.add(name);
    return name;
  }

  component(fields, at) {
    return fields === 1 ? '' : fields === 'z' ? ['.re', '.im'][at % 2] : `(${at % fields})`;
  }

  fields(type) {
    return this.isPlain || !this.palette.includes(type)
      ? 1
      : this.pick([1, this.width === 2 && isFloat(type) ? 'z' : this.width]);
  }

  index() {
    if (this.inner.length > 0 && this.below(2))
      return this.pick([this.pick(this.inner), `i + ${this.pick(this.inner)}`]);
    if (this.isPlain) return this.pick(['i', 'i', 'i', 'i + 1', 'i - 3']);
    return this.pick([
      'i',
      'i',
      'i',
      'i + 2',
      'i - 1',
      '2 * i',
      '2 * i + 1',
      '4 * i + 3',
      '3 * i',
      '99 - i',
      'order[i]',
      'zero + 5',
    ]);
  }

  /** In a parallel loop, what is written is read only by the iteration that writes it. */
  load(type) {
    const fields = this.fields(type);
    const part = this.component(fields, this.below(4));
    if (this.below(this.isSerial ? 8 : 4) > 0) return `${this.array('In', type, fields)}[${this.index()}]${part}`;
    return `${this.array('Out', type, fields)}[${this.isSerial ? this.index() : this.place}]${part}`;
  }

  leaf(type) {
    const local = this.locals.filter((one) => one.type === type);
    if (local.length > 0 && this.below(2)) return this.pick(local).name;
    if (type === 'bool' || this.below(4) > 0) return this.load(type);
    return `(${this.pick(['i', 'i', 'n', '0', '1', '3', '100', ...this.inner])}: ${type})`;
  }

  condition(depth) {
    const type = this.pick([this.type(), this.type(), 'int']);
    const compare = () =>
      `(${this.value(type, depth - 1)} ${this.pick(['<', '<=', '>', '>=', '==', '!='])} ${this.value(type, depth - 1)})`;
    const join = () =>
      `(${this.condition(depth - 1)} ${this.pick(['&&', '||', '^', '&'])} ${this.condition(depth - 1)})`;
    const simple = type === 'bool' ? () => this.leaf('bool') : compare;
    return depth <= 0
      ? simple()
      : this.pick([simple, simple, simple, join, () => `(!${this.condition(depth - 1)})`, '(n > 8)']);
  }

  value(type, depth) {
    if (depth <= 0 || this.below(6) === 0) return this.leaf(type);
    if (type === 'bool') return this.condition(depth - 1);
    const next = () => this.value(type, depth - 1);
    const binary = (operators) => () => `(${next()} ${this.pick(operators)} ${next()})`;
    const common = [
      binary(['+', '-', '*']),
      binary(['+', '-']),
      () => `(if ${this.condition(depth - 1)} then ${next()} else ${next()})`,
      () => `${this.pick(['min', 'max'])}(${next()}, ${next()})`,
      () => `abs(${next()})`,
      () => `(${this.value(this.type(), depth - 1)}: ${type})`,
      () => `(${this.value(this.pick(['int', 'int(32)', 'real']), depth)}: ${type})`,
    ];
    if (isFloat(type)) {
      const functions = ['sqrt', 'floor', 'ceil', 'round', 'trunc', 'exp', 'log', 'sin', 'cos', 'tan', '-'];
      return this.pick([...common, binary(['/', '*']), () => `(${this.pick(functions)}(${next()}))`]);
    }
    const divisor = this.leaf(type);
    return this.pick([
      ...common,
      binary(['&', '|', '^']),
      () => `(~${next()})`,
      () =>
        `(${next()} ${this.pick(['<<', '>>'])} ${this.pick([this.below(bitsOf(type)), 1, `(n & 7): ${type}`, `(i & 7): ${type}`])})`,
      () => `(${next()} ${this.pick(['/', '%'])} ${this.pick([2, 3, 7, 8, 100])})`,
      () => `(if ${divisor} > 0 then ${next()} / ${divisor} else ${next()})`,
    ]);
  }

  store() {
    const type = this.type();
    const fields = this.fields(type);
    const target = `${this.array('Out', type, fields)}[${this.isSerial && this.below(3) === 0 ? this.index() : this.place}]`;
    if (fields !== 1 && type !== 'bool' && this.below(3) === 0) {
      const whole = () => `${this.array('In', type, fields)}[${this.index()}]`;
      return `${target} ${this.pick(['=', '+='])} ${whole()} ${this.pick(['+', '-', '*'])} ${whole()};`;
    }
    const count = this.below(3) === 0 ? 1 : fields === 'z' ? 2 : fields;
    const first = this.below(4);
    return Array.from(
      { length: count },
      (_, at) => `${target}${this.component(fields, first + at)} = ${this.value(type, count > 1 ? 1 : 2)};`,
    ).join(' ');
  }

  /** Sums and products of reals get only items for which the order cannot matter. */
  accumulate() {
    const type = this.type();
    const name = `total${this.totals.length}`;
    const operators =
      type === 'bool'
        ? ['&&', '||', '^']
        : isFloat(type)
          ? ['+', 'min', 'max']
          : ['+', '+', '*', '&', '|', '^', 'min', 'max'];
    const operator = this.pick(operators);
    this.totals.push({ name, type, operator });
    const item = isFloat(type) && operator === '+' ? `(${this.value('int(8)', 1)}: ${type})` : this.value(type, 2);
    if (!this.isSerial && this.below(2)) return `${name} reduce= ${item};`;
    if (!operator.startsWith('m'))
      return `${name} ${operator === '+' ? this.pick(['+', '+', '-']) : operator}= ${item};`;
    const magnitude = isFloat(type) ? `abs(${item})` : item;
    return this.pick([
      `${name} = ${operator}(${name}, ${item});`,
      `{ const x = ${magnitude}; if x ${operator === 'min' ? '<' : '>'} ${name} then ${name} = x; }`,
    ]);
  }

  block(depth, length = 1 + this.below(2)) {
    const { length: known } = this.locals;
    const text = Array.from({ length }, () => this.statement(depth)).join('\n');
    this.locals.length = known;
    return text;
  }

  declare() {
    const [name, type] = [`x${this.names++}`, this.type()];
    const text = `var ${name} = ${this.value(type, 1)};`;
    this.locals.push({ name, type });
    return text;
  }

  assign() {
    if (this.locals.length === 0) return this.declare();
    const { name, type } = this.pick(this.locals);
    return `${name} ${type === 'bool' ? '^=' : this.pick(['=', '+='])} ${this.value(type, 2)};`;
  }

  innerLoop(depth) {
    const declaration = this.declare();
    const { name, type } = this.locals.at(-1);
    const j = `j${this.names++}`;
    const limit = this.pick(['n % 11', 'n % 11', 'i % 5', `(${this.value('uint(8)', 0)} % 8): int`]);
    const test = this.condition(1);
    this.inner.push(j);
    // It ends with what is no reduction, or the inner loop would be the one that is vectorized.
    const body = `${this.block(depth - 1)}\n${name} = ${this.value(type, 1)} ${type === 'bool' ? '<' : '-'} ${name};`;
    this.inner.pop();
    const use = this.inner.length > 0 ? '' : `${this.array('Out', type, 1)}[${this.place}] = ${name};`;
    if (this.below(2)) return `${declaration} for ${j} in 0..<${limit} {\n${body}\n} ${use}`;
    const loop = `var ${j} = 0; while ${j} < ${limit} && (${j} < 2 || ${test}) { ${j} += 1;\n${body}\n}`;
    return `${declaration} ${loop} ${use} ${this.array('Out', 'int(32)', 1)}[${this.place}] += ${j}: int(32);`;
  }

  statement(depth) {
    const isInner = this.inner.length > 0;
    const simple = isInner
      ? [() => this.assign(), () => this.assign(), () => (this.isSerial ? this.assign() : this.store())]
      : [() => this.store(), () => this.store(), () => this.accumulate(), () => this.assign()];
    if (depth === 0) return this.pick(simple);
    const jumps = isInner ? ['break', 'break', 'continue', ...(this.isSerial ? ['continue outer'] : [])] : ['continue'];
    const bothStore = () => {
      const type = this.type();
      const target = `${this.array('Out', type, 1)}[${this.place}]`;
      return `if ${this.condition(1)} then ${target} = ${this.value(type, 1)}; else ${target} = ${this.value(type, 1)};`;
    };
    return this.pick([
      ...simple,
      () => `if ${this.condition(1)} {\n${this.block(depth - 1)}\n}`,
      () => `if ${this.condition(1)} {\n${this.block(depth - 1)}\n} else {\n${this.block(depth - 1, 1)}\n}`,
      () => `if ${this.condition(1)} then ${this.pick(jumps)};`,
      isInner ? () => this.assign() : bothStore,
      ...(this.isNest ? [() => this.innerLoop(depth), () => this.innerLoop(depth)] : []),
    ]);
  }

  kernel(number) {
    Object.assign(this, { locals: [], inner: [], totals: [], used: new Set(), names: 0 });
    this.types = Array.from({ length: 1 + this.below(3) }, () => this.pick(this.palette));
    [this.isSerial, this.isPlain, this.isNest] = [number % 2 === 0, this.below(3) > 0, number % 3 === 0];
    this.place = this.isPlain ? 'i' : this.pick(['i', 'i', 'i', '2 * i', '99 - i', 'order[i]']);
    const body = `${this.isNest ? this.innerLoop(2) : ''} ${this.block(this.isNest ? 1 : 2)}\n${this.below(2) ? this.accumulate() : this.store()}`;
    const intents = this.totals.map(({ name, operator }) => `${operator} reduce ${name}`).join(', ');
    const head = this.isSerial ? 'label outer for i in 0..<n' : `forall i in 0..<n${intents && ` with (${intents})`}`;
    const start = ({ type, operator }) => (isFloat(type) && operator === '+' ? `1: ${type}` : `draw(${type})`);
    const used = [...this.used];
    // A serial loop is also given one array under two names.
    const twin = (name) =>
      this.isSerial && this.used.has(name.replace('In', 'Out')) ? name.replace('In', 'Out') : name;
    const actuals = used.map((name) => (twin(name) === name ? name : `either(turn, ${name}, ${twin(name)})`));
    const procedure = `proc kernel${number}(${['n: int', ...used.map((name) => `ref ${name}`)].join(', ')}) {
${this.totals.map((total) => `var ${total.name} = ${start(total)};`).join(' ')}
${head} {
${body}
}
${this.totals.map(({ name }) => `mix(${name});`).join(' ')}
}`;
    return { procedure, call: `when ${number} do kernel${number}(${['n', ...actuals].join(', ')});` };
  }
}

export function randomProgram(seed, count) {
  const generator = new Generator(seed);
  const kernels = Array.from({ length: count }, (_, number) => generator.kernel(number));
  const names = [...generator.arrays.keys()];
  return `${PRELUDE}
${names.map((name) => `var ${name}: [D] ${generator.arrays.get(name)};`).join(' ')}
${kernels.map(({ procedure }) => procedure).join('\n')}
for kernel in 0..<${count} + zero {
  for n in counts do for turn in 0..1 + zero {
    ${names.map((name) => `refill(${name});`).join(' ')}
    select kernel { ${kernels.map(({ call }) => call).join('\n')} }
    ${names.map((name) => (name.startsWith('Out') ? `absorb(${name});` : '')).join(' ')}
  }
  writeln("kernel", kernel, " ", hash);
  hash = 0;
}`;
}
