/* Pictures for the embedder. One shows the last two dimensions of a domain, at the first index of the others. */
module ChapelPictures {
  proc chpl_blankPicture(const ref dom, maxSide: int) {
    const rows = if dom.rank == 1 then 1 else dom.dim(max(0, dom.rank - 2)).size;
    var values: [0..<min(rows, maxSide), 0..<min(dom.dim(dom.rank - 1).size, maxSide)] real(32);
    return values;
  }

  proc chpl_sampledIndex(const ref dom, const ref picture, row: int, column: int) {
    var idx: dom.rank*dom.idxType;
    for param d in 0..<dom.rank {
      const along = dom.dim(d);
      const order = if d == dom.rank - 1 then column * along.size / picture.dim(1).size
                    else if d == dom.rank - 2 then row * along.size / picture.dim(0).size else 0;
      idx(d) = along.orderToIndex(order);
    }
    return idx;
  }

  proc chpl_sendPicture(param topic: string, title: string, const ref values) {
    var message: chpl_message;
    for size in values.shape do message.put(size);
    message.put(title);
    message.putElements(values);
    message.ask(topic);
  }

  private proc hasOwners(const ref dom) param {
    if !dom.isRectangular() then return false;
    else return __primitive("method resolves", dom.distribution, "chpl_ownerOf", chpl_asTuple(dom.first));
  }

  /* Each array that is made calls it, if the embedder has asked. */
  inline proc chpl_showOwners(const ref dom) where !hasOwners(dom) { }

  proc chpl_showOwners(const ref dom) where hasOwners(dom) {
    if dom.isEmpty() then return;
    var owners = chpl_blankPicture(dom, 64);
    for (row, column) in owners.domain do
      owners[row, column] = dom.distribution.chpl_ownerOf(chpl_sampledIndex(dom, owners.domain, row, column)): real(32);
    chpl_sendPicture("owners", chpl_text(dom), owners);
  }
}
