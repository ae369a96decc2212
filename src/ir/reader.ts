/**
 * Reads the text that printer.ts describes. Values and labels may have any names, and a name may be defined again.
 * Without an `entry` line, the entry is `@main`, or else the last function.
 */
import { isHostImport } from '../abi/imports.js';
import { realmTypeNames, type ConfigEntry, type RealmType } from '../abi/manifest.js';
import { Builder, newRegion, newValue } from './builder.js';
import type * as ir from './nodes.js';
import { isOperator } from './operators.js';
import { impliedParameters, impliedResults, isRegionOperation, memoryBytes, storageRoles } from './properties.js';
import { Tokens } from './tokens.js';
import { isVector } from './vectors.js';
import { regionsOf } from './walk.js';

function among<T extends string>(...words: T[]): (token: string) => token is T {
  return (token): token is T => words.some((word) => word === token);
}

const isScalarType = among('i32', 'i64', 'f32', 'f64', 'ptr');
const isAtomicAction = among('load', 'store', 'add', 'sub', 'and', 'or', 'xor', 'xchg', 'cmpxchg');
const isAtomicMemory = among('u8', 'u16', 'i32', 'i64', 'ptr');
const isType = (token: string): token is ir.Type => isScalarType(token) || isVector(token);
const isMemoryType = (token: string): token is ir.MemoryType => Object.hasOwn(memoryBytes, token);

const LITERAL = /^-?(\d|inf$|nan$)/;

interface Symbols {
  readonly functions: Map<string, ir.Func>;
  readonly globals: Map<string, ir.Global>;
}

export function readModule(text: string): ir.Module {
  const tokens: Tokens = new Tokens(text);
  const symbols: Symbols = { functions: new Map(), globals: new Map() };
  const bodies: (() => void)[] = [];
  const configs: ConfigEntry[] = [];
  let entryName: string | undefined;
  let heapNames: string[] | undefined;
  let copyNames: string[] | undefined;
  let realms: RealmType[] | undefined;
  const flags = {
    takesArguments: false,
    isDistributed: false,
    isMemory64: false,
    cachesRemote: false,
    optimizesCommunication: false,
    hasOwnTasks: false,
  };

  for (tokens.skipLines(); tokens.peek !== ''; tokens.skipLines()) {
    if (tokens.accept('global')) readGlobal(tokens, symbols);
    else if (tokens.accept('func')) bodies.push(readHeader(tokens, symbols));
    else if (tokens.accept('entry')) entryName = tokens.symbol();
    else if (tokens.accept('heap')) heapNames = [tokens.symbol(), tokens.symbol()];
    else if (tokens.accept('copies')) copyNames = Array.from({ length: 4 }, () => tokens.symbol());
    else if (tokens.accept('arguments')) flags.takesArguments = true;
    else if (tokens.accept('distributed')) flags.isDistributed = true;
    else if (tokens.accept('realm'))
      (realms ??= []).push(realmTypeNames.find((type) => tokens.accept(type)) ?? tokens.unexpected('a type of realm'));
    else if (tokens.accept('cached')) flags.cachesRemote = true;
    else if (tokens.accept('aggregated')) flags.optimizesCommunication = true;
    else if (tokens.accept('tasks')) flags.hasOwnTasks = true;
    else if (tokens.accept('memory64')) flags.isMemory64 = true;
    else if (tokens.accept('config')) {
      const [module, name, type] = [tokens.string(), tokens.string(), tokens.string()];
      configs.push({ name, module, type, isPrivate: tokens.accept('private') });
    } else tokens.unexpected('a declaration');
  }
  for (const readBody of bodies) readBody();

  const functions = [...symbols.functions.values()];
  const named = (name: string) => symbols.functions.get(name) ?? tokens.fail(`@${name} is not defined`);
  const entry = named(entryName ?? (symbols.functions.has('main') ? 'main' : (functions.at(-1)?.name ?? 'main')));
  const heap = heapNames && { allocate: named(heapNames[0]), release: named(heapNames[1]) };
  const [find, write, spoil, expire] = copyNames?.map((name) => named(name)) ?? [];
  const copies = copyNames && { find, write, spoil, expire };
  return { functions, globals: [...symbols.globals.values()], entry, heap, copies, configs, ...flags, realms };
}

function readGlobal(tokens: Tokens, { globals }: Symbols): void {
  const [name, size] = [tokens.symbol(), tokens.integer()];
  const align = tokens.accept('align') ? tokens.integer() : 8;
  const isOnFirstLocale = tokens.accept('first');
  const isConstant = tokens.accept('constant');
  const digits = tokens.accept('=') ? (tokens.string().match(/../g) ?? []) : undefined;
  if (globals.has(name)) tokens.fail(`@${name} is defined twice`);
  globals.set(name, {
    name,
    size,
    align,
    isOnFirstLocale,
    isConstant,
    data: digits && Uint8Array.from(digits, (pair) => parseInt(pair, 16)),
  });
}

