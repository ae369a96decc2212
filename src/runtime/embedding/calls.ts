/** The calls that JavaScript makes to a program's exported procedures. The program takes them one at a time. */
import { shapeOfForeign, type ForeignProcedure } from '../../abi/foreign.js';
import { rawBytes } from '../memory.js';
import { MessageReader, MessageWriter } from './values.js';

interface Call {
  readonly procedure: ForeignProcedure;
  readonly actuals: readonly unknown[];
  readonly message: Uint8Array;
  readonly resolve: (result: unknown) => void;
  readonly reject: (reason: unknown) => void;
}

export class CallQueue {
  private readonly calls: Call[] = [];
  private wake: (() => void) | undefined;
  private isClosed = false;
  private failure: { readonly reason: unknown } | undefined;

  /** The actuals are copied at once. */
  call(number: number, procedure: ForeignProcedure, actuals: readonly unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const { name, formals } = procedure;
      if (this.failure) throw this.failure.reason;
      if (this.isClosed) throw new Error(`cannot call '${name}': the library is closed`);
      if (actuals.length !== formals.length)
        throw new TypeError(`'${name}' takes ${formals.length} arguments, not ${actuals.length}`);
      const writer = new MessageWriter().word(BigInt(number));
      formals.forEach((formal, at) =>
        writer.value(formal.type, actuals[at], `the argument '${formal.name}' of '${name}'`),
      );
      this.calls.push({ procedure, actuals, message: writer.finish(), resolve, reject });
      this.wake?.();
    });
  }

  /** The next call's message; nothing once the queue is closed and empty. */
  async next(): Promise<Uint8Array | undefined> {
    if (this.calls.length === 0 && !this.isClosed) await new Promise<void>((resolve) => (this.wake = resolve));
    return this.calls.at(0)?.message;
  }

  settle(outcome: 'result' | 'error', message: Uint8Array): void {
    const call = this.calls.shift();
    if (!call) return;
    const { name, formals, result } = call.procedure;
    const reader = new MessageReader(message);
    try {
      if (outcome === 'error') throw new Error(reader.text());
      const value = reader.value(result, `the result of '${name}'`);
      formals.forEach(({ type }, at) => {
        const [{ through, isConst }, actual] = [shapeOfForeign(type), call.actuals[at]];
        if (through && !isConst && ArrayBuffer.isView(actual)) rawBytes(actual).set(reader.bytes());
      });
      call.resolve(value);
    } catch (error) {
      call.reject(error);
    }
  }

  close(): void {
    this.isClosed = true;
    this.wake?.();
  }

  /** The program has ended, so no call will be answered. */
  fail(reason: unknown): void {
    if (!this.isClosed) this.failure = { reason };
    for (const { reject } of this.calls.splice(0)) reject(reason);
  }
}
