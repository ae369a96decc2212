import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { TaskFlag } from '../../dist/abi/layout.js';
import { printFunction } from '../../dist/ir/printer.js';
import { localizeNests } from '../../dist/passes/comm/localize-nests.js';
import { expandOn } from '../../dist/passes/expand/on.js';
import { optimize } from './before-after.js';

test('a task that is started for an on counts as remote, also where it stays', () => {
  const setsFlag = (body) => {
    const source = `distributed; func @f(%group: ptr, %id: i32) { ${body}; }`;
    const { module } = optimize([expandOn], source);
    const text = printFunction(module.functions.find(({ name }) => name === 'f'));
    return new RegExp(`or %\\d+, ${TaskFlag.remote}:i32`).test(text);
  };
  assert.ok(setsFlag('task %group, %id {; on %id {; call @use 1; }; }'));
  assert.not.ok(setsFlag('on %id {; call @use 1; }'));
});

test('atomics share one fence only in a loop that cannot communicate', () => {
  const fenced = (other) => {
    const source = `distributed; cached; func @f(%n: i64) {
      %counter = load ptr @g
      for %n (%i) {; %old = atomic add i64 %counter, 1; ${other}; }
    }`;
    return /atomic add i64 fenced/.test(optimize([localizeNests], source).text);
  };
  assert.ok(fenced('store i64 %counter, %old'));
  assert.not.ok(fenced('%far = load ptr %counter; store i64 %far, %old'));
});

test.run();
