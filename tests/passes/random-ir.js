// Makes random programs, as IR text, in the naive style of lowering. They keep the aliasing rules, and always end.

const TYPES = ['i64', 'f64', 'i32', 'f32'];
const BYTES = { i64: 8, f64: 8, i32: 4, f32: 4 };
const INTEGER = ['add', 'add', 'sub', 'sub', 'mul', 'and', 'or', 'xor', 'shl', 'shr_s', 'shr_u'];
const FLOAT = ['add', 'sub', 'mul', 'min', 'max'];
const isFloat = (type) => type.startsWith('f');

const PRELUDE = `
global @a 8
global @b 16
global @c 8
global @object 4
${TYPES.map((type) => `global @${type}0 4\nglobal @${type}1 4\nglobal @${type}2 4`).join('\n')}
${TYPES.map(
  (type) => `
func @show.${type}(%value: ${type}) never {
  %text = slot 8
  store ${type} %text, %value
  host hostWrite 1:i32, %text, ${BYTES[type]}
}`,
).join('\n')}
func @halt(%place: ptr) {
  host hostWrite 2:i32, %place, 8
  host hostWrite 2:i32, @b, 16
  host hostExit 1:i32
  unreachable
}
func @opaque(%value: i64) -> i64 never {
  return %value
}
`;

export function randomProgram(seed) {
  return new Generator(seed).program();
}

class Generator {
  lines = [PRELUDE];
  callees = [];
  names = 0;

  constructor(seed) {
    this.state = Math.imul(seed + 1, 2654435761);
  }

  random(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
    return Math.floor(((this.state >>> 0) / 2 ** 32) * limit);
  }

  pick = (list) => list[this.random(list.length)];
  fresh = () => `%v${this.names++}`;
  emit = (line) => void this.lines.push(line);
  some = (limit, make) => Array.from({ length: this.random(limit + 1) }, make);

  define(text, type) {
    const name = this.fresh();
    this.emit(`${name}${type ? `: ${type}` : ''} = ${text}`);
    return name;
  }

  program() {
    for (const name of ['@f', '@g', '@h']) {
      this.emit(`func ${name}(%x: i64, %p: ptr, %q: ptr) -> i64 ${this.pick(['always', 'never', '', ''])} {`);
      const leave = { text: 'return', count: 1 };
      this.region({ values: ['%x'], places: ['%p', '%q'], jumps: [leave], depth: 2 }, leave);
      this.emit('}');
      this.callees.push(name);
    }
    this.emit('func @main() {');
    const start = this.define('host hostHeapStart');
    const heap = this.define(`wrap ${start}`, 'ptr');
    this.emit(`store ptr @object, ${heap}`);
    TYPES.forEach((type, at) => this.arrays(type, this.define(`offset ${1024 * (at + 1)} ${heap}`)));
    const values = [3, -7].map((value) => this.define(`call @opaque ${value}`));
    const scope = { values, places: ['@a'], jumps: [], depth: 3 };
    for (let count = 0; count < 10; count++) this.statement(scope);
    for (const place of [...scope.places, '@c']) this.emit(`call @show.i64 ${this.define(`load i64 ${place}`)}`);
    for (const value of scope.values.slice(-4)) this.emit(`call @show.i64 ${value}`);
    this.emit('}');
    return this.lines.join('\n');
  }

  /** Arrays 0 and 1 lie close enough to overlap, and array 2 lies apart. */
  arrays(type, start) {
    this.emit('for 128 (%k) {');
    const number = this.define(`rem_s ${this.define('mul %k, 37')}, 23`);
    this.emit(
      `store ${type} ${this.define(`element ${BYTES[type]} ${start}, %k, 1`)}, ${this.convert(number, type)}\n}`,
    );
    [16, 12 + this.random(9), 80].forEach((index, at) => {
      const hidden = this.define(`call @opaque ${index}`);
      this.emit(`store ptr @${type}${at}, ${this.define(`index ${BYTES[type]} ${start}, ${hidden}`)}`);
    });
  }

