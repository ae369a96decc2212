/* Predicates on types. Most have a form for a type, a form for a value, and a form that takes either. */
module Types {
  public use NumericTypes;

  /* Whether the argument is, or has, the type `bool`. */
  proc isBoolType(type t) param do return __primitive("kind", t) == "bool";
  proc isBoolValue(x) param do return isBoolType(x.type);
  proc isBool(type t) param do return isBoolType(t);
  proc isBool(x) param do return isBoolType(x.type);

  /* Whether the argument is, or has, a signed integer type. */
  proc isIntType(type t) param do return __primitive("kind", t) == "int";
  proc isIntValue(x) param do return isIntType(x.type);
  proc isInt(type t) param do return isIntType(t);
  proc isInt(x) param do return isIntType(x.type);

  /* Whether the argument is, or has, an unsigned integer type. */
  proc isUintType(type t) param do return __primitive("kind", t) == "uint";
  proc isUintValue(x) param do return isUintType(x.type);
  proc isUint(type t) param do return isUintType(t);
  proc isUint(x) param do return isUintType(x.type);

  /* Whether the argument is, or has, a `real` type. */
  proc isRealType(type t) param do return __primitive("kind", t) == "real";
  proc isRealValue(x) param do return isRealType(x.type);
  proc isReal(type t) param do return isRealType(t);
  proc isReal(x) param do return isRealType(x.type);

  /* Whether the argument is, or has, an `imag` type. */
  proc isImagType(type t) param do return __primitive("kind", t) == "imag";
  proc isImagValue(x) param do return isImagType(x.type);
  proc isImag(type t) param do return isImagType(t);
  proc isImag(x) param do return isImagType(x.type);

  /* Whether the argument is, or has, a `complex` type. */
  proc isComplexType(type t) param do return __primitive("kind", t) == "complex";
  proc isComplexValue(x) param do return isComplexType(x.type);
  proc isComplex(type t) param do return isComplexType(t);
  proc isComplex(x) param do return isComplexType(x.type);

  /* Whether the argument is, or has, an integer type. */
  proc isIntegralType(type t) param do return isIntType(t) || isUintType(t);
  proc isIntegralValue(x) param do return isIntegralType(x.type);
  proc isIntegral(type t) param do return isIntegralType(t);
  proc isIntegral(x) param do return isIntegralType(x.type);

  /* Whether the argument is, or has, a `real` or `imag` type. */
  proc isFloatType(type t) param do return isRealType(t) || isImagType(t);
  proc isFloatValue(x) param do return isFloatType(x.type);
  proc isFloat(type t) param do return isFloatType(t);
  proc isFloat(x) param do return isFloatType(x.type);

  /* Whether the argument is, or has, an integer, `real`, `imag` or `complex` type. */
  proc isNumericType(type t) param do return isIntegralType(t) || isFloatType(t) || isComplexType(t);
  proc isNumericValue(x) param do return isNumericType(x.type);
  proc isNumeric(type t) param do return isNumericType(t);
  proc isNumeric(x) param do return isNumericType(x.type);

  /* Whether the argument is, or has, the type `string`. */
  proc isStringType(type t) param do return __primitive("kind", t) == "record" && t == string;
  proc isStringValue(x) param do return isStringType(x.type);
  proc isString(type t) param do return isStringType(t);
  proc isString(x) param do return isStringType(x.type);

  /* Whether the argument is, or has, the type `bytes`. */
  proc isBytesType(type t) param do return __primitive("kind", t) == "record" && t == bytes;
  proc isBytesValue(x) param do return isBytesType(x.type);
  proc isBytes(type t) param do return isBytesType(t);
  proc isBytes(x) param do return isBytesType(x.type);

  /* Whether the argument is, or has, the type `nothing`. */
  proc isNothingType(type t) param do return __primitive("kind", t) == "nothing";
  proc isNothingValue(x) param do return isNothingType(x.type);
  proc isNothing(type t) param do return isNothingType(t);
  proc isNothing(x) param do return isNothingType(x.type);

  /* Whether the argument is, or has, a numeric type, `bool`, `string`, `bytes`, `nothing` or `void`. */
  proc isPrimitiveType(type t) param do return isPrimitiveKind(t);
  proc isPrimitiveValue(x) param do return isPrimitiveType(x.type);
  proc isPrimitive(type t) param do return isPrimitiveType(t);
  proc isPrimitive(x) param do return isPrimitiveType(x.type);

  /* Whether the argument is, or has, an enum type. */
  proc isEnumType(type t) param do return __primitive("kind", t) == "enum";
  proc isEnumValue(x) param do return isEnumType(x.type);
  proc isEnum(type t) param do return isEnumType(t);
  proc isEnum(x) param do return isEnumType(x.type);

