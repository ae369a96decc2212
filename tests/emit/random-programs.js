// Makes random structured programs twice over: as IR text, and as the JavaScript that means the same.

const arithmetic = { add: '+', sub: '-', mul: '*', xor: '^' };

export function seededRandom(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) % limit;
  };
}

/**
 * The body works on i32 values from `%a` and `%b` and on the four words at `%cells`, and shows values by calling
 * `@show`. If it suspends, JavaScript's `pause()` stands for that.
 */
export function randomBody(random, { suspends }) {
  const ir = [];
  const js = [];
  let names = 0;
  const fresh = (count) => Array.from({ length: count }, () => `v${names++}`);
  const pick = (list) => list[random(list.length)];
  // Recent values are likelier, which makes chains of single uses.
  const choose = (scope) => (random(2) ? scope.at(-1 - random(2)) : pick(scope));
  const list = (values) => values.map((value) => `%${value}`).join(', ');
  const emit = (irLine, jsLine = '') => (ir.push(irLine), js.push(jsLine));

  function jump(scope, { keyword, label, targets }) {
    const values = targets.map(() => choose(scope));
    const go = keyword === 'exit' ? 'break' : 'continue';
    emit(`${keyword} ^${label} ${list(values)}`, `[${targets}] = [${values}]; ${go} ${label};`);
  }

  function region(outer, jumps, end) {
    const scope = [...outer];
    for (let count = 1 + random(7); count > 0; count--) scope.push(...statement(scope, jumps));
    jump(scope, random(6) ? end : pick(jumps));
  }

  function structure(scope, jumps) {
    const [label] = fresh(1);
    const results = fresh(random(4));
    const exit = { keyword: 'exit', label, targets: results };
    const inner = [...jumps, exit];
    const typed = results.length > 0 ? `${results.map((result) => `%${result}: i32`).join(', ')} = ` : '';
    const kind = pick(['block', 'if', 'if', 'for', 'for', 'loop']);
    if (results.length > 0) js.push(`let ${results};`);
    if (kind === 'block') {
      emit(`${typed}block ^${label} {`, `${label}: {`);
      region(scope, inner, exit);
    } else if (kind === 'if') {
      const [left, right] = [choose(scope), choose(scope)];
      emit(
        `%${label} = lt_s %${left}, %${right}\n${typed}if ^${label} %${label} {`,
        `${label}: if (${left} < ${right}) {`,
      );
      region(scope, inner, exit);
      emit('} else {', '} else {');
      region(scope, inner, exit);
    } else {
      const [[index], carried, initial] = [fresh(1), fresh(results.length), results.map(() => choose(scope))];
      const count = choose(scope);
      const next = { keyword: 'next', label, targets: carried };
      ir.push(`%${label} = and %${count}, 3:i32`);
      js.push(`let [${carried}] = [${initial}]; ${label}: for (let ${index} = 0; ; ${index}++) {`);
      js.push(`if (${index} === (${count} & 3)) { [${results}] = [${carried}]; break; }`);
      if (kind === 'for') {
        ir.push(`${typed}for ^${label} ${list([label, ...initial])} (${list([index, ...carried])}) {`);
        region([...scope, index, ...carried], [...inner, next], next);
      } else {
        ir.push(`%${label}n = slot 4\nstore i32 %${label}n, 0:i32`);
        ir.push(`${typed}loop ^${label} ${list(initial)} ${carried.length > 0 ? `(${list(carried)})` : ''} {`);
        ir.push(`%${index} = load i32 %${label}n\n%step = add %${index}, 1:i32\nstore i32 %${label}n, %step`);
        ir.push(`%done = eq %${index}, %${label}\nif %done {\nexit ^${label} ${list(carried)}\n}`);
        region([...scope, index, ...carried], [...inner, next], next);
      }
    }
    emit('}', '}');
    return results;
  }

  function statement(scope, jumps) {
    const [[value, other], left, right, cell] = [fresh(2), choose(scope), choose(scope), random(4)];
    const choice = random(14);
    if (choice < 3 && jumps.length < 6) return structure(scope, jumps);
    if (choice === 3 || choice === 4) {
      emit(`%at = offset ${4 * cell} %cells\n%${value} = load i32 %at`, `const ${value} = cells[${cell}];`);
    } else if (choice === 5) {
      emit(`%at = offset ${4 * cell} %cells\nstore i32 %at, %${left}`, `cells[${cell}] = ${left};`);
      return [];
    } else if (choice === 6) {
      emit(`call @show %${left}`, `show(${left});`);
      return [];
    } else if (choice === 7) {
      emit(`%${value}, %${other} = call @swap %${left}, %${right}`, `const ${value} = ${right}, ${other} = ${left};`);
      return [value, other];
    } else if (choice === 8 && suspends) {
      emit(`%${value} = suspend`, `const ${value} = pause();`);
    } else if (choice === 9) {
      emit(`%${value} = add %${left}, ${names}:i32`, `const ${value} = (${left} + ${names}) | 0;`);
    } else {
      const operator = pick(Object.keys(arithmetic));
      const meaning =
        operator === 'mul' ? `Math.imul(${left}, ${right})` : `(${left} ${arithmetic[operator]} ${right}) | 0`;
      emit(`%${value} = ${operator} %${left}, %${right}`, `const ${value} = ${meaning};`);
    }
    return [value];
  }

  const scope = ['a', 'b'];
  ir.push('%cells = slot 16\nfill %cells, 0:i32, 16');
  js.push('const cells = [0, 0, 0, 0];');
  for (let count = 0; count < 3; count++) scope.push(...structure(scope, []), ...statement(scope, []));
  for (const value of scope.slice(2)) emit(`call @show %${value}`, `show(${value});`);
  return { ir: ir.join('\n'), run: new Function('a', 'b', 'show', 'pause', js.join('\n')) };
}

export const randomPrelude = `
func @show(%value: i32) {
  %wide: i64 = extend_s %value
  call @print %wide
}
func @swap(%a: i32, %b: i32) -> i32, i32 {
  return %b, %a
}
`;
