/* The methods that `set` has in Chapel 1.30 and before. */
module OldSet {
  private import Set.set;

  /* Now `!isDisjoint`. */
  proc set.isIntersecting(const ref other: set(?)): bool do return !isDisjoint(other);
}
