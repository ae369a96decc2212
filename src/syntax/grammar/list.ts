/** A list being parsed. Rival readings of a text may extend the same list, so it is linked and never changed. */
export interface List<Item> {
  readonly before: List<Item> | undefined;
  readonly last: Item;
}

export function one<Item>(last: Item): List<Item> {
  return { before: undefined, last };
}

export function append<Item>(before: List<Item> | undefined, last: Item): List<Item> {
  return { before, last };
}

export function items<Item>(list: List<Item> | undefined): Item[] {
  const result: Item[] = [];
  for (let rest = list; rest; rest = rest.before) result.push(rest.last);
  return result.reverse();
}