function readPosition(tokens: Tokens): ir.Position | undefined {
  if (!tokens.accept('at')) return undefined;
  const file = tokens.string();
  tokens.expect(':');
  return { file, line: tokens.integer() };
}

/** Declares a function and skips its body, which may name later ones. Returns what reads the body. */
function readHeader(tokens: Tokens, symbols: Symbols): () => void {
  const name = tokens.symbol();
  const values = new Map<string, ir.Value>();
  const parameters = tokens.parenthesized(() => {
    const parameterName = tokens.take();
    tokens.expect(':');
    const parameter = newValue(tokens.oneOf('a type', isType));
    values.set(parameterName, parameter);
    return parameter;
  });
  const results = tokens.accept('->') ? tokens.list(() => tokens.oneOf('a type', isType)) : [];
  const inline = tokens.accept('always') ? 'always' : tokens.accept('never') ? 'never' : 'auto';
  const coroutine = tokens.accept('coroutine');
  const isLocal = tokens.accept('local');
  const isLookup = tokens.accept('lookup');
  const isPrefetcher = tokens.accept('prefetcher');
  const isDeferrable = tokens.accept('deferrable');
  const marksLocal = tokens.accept('marking');
  const storageRole = storageRoles.find((role) => tokens.accept(role));
  const body: ir.Region = { parameters, operations: [] };
  if (symbols.functions.has(name)) tokens.fail(`@${name} is defined twice`);
  symbols.functions.set(name, {
    name,
    results,
    body,
    position: readPosition(tokens),
    inline,
    coroutine,
    isLocal,
    isLookup,
    isPrefetcher,
    isDeferrable,
    marksLocal,
    storageRole,
  });

  const { mark } = tokens;
  tokens.expect('{');
  for (let depth = 1; depth > 0;) {
    const token = tokens.take();
    depth += token === '{' ? 1 : token === '}' ? -1 : 0;
  }
  return () => {
    tokens.seek(mark);
    new BodyReader(tokens, symbols, values).region(body, undefined);
  };
}

class BodyReader {
  private readonly labels = new Map<string, ir.RegionOperation>();

  constructor(
    private readonly tokens: Tokens,
    private readonly symbols: Symbols,
    private readonly values: Map<string, ir.Value>,
  ) {}

  region(region: ir.Region, owner: ir.RegionOperation | undefined): void {
    const { tokens } = this;
    const builder = new Builder(region);
    tokens.expect('{');
    for (tokens.skipLines(); !tokens.accept('}'); tokens.skipLines()) {
      if (builder.terminated) tokens.fail('an operation follows a terminator');
      this.statement(builder, owner);
    }
    if (!owner) builder.return();
    else if (owner.kind === 'loop' || owner.kind === 'for') builder.next(owner);
    else builder.exit(owner);
  }

  private statement(builder: Builder, owner: ir.RegionOperation | undefined): void {
    const { tokens } = this;
    const declared = tokens.peek.startsWith('%') ? tokens.list(() => this.declaration()) : [];
    if (declared.length > 0) tokens.expect('=');
    const operation = this.head(owner);
    if (isRegionOperation(operation) && tokens.peek.startsWith('^')) this.labels.set(tokens.take(), operation);
    if (/^[%@]/.test(tokens.peek) || LITERAL.test(tokens.peek)) {
      operation.operands = tokens.list(() => this.operand(builder));
    }
    if (operation.kind === 'forall' && tokens.accept('grain')) operation.grain = tokens.integer();
    if (operation.kind === 'for') {
      operation.independent = tokens.accept('independent');
      operation.reorders = tokens.accept('reorders');
      operation.isCold = tokens.accept('cold');
    }
    const parameters = tokens.peek === '(' ? tokens.parenthesized(() => this.declaration()) : [];
    operation.position = readPosition(tokens);

    const types =
      impliedResults(operation) ?? declared.map(({ name, type }) => type ?? tokens.fail(`${name} needs a type`));
    builder.append(operation, types);
    if (isRegionOperation(operation)) this.regions(operation, parameters);
    this.bind(declared, operation.results);
  }

  private regions(operation: ir.RegionOperation, parameters: readonly { name: string }[]): void {
    const [first, second] = regionsOf(operation);
    first.parameters = impliedParameters(operation).map((type) => newValue(type, operation));
    this.bind(parameters, first.parameters);
    this.region(first, operation);
    if (!second) return;
    if (this.tokens.accept('else')) this.region(second, operation);
    else new Builder(second).exit(operation);
  }

