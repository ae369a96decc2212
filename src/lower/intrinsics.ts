/** The code of each intrinsic. It gives what `lower` in expressions.ts gives. */
import { atomicActions } from '../abi/layout.js';
import type * as ir from '../ir/nodes.js';
import { isOperator } from '../ir/operators.js';
import type * as typed from '../semantics/typed.js';
import { binary, compare, convert, unary } from './arithmetic.js';
import { destroy, isInstance, setClass, storeClassName } from './classes.js';
import { resumeCoroutine, startCoroutine, yieldedAddress } from './coroutines.js';
import { checkNotNil } from './errors.js';
import { moveFrom, peek, placeOf } from './expressions.js';
import type { Frame } from './frame.js';
import { memoryOf, registerOf, scalarMemory } from './layout.js';
import { deinitialize, isNil, zeroBytes } from './memory.js';
import { lowerValueCall, procedureNumber, storeProcedureName } from './procedure-values.js';
import { viewQuery } from './views.js';

function lowerAtomic(
  frame: Frame,
  word: string,
  [place, ...operands]: readonly typed.Expression[],
): ir.Value | undefined {
  const { builder } = frame;
  const action = atomicActions.find((one) => one === word.replace(/^unordered /, ''));
  const given = memoryOf(place.type);
  if (!action || given === 'f32' || given === 'f64') throw new Error(`there is no atomic '${word}' on ${given}`);
  const memory = given === 'i8' ? 'u8' : given === 'i16' ? 'u16' : given;
  const [old] = builder.atomic(action, memory, [placeOf(frame, place), ...operands.map((one) => peek(frame, one))]);
  if (old?.definition?.kind === 'atomic') old.definition.isUnordered = word !== action;
  return old && memory !== given ? builder.compute(given === 'i8' ? 'extend8_s' : 'extend16_s', [old]) : old;
}

export function lowerIntrinsic(
  frame: Frame,
  node: typed.Intrinsic,
  target: ir.Value | undefined,
): ir.Value | undefined {
  const { builder, unit } = frame;
  const { type, actuals, word = '', subject = type } = node;
  const [first] = actuals;
  const scalars = () => actuals.map((actual) => peek(frame, actual));
  const pair = (): [ir.Value, ir.Value] => [peek(frame, first), peek(frame, actuals[1])];
  switch (node.name) {
    case 'unary':
      return unary(frame, word, type, peek(frame, first));
    case 'binary':
      return binary(frame, word, type, ...pair());
    case 'compare':
      return compare(frame, word, first.type, ...pair());
    case 'convert':
      return convert(frame, first.type, type, peek(frame, first));
    case 'zero': {
      if (node.access === 'value' && scalarMemory(type)) return builder.constant(registerOf(type), 0);
      const address = target ?? frame.slot(type);
      zeroBytes(frame, type, address);
      return node.access === 'value' ? undefined : address;
    }
    case 'borrow':
      return peek(frame, first);
    case 'not nil': {
      const pointer = peek(frame, first);
      checkNotNil(frame, pointer, 'halt reached - argument to ! is nil');
      return pointer;
    }
    case 'is instance':
      if (subject.kind !== 'aggregate') throw new Error('only a class has instances');
      return isInstance(frame, peek(frame, first), subject);
    case 'destroy': {
      const pointer = peek(frame, first);
      builder.if(
        isNil(frame, pointer),
        [],
        () => undefined,
        () => destroy(frame, first.type.kind === 'class' ? first.type.object : undefined, pointer),
      );
      return undefined;
    }
    case 'become':
      return void (subject.kind === 'aggregate' && setClass(frame, peek(frame, first), subject));
    case 'procedure':
      return node.instance && procedureNumber(frame, type, node.instance);
    case 'call value':
      return first.type.kind === 'procedure' ? lowerValueCall(frame, first.type, actuals, target) : undefined;
    case 'procedure name':
      return void storeProcedureName(frame, first, type, target ?? frame.slot(type));
    case 'advance':
      return builder.index(...pair(), 1);
    case 'size of':
      return builder.constant('i64', unit.layouts.of(subject).size);
    case 'address of':
      return first.type.kind === 'class' ? peek(frame, first) : placeOf(frame, first);
    case 'place of':
      return placeOf(frame, first);
    case 'at':
      return builder.index(...pair(), unit.layouts.of(type).size);
    case 'apart':
      return builder.field(placeOf(frame, first), 0, word);
    case 'element':
      return builder.element(scalars(), unit.layouts.of(type).size);
    case 'deinitialize':
      return void deinitialize(frame, first.type, placeOf(frame, first));
    case 'move':
      return moveFrom(frame, node, placeOf(frame, first), target);
    case 'copy bytes':
    case 'fill bytes': {
      const [to, from, count] = scalars();
      const source = from.type === 'i64' ? builder.compute('wrap', [from], 'i32') : from;
      return void builder.bulk(node.name === 'copy bytes' ? 'copy' : 'fill', to, source, count);
    }
    case 'compute':
      if (!isOperator(word)) throw new Error(`there is no operator '${word}'`);
      return builder.compute(word, scalars());
    case 'reinterpret': {
      const value = peek(frame, first);
      return value.type === registerOf(type) ? value : builder.compute('reinterpret', [value], registerOf(type));
    }
    case 'atomic':
      return lowerAtomic(frame, word, actuals);
    case 'join':
      unit.needsHeap = true;
      return void builder.join(peek(frame, first));
    case 'view may be alive':
      return builder.call(viewQuery(unit), [])[0];
    case 'worker state':
      return builder.workerState();
    case 'position':
      return builder.currentPosition();
    case 'class name':
      return void storeClassName(frame, peek(frame, first), type, target ?? frame.slot(type));
    case 'start':
      return startCoroutine(frame, first.type, placeOf(frame, first));
    case 'resume':
      return resumeCoroutine(frame, subject, ...pair());
    case 'yielded':
      return yieldedAddress(frame, peek(frame, first));
  }
}