  /* Whether the argument is, or has, a tuple type. */
  proc isTupleType(type t) param do return __primitive("kind", t) == "tuple";
  proc isTupleValue(x) param do return isTupleType(x.type);
  proc isTuple(type t) param do return isTupleType(t);
  proc isTuple(x) param do return isTupleType(x.type);

  /* Whether the argument is, or has, a tuple type whose components have one type. */
  proc isHomogeneousTupleType(type t) param do return isTupleType(t) && hasOneComponentType(t);
  proc isHomogeneousTupleValue(x) param do return isHomogeneousTupleType(x.type);
  proc isHomogeneousTuple(type t) param do return isHomogeneousTupleType(t);
  proc isHomogeneousTuple(x) param do return isHomogeneousTupleType(x.type);

  /* Whether the argument is, or has, a record type. The types that the language itself provides do not count. */
  proc isRecordType(type t) param do return __primitive("kind", t) == "record" && !isLanguageRecord(t);
  proc isRecordValue(x) param do return isRecordType(x.type);
  proc isRecord(type t) param do return isRecordType(t);
  proc isRecord(x) param do return isRecordType(x.type);

  /* Whether the argument is, or has, a union type. */
  proc isUnionType(type t) param do return __primitive("kind", t) == "union";
  proc isUnionValue(x) param do return isUnionType(x.type);
  proc isUnion(type t) param do return isUnionType(t);
  proc isUnion(x) param do return isUnionType(x.type);

  /* Whether the argument is, or has, a class type. */
  proc isClassType(type t) param do return __primitive("kind", t) == "class";
  proc isClassValue(x) param do return isClassType(x.type);
  proc isClass(type t) param do return isClassType(t);
  proc isClass(x) param do return isClassType(x.type);

  /* Whether the argument is, or has, an `owned` class type. */
  proc isOwnedClassType(type t) param do return isClassType(t) && __primitive("management", t) == "owned";
  proc isOwnedClassValue(x) param do return isOwnedClassType(x.type);
  proc isOwnedClass(type t) param do return isOwnedClassType(t);
  proc isOwnedClass(x) param do return isOwnedClassType(x.type);

  /* Whether the argument is, or has, a `shared` class type. */
  proc isSharedClassType(type t) param do return isClassType(t) && __primitive("management", t) == "shared";
  proc isSharedClassValue(x) param do return isSharedClassType(x.type);
  proc isSharedClass(type t) param do return isSharedClassType(t);
  proc isSharedClass(x) param do return isSharedClassType(x.type);

  /* Whether the argument is, or has, an `unmanaged` class type. */
  proc isUnmanagedClassType(type t) param do return isClassType(t) && __primitive("management", t) == "unmanaged";
  proc isUnmanagedClassValue(x) param do return isUnmanagedClassType(x.type);
  proc isUnmanagedClass(type t) param do return isUnmanagedClassType(t);
  proc isUnmanagedClass(x) param do return isUnmanagedClassType(x.type);

  /* Whether the argument is, or has, a `borrowed` class type. */
  proc isBorrowedClassType(type t) param do return isClassType(t) && __primitive("management", t) == "borrowed";
  proc isBorrowedClassValue(x) param do return isBorrowedClassType(x.type);
  proc isBorrowedClass(type t) param do return isBorrowedClassType(t);
  proc isBorrowedClass(x) param do return isBorrowedClassType(x.type);

  /* Whether the argument is, or has, a class type that allows `nil`. */
  proc isNilableClassType(type t) param do return isClassType(t) && __primitive("is nilable", t);
  proc isNilableClassValue(x) param do return isNilableClassType(x.type);
  proc isNilableClass(type t) param do return isNilableClassType(t);
  proc isNilableClass(x) param do return isNilableClassType(x.type);

  /* Whether the argument is, or has, a class type that does not allow `nil`. */
  proc isNonNilableClassType(type t) param do return isClassType(t) && !__primitive("is nilable", t);
  proc isNonNilableClassValue(x) param do return isNonNilableClassType(x.type);
  proc isNonNilableClass(type t) param do return isNonNilableClassType(t);
  proc isNonNilableClass(x) param do return isNonNilableClassType(x.type);

  /* Whether the argument is, or has, a type that is copied by its bytes and needs no deinitializer. */
  proc isPODType(type t) param {
    if !__primitive("is plain data", t) then return false;
    else return !isRecordType(t) || !__primitive("has own assignment", __primitive("zero", t));
  }

  proc isPODValue(x) param do return isPODType(x.type);
  proc isPOD(type t) param do return isPODType(t);
  proc isPOD(x) param do return isPODType(x.type);

  /* Whether the argument is, or has, a type with a default value. */
  proc isDefaultInitializableType(type t) param do return __primitive("has default", t);
  proc isDefaultInitializableValue(x) param do return isDefaultInitializableType(x.type);
  proc isDefaultInitializable(type t) param do return isDefaultInitializableType(t);
  proc isDefaultInitializable(x) param do return isDefaultInitializableType(x.type);

