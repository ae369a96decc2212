// Chapel programs of any length, for measuring how the time to compile grows.

/** A record, a class, an iterator and procedures that use them. Each part also calls an earlier one. */
function part(k) {
  return `
config const limit${k} = ${10 + (k % 7)};
var table${k}: [0..<limit${k}] real;

record Body${k} {
  var position, velocity: 3*real;
  var mass = ${k + 1}.0;
  var name: string;
  proc energy() do return 0.5 * mass * (velocity[0] ** 2 + velocity[1] ** 2);
  proc ref advance(dt: real) {
    for param d in 0..2 do position[d] += dt * velocity[d];
  }
}

class Node${k} {
  var value: int;
  var next: owned Node${k}?;
}

iter multiples${k}(n: int) {
  for i in 1..n do if i % ${2 + (k % 5)} == 0 then yield i;
}

proc clamp${k}(x, low, high) {
  return if x < low then low else if x > high then high else x;
}

proc smooth${k}(ref A: [] real, steps: int) {
  var B = A;
  for 1..steps {
    forall i in 1..<A.size - 1 do B[i] = (A[i - 1] + A[i + 1]) / ${2 + (k % 3)};
    A = B;
  }
}

proc work${k}(n: int): real {
  var body = new Body${k}(name = "body ${k}");
  var list: owned Node${k}?;
  var total = 0.0;
  for i in multiples${k}(n) {
    body.velocity[i % 3] += clamp${k}(i: real, 0.5, ${k + 2}.0);
    body.advance(0.01);
    list = new Node${k}(i, list);
    table${k}[i % limit${k}] += body.energy();
  }
  var node = list.borrow();
  while node != nil {
    total += node!.value;
    node = node!.next.borrow();
  }
  smooth${k}(table${k}, 2);
  if total < 0 then writeln(body.name, " has gone wrong: ", total);
  return total + + reduce table${k}${k > 0 ? ` + work${k >> 1}(n / 2)` : ''};
}
`;
}

/** Statements that use what came before them, as in a script that has grown. */
function stretch(k) {
  const earlier = k > 0 ? `x${k - 1}` : 'total';
  return `  var x${k} = ${earlier} * 0.5 + ${k};
  var count${k}: int;
  const label${k} = "step ${k}";
  for i in 1..<values.size {
    values[i] += x${k} * values[i - 1] / ${k + 3};
    if values[i] > ${k + 100} then count${k} += 1;
  }
  if count${k} > ${k % 9} {
    total += sqrt(abs(x${k}));
  } else {
    total -= ${k > 1 ? `x${k >> 1}` : '1'};
    report = label${k};
  }
  if total > 1e300 then writeln(label${k}, ": ", total);
`;
}

/** The texts for 0, 1, 2 and so on, until they have that many lines. */
function repeated(text, lines) {
  return Array.from({ length: Math.round(lines / (text(0).split('\n').length - 1)) }, (_, k) => text(k));
}

const parts = (lines) => {
  const texts = repeated((k) => `${part(k)}sum += work${k}(20);\n`, lines);
  return `var sum = 0.0;\n${texts.join('')}writeln(sum);\n`;
};

const script = (lines) => `  var values: [0..<100] real, total = 1.0, report: string;
${repeated(stretch, lines).join('')}  writeln(report, " ", total);\n`;

const longProcedure = (lines) => `proc long() {\n${script(lines)}}\nlong();\n`;

/** Each takes a number of lines. */
export const shapes = {
  mixed: (lines) => parts(0.75 * lines) + longProcedure(0.25 * lines),
  'one procedure': longProcedure,
  'one script': script,
};
