import type { Ending } from '../protocol.js';
import type { Channel } from './frames.js';
import type { Gateway } from './gateway.js';
import type { Farewell } from './notes.js';

export interface PeerListener {
  readonly gateway: Gateway;
  end(ending: Ending): void;
  warn(text: string): void;
}

/** The processes at the other ends of this one's WebSockets, as its supervisor sees them. */
export interface Peers {
  /** The run begins. */
  open(listener: PeerListener): void;
  channelTo(locale: number): Channel | undefined;
  /** The run has ended here. Gives its status, and in the first process what the others had to say. */
  conclude(ending: Ending, own: () => Farewell): Promise<{ status: number; farewells: Farewell[] }>;
}
