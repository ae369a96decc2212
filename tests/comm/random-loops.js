// Programs without data races, made of parallel loops over arrays whose distributions are chosen at random.
import { seededRandom } from '../emit/random-programs.js';

export function randomLoops(seed, loopCount) {
  const below = seededRandom(seed);
  const pick = (...choices) => choices[below(choices.length)];
  const offset = () => below(7) - 3;
  const distribution = (box, low, tile) =>
    pick(
      `new blockDist(${box})`,
      `new blockDist(${box})`,
      `new blockDist(${box}.expand(${1 + below(9)}))`,
      `new cyclicDist(${low})`,
      `new stencilDist(${box})`,
      `new blockCycDist(${low}, ${tile})`,
    );

  // `shuffled` is one to one, so iterations that write at it never meet.
  const shuffled = (i) => `(low + (${i} - low) * 7919 % n)`;
  const lineRead = () => {
    const [array, near] = [pick('A', 'B'), `i + ${offset()}`];
    return pick(
      `${array}[i]`,
      `(if Line.contains(${near}) then ${array}[${near}] else 0)`,
      `(if Line.contains(2 * i) then ${array}[2 * i] else 1)`,
      `${array}[2 * low + n - 1 - i]`,
      `${array}[P[i]]`,
      `${array}[P[P[i]]]`,
      `(if P[i] % 3 == 0 then ${array}[${shuffled('i')}] else 2)`,
      `Part[max(i, low + 1)]`,
      `${array}[low]`,
      `R[P[i]].second`,
    );
  };
  const squareRead = () => {
    const [array, near] = [pick('M', 'N'), `i + ${offset()}, j + ${offset()}`];
    return pick(
      `${array}[j, i]`,
      `(if Square.contains(${near}) then ${array}[${near}] else 0)`,
      `${array}[i, i]`,
      `${array}[1, j]`,
      `${array}[1 + (i * j) % m, j]`,
      `A[low + (i + j) % n]`,
    );
  };
  const value = () => `(${lineRead()} - 3 * ${lineRead()})`;
  const line = () => pick('Line', 'Line', 'Other', 'Line by 3', 'Other by -2');
  const loops = [
    () => `forall i in ${line()} do Out[i] = ${value()};`,
    () => `forall i in ${line()} do Out[${shuffled('i')}] += ${value()};`,
    () =>
      `forall i in ${line()} { const k = ${shuffled('i')}; Out[k] = ${lineRead()}; Alias[k] += Out[k] + Alias[k]; }`,
    () => `forall i in ${line()} do for r in 1..3 do pass(Out, Out, ${shuffled('i')});`,
    () => `forall i in ${line()} do for r in 0..P[i] % 4 do Out[i] += A[P[max(low, i - r)]];`,
    () =>
      `forall i in ${line()} { Counts[mod(${lineRead()}, 50)].${pick('add', 'sub', 'xor', 'or')}(${lineRead()}); Out[i] = i; }`,
    () => `forall i in ${line()} { const (k, v) = (${shuffled('i')}, ${lineRead()}); on Out[k] do Out[k] ^= v; }`,
    () => `forall i in ${line()} { const k = ${shuffled('i')}; on Out[k] do Out[k] += i; Out[k] *= 3; }`,
    () => `forall i in ${line()} do for r in 1..2 { const k = mod(i * r, 50); on Counts[k] do Counts[k].add(r); }`,
    () =>
      `forall i in ${line()} { const k = ${shuffled('i')}; on Out[k] do Out[k] += i; on A[i] do Out[k] *= 3; on Locales[0] do Out[k] ^= 5; }`,
    () => `forall (o, a, b) in zip(Out, A, B) do o += a * b;`,
    () => `total += + reduce [i in ${line()}] ${value()};`,
    () =>
      `try { forall i in ${line()} { Out[${shuffled('i')}] = ${lineRead()}; if i == low + n - 1 && n < 0 then throw new Error(); } } catch { }`,
    () => `forall (i, j) in Square do Grid[i, j] = ${squareRead()} + 2 * ${squareRead()};`,
    () => `forall (i, j) in Square do Grid[j, i] -= ${squareRead()};`,
    () => `forall (i, j) in Square do for k in 1..${pick('m', 'i')} do Grid[i, j] += M[i, k] * N[k, j];`,
    () => `forall (i, j) in Square { Grid[j, i] += M[i, j]; M[i, j] += 1; }`,
    () => `forall (i, j) in Square { Grid[m + 1 - j, i] = ${squareRead()}; if i == j then Grid[m + 1 - j, i] *= 2; }`,
    () => `forall (i, j) in Square do if (i + j) % 3 > 0 then Grid[j, i] = ${squareRead()};`,
    () => `forall i in Square.dim(0) do for j in ${pick('1..m', '1..m by 2', '2..1', 'i..m')} do Grid[j, i] += i;`,
    () => `forall i in Line[low..#m] do Grid[i - low + 1, i - low + 1] += ${lineRead()};`,
    () =>
      `forall i in Line[low..#(n / 3)] do for r in 0..${pick(1, 2)} do Out[low + 3 * (i - low) + r] = ${lineRead()};`,
    () =>
      `forall i in ${line()} { const k = 2 * low + n - 1 - i; Out[k] = ${lineRead()}; ${pick('Alias', 'Same')}[k] += Out[k]; }`,
    () =>
      `forall i in ${line()} do R[2 * low + n - 1 - i]${pick('.second = i: int(32)', ' = new Pair(1, i: int(32))')};`,
    () => `for (i, j) in Square do Grid[i, j] += ${squareRead()};`,
    () => `coforall place in Locales do on place do for own in Square.localSubdomains() do
      forall (i, j) in own do Grid${pick('[i, j]', '.localAccess[i, j]')} += ${squareRead()};`,
  ];
  const first = below(loops.length);
  const chosen = Array.from({ length: loopCount }, (_, at) => loops[(first + at) % loops.length]());
  return `use BlockDist, BlockCycDist, CyclicDist, Math, StencilDist;
config const n = 1000, m = 20, low = 0;
const Plain = {low..#n}, Flat = {1..m, 1..m};
const Line = Plain dmapped ${distribution('Plain', 'low', 7)}, Other = Plain dmapped ${distribution('Plain', 'low + 1', 16)};
const Square = Flat dmapped ${distribution('Flat', '(1, 1)', '(3, 5)')};
record Pair { var first: int(16); var second: int(32); }
var A, P: [Line] int, B, Out: [Other] int, R: [Line] Pair, M, N, Grid: [Square] int, total = 0;
var Counts = cyclicDist.createArray({0..<50}, atomic int);
forall i in Line do (A[i], P[i], R[i].second) = (i * i, low + (i - low) ** 2 * 31 % n, (5 * i): int(32));
forall i in Other do B[i] = 7 - i;
forall (i, j) in Square do (M[i, j], N[i, j]) = (i * 100 + j, i - j * j);
ref Alias = Out[..], Same = Out.reindex(Plain), Part = A[low + 1..];
proc pass(ref to, const ref from, k) { to[k] += 1; to[k] += from[k]; }
proc show() {
  const line: [Plain] int = Out, square: [Flat] int = Grid;
  var hash = total;
  for x in line do hash = hash * 31 + x;
  for x in square do hash = hash * 31 + x;
  hash += + reduce [i in Line] i * R[i].second;
  for k in 0..<50 do hash = hash * 31 + Counts[k].read();
  writeln(hash);
}
${chosen.map((loop) => `${loop}\nshow();`).join('\n')}
`;
}
