/* The distribution of associative domains. */
module HashedDist {
  /* Chooses a target locale by the index's hash code. */
  record DefaultMapper {
    /* The index in `targetLocales` of the locale for `idx`. */
    inline proc this(const ref idx, const ref targetLocales: [] locale): int {
      return (chpl_hash(idx) % targetLocales.size: uint): int;
    }
  }

  /*
    Gives each index to a target locale. `mapper(idx, targetLocales)` names it by its place in that array, which is
    indexed from 0. A mapper is a record, an object or a procedure, and must always give the same for one index.
  */
  record hashedDist {
    /* The index type of the domains that it maps. */
    type idxType;
    /* What chooses the locale of an index. */
    var mapper;
    var chpl_grid: chpl_localeGrid(1);

    proc init(type idxType, in mapper = new DefaultMapper(), targetLocales: [] locale = currentLocales) {
      this.idxType = idxType;
      this.mapper = if isOwnedClass(mapper) then shared.adopt(mapper) else mapper;
      this.chpl_grid = new chpl_localeGrid(1, reshape(targetLocales, {0..<targetLocales.size}));
    }

    proc chpl_mapKeys(const ref keys: _domain(?)) where keys.idxType == idxType {
      var result = new _domain(new chpl_scatteredSet(new hashedPlacement(keys.parSafe, this, targetLocales())));
      if !keys.isEmpty() then result += keys;
      return result;
    }

    /* The locales that have indices. */
    proc targetLocales() do return chpl_grid.locales();

    /* The locale that holds an index. */
    proc idxToLocale(idx: idxType): locale {
      const targets = targetLocales();
      return targets[mapper(idx, targets)];
    }
  }

  /* What a locale needs to find an index. ScatteredDomains has the interface. */
  private record hashedPlacement {
    param parSafe: bool;
    var distribution;
    var targets;

    proc strides param do return strideKind.one;
    proc keyType type do return distribution.idxType;
    proc isTarget: bool do return targets.count(here) > 0;
    inline proc asKey(const ref idx: keyType) const ref do return idx;
    proc copiedHere() do return new hashedPlacement(parSafe, distribution, distribution.targetLocales());
    proc newWhole() do return new chpl_keySet(keyType, parSafe);
    proc newPart() do return new _domain(newWhole());
    inline proc check(keys: address, count: int) { }
    proc writeIndices(const ref whole, writer) throws do whole.writeIndices(writer);

    proc ownerOf(const ref key: keyType): int {
      const place = distribution.mapper(key, targets): int;
      if place < 0 || place >= targets.size then
        halt("the mapper of a hashedDist gave ", place, ", but its target locales are numbered ", targets.dim(0));
      return targets[place].globalId;
    }

    pragma "never returns"
    proc missing(const ref idx) do halt("array index out of bounds: ", idx);
  }
}