  /* Whether the argument is, or has, a type whose variables can initialize others. */
  proc isCopyableType(type t) param do return copies(t, fromConst = false);
  proc isCopyableValue(x) param do return isCopyableType(x.type);
  proc isCopyable(type t) param do return isCopyableType(t);
  proc isCopyable(x) param do return isCopyableType(x.type);

  /* Whether the argument is, or has, a type whose constants can initialize variables. */
  proc isConstCopyableType(type t) param do return copies(t, fromConst = true);
  proc isConstCopyableValue(x) param do return isConstCopyableType(x.type);
  proc isConstCopyable(type t) param do return isConstCopyableType(t);
  proc isConstCopyable(x) param do return isConstCopyableType(x.type);

  /* Whether the argument is, or has, a type whose variables can be assigned to others. */
  proc isAssignableType(type t) param do return copies(t, fromConst = false);
  proc isAssignableValue(x) param do return isAssignableType(x.type);
  proc isAssignable(type t) param do return isAssignableType(t);
  proc isAssignable(x) param do return isAssignableType(x.type);

  /* Whether the argument is, or has, a type whose constants can be assigned to variables. */
  proc isConstAssignableType(type t) param do return copies(t, fromConst = true);
  proc isConstAssignableValue(x) param do return isConstAssignableType(x.type);
  proc isConstAssignable(type t) param do return isConstAssignableType(t);
  proc isConstAssignable(x) param do return isConstAssignableType(x.type);

  /* Whether `t` is `void`. */
  proc isVoidType(type t) param do return __primitive("kind", t) == "void";

  /* Whether `t` is an enum none of whose constants has an integer value. */
  proc isAbstractEnumType(type t) param {
    return isEnumType(t) && !chpl_enumHasValue(t, __primitive("enum size", t) - 1);
  }

  /* Whether the argument is a generic type. */
  proc isGenericType(type t) param do return __primitive("is generic", t);
  proc isGeneric(type t) param do return isGenericType(t);
  proc isGeneric(x) param do return false;

  /* Whether the argument is a type. */
  proc isType(type t) param do return true;
  proc isType(x) param do return false;

  /* Whether the argument is a param. */
  proc isParam(type t) param do return false;
  proc isParam(param x) param do return true;
  proc isParam(x) param do return false;

  /* The nilable form of a class type; any other type as it is. */
  proc toNilableIfClassType(type t) type {
    if isNonNilableClassType(t) then return t?;
    else return t;
  }

  /* Whether a value of the type `from` converts implicitly to the type `to`. */
  proc isCoercible(type from, type to) param do return __primitive("is coercible", from, to);

  /* Whether `sub` is `sup`, a subclass of it, or an instantiation of it. */
  proc isSubtype(type sub, type sup) param do return __primitive("is subtype", sub, sup);

  /* As `isSubtype`, but false of a type and itself. */
  proc isProperSubtype(type sub, type sup) param do return sub != sup && isSubtype(sub, sup);

  /* Types are ordered by `isSubtype`. */
  operator <(type a, type b) param do return isProperSubtype(a, b);
  operator <=(type a, type b) param do return isSubtype(a, b);
  operator >(type a, type b) param do return isProperSubtype(b, a);
  operator >=(type a, type b) param do return isSubtype(b, a);

  private proc isPrimitiveKind(type t) param {
    return isNumericType(t) || isBoolType(t) || isStringType(t) || isBytesType(t) || isNothingType(t) || isVoidType(t);
  }

  private proc isLanguageRecord(type t) param {
    return isStringType(t) || isBytesType(t) || isRange(t) || isDomain(t) || isArray(t) || isAtomic(t) || isSync(t);
  }

  private proc hasOneComponentType(type t, param i = 1) param {
    if i >= t.size then return true;
    else return t(i) == t(0) && hasOneComponentType(t, i + 1);
  }

  // Copying an `owned` reference leaves `nil` in the original, which must allow that.
  private proc copies(type t, param fromConst: bool) param {
    if isOwnedClassType(t) then return !fromConst && isNilableClassType(t);
    else if isTupleType(t) then return componentsCopy(t, fromConst, 0);
    else if isRecordType(t) then return fieldsCopy(t, fromConst, 0);
    else return true;
  }

  private proc componentsCopy(type t, param fromConst: bool, param i: int) param {
    if i == t.size then return true;
    else return copies(t(i), fromConst) && componentsCopy(t, fromConst, i + 1);
  }

  private proc fieldsCopy(type t, param fromConst: bool, param i: int) param {
    if i == __primitive("field count", t) then return true;
    else return copies(fieldType(t, i), fromConst) && fieldsCopy(t, fromConst, i + 1);
  }

  private proc fieldType(type t, param i: int) type do return __primitive("field", __primitive("zero", t), i).type;
}
