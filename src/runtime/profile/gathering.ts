import type { Measurements } from '../../abi/profile.js';
import type { Cluster } from '../host/host.js';

/** Every process of the cluster calls it once the program has ended. The first gets the measurements of all. */
export function gatherMeasurements(cluster: Cluster, own: Measurements): Measurements[] {
  const text = new TextEncoder().encode(JSON.stringify(own));
  const lengths = cluster.gather(Int32Array.of(text.length)).map(([length]) => length);
  const words = new Int32Array(Math.ceil(Math.max(...lengths) / 4));
  new Uint8Array(words.buffer).set(text);
  const all = cluster.gather(words);
  return (cluster.rank === 0 ? all : []).map(({ buffer, byteOffset }, locale) => {
    const bytes = new Uint8Array(buffer, byteOffset, lengths[locale]);
    // Each process runs the same runtime, which has just written it.
    return JSON.parse(new TextDecoder().decode(bytes)) as Measurements;
  });
}
