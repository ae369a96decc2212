// Seeded Chapel programs of loop nests over arrays that may be one and the same.

export function randomNests(seed, count) {
  let state = seed * 7919 + 17;
  const random = (limit) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit);
  const pick = (choices) => choices[random(choices.length)];
  const shuffled = (items) =>
    items
      .map((item) => [random(1000), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const near = (index) => pick([index, index, index, `${index} + 1`, `${index} - 1`]);
  const at = (array, ...indices) => `${array}[${indices.join(', ')}]`;
  const span = () => pick(['1..n', '1..n', '1..m', '2..n', '1..n by -1', '1..m by 2']);
  const serial = (indices, ranges = {}) =>
    indices.map((index) => `for ${index} in ${ranges[index] ?? span()} do`).join(' ');

  const kinds = {
    stencil() {
      const read = () =>
        at(
          pick(['X', 'Y', 'Z']),
          ...pick([
            ['i', 'j'],
            ['i', 'j'],
            ['j', 'i'],
          ]).map(near),
        );
      const value = pick([
        `${read()} - ${read()}`,
        `if ${read()} < ${read()} then ${read()} else 1: t`,
        `${read()} + i: t`,
      ]);
      return `${serial(shuffled(['i', 'j']))} ${at('X', near('i'), near('j'))} ${pick(['=', '+=', '-='])} ${value};`;
    },
    product() {
      const [left, right] = [at('Y', ...shuffled(['i', 'k'])), at('Z', ...shuffled(['k', 'j']))];
      const step = pick([
        `${left} * ${right}`,
        `(${left} - ${right}) * (${left} - ${right})`,
        `${left} * (${right} + 1)`,
      ]);
      return `${serial(shuffled(['i', 'j', 'k']))} ${at('X', ...shuffled(['i', 'j']))} ${pick(['+=', '-='])} ${step};`;
    },
    sum() {
      const ending = pick(['X[i, j] = s;', 'X[i, j] += 2 * s;', 'X[i, j] = s; Y[i, j] = old;', 'X[j, i] = s - old;']);
      return `${serial(shuffled(['i', 'j']))} { const old = X[i, j]; var s = ${pick(['old', '0: t', 'Y[i, 0]'])};
        ${serial(['k'])} s += Y[i, k] * ${pick(['Z[k, j]', 'Z[j, k]'])}; ${ending} }`;
    },
    rows() {
      const term = `Y[i, k] * ${pick(['Z[1, k]', 'Z[k, i]', 'X[i, k]', 'X[i, 0]', 'X[i - 1, 0]'])}`;
      const start = pick(['', 'X[i, 0] = 1;']);
      return pick([
        `${serial(['i'])} { ${start} ${serial(['k'])} X[i, 0] += ${term}; }`,
        `${serial(['i'])} { ${start} ${serial(['k'])} { X[i, 1] += ${term}; Z[i, 0] -= X[i, 1]; } }`,
        `${serial(['i'])} { var s = X[i, 0]; ${serial(['k'])} s -= ${term}; X[i, 0] = s; }`,
        `forall i in 1..n do ${serial(['k'])} X[i, 2] += Y[i, k] * W[1, k];`,
      ]);
    },
    corner() {
      const cut = pick(['n / 2', 'n / 3']);
      const ranges = { i: `${cut} + 1..n`, j: `${cut} + ${random(2)}..n`, k: `1..${cut}` };
      return `${serial(shuffled(['i', 'j', 'k']), ranges)} X[i, j] -= X[i, k] * ${pick(['X', 'Y'])}[k, j];`;
    },
    triangle() {
      const inner = pick(['i..n', '1..<i', 'max(1, i - 3)..min(n, i + 3)', '1..n - i + 1']);
      const column = pick(['j', 'j / 2', '(i + j) % n', 'j & 1', 'n - j', 'j: int(32) + 1']);
      return `for i in 1..n do for j in ${inner} do X[i, j] += Y[j, ${column}];`;
    },
    statements() {
      const statement = () => {
        const [target, source] = [pick(['X', 'Y', 'Z']), pick(['X', 'Y', 'Z'])];
        return pick([
          `${target} += ${source};`,
          `${target} = 2 * ${source} - ${pick(['X', 'Y', 'Z'])};`,
          `forall (i, j) in {1..${pick(['n', 'm'])}, 1..n} do ${target}[i, j] -= ${source}[i, j] + j: t;`,
          `forall (i, j) in {1..n, 1..n} do W[i, j] = ${source}[${near('i')}, ${near('j')}];`,
          `forall (i, j) in {1..n, 1..n} do ${target}[i, j] += W[${pick(['i, j', 'j, i', 'i + 1, j'])}];`,
        ]);
      };
      return Array.from({ length: 2 + random(3) }, statement).join('\n  ');
    },
    temporary() {
      const size = pick(['3', 'n', 'i']);
      return `for i in 1..n { var T: [1..${size}] t; T[1] += X[i, 1]; for x in T do x += Y[i, 2]; Z[i, i] = T[1] - T[${size}]; }`;
    },
  };

  const names = Object.keys(kinds);
  const procedures = Array.from({ length: count }, (_, number) => {
    const body = kinds[names[(seed + number) % names.length]]();
    const type = pick(['real', 'real', 'int', 'real(32)', 'int(32)']);
    return `proc nest${number}(ref X: [] ?t, ref Y, ref Z, ref W) {\n  ${body}\n}
for way in 0..<4 {
  var A, B, C, W: [D] ${type};
  fill(A, 3); fill(B, 5); fill(C, 7); fill(W, 2);
  ref Y = if way & 1 then A else B, Z = if way & 2 then A else C;
  nest${number}(A, Y, Z, W);
  writeln("nest${number} ", way, " ", digest(A), " ", digest(B), " ", digest(C), " ", digest(W));
}`;
  });

  return `config const n = 10, m = 9;
const D = {0..max(n, m) + 1, 0..max(n, m) + 1};
proc fill(ref A: [] ?t, step: int) {
  for (x, k) in zip(A, 1..) do x = if isReal(t) then ((k * step % 23 - 11) / 97.0): t else (k * step % 23 - 11): t;
}
proc digest(A: [] ?t) {
  var hash: uint;
  for x in A do hash = hash * 31 + (if x != x then 1 else if isReal(t) then (x: real).transmute(uint) else x: uint);
  return hash;
}
${procedures.join('\n')}
`;
}
