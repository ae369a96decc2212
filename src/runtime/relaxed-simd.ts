/** A module whose function `f` gives a lane of f32x4.relaxed_madd(2, 3, 5). */
const PROBE =
  '0061736d01000000' +
  '0105016000017d' +
  '03020100' +
  '07050101660000' +
  '0a1f011d00' +
  '4300000040fd13' +
  '4300004040fd13' +
  '430000a040fd13' +
  'fd8502fd1f000b';

/** A draft of the instruction took its operands in another order, so the result is tested too. */
export function hasRelaxedSimd(): boolean {
  const bytes = Uint8Array.from(PROBE.match(/../g) ?? [], (digits) => parseInt(digits, 16));
  if (!WebAssembly.validate(bytes)) return false;
  const { f } = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  return typeof f === 'function' && f() === 11;
}
