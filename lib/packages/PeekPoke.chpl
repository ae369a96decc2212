/* Plain accesses to atomic variables, for when no other task uses them. */
module PeekPoke {
  /* The value, read without an atomic operation. */
  inline proc const _atomic.peek(): valType do return chpl_value;

  /* Sets the value without an atomic operation. */
  inline proc ref _atomic.poke(value: valType) do chpl_value = value;
}
