import { compile } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readModule } from '../../dist/ir/reader.js';
import { runInBlocks } from '../../dist/passes/expand/blocks.js';
import { runPasses } from '../../dist/passes/pipeline.js';
import { randomBody, randomPrelude, seededRandom } from '../emit/random-programs.js';
import { prelude, runIr } from '../support/back-end.js';

/** The pass takes only the user's code, which has positions. */
const positioned = (text) => text.replace(/^(.*\b(?:func|for|loop) .*) \{$/gm, '$1 at "a.chpl":1 {');

test('random loops that are cut into blocks still make each of their jumps', async () => {
  const random = seededRandom(11);
  const bodies = Array.from({ length: 60 }, () => randomBody(random, { suspends: false }));
  const expected = [];
  for (const { run } of bodies) run(7, -2, (value) => expected.push(String(value)));
  const functions = bodies.map(({ ir }, at) => positioned(`func @f${at}(%a: i32, %b: i32) {\n${ir}\n}\n`));
  const calls = bodies.map((_, at) => `call @f${at} 7:i32, -2:i32\n`);
  const source = `${randomPrelude}${functions.join('')}func @main() {\n${calls.join('')}}`;

  const module = readModule(prelude + source);
  runPasses(module, [runInBlocks], { fast: false, verify: true });
  const cut = module.functions.filter(({ isOutlined }) => isOutlined);
  assert.ok(cut.length > 20, `only ${cut.length} loops were cut`);
  assert.equal((await runIr(source)).lines, expected);
});

async function countOfCuts(source, options) {
  const { wat } = await compile(`config const n = 100; var x = 1; ${source} writeln(x);`, {
    wat: true,
    debug: true,
    ...options,
  });
  return wat.match(/\(func \$\S*#blocks/g)?.length ?? 0;
}

test('loops that run once are cut, wherever they stand, and those of --baseline are not', async () => {
  const loop = 'for i in 1..n do x = x * 3 + i;';
  for (const fast of [true, false]) {
    const none = await countOfCuts('', { fast });
    for (const source of [
      loop,
      'while x < n do x = x * 3 + 1;',
      'for i in 1..n { x = x * 3 + i; if x == n then break; }',
      `coforall 1..2 with (ref x) do ${loop}`,
      `export proc f() { ${loop} return x; }`,
    ])
      assert.ok((await countOfCuts(source, { fast })) > none, source);
  }
  assert.is(await countOfCuts(loop, { baseline: true }), 0);
});

test.run();
