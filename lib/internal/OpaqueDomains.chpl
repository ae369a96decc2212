/* Domains whose indices have no meaning but their identity, as the nodes of a graph. */
module OpaqueDomains {
  // On each locale, how many indices it has made. The locale's number fills the bits above.
  private var made: atomic int;
  private param countBits = 44;

  /* The index type of `domain(opaque)`. Its default value is an index that `create` never gives. */
  pragma "plain data"
  record opaque {
    var chpl_identity: int;

    proc hash(): uint do return chpl_hash(chpl_identity);

    /* Writes `#` and a number that no other index has. */
    proc serialize(writer, ref serializer) throws do writer.writeLiteral(chpl_text("#", chpl_identity));
  }

  /* Adds an index that differs from every other, of any domain, and gives it. */
  proc ref _domain.create(): opaque where idxType == opaque {
    const fresh = new opaque(here.globalId << countBits | (made.fetchAdd(1) + 1));
    this.add(fresh);
    return fresh;
  }
}
