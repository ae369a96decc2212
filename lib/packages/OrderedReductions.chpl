/*
  Reductions and scans that combine from left to right, in one task, so the operation need not be associative. It is a
  procedure of two formals, anything else that can be called so, the symbol of an arithmetic operator as a string, or a
  class of reductions. Module Sequences includes these.
*/
module OrderedReductions {
  private use List, Collections;

  private record symbol {
    param text: string;

    inline proc this(const a, const b) {
      if text == "+" then return a + b;
      else if text == "-" then return a - b;
      else if text == "*" then return a * b;
      else if text == "/" then return a / b;
      else if text == "%" then return a % b;
      else if text == "**" then return a ** b;
      else compilerError("'", text, "' is not an arithmetic operator: pass a procedure");
    }
  }

  private iter totals(operation, items) {
    // A list holds the total, since the items' type may have no default value.
    var total: list(storedItemType(items));
    for item in items {
      if total.isEmpty() then total.chpl_add(item);
      else total[0] = operation(total[0], item);
      yield total[0];
    }
  }

  private proc lastTotal(operation, items, ifEmpty): storedItemType(items) {
    var last: list(storedItemType(items));
    for total in totals(operation, items) do
      if last.isEmpty() then last.chpl_add(total);
      else last[0] = total;
    if !last.isEmpty() then return last.popBack();
    if isNothing(ifEmpty) then halt("orderedReduce: there are no items, and no 'ifEmpty' is given");
    else return ifEmpty;
  }

  /* `operation(… operation(first, second) …, last)`, or `ifEmpty` for no items. */
  proc orderedReduce(operation, items, ifEmpty = none) do return lastTotal(operation, items, ifEmpty);

  proc orderedReduce(param operation: string, items, ifEmpty = none) {
    return lastTotal(new symbol(operation), items, ifEmpty);
  }

  proc orderedReduce(type operation, items) {
    const whole = chpl_newOperation(operation, storedItemType(items));
    for item in items do whole.accumulate(item);
    return whole.generate();
  }

  /* The list of the reductions of the first item, the first two, and so on. */
  proc orderedScan(operation, items) do return new list(totals(operation, items));
  proc orderedScan(param operation: string, items) do return orderedScan(new symbol(operation), items);
  proc orderedScan(type operation, items) do return new list(chpl_scan(operation, for item in items do item));
}