  convert(value, type) {
    return type === 'i64' ? value : this.define(`${isFloat(type) ? 'convert_s' : 'wrap'} ${value}`, type);
  }

  value({ values }) {
    if (this.random(4) === 0) return String(this.pick([0, 1, 1, 2, 3, -1, 64]));
    return this.random(2) ? values.at(-1) : this.pick(values);
  }

  small = (scope, mask) => this.define(`and ${this.value(scope)}, ${mask}`);

  condition(scope) {
    const kind = this.random(8);
    if (kind === 0) return this.define(`eqz ${this.condition(scope)}`);
    if (kind === 1)
      return this.define(`${this.pick(['and', 'or'])} ${this.condition(scope)}, ${this.condition(scope)}`);
    if (kind === 2) return this.define(`wrap ${this.small(scope, 6)}`, 'i32');
    if (kind === 3 && scope.condition) return scope.condition;
    const operator = this.pick(['lt_s', 'le_s', 'lt_u', 'le_u', 'eq', 'ne']);
    return (scope.condition = this.define(`${operator} ${this.value(scope)}, ${this.value(scope)}`));
  }

  /** The address of an i64. */
  place(scope) {
    switch (this.random(9)) {
      case 0:
        return this.pick(['@a', '@c']);
      case 1:
        return this.define(`index 8 @b, ${this.random(2) ? this.small(scope, 1) : this.random(2)}`);
      case 2: {
        const at = this.random(2);
        return this.define(`field ${at * 8} "C.${at}" ${this.define('load ptr @object')}`);
      }
      case 3:
        return this.define(`element 8 ${this.define(`load ptr @i64${this.random(2)}`)}, ${this.small(scope, 7)}, 1`);
      default:
        return this.random(2) ? scope.places.at(-1) : this.pick(scope.places);
    }
  }

  region(outer, end, extra = {}) {
    const scope = { ...outer, values: [...outer.values], places: [...outer.places], depth: outer.depth - 1, ...extra };
    for (let count = this.random(6); count > 0; count--) this.statement(scope);
    const { text, count, first = [] } = this.random(4) ? end : this.pick([end, ...scope.jumps]);
    this.emit(`${text} ${[...first, ...Array.from({ length: count }, () => this.value(scope))].join(', ')}`);
  }

  statement(scope) {
    const kinds = [
      'compute',
      'compute',
      'load',
      'store',
      'update',
      'update',
      'slot',
      'pointer',
      'call',
      'check',
      'show',
    ];
    this[
      this.pick(
        scope.depth > 0
          ? [...kinds, 'branch', 'branch', 'block', 'for', 'for', 'loop', 'forall', 'kernel', 'kernel']
          : kinds,
      )
    ](scope);
  }

  compute(scope) {
    const [a, b] = [this.value(scope), this.value(scope)];
    const kind = this.random(8);
    if (kind === 0) scope.values.push(this.define(`select ${this.condition(scope)}, ${a}, ${b}`));
    else if (kind === 1) scope.values.push(this.define(`extend_u ${this.condition(scope)}`, 'i64'));
    else if (kind === 2)
      scope.values.push(this.define(`${this.pick(['div_u', 'rem_s'])} ${a}, ${this.define(`or ${b}, 1`)}`));
    else scope.values.push(this.define(`${this.pick(INTEGER)} ${a}, ${b}`));
  }

  load = (scope) => scope.values.push(this.define(`load i64 ${this.place(scope)}`));
  store = (scope) => this.emit(`store i64 ${this.place(scope)}, ${this.value(scope)}`);
  show = (scope) => this.emit(`call @show.i64 ${this.value(scope)}`);

  update(scope) {
    const place = this.place(scope);
    this.emit(`store i64 ${place}, ${this.define(`add ${this.define(`load i64 ${place}`)}, ${this.value(scope)}`)}`);
  }

