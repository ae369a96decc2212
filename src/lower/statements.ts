/** Statements. Each ends its own temporaries, and a block ends its variables. */
import type * as typed from '../semantics/typed.js';
import { lowerReturn } from './calls.js';
import { lowerTry, raise } from './errors.js';
import { discard, evaluateInto, placeOf, scalarOf } from './expressions.js';
import type { Frame, Target } from './frame.js';
import { lowerIterate } from './iterators.js';
import { memoryOf, scalarMemory } from './layout.js';
import { copyBytes, deinitialize } from './memory.js';
import { positionOf } from './sites.js';
import { lowerCount, lowerGroup, lowerOn, lowerTask } from './tasks.js';
import { declare, endFromHere, initialize, replicate } from './variables.js';

/** The variables that the statements declare belong to the current scope. */
export function lowerStatements(frame: Frame, statements: readonly typed.Statement[]): void {
  for (const statement of statements) {
    frame.at(positionOf(frame, statement), () => {
      if (statement.kind === 'declare') {
        declare(frame, statement.variable, statement.value, statement.keepsTemporaries);
        if (!statement.variable.isSplit) replicate(frame, statement.variable);
      } else if (statement.kind === 'initialize' && statement.keepsTemporaries) {
        initialize(frame, statement.target, statement.value);
        if (statement.target.kind === 'variable') replicate(frame, statement.target.variable);
      } else if (statement.kind === 'initialized') endFromHere(frame, statement.variable);
      else if (statement.kind === 'defer')
        frame.onExit(() => lowerBlock(frame.with({ handler: undefined }), statement.body));
      else frame.scoped(() => lowerStatement(frame, statement));
    });
  }
}

export function lowerBlock(frame: Frame, statements: readonly typed.Statement[]): void {
  frame.scoped(() => lowerStatements(frame, statements));
}

export function withLabel(frame: Frame, label: typed.LoopLabel, targets: { break?: Target; continue?: Target }): Frame {
  const { labels } = frame.around;
  return frame.with({ labels: new Map(labels).set(label, { ...labels.get(label), ...targets }) });
}

function replace(frame: Frame, target: typed.Expression, value: typed.Expression): void {
  const { type } = target;
  if (scalarMemory(type) && !frame.unit.services.needsDeinit(type)) {
    const address = placeOf(frame, target);
    return frame.builder.store(memoryOf(type), address, scalarOf(frame, value));
  }
  const [address, incoming] = [placeOf(frame, target), frame.slot(type)];
  evaluateInto(frame, value, incoming);
  deinitialize(frame, type, address);
  copyBytes(frame, type, address, incoming);
}

function lowerLoop(frame: Frame, { label, body, after }: typed.Statement & { kind: 'loop' }): void {
  const { builder } = frame;
  builder.loop([], [], (loop) => {
    const outer = withLabel(frame, label, { break: frame.target(() => builder.exit(loop)) });
    const next = frame.target(
      () => builder.next(loop),
      () => lowerBlock(outer, after),
    );
    frame.scoped(() => {
      lowerStatements(withLabel(outer, label, { continue: next }), body);
      lowerBlock(outer, after);
    });
  });
}

function lowerStatement(
  frame: Frame,
  statement: Exclude<typed.Statement, { kind: 'declare' | 'initialized' | 'defer' }>,
): void {
  const { builder } = frame;
  switch (statement.kind) {
    case 'initialize':
      return initialize(frame, statement.target, statement.value);
    case 'replace':
      return replace(frame, statement.target, statement.value);
    case 'evaluate':
      return discard(frame, statement.expression);
    case 'block':
      return lowerStatements(frame, statement.body);
    case 'if': {
      const condition = frame.scoped(() => scalarOf(frame, statement.condition));
      return void builder.if(
        condition,
        [],
        () => lowerBlock(frame, statement.whenTrue),
        () => lowerBlock(frame, statement.whenFalse),
      );
    }
    case 'loop':
      return lowerLoop(frame, statement);
    case 'labelled':
      return void builder.block([], (block) => {
        lowerBlock(
          withLabel(frame, statement.label, { [statement.on]: frame.target(() => builder.exit(block)) }),
          statement.body,
        );
      });
    case 'count':
      return lowerCount(frame, statement);
    case 'iterate':
      return lowerIterate(frame, statement);
    case 'group':
      return lowerGroup(frame, statement);
    case 'task':
      return lowerTask(frame, statement);
    case 'on':
      return lowerOn(frame, statement);
    case 'break':
    case 'continue':
      return frame.goTo(frame.around.labels.get(statement.label)?.[statement.kind]);
    case 'return':
      return lowerReturn(frame, statement.value);
    case 'yield':
      return statement.value && frame.around.consumer?.receive(frame, statement.value);
    case 'throw':
      return raise(
        frame,
        frame.scoped(() => scalarOf(frame, statement.error)),
      );
    case 'try':
      return lowerTry(frame, statement);
  }
}
