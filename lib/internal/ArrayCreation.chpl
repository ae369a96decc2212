/* Array types, and how an array gets its first values. */
module ArrayCreation {
  /* The run-time part of `[dom] eltType`. `element` is that of the elements' type, or `none`. */
  record chpl_arrayDescriptor {
    type eltType;
    var dom;
    var element;

    inline proc init(type eltType, in dom, in element) {
      this.eltType = eltType;
      this.dom = dom;
      this.element = element;
    }

    inline proc init=(const ref other: chpl_arrayDescriptor(?)) {
      this.init(other.eltType, other.dom.chpl_share(false), other.element);
    }

    inline proc raw(clears = true) do return new _array(eltType, chpl_newStorage(dom, eltType, element, clears));

    proc valueType() type do return __primitive("stored type", raw());

    proc create() {
      if element.type == nothing && !__primitive("has default", eltType) then
        compilerError("cannot default-initialize the array because its element type ", eltType: string,
            " has no default value");
      var result = raw();
      result.impl.initializeAll();
      return result;
    }

    inline proc create(values) {
      param isSpread = isTuple(values) && chpl_spreadsTuple(raw(), values);
      if chpl_isReusable(dom, eltType) && (isNumeric(values) || chpl_isBox(values)) {
        var result = raw(clears = false);
        result = values;
        return result;
      } else if chpl_defaultIsZero(eltType) || element.type != nothing || (isSpread && dom.rank > 1) ||
         (chpl_matchesByIndex(dom, values) && __primitive("has default", eltType)) {
        var result = create();
        result = values;
        return result;
      } else {
        var result = raw();
        if isSpread {
          if chpl_checks && result.size != values.size then chpl_halt("tuple size must match the array's size");
          for param i in 0..<values.size do __primitive("initialize", result.chpl_item((i,)), values(i));
        } else if __primitive("nesting", values) >= __primitive("nesting", result) {
          chpl_copyElements(result, values);
        } else {
          if chpl_isSpread(result) then forall slot in result do __primitive("initialize", slot, values);
          else for slot in result do __primitive("initialize", slot, values);
        }
        return result;
      }
    }
  }

  inline proc chpl_descriptorOf(const ref dom, type eltType, const ref element, param isFixed: bool) {
    return new chpl_arrayDescriptor(eltType, dom.chpl_share(isFixed), element);
  }

  inline proc chpl_arrayType(const ref dom: _domain(?), type eltType, param isFixed: bool) {
    return chpl_descriptorOf(dom, __primitive("static type", eltType), __primitive("runtime type", eltType), isFixed);
  }

  inline proc chpl_arrayType(r: range(?), type eltType, param isFixed: bool) {
    return chpl_arrayType({r}, eltType, true);
  }

  inline proc chpl_arrayType(ranges: _tuple, type eltType, param isFixed: bool) {
    return chpl_arrayType({(...ranges)}, eltType, true);
  }

  pragma "last resort"
  proc chpl_arrayType(other, type eltType, param isFixed: bool) {
    // An enum type arrives as an iterator over its constants.
    if __primitive("kind", other.type) == "iterator" && isEnumType(__primitive("item type", other)) {
      const constants: domain(__primitive("item type", other)) = other;
      return chpl_arrayType(constants, eltType, true);
    } else {
      compilerError("the indices of an array must be a domain or ranges, not a '", other.type: string, "'");
    }
  }

  /* Elements whose default is zero start as that, unless the caller will overwrite them and `clears` is false. */
  inline proc chpl_newStorage(const ref dom, type eltType, const ref element, clears = true) {
    if __primitive("shows owners") then chpl_showOwners(dom);
    if chpl_isReusable(dom, eltType) then return chpl_takeStorage(eltType, dom, clears, nil);
    else return dom.impl.newStorage(eltType, element, dom.chpl_share(false));
  }

