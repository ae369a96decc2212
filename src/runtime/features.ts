/** What an engine needs for our modules, found by trying it. */

const HEADER = '0061736d01000000';

const bytesOf = (hex: string) => Uint8Array.from(hex.match(/../g) ?? [], (digits) => parseInt(digits, 16));
const sized = (hex: string) => (hex.length / 2).toString(16).padStart(2, '0') + hex;

/** A module that has a memory, and exports the function `f` with these results and instructions. */
const probe = (results: string, code: string) =>
  bytesOf(
    `${HEADER}01${sized(`016000${sized(results)}`)}03020100050401010101` +
      `070501016600000a${sized(`01${sized(`00${code}0b`)}`)}`,
  );

/** Every module may use these. */
const basics = {
  threads: probe('', '4100fe1002001a'),
  '128-bit SIMD': probe('', '4100fd0ffd621a'),
  'bulk memory operations': probe('', '410041004100fc0b00'),
  'multiple results': probe('7f7f', '41004100'),
  'sign extension': probe('', '4100c01a'),
  'saturating conversions': probe('', '4300000000fc001a'),
};

/** What the engine lacks to run any program, if it lacks something. */
function missingFeatures(): string | undefined {
  if (typeof WebAssembly === 'undefined') return 'WebAssembly';
  if (typeof SharedArrayBuffer === 'undefined') return 'shared memory (SharedArrayBuffer)';
  const missing = Object.entries(basics).flatMap(([name, bytes]) => (WebAssembly.validate(bytes) ? [] : [name]));
  return missing.length > 0 ? `WebAssembly's ${missing.join(' and ')}` : undefined;
}

/** A draft of the instruction took its operands in another order, so a lane of f32x4.relaxed_madd(2, 3, 5) is tested. */
export function hasRelaxedSimd(): boolean {
  const bytes = probe('7d', '4300000040fd13' + '4300004040fd13' + '430000a040fd13' + 'fd8502fd1f00');
  if (!WebAssembly.validate(bytes)) return false;
  const { f } = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  return typeof f === 'function' && f() === 11;
}

/** The sentence for an engine that can run no program. */
export function describeLack(engineName: string): string | undefined {
  const missing = missingFeatures();
  return missing && `${engineName} lacks ${missing}, which Chapel programs need: it is too old, or has that turned off`;
}
