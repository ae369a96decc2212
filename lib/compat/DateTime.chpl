/* The module that has dates and times up to Chapel 1.28. Now `Time`. */
module DateTime {
  public use Time;
}
