/** The operations of the typed tree that are no calls. src/lower/intrinsics.ts gives each its code. */
export type IntrinsicName =
  // The word is the operator. Both operands have one type.
  | 'unary'
  | 'binary'
  | 'compare'
  /** Among bools, numbers, enum positions and addresses; also the truth of a class reference. */
  | 'convert'
  | 'zero'
  /** The same object, without its ownership. */
  | 'borrow'
  /** As `borrow`, and halts on nil if checks are on. */
  | 'not nil'
  /** Whether the object is of the subject's class, or of one below it. */
  | 'is instance'
  /** Deinitializes an object of any class below its static one, and releases it. */
  | 'destroy'
  /** The object is now of the subject's class, whose initializer has set its fields. */
  | 'become'
  /** The instance as a value; a call of such a value; and its name. */
  | 'procedure'
  | 'call value'
  | 'procedure name'
  /** (address, bytes) */
  | 'advance'
  // docs/library.md describes the rest.
  | 'size of'
  | 'address of'
  | 'place of'
  | 'at'
  | 'apart'
  | 'element'
  | 'deinitialize'
  | 'move'
  | 'copy bytes'
  | 'fill bytes'
  | 'compute'
  | 'reinterpret'
  | 'atomic'
  | 'join'
  | 'view may be alive'
  | 'worker state'
  | 'position'
  | 'class name'
  | 'start'
  | 'resume'
  | 'yielded';
