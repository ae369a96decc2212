/* A forall that a distributed domain or array leads runs each iteration on the locale that has its index. */
module DistributedLoops {
  private proc isZip(x) param do return __primitive("is subtype", x, _zipped(?));
  private proc isMapped(x) param do return __primitive("is subtype", x, _mapped(?));

  proc chpl_isSpread(const ref x) param {
    if !chpl_isDistributed then return false;
    else if isDomain(x) then return x.impl.isSpread;
    else if isArray(x) then return chpl_isSpread(x.domain);
    else if isZip(x) then return chpl_isSpread(x.parts(0));
    else if isMapped(x) then return chpl_isSpread(x.source(0));
    else return false;
  }

  private inline proc leaderOf(const ref x) const ref {
    if isDomain(x) then return x.impl;
    else if isArray(x) then return x.domain.impl;
    else if isZip(x) then return leaderOf(x.parts(0));
    else return leaderOf(x.source(0));
  }

  private proc isPlacedLike(const ref x, const ref distribution) param {
    return isArray(x) && __primitive("is subtype", x.chpl_map, chpl_spreadLayout(?)) && x.chpl_map.distribution.type == distribution.type;
  }

  /* Whether the distributed arrays among the iterands have each element where the leader has the same position. */
  private inline proc isAligned(const ref x, const ref distribution, ranges): bool {
    if isZip(x) {
      for param i in 0..<x.parts.size do
        if !isAligned(x.parts(i), distribution, ranges) then return false;
      return true;
    } else if isMapped(x) {
      return isAligned(x.source(0), distribution, ranges);
    } else if isPlacedLike(x, distribution) {
      return x.chpl_map.distribution == distribution && x.domain.dims() == ranges;
    } else {
      return true;
    }
  }

  pragma "keeps access"
  private inline proc alignedItem(pragma "keeps access" x, const ref distribution, position, idx) {
    if isZip(x) then return __primitive("map tuple", "alignedItem", x.parts, distribution, position, idx);
    else if isMapped(x) then return __primitive("call closure", x.body, alignedItem(x.source(0), distribution, position, idx));
    else if isPlacedLike(x, distribution) then return __primitive("as accessible as", x.chpl_map.localElement(idx), x.chpl_item(position));
    else return x.chpl_item(position);
  }

  private inline proc positionIn(param d, ranges, idx) do return ranges(d).chpl_positionOf(chpl_indexToInt(idx(d)));

  pragma "keeps access"
  iter chpl_spreadItems(pragma "keeps access" box) {
    const distribution = leaderOf(box).distribution, ranges = leaderOf(box).ranges;
    const aligned = isAligned(box, distribution, ranges);
    coforall id in 0..<numLocales {
      const mine = distribution.chpl_ownedRanges(id, ranges);
      if !chpl_domainLiteral((...mine)).isEmpty() then on new locale(id) {
        const own = {(...mine)};
        if aligned {
          forall i in own {
            const idx = chpl_asTuple(i);
            yield alignedItem(box, distribution, __primitive("map indices", "positionIn", ranges.size, ranges, idx), idx);
          }
        } else {
          forall i in own do yield box.chpl_item(__primitive("map indices", "positionIn", ranges.size, ranges, chpl_asTuple(i)));
        }
      }
    }
  }
}
