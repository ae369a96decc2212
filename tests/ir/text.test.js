import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { printFunction, printModule } from '../../dist/ir/printer.js';
import { readModule } from '../../dist/ir/reader.js';
import { verifyModule } from '../../dist/ir/verifier.js';
import { Cloner, freeValues } from '../../dist/ir/walk.js';

const everything = `global @total 8 align 8
global @"a,b" 2 align 1 = "00ff"
entry @main
heap @allocate @release
config "M" "n" "int(64)" private
arguments

func @allocate(%0: i64) -> ptr never {
  return 0:ptr
}

func @release(%0: ptr) {
}

func @count(%0: f32) coroutine {
  %1 = suspend
}

func @sum(%0: ptr, %1: i64) -> f64 always at "a b.chpl":1 {
  %2 = for ^0 %1, -0.0 independent reorders (%3, %4) at "a b.chpl":2 {
    %5 = element 8 %0, %3, 1
    %6 = load f64 %5
    %7 = lt %6, -inf
    if %7 {
      exit ^0 nan
    }
    %8: f64x2 = splat 1e+100
    %9 = replaceLane 1 %8, %6
    %10 = shuffle (0, 3) %8, %9
    %11 = le %10, %9
    %12 = select %11, %8, %9
    %13 = extractLane 0 %12
    next %13
  }
  return %2
}

func @main() {
  %0 = slot 16 align 8 "group"
  fill %0, 0:i32, 16
  task %0 {
    %1 = atomic add i64 @total, -1
  }
  join %0
  forall 4, 5 (%2, %3, %4, %5) {
    %6 = field 8 "C.x" %0
    %7 = call @sum %6, %3
  }
  %8 = start @count 0.5:f32
  %9 = resume @count %8, 0:i32
  %10: i64 = if %9 {
    %11 = position at "a b.chpl":9
    host hostHalt %11, @"a,b", 2
    unreachable
  } else {
    %12: i64 = extend_u %9
    exit %12
  }
}
`;

test('text reads and prints back', () => {
  const module = readModule(everything);
  verifyModule(module);
  assert.fixture(printModule(module), everything);
});

test('a clone is valid and prints the same', () => {
  const module = readModule(everything);
  for (const func of module.functions) func.body = new Cloner().region(func.body);
  verifyModule(module);
  assert.fixture(printModule(module), everything);
});

test('free values are those from outside the region', () => {
  const { body } = readModule('func @f(%a: i64, %b: i64) {\n for %a (%i) {\n %c = add %i, %b\n }\n }').entry;
  assert.is(freeValues(body.operations[0].body).length, 1);
  assert.is(freeValues(body.operations[0].body)[0], body.parameters[1]);
});

test('positions can be left out', () => {
  const func = readModule('func @f() at "f.chpl":1 {\n return at "f.chpl":2\n}').entry;
  assert.is(printFunction(func, { positions: false }), 'func @f() {\n}\n');
});

for (const [body, message] of [
  ['%a = add %b, 1', /line 2: %b is not defined/],
  ['frobnicate', /not an operation/],
  ['%a = wrap 1', /needs a type/],
  ['%a = add 1, 1.0', /has operands \(i64, f64\)/],
  ['%a = sqrt 1', /does not apply to i64/],
  ['%a: f32 = wrap 1', /cannot convert/],
  ['block {\n %a = add 1, 2\n }\n %b = add %a, 1', /cannot see/],
  ['block ^b {\n forall 1 {\n exit ^b\n }\n }', /leaves a task/],
  ['%a: i64 = block {\n }', /exit has operands \(\)/],
  ['%a = suspend', /outside a coroutine/],
]) {
  test(`refuses ${JSON.stringify(body)}`, () => {
    assert.throws(() => verifyModule(readModule(`func @main() {\n${body}\n}`)), message);
  });
}

test.run();
