// Small random changes to Chapel source, and to bytes.
const PIECE = /\s+|\/\/.*|"(?:[^"\\\n]|\\.)*"|[\w$]+|\.\.[.<]?|[-+*/<>=!&|^%]+|[^]/g;

/** Each of a group may stand where another did, so that the result often gets past the parser. */
const GROUPS = [
  'var const param type ref',
  'in out inout ref const param type',
  'int real bool string bytes complex uint(8) imag nothing void range domain locale (int,real) integral',
  'for forall coforall foreach',
  'begin cobegin sync serial local defer try',
  'owned shared borrowed unmanaged atomic sync',
  'record class union',
  'proc iter operator',
  'return yield throw delete',
  '0 1 -1 2 0.5 1i true "s" b"s" nil none 9223372036854775807 1..3 {1..2} [1,2] (1,2.0) here this ?',
  '+ - * / % ** << & ^ && == < .. # by : reduce',
  '= += <=> &&= reduce=',
].map((group) => group.split(' '));

const isName = (piece) => /^[A-Za-z_]/.test(piece) && !GROUPS.some((group) => group.includes(piece));

function changePiece(random, text) {
  const pieces = text.match(PIECE) ?? [''];
  const places = pieces.flatMap((piece, at) => (/^(\s|\/\/)/.test(piece) ? [] : [at]));
  const at = random.pick(places) ?? 0;
  const names = pieces.slice(Math.max(0, at - 200), at + 200).filter(isName);
  const groups = GROUPS.filter((group) => group.includes(pieces[at]));
  const value = () => random.pick(GROUPS[9]);
  if (groups.length > 0) pieces[at] = random.pick(random.pick(groups));
  else if (/^["\d]/.test(pieces[at])) pieces[at] = random.either(value, () => random.pick(names));
  else if (isName(pieces[at])) pieces[at] = random.chance(0.8) ? random.pick(names) : value();
  else if (random.chance(0.7)) return changePiece(random, text);
  else pieces[at] = random.pick(['', pieces[at].repeat(2), pieces[random.pick(places)]]);
  return pieces.join('');
}

function changeLine(random, text, others) {
  const lines = text.split('\n');
  const whole = (all) => random.pick(all.flatMap((line, at) => (/^[^{}]*;\s*$/.test(line) ? [at] : []))) ?? 0;
  const [at, from] = [whole(lines), whole(lines)];
  const foreign = random.pick(others).split('\n');
  random.either(
    () => lines.splice(at, 1),
    () => lines.splice(at, 0, lines[from]),
    () => lines.splice(at, 0, ...lines.splice(from, 1)),
    () => lines.splice(at, 0, foreign[whole(foreign)]),
    () =>
      (lines[at] =
        `${random.pick(['begin', 'on here', 'forall 1..2', 'try!', 'defer', 'if here.id == 0'])} { ${lines[at]} }`),
  );
  return lines.join('\n');
}

export function mutateSource(random, seeds) {
  let text = random.pick(seeds);
  for (let count = random.chance(0.7) ? 1 : 2; count > 0; count--)
    text = random.chance(0.7) ? changePiece(random, text) : changeLine(random, text, seeds);
  return text;
}

export function mutateBytes(random, original) {
  let bytes = Uint8Array.from(original);
  for (let count = 1 + random.below(3); count > 0; count--) {
    const [at, length] = [random.below(bytes.length), 1 + random.below(16)];
    const splice = (removed, added) => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
    const from = random.below(bytes.length);
    bytes = random.either(
      () => splice(1, Uint8Array.of(bytes[at] ^ (1 << random.below(8)))),
      () => splice(1, Uint8Array.of(random.pick([0, 0x7f, 0x80, 0xff, 0x22, 0x5c, 0x0a, random.below(256)]))),
      () => splice(length, new Uint8Array()),
      () => splice(0, bytes.subarray(from, from + length)),
      () => splice(length, bytes.subarray(from, from + length)),
      () => bytes.subarray(0, at),
    );
  }
  return Uint8Array.from(bytes);
}
