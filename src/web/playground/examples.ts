import type { Sketch } from './links.js';

/** The build puts the files of examples/ here, by name. */
declare const EXAMPLE_SOURCES: Readonly<Record<string, string>>;

const example = (title: string, file: string, settings: Partial<Sketch> = {}) => ({
  title,
  sketch: { source: EXAMPLE_SOURCES[file], configs: {}, locales: 1, fast: false, stdin: '', ...settings },
});

/** The first is what a new visitor sees. */
export const examples: readonly { readonly title: string; readonly sketch: Sketch }[] = [
  example('Hello, world', 'hello.chpl'),
  example('Pi, by a reduction', 'pi.chpl', { fast: true }),
  example('Mandelbrot set', 'mandelbrot.chpl', { fast: true }),
  example('Heat diffusion', 'heat.chpl', { fast: true }),
  example('Game of life', 'life.chpl', { fast: true }),
  example('A pipeline of tasks', 'pipeline.chpl'),
  example('A deadlock, explained', 'deadlock.chpl'),
  example('Distributed arrays', 'distributions.chpl', { locales: 4 }),
];
