import { requireValid } from './compare.js';
import { execute } from './execute.js';
import { asOptions, buildChapel, buildDistributed, buildTwin, canDistribute, hasTwin, tinySizes } from './suite.js';

const LOCALES = [1, 3, 4];

/** Runs a program at its tiny size in each way that it can be built, and lists the ways. Throws if one fails. */
export function validate(name, folder, distribution) {
  const ways = [];
  const attempt = (way, ...command) => {
    requireValid(`${name}, ${way},`, execute(...command, ...asOptions(tinySizes[name])));
    ways.push(way);
  };
  if (hasTwin(name)) attempt('C', buildTwin(name, folder));
  for (const [way, ...flags] of [['checked'], ['--fast', '--fast']]) {
    attempt(way, buildChapel(name, folder, ...flags));
    if (!canDistribute(name)) continue;
    const distributed = buildDistributed(name, folder, distribution, ...flags);
    for (const count of LOCALES) attempt(`${way} -nl ${count}`, distributed, '-nl', String(count));
  }
  return ways;
}