  slot(scope) {
    const slot = this.define('slot 16');
    const second = this.define(`offset 8 ${slot}`);
    if (this.random(8) === 0) this.emit(`copy ${slot}, @b, 16`);
    else for (const place of [slot, second]) this.emit(`store i64 ${place}, ${this.value(scope)}`);
    scope.places.push(slot, this.random(6) ? second : this.define(`index 8 ${slot}, ${this.small(scope, 1)}`));
  }

  pointer(scope) {
    const slot = this.define('slot 4');
    this.emit(`store ptr ${slot}, ${this.place(scope)}`);
    if (this.random(4) === 0) {
      this.emit(`if ${this.condition(scope)} {`);
      this.emit(`store ptr ${slot}, ${this.place(scope)}\n}`);
    }
    scope.places.push(this.define(`load ptr ${slot}`));
  }

  call(scope) {
    if (this.callees.length === 0 || scope.depth < 0 || this.random(2)) return;
    const actuals = [this.value(scope), this.place(scope), this.place(scope)];
    scope.values.push(this.define(`call ${this.pick(this.callees)} ${actuals.join(', ')}`));
  }

  check(scope) {
    this.emit(`if ${this.define(`eq ${this.small(scope, 7)}, ${1 + this.random(7)}`)} {`);
    this.emit(`call @halt ${this.place(scope)}\n${this.pick(['unreachable', ''])}\n}`);
  }

  /** Opens a region operation, and gives its label and the way to leave it. */
  open(scope, head, results, build) {
    const label = `^l${this.names++}`;
    const exit = { text: `exit ${label}`, count: results.length };
    const declared = results.length > 0 ? `${results.map((name) => `${name}: i64`).join(', ')} = ` : '';
    this.emit(`${declared}${head(label)} {`);
    build(exit, label);
    this.emit('}');
    scope.values.push(...results);
  }

  block(scope) {
    this.open(
      scope,
      (label) => `block ${label}`,
      this.some(2, this.fresh),
      (exit) => this.region(scope, exit, { jumps: [...scope.jumps, exit] }),
    );
  }

  branch(scope) {
    const condition = this.condition(scope);
    this.open(
      scope,
      (label) => `if ${label} ${condition}`,
      this.some(2, this.fresh),
      (exit) => {
        this.region(scope, exit, { jumps: [...scope.jumps, exit] });
        this.emit('} else {');
        this.region(scope, exit, { jumps: [...scope.jumps, exit] });
      },
    );
  }

  for(scope) {
    const carried = this.some(2, this.fresh);
    const operands = [this.random(3) ? this.small(scope, 3) : this.random(4), ...carried.map(() => this.value(scope))];
    const parameters = [this.fresh(), ...carried];
    const head = (label) => `for ${label} ${operands.join(', ')} (${parameters.join(', ')})`;
    this.open(scope, head, carried.map(this.fresh), (exit, label) => {
      const next = { text: `next ${label}`, count: carried.length };
      this.region(scope, next, { values: [...scope.values, ...parameters], jumps: [...scope.jumps, exit, next] });
    });
  }

  loop(scope) {
    const parameters = [this.fresh(), this.fresh()];
    const operands = [this.small(scope, 3), this.value(scope)];
    const head = (label) => `loop ${label} ${operands.join(', ')} (${parameters.join(', ')})`;
    this.open(scope, head, [this.fresh()], (exit, label) => {
      this.emit(`if ${this.define(`eqz ${parameters[0]}`)} {\n${exit.text} ${parameters[1]}\n}`);
      const next = { text: `next ${label}`, count: 1, first: [this.define(`sub ${parameters[0]}, 1`)] };
      this.region(scope, next, { values: [...scope.values, ...parameters], jumps: [...scope.jumps, exit, next] });
    });
  }

