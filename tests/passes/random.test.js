import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readModule } from '../../dist/ir/reader.js';
import { runInBlocks } from '../../dist/passes/expand/blocks.js';
import { optimizationPasses, runPasses } from '../../dist/passes/pipeline.js';
import { interpret } from './interpreter.js';
import { randomProgram } from './random-ir.js';

// For a longer search: RANDOM_PROGRAMS=5000 node tests/passes/random.test.js
const programs = Number(process.env.RANDOM_PROGRAMS ?? 120);

test('random programs do the same before and after the passes', () => {
  const remarks = new Set();
  for (let seed = 0; seed < programs; seed++) {
    const module = readModule(randomProgram(seed).replace(/^(.*\b(?:for|loop) .*\)) \{$/gm, '$1 at "random.chpl":1 {'));
    const expected = interpret(module);
    try {
      const passes = [...optimizationPasses(), runInBlocks];
      for (const { text } of runPasses(module, passes, { fast: true, verify: true })) remarks.add(text);
      if (module.functions.some(({ name }) => name.endsWith('#blocks'))) remarks.add('cut into blocks');
      assert.equal(interpret(module), expected);
    } catch (error) {
      error.message = `seed ${seed}: ${error.message}`;
      throw error;
    }
  }
  for (const wanted of [
    /^vectorized with \d+ lanes$/,
    /^vectorized.*overlap/,
    /kept in a register/,
    /tested outside/,
    /cut into blocks/,
  ]) {
    assert.ok(
      [...remarks].some((text) => wanted.test(text)),
      `no program had a remark like ${wanted}`,
    );
  }
});

test.run();
