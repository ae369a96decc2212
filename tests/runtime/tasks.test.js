import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runIr } from '../support/back-end.js';

const newGroup = '%group = slot 16\nfill %group, 0:i32, 16';
const printTotal = '%total = load i64 @total\ncall @print %total';

const waiting = `
  global @total 8
  func @await(%goal: i64) {
    loop ^wait {
      %now = atomic load i64 @total
      %reached = le_s %goal, %now
      if %reached {
        exit ^wait
      }
      host hostYield
    }
  }`;

for (const workers of [1, 3]) {
  test(`more tasks than a queue holds all run once, on ${workers} workers`, async () => {
    const source = `global @total 8
      func @main() {
        ${newGroup}
        for 100000 (%i) {
          task %group {
            %old = atomic add i64 @total, %i
          }
        }
        join %group
        ${printTotal}
      }`;
    assert.equal((await runIr(source, { workers })).lines, ['4999950000']);
  });

  test(`tasks that start and join tasks, on ${workers} workers`, async () => {
    const source = `global @total 8
      func @tree(%depth: i64) {
        %old = atomic add i64 @total, 1
        %leaf = eqz %depth
        if %leaf {
          return
        }
        %less = sub %depth, 1
        ${newGroup}
        for 2 (%i) {
          task %group {
            call @tree %less
          }
        }
        join %group
      }
      func @main() {
        call @tree 17
        ${printTotal}
      }`;
    assert.equal((await runIr(source, { workers })).lines, [String(2 ** 18 - 1)]);
  });
}

test('more tasks than workers can meet at a barrier, again and again', async () => {
  const { lines } = await runIr(`${waiting}
    func @main() {
      ${newGroup}
      for 5 (%i) {
        task %group {
          for 20 (%round) {
            %old = atomic add i64 @total, 1
            %rounds = add %round, 1
            %goal = mul %rounds, 5
            call @await %goal
          }
        }
      }
      join %group
      ${printTotal}
    }`);
  assert.equal(lines, ['100']);
});

test('a join leaves alone a task that waits for what follows the join', async () => {
  const source = `${waiting}
    func @main() {
      ${newGroup}
      task %group {
        call @await 1
        call @print 3
      }
      %inner = slot 16
      fill %inner, 0:i32, 16
      task %inner {
        call @print 1
      }
      join %inner
      call @print 2
      atomic store i64 @total, 1
      join %group
    }`;
  assert.equal((await runIr(source, { workers: 1 })).lines, ['1', '2', '3']);
});

test('the chunks of a forall run at once, and a forall inside them uses one task', async () => {
  const { lines } = await runIr(`${waiting}
    func @main() {
      forall 2 (%start, %count) {
        forall 50 (%innerStart, %innerCount) {
          call @print %innerCount
        }
        %old = atomic add i64 @total, 1
        call @await 2
      }
    }`);
  assert.equal(lines, ['50', '50']);
});

test('repeated foralls lose no chunk', async () => {
  const source = `global @total 8
    func @main() {
      for 100000 (%i) {
        forall 7 (%start, %count) {
          %old = atomic add i64 @total, %count
        }
      }
      ${printTotal}
    }`;
  assert.equal((await runIr(source, { workers: 3 })).lines, ['700000']);
});

test.run();
