import type { StridedShape } from '../strided.js';
import type { Request } from './request.js';

/** Takes one worker's requests to the locales of other processes. */
export interface Carrier {
  /** Of one payload or answer. */
  readonly mostBytes: number;
  /** Returns when the request has taken effect and its answer has come. Before the last of a series it may return sooner. */
  ask(locale: number, request: Request, answer: Uint8Array, payload?: Uint8Array, isLast?: boolean): void;
  /** For a request that is not answered. */
  tell(locale: number, request: Request): void;
  askAll(locales: readonly number[], request: Request, payload: Uint8Array): void;
  /** Gets or puts with no request, if it can. */
  copy?(local: number, locale: number, remote: number, shape: StridedShape, puts: boolean): boolean;
  /** As in `Transport`. */
  poll?(): boolean;
}