  private bind(declared: readonly { name: string }[], values: readonly ir.Value[]): void {
    if (declared.length > values.length) this.tokens.fail(`${declared.length} names for ${values.length} values`);
    declared.forEach(({ name }, at) => this.values.set(name, values[at]));
  }

  private declaration(): { name: string; type: ir.Type | undefined } {
    const { tokens } = this;
    if (!tokens.peek.startsWith('%')) tokens.unexpected('a name that starts with %');
    return { name: tokens.take(), type: tokens.accept(':') ? tokens.oneOf('a type', isType) : undefined };
  }

  private operand(builder: Builder): ir.Value {
    const { tokens } = this;
    if (tokens.peek.startsWith('@')) return builder.global(this.symbol(this.symbols.globals));
    const token = tokens.take();
    if (!LITERAL.test(token)) return this.values.get(token) ?? tokens.fail(`${token} is not defined`);
    const whole = /^-?\d+$/.test(token);
    const type = tokens.accept(':') ? tokens.oneOf('a scalar type', isScalarType) : whole ? 'i64' : 'f64';
    if (type === 'f32' || type === 'f64') return builder.constant(type, Number(token.replace('inf', 'Infinity')));
    return whole ? builder.constant(type, BigInt(token)) : tokens.fail(`${token} is not an integer`);
  }

  private symbol<T>(table: ReadonlyMap<string, T>): T {
    const name = this.tokens.symbol();
    return table.get(name) ?? this.tokens.fail(`@${name} is not defined`);
  }

  private target(owner: ir.RegionOperation | undefined): ir.RegionOperation {
    const target = this.tokens.peek.startsWith('^') ? this.labels.get(this.tokens.take()) : owner;
    return target ?? this.tokens.fail('there is no such operation to leave');
  }

  /** Reads an operation's kind and attributes. */
  private head(owner: ir.RegionOperation | undefined): ir.Operation {
    const { tokens } = this;
    const common = { operands: [], results: [], position: undefined };
    const kind = tokens.take();
    switch (kind) {
      case 'position':
      case 'splat':
      case 'workerState':
      case 'copy':
      case 'fill':
      case 'suspend':
      case 'join':
      case 'return':
      case 'unreachable':
        return { kind, ...common };
      case 'extractLane':
      case 'replaceLane':
        return { kind, ...common, lane: tokens.integer() };
      case 'shuffle':
        return { kind, ...common, lanes: tokens.parenthesized(() => tokens.integer()) };
      case 'slot': {
        const [size, align] = [tokens.integer(), tokens.accept('align') ? tokens.integer() : 8];
        return { kind, ...common, size, align, variable: tokens.peek.startsWith('"') ? tokens.string() : undefined };
      }
      case 'offset':
        return { kind, ...common, bytes: tokens.integer() };
      case 'index':
      case 'element':
        return { kind, ...common, size: tokens.integer() };
      case 'field':
        return { kind, ...common, bytes: tokens.integer(), name: tokens.string() };
      case 'load':
      case 'store':
        return {
          kind,
          ...common,
          memory: tokens.oneOf('a memory type', isMemoryType),
          note: tokens.accept('steady') ? { isSteady: true } : undefined,
        };
      case 'atomic': {
        const action = tokens.oneOf('an atomic action', isAtomicAction);
        const memory = tokens.oneOf('an atomic memory type', isAtomicMemory);
        return {
          kind,
          ...common,
          action,
          memory,
          isUnordered: tokens.accept('unordered'),
          isFenced: tokens.accept('fenced'),
        };
      }
      case 'call':
      case 'tableEntry':
      case 'start':
      case 'resume':
        return { kind, ...common, callee: this.symbol(this.symbols.functions) };
      case 'host':
        return { kind, ...common, name: tokens.oneOf('a host import', isHostImport) };
      case 'if':
        return { kind, ...common, whenTrue: newRegion(), whenFalse: newRegion() };
      case 'for':
        return { kind, ...common, body: newRegion(), independent: false, reorders: false };
      case 'block':
      case 'loop':
      case 'forall':
      case 'task':
      case 'on':
        return { kind, ...common, body: newRegion() };
      case 'exit':
        return { kind, ...common, target: this.target(owner) };
      case 'next': {
        const target = this.target(owner);
        if (target.kind !== 'loop' && target.kind !== 'for') return tokens.fail('next needs a loop');
        return { kind, ...common, target };
      }
      default:
        if (!isOperator(kind)) return tokens.fail(`${JSON.stringify(kind)} is not an operation`);
        return { kind: 'compute', ...common, operator: kind };
    }
  }
}