  forall(scope) {
    const [extent, parameters] = [this.small(scope, 3), [this.fresh(), this.fresh()]];
    const head = (label) => `forall ${label} ${extent} (${parameters.join(', ')})`;
    this.open(scope, head, [], (exit) =>
      this.region(scope, exit, { values: [...scope.values, ...parameters], jumps: [] }),
    );
  }

  /** A straight loop over arrays that may overlap, with perhaps a reduction. */
  kernel(scope) {
    const type = this.pick(TYPES);
    const independent = this.random(4) === 0;
    const origins = [0, 1, 2].map((at) => this.define(`load ptr @${type}${at}`));
    const [first, step, outer] = [this.small(scope, 3), this.small(scope, 1), this.small(scope, 7)];
    const invariant = this.convert(outer, type);
    const count = this.define(`add ${this.small(scope, 7)}, ${this.random(8)}`);
    const [result, index, carried] = [this.fresh(), this.fresh(), this.fresh()];
    this.emit(`${result} = for ${count}, ${invariant} ${independent ? 'independent' : ''} (${index}, ${carried}) {`);

    const address = (writes) => {
      const origin = independent ? origins[writes ? 2 : this.random(2)] : this.pick(origins);
      const moving = this.define(`add ${first}, ${index}`);
      const near = this.define(`add ${moving}, ${independent && writes ? 0 : this.random(5) - 2}`);
      const odd = [
        `${outer}, 1`,
        `${index}, 2`,
        `${index}, -1`,
        `${near}, ${step}`,
        `${this.define(`and ${near}, 5`)}, 1`,
      ];
      const plain = [`${near}, 1`, `${step}, ${first}, ${near}, 1`];
      const isPlain = this.random(writes ? 10 : 4) > 0 || (independent && writes);
      return this.define(
        `element ${BYTES[type]} ${origin}, ${independent && writes ? plain[0] : this.pick(isPlain ? plain : odd)}`,
      );
    };
    const test = (a, b) =>
      this.define(`${this.pick(isFloat(type) ? ['lt', 'le', 'ne'] : ['lt_s', 'le_u', 'eq'])} ${a}, ${b}`);
    const condition = () => {
      const simple = test(expression(0), expression(0));
      if (this.random(4) === 0) return this.define(`eqz ${simple}`);
      return this.random(4)
        ? simple
        : this.define(`or ${simple}, ${this.define(`lt_s ${this.pick([index, outer])}, 3`)}`);
    };
    const expression = (depth) => {
      const kind = this.random(depth > 0 ? 16 : 7);
      if (kind < 5) return this.define(`load ${type} ${address(false)}`);
      if (kind < 7) return kind === 5 ? invariant : this.convert(index, type);
      if (kind === 7) return this.define(`select ${condition()}, ${expression(0)}, ${expression(0)}`);
      return this.define(
        `${this.pick(isFloat(type) ? FLOAT : INTEGER)} ${expression(depth - 1)}, ${expression(depth - 1)}`,
      );
    };

    for (let stores = this.random(3); stores > 0; stores--) {
      const value = expression(2);
      const isGuarded = this.random(10) === 0;
      if (isGuarded) this.emit(`if ${this.random(2) ? condition() : this.define(`lt_s ${outer}, 3`)} {`);
      this.emit(`store ${type} ${address(true)}, ${value}${isGuarded ? '\n}' : ''}`);
    }
    let next = carried;
    const kind = this.random(6);
    if (kind === 0) {
      const pair = this.random(2) ? [carried, expression(1)] : [expression(1), carried];
      next = this.define(`select ${test(...pair)}, ${(this.random(2) ? pair : pair.toReversed()).join(', ')}`);
    } else if (kind < 3) {
      next = this.define(`${this.pick(isFloat(type) ? FLOAT : INTEGER)} ${carried}, ${expression(1)}`);
      if (kind === 2) next = this.define(`select ${condition()}, ${next}, ${carried}`);
    }
    this.emit(`next ${next}\n}\ncall @show.${type} ${result}`);
  }
}