  /* An array whose elements the caller must initialize. */
  inline proc chpl_rawArray(const ref dom, type eltType) {
    return new _array(eltType, chpl_newStorage(dom, eltType, none));
  }

  proc chpl_defaultIsZero(type t) param {
    if isTupleType(t) {
      for param i in 0..<t.size do
        if !chpl_defaultIsZero(t(i)) then return false;
      return true;
    } else {
      return isNumericType(t) || isBoolType(t) || isEnumType(t);
    }
  }

  inline proc chpl_initializeElement(ref slot, const ref element) {
    if element.type != nothing {
      __primitive("initialize", slot, element.create());
    } else {
      __primitive("initialize", slot, __primitive("default", slot));
    }
  }

  /* For an element that an array gains when its domain grows. */
  proc chpl_initializeNewElement(ref slot, const ref element) {
    if element.type != nothing || __primitive("has default", __primitive("static type", slot)) then
      chpl_initializeElement(slot, element);
    else chpl_halt("Can't resize domains whose arrays' elements don't have default values");
  }

  inline proc chpl_requireCopies(type eltType) {
    if isOwnedClassType(eltType) && !isNilableClassType(eltType) then
      compilerError("cannot copy an array of '", eltType: string, "': its elements would be left without objects");
  }

  inline proc chpl_copyElements(ref target, const ref source) {
    if chpl_isDistributed && chpl_movesInBulk(target, source) {
      chpl_moveInBulk(target, source, false);
    } else if chpl_isSpread(target) && chpl_isBox(zip(target, source)) && chpl_isParallel(source) {
      const pairs = zip(target, source);
      forall (slot, position) in zip(target, new chpl_positions(pairs.chpl_extents())) do
        if isArray(source) then __primitive("initialize", slot, source.chpl_map.item(position));
        else __primitive("initialize", slot, source.chpl_item(position));
    } else if __primitive("is plain data", target.eltType) && chpl_isBox(zip(target, source)) {
      [(slot, value) in zip(target, source)] __primitive("initialize", slot, value);
    } else if chpl_isBox(zip(target, source)) {
      const pairs = zip(target, source);
      for position in new chpl_positions(pairs.chpl_extents()) do
        // The layout's items can be modified, so an `owned` element can give up its object.
        if isArray(source) then __primitive("initialize", target.chpl_item(position), source.chpl_map.item(position));
        else __primitive("initialize", target.chpl_item(position), source.chpl_item(position));
    } else {
      for (slot, value) in zip(target, source) do __primitive("initialize", slot, value);
    }
  }

  proc chpl_arrayLiteral(in values) {
    var result = chpl_rawArray({0..<values.size}, __primitive("static type", values(0)));
    for i in 0..<values.size do __primitive("initialize", result.impl.slot(i), __primitive("move", values(i)));
    __primitive("forget", values);
    return result;
  }

  private inline proc fromZero(size) do return 0..<size;

  proc chpl_shapeLiteral(const ref array, sizes...) {
    return reshape(array, {(...__primitive("map tuple", "fromZero", sizes))});
  }

  /* An array over `dom` that has the items in row-major order. */
  proc reshape(items, const ref dom: _domain(?)) {
    if isArray(items) && items.size != dom.size then
      halt("reshape(A,D) is invoked when A has ", items.size, " elements, but D has ", dom.size, " indices");
    var result = chpl_rawArray(dom, __primitive("stored type", __primitive("any item", items)));
    var count = 0;
    for item in items {
      if count == dom.size then chpl_unequalLengths();
      if dom.isRectangular() && chpl_isSpread(dom) then
        __primitive("initialize", result[dom.orderToIndex(count)], item);
      else __primitive("initialize", result.impl.slot(count), item);
      count += 1;
    }
    if count != dom.size then chpl_unequalLengths();
    return result;
  }

  /* The same, over the product of the ranges. */
  proc reshape(items, ranges: range(?)...) do return reshape(items, {(...ranges)});
}
