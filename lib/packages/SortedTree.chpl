/*
  The search tree of `SortedSet` and `SortedMap`.

  It is balanced by weight: a subtree never outweighs its sibling more than threefold. The same counts find an element
  by its rank. Nodes are also linked in order, so a loop needs no stack. A node stays where it is until it is removed.
*/
module SortedTree {
  private use Comparators;

  // The tree ends the value, or moves it out.
  pragma "ends its own fields"
  record chpl_treeValue {
    var held;

    proc deinit() { }
  }

  class chpl_treeNode {
    type keyType, valType;
    var key: keyType;
    var cell: chpl_treeValue(valType);
    var left, right, next: unmanaged chpl_treeNode(keyType, valType)?;
    var count = 1;

    proc init(type keyType, type valType, in key: keyType, in val: valType) {
      this.keyType = keyType;
      this.valType = valType;
      this.key = key;
      this.cell = new chpl_treeValue(val);
    }

    inline proc val ref do return cell.held;
  }

  private inline proc countOf(node): int do return if node == nil then 0 else node!.count;
  private inline proc weightOf(node): int do return countOf(node) + 1;

  private inline proc recount(node) {
    node.count = countOf(node.left) + countOf(node.right) + 1;
  }

  private proc raiseLeft(ref top): void {
    const sunk = top!, raised = sunk.left!;
    sunk.left = raised.right;
    raised.right = sunk;
    raised.count = sunk.count;
    recount(sunk);
    top = raised;
  }

  private proc raiseRight(ref top): void {
    const sunk = top!, raised = sunk.right!;
    sunk.right = raised.left;
    raised.left = sunk;
    raised.count = sunk.count;
    recount(sunk);
    top = raised;
  }

  // After one node came or went. Only the ratios 3 and 2 are whole numbers with which two rotations always suffice.
  private proc rebalance(ref top): void {
    const node = top!;
    recount(node);
    if weightOf(node.left) > 3 * weightOf(node.right) {
      if weightOf(node.left!.right) >= 2 * weightOf(node.left!.left) then raiseRight(node.left);
      raiseLeft(top);
    } else if weightOf(node.right) > 3 * weightOf(node.left) {
      if weightOf(node.right!.left) >= 2 * weightOf(node.right!.right) then raiseLeft(node.right);
      raiseRight(top);
    }
  }

  // These three go by rank, so only the search that comes before them compares keys.
  private proc attach(ref top, rank: int, node): void {
    if top == nil {
      top = node;
      return;
    }
    const before = countOf(top!.left);
    if rank <= before then attach(top!.left, rank, node); else attach(top!.right, rank - before - 1, node);
    rebalance(top);
  }

  private proc detach(ref top, rank: int): void {
    const node = top!, before = countOf(node.left);
    if rank < before {
      detach(node.left, rank);
    } else if rank > before {
      detach(node.right, rank - before - 1);
    } else if node.right == nil {
      top = node.left;
      return;
    } else {
      const heir = node.next!;
      detach(node.right, 0);
      heir.left = node.left;
      heir.right = node.right;
      top = heir;
    }
    rebalance(top);
  }

  private proc descend(in node, in rank: int) {
    while node != nil {
      const before = countOf(node!.left);
      if rank == before then break;
      if rank < before {
        node = node!.left;
      } else {
        node = node!.right;
        rank -= before + 1;
      }
    }
    return node;
  }

  record chpl_sortedTree {
    type keyType, valType, comparatorType;
    var comparator: comparatorType;
    var root: unmanaged chpl_treeNode(keyType, valType)?;

    proc init(type keyType, type valType, in comparator) {
      this.keyType = keyType;
      this.valType = valType;
      this.comparatorType = comparator.type;
      this.comparator = comparator;
    }

    proc init=(const ref other: chpl_sortedTree(?)) {
      this.init(other.keyType, other.valType, other.comparator);
      for node in other.nodes() do insert(count, node.key, node.val);
    }

    proc deinit() do clear();

    inline proc count: int do return countOf(root);

    /* The node that has `rank` nodes before it, or nil. */
    proc nodeAt(rank: int) do return descend(root, rank);

    /* The node of the key or nil, and how many keys go before it. */
    proc search(const ref key) {
      var node = root, rank = 0;
      while node != nil {
        const order = chpl_compare(key, node!.key, comparator);
        if order < 0 {
          node = node!.left;
        } else {
          rank += countOf(node!.left);
          if order == 0 then break;
          rank += 1;
          node = node!.right;
        }
      }
      return (node, rank);
    }

    inline proc find(const ref key) do return search(key)(0);

    /* Adds a node at the rank that `search` gave, and gives it. */
    proc ref insert(rank: int, in key: keyType, in val: valType) {
      const node = new unmanaged chpl_treeNode(keyType, valType, key, val), previous = nodeAt(rank - 1);
      if previous == nil {
        node.next = nodeAt(0);
      } else {
        node.next = previous!.next;
        previous!.next = node;
      }
      attach(root, rank, node);
      return node;
    }

    proc ref remove(const ref key): bool {
      const (node, rank) = search(key);
      if node == nil then return false;
      __primitive("deinitialize", node!.val);
      discard(node!, rank);
      return true;
    }

    /* Removes a node that `search` gave, and gives its value. */
    proc ref take(node, rank: int) {
      var val = __primitive("move", node.val);
      discard(node, rank);
      return val;
    }

    proc ref discard(node, rank: int) {
      const previous = nodeAt(rank - 1);
      detach(root, rank);
      if previous != nil then previous!.next = node.next;
      delete node;
    }

    proc ref clear() {
      for node in nodes() {
        __primitive("deinitialize", node.val);
        delete node;
      }
      root = nil;
    }

    /* The loop's body may remove the node that it is given. */
    iter nodes() {
      var node = nodeAt(0);
      while node != nil {
        const next = node!.next;
        yield node!;
        node = next;
      }
    }

    /* The nodes whose ranks a leader has given. */
    iter nodes(followThis) {
      const ranks = followThis(0);
      if ranks.size > 0 && ranks.high >= count then chpl_halt("zippered iterations have non-equal lengths");
      var node: root.type;
      for rank in ranks {
        node = if node == nil || ranks.stride != 1 then nodeAt(rank) else node!.next;
        yield node!;
      }
    }
  }
}
