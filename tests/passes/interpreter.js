// Runs IR directly, with tasks and the boxes of a forall one after another. It shares no arithmetic with the passes.
import { computeVector, fitLane, shapeOf } from './vector-operators.js';

const HEAP = 0x40000;
export const HEAP_BYTES = 0x2000;
const STATICS = 0x8000;

const accessors = {
  i8: ['Int8', 1],
  u8: ['Uint8', 1],
  i16: ['Int16', 2],
  u16: ['Uint16', 2],
  i32: ['Int32', 4],
  ptr: ['Int32', 4],
  i64: ['BigInt64', 8],
  f32: ['Float32', 4],
  f64: ['Float64', 8],
};

const bitsOf = (type) => (type === 'i64' ? 64 : 32);

function fit(type, value) {
  if (type === 'f64') return Number(value);
  return type === 'f32' ? Math.fround(Number(value)) : BigInt.asIntN(bitsOf(type), BigInt(value));
}

const scalarOperators = (u, bits) => ({
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  div_s: (a, b) => a / b,
  rem_s: (a, b) => a % b,
  div_u: (a, b) => u(a) / u(b),
  rem_u: (a, b) => u(a) % u(b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << (u(b) % bits),
  shr_s: (a, b) => a >> (u(b) % bits),
  shr_u: (a, b) => u(a) >> (u(b) % bits),
  eqz: (a) => a === 0n,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  lt_s: (a, b) => a < b,
  le_s: (a, b) => a <= b,
  lt_u: (a, b) => u(a) < u(b),
  le_u: (a, b) => u(a) <= u(b),
  min: Math.min,
  max: Math.max,
  abs: Math.abs,
  neg: (a) => -a,
  select: (condition, a, b) => (condition === 0n ? b : a),
  wrap: (a) => a,
  extend_s: (a) => a,
  extend_u: u,
  convert_s: (a) => a,
  reinterpret: (a) => a,
});

const tables = Object.fromEntries(
  [32, 64].map((bits) => [bits, scalarOperators((value) => BigInt.asUintN(bits, value), BigInt(bits))]),
);

function compute(operation, values) {
  const { operator, operands, results } = operation;
  if (operands.some(({ type }) => shapeOf(type))) return computeVector(operation, values);
  return fit(results[0].type, tables[bitsOf(operands[0].type)][operator](...values));
}

class Halt extends Error {}

/** Gives what the program wrote and how it ended, and the start of its heap. */
export function interpret(module) {
  const bytes = new Uint8Array(HEAP + HEAP_BYTES + 1024);
  const view = new DataView(bytes.buffer);
  const output = [];
  const globals = new Map();
  let top = STATICS;
  const reserve = (size) => BigInt((top += (size + 15) & -16) - ((size + 15) & -16));
  for (const global of module.globals) {
    globals.set(global, reserve(global.size));
    if (global.data) bytes.set(global.data, Number(globals.get(global)));
  }

  function load(memory, address) {
    const shape = shapeOf(memory);
    if (shape) return Array.from({ length: shape[1] }, (_, at) => load(shape[0], address + (at * 16) / shape[1]));
    const value = view[`get${accessors[memory][0]}`](address, true);
    return memory.startsWith('f') ? value : BigInt(value);
  }

  function store(memory, address, value) {
    const shape = shapeOf(memory);
    if (shape) value.forEach((lane, at) => store(shape[0], address + (at * 16) / shape[1], lane));
    else if (Number.isNaN(value)) view[`set${accessors[memory][0]}`](address, NaN, true);
    else view[`set${accessors[memory][0]}`](address, memory === 'i64' ? value : Number(value), true);
  }

  function host(name, [first, address, length]) {
    if (name === 'hostHeapStart') return [BigInt(HEAP)];
    // These programs can see their chunks, so no forall may count as large enough to run its inner ones in place.
    if (name === 'hostForallTasks') return [first];
    if (name === 'hostHeapEnd') return [BigInt(bytes.length)];
    if (name === 'hostExit') throw new Halt(`exit ${first}`);
    output.push(Buffer.from(bytes.subarray(Number(address), Number(address + length))).toString('hex'));
    return [];
  }

  function call(func, actuals) {
    const values = new Map();
    const slots = new Map();
    const frame = top;

    /** Gives the terminator that left the region, and its operands. */
    function run({ parameters, operations }, given = []) {
      parameters.forEach((parameter, at) => values.set(parameter, given[at]));
      for (const operation of operations) {
        const operands = operation.operands.map((operand) => values.get(operand));
        const outcome = step(operation, operands);
        if (outcome.jump) return outcome;
        operation.results.forEach((result, at) => values.set(result, outcome[at]));
      }
      throw new Error('a region has no terminator');
    }

    function repeat(loop, count, carried) {
      for (let index = 0n; index !== count; index++) {
        const outcome = run(loop.body, loop.kind === 'for' ? [index, ...carried] : carried);
        if (outcome.jump.kind !== 'next' || outcome.jump.target !== loop) return leave(loop, outcome);
        carried = outcome.operands;
      }
      return carried;
    }

    const leave = (owner, outcome) => (outcome.jump.target === owner ? outcome.operands : outcome);

    function step(operation, operands) {
      const [a, b, c] = operands;
      const type = operation.results[0]?.type;
      switch (operation.kind) {
        case 'const':
          return [operation.value];
        case 'compute':
          return [compute(operation, operands)];
        case 'splat':
          return [Array(shapeOf(type)[1]).fill(fitLane(type, a))];
        case 'shuffle':
          return [operation.lanes.map((lane) => [...a, ...b][lane])];
        case 'extractLane':
          return [a[operation.lane]];
        case 'replaceLane':
          return [a.with(operation.lane, fitLane(type, b))];
        case 'global':
          return [globals.get(operation.global)];
        case 'slot': {
          if (!slots.has(operation)) slots.set(operation, reserve(operation.size));
          const start = Number(slots.get(operation));
          bytes.fill(0xab, start, start + operation.size);
          return [slots.get(operation)];
        }
        case 'offset':
        case 'field':
          return [fit('ptr', a + BigInt(operation.bytes))];
        case 'index':
          return [fit('ptr', a + b * BigInt(operation.size))];
        case 'element': {
          let address = a;
          for (let at = 1; at < operands.length; at += 2)
            address += operands[at] * operands[at + 1] * BigInt(operation.size);
          return [fit('ptr', address)];
        }
        case 'load':
          return [load(operation.memory, Number(a))];
        case 'store':
          store(operation.memory, Number(a), b);
          return [];
        case 'copy':
          bytes.copyWithin(Number(a), Number(b), Number(b + c));
          return [];
        case 'fill':
          bytes.fill(Number(b), Number(a), Number(a + c));
          return [];
        case 'call':
          return call(operation.callee, operands);
        case 'host':
          return host(operation.name, operands);
        case 'block':
          return leave(operation, run(operation.body));
        case 'if':
          return leave(operation, run(a === 0n ? operation.whenFalse : operation.whenTrue));
        case 'loop':
          return repeat(operation, -1n, operands);
        case 'for':
          return repeat(operation, a, operands.slice(1));
        case 'forall':
          if (a > 1n) run(operation.body, [0n, a / 2n]);
          if (a > 0n) run(operation.body, [a / 2n, a - a / 2n]);
          return [];
        case 'exit':
        case 'next':
        case 'return':
          return { jump: operation, operands };
        default:
          throw new Error(`reached ${operation.kind}`);
      }
    }

    const { operands } = run(func.body, actuals);
    top = frame;
    return operands;
  }

  try {
    call(module.entry, []);
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    return { output: [...output, error.message] };
  }
  return { output, heap: Buffer.from(bytes.subarray(HEAP)).toString('hex').match(/.{64}/g) };
}
