/* A forall that a scattered domain or its array leads runs each iteration on the locale that has its index. */
module ScatteredLoops {
  private proc isZip(x) param do return __primitive("is subtype", x, _zipped(?));
  private proc isMapped(x) param do return __primitive("is subtype", x, _mapped(?));

  private proc isScattered(const ref x) param {
    if isDomain(x) then return __primitive("is subtype", x.impl, chpl_scatteredSet(?));
    else return isArray(x) && __primitive("is subtype", x.chpl_map, chpl_scatteredLayout(?));
  }

  private inline proc setOf(const ref x) const ref {
    if isDomain(x) then return x.impl;
    else if isArray(x) then return x.domain.impl;
    else if isZip(x) then return setOf(x.parts(0));
    else return setOf(x.source(0));
  }

  /* Whether all the scattered iterands are over the domain that has the number. */
  private inline proc isAligned(const ref x, number: int): bool {
    if isZip(x) {
      for param i in 0..<x.parts.size do
        if !isAligned(x.parts(i), number) then return false;
      return true;
    } else if isMapped(x) {
      return isAligned(x.source(0), number);
    } else if isScattered(x) {
      return setOf(x).number == number;
    } else {
      return true;
    }
  }

  private proc mayBeUnaligned(const ref x) param {
    if isMapped(x) then return mayBeUnaligned(x.source(0));
    else return isZip(x);
  }

  /* What this locale has of each scattered iterand, found once so that no iteration reads the iterand itself. */
  private inline proc partsHere(const ref x) {
    if isZip(x) then return __primitive("map tuple", "partsHere", x.parts);
    else if isMapped(x) then return partsHere(x.source(0));
    else if !isScattered(x) then return false;
    else if isDomain(x) then return x.impl.piece;
    else return x.chpl_map.storageHere;
  }

  pragma "keeps access"
  private inline proc componentItem(param i: int, const ref iterands, own, position, within: int) {
    return partItem(iterands(i), own(i), position, within);
  }

  /* The item at a position of the whole, which is `within` this locale's part. */
  pragma "keeps access"
  private inline proc partItem(pragma "keeps access" x, own, position, within: int) {
    if isZip(x) then return __primitive("map indices", "componentItem", x.parts.size, x.parts, own, position, within);
    else if isMapped(x) then return __primitive("call closure", x.body, partItem(x.source(0), own, position, within));
    else if !isScattered(x) then return x.chpl_item(position);
    else if isDomain(x) then return own.part.impl.item((within,));
    else return __primitive("as accessible as", own.slot(within), x.chpl_item(position));
  }

  private proc isLedByPart(const ref x) param {
    if !chpl_isSpread(x) then return false;
    else return setOf(x).kind != "rectangular";
  }

  /* Yields the number, the first position and the size of each part that has indices. */
  private iter parts(const ref set) {
    for id in 0..<totalLocales {
      const first = set.startOf(id), count = set.startOf(id + 1) - first;
      if count > 0 then yield (id, first, count);
    }
  }

  pragma "keeps access"
  iter chpl_spreadItems(pragma "keeps access" box) where isLedByPart(box) {
    const aligned = isAligned(box, setOf(box).number);
    coforall part in parts(setOf(box)) {
      const (id, first, count) = part;
      on new locale(id) {
        const own = partsHere(box);
        if !mayBeUnaligned(box) || aligned then forall i in 0..<count do yield partItem(box, own, (first + i,), i);
        else forall i in 0..<count do yield box.chpl_item((first + i,));
      }
    }
  }

  iter chpl_spreadChunks(const ref dom, param tag: iterKind) where dom.isIrregular() {
    coforall part in parts(dom.impl) {
      const (id, first, count) = part;
      on new locale(id) do
        for chunk in chpl_boxChunks((count,), tag = tag) do yield (chunk(0) + first,);
    }
  }

  /* Each locale scans its part, and then adds in the reduction of the parts before it. */
  proc chpl_scanInPlace(param operation: string, ref array) where array.isIrregular() {
    const identity = chpl_identityOf(operation, array.eltType);
    var totals: [0..<totalLocales] array.eltType = identity;
    coforall (id, _, _) in parts(array.domain.impl) do on new locale(id) {
      var total = identity;
      for element in array.chpl_map.arrayHere {
        chpl_addTo(operation, total, element);
        element = total;
      }
      totals[id] = total;
    }
    for id in 1..<totalLocales {
      var total = totals[id - 1];
      chpl_addTo(operation, total, totals[id]);
      totals[id] = total;
    }
    coforall (id, first, _) in parts(array.domain.impl) do if first > 0 then on new locale(id) {
      const before = totals[id - 1];
      forall element in array.chpl_map.arrayHere {
        var total = before;
        chpl_addTo(operation, total, element);
        element = total;
      }
    }
  }
}
