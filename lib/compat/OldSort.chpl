/* The comparators of `Sort` before Chapel 2.2. */
module OldSort {
  private import Comparators;

  /* Now `defaultComparator`. */
  type DefaultComparator = Comparators.defaultComparator;

  /* Now `reverseComparator`. */
  type ReverseComparator = Comparators.reverseComparator(?);
}
