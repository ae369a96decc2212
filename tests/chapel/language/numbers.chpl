// Every width wraps, widens and prints as its own type.
config const one = 1;
proc edges(type t) {
  const top = max(t) - 1 + one: t;
  writeln(t: string, " ", min(t), " ", top, " ", (top: uint + 1): t == min(t), " ", top >> (numBits(t) - 2));
}
edges(int(8)); edges(int(16)); edges(int(32)); edges(int);
edges(uint(8)); edges(uint(16)); edges(uint(32)); edges(uint);
var small = 200: uint(8), tiny = -3: int(8);
small += 100;
writeln((small, ~small, (small + tiny).type: string, tiny: uint(8), tiny: uint(16)));
writeln((-7 * one / 2, -7 * one % 2, mod(-7, 2), 2 ** (10 * one), -2 ** 2, 6 & 3 + 1, 1 << 2 + one));
writeln((0x1F, 0b101, 0o17, 1_000, max(uint) > -one, (-2.9 * one): int, true + one, one: bool));
const third = one: real(32) / 3;
writeln((third.type: string, third, third: real == 1.0 / 3, 1e10, 2.5e-7, one / 0.0));
const z = 1.0 + 2.0i, narrow = z: complex(64);
writeln((z * z, z / 2, narrow.re.type: string, 2.0i * 3.0i, 1.5i: imag(32), abs(3.0 + 4.0i)));
writeln(("12": int(8), "2.5": real, 7: string + "!", "true": bool));
enum level { low = 2, middle, high = 10 }
writeln((level.middle: int, 10: level, "low": level, level.size, level.low < level.high));
