/* The names that `string` and `bytes` have in Chapel 1.30 and before. */
module OldStrings {
  /* A copy in which the first character is the only capital. */
  proc string.capitalize(): string do return if this.isEmpty() then "" else this[0].toUpper() + this[1..].toLower();

  /* Now a copy of the value. */
  proc createStringWithNewBuffer(x: string): string do return x;
  proc createBytesWithNewBuffer(x: bytes): bytes do return x;
}
