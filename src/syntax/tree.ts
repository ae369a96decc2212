/**
 * The syntax tree. It is plain JSON data, because lib/ is parsed when the package is built, and it is never changed
 * after parsing, because every instantiation of a generic shares it.
 *
 * Chapel writes types as expressions, so the tree does not tell them apart. Optional flags are absent when false.
 */

/** Where a node's first token stands. An operator, call or member access stands at its operator, bracket or name. */
export interface Node {
  readonly line: number;
  readonly column: number;
}

export interface SourceTree {
  readonly statements: readonly Statement[];
}

// Expressions

export type Expression =
  | Identifier
  | Literal
  | Call
  | Member
  | Unary
  | Binary
  | RangeLiteral
  | TupleLiteral
  | Expand
  | ArrayLiteral
  | AssociativeLiteral
  | DomainLiteral
  | IfExpression
  | LoopExpression
  | Reduction
  | New
  | Let
  | Query
  | TypePrefix
  | TryExpression
  | Zip
  | AnonymousProcedure
  | Declared;

/** Also the reserved words that name something: `int`, `domain`, `this`, `nil`, `none`, `noinit`, `_`, a bare `owned`. */
export interface Identifier extends Node {
  readonly kind: 'identifier';
  readonly name: string;
}

/**
 * An `int` is in decimal digits. A `real` or an `imag` is text that `Number` reads. A `bool` is `true` or `false`.
 * The three kinds of string hold one character, 0 to 255, for each byte of their UTF-8, with escapes decoded.
 */
export interface Literal extends Node {
  readonly kind: 'literal';
  readonly type: 'bool' | 'int' | 'real' | 'imag' | 'string' | 'bytes' | 'cString';
  readonly text: string;
}

export interface Actual {
  readonly name?: string;
  readonly value: Expression;
}

/** `f(a, n = b)` and `A[i]`; also `int(8)`, `domain(2)`, `subdomain(D)`, `index(D)` and `__primitive("name", a)`. */
export interface Call extends Node {
  readonly kind: 'call';
  readonly callee: Expression;
  readonly actuals: readonly Actual[];
  readonly square?: boolean;
}

/** `a.name`, where the name may be a reserved word such as `type`, `domain` or `locale`, or an operator. */
export interface Member extends Node {
  readonly kind: 'member';
  readonly receiver: Expression;
  readonly name: string;
}

export interface Unary extends Node {
  readonly kind: 'unary';
  readonly operator: '+' | '-' | '!' | '~' | 'postfix!' | 'postfix?';
  readonly operand: Expression;
}

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '**' | '&' | '|' | '^' | '<<' | '>>';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator =
  ArithmeticOperator | ComparisonOperator | '&&' | '||' | ':' | 'by' | 'align' | '#' | 'dmapped';

export interface Binary extends Node {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** `low..high`, or `low..<high` when open. `0..#n` is the operator `#` on the range `0..`. */
export interface RangeLiteral extends Node {
  readonly kind: 'range';
  readonly low?: Expression;
  readonly high?: Expression;
  readonly open?: boolean;
}

/** `(a, b)` and `(a,)`. Plain parentheses leave no node. */
export interface TupleLiteral extends Node {
  readonly kind: 'tuple';
  readonly components: readonly Expression[];
}

/** `(...t)` */
export interface Expand extends Node {
  readonly kind: 'expand';
  readonly operand: Expression;
}

/** `[1, 2]`. With semicolons, `[1, 2; 3, 4]`, the elements are in row-major order and `shape` has the sizes. */
export interface ArrayLiteral extends Node {
  readonly kind: 'array';
  readonly elements: readonly Expression[];
  readonly shape?: readonly number[];
}

/** `[k => v]` */
export interface AssociativeLiteral extends Node {
  readonly kind: 'associative';
  readonly entries: readonly { readonly key: Expression; readonly value: Expression }[];
}

/** `{1..n, 1..m}` and `{"a", "b"}` */
export interface DomainLiteral extends Node {
  readonly kind: 'domain';
  readonly parts: readonly Expression[];
}

/** Has no `whenFalse` only as the filter of a loop expression. */
export interface IfExpression extends Node {
  readonly kind: 'ifExpression';
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse?: Expression;
}

/**
 * `for i in D do e`, and the bracket form `[i in D] e`, which is also how an array type is written: `[D] real`.
 * Several expressions in the brackets, `[1..n, 1..m] real`, become one domain literal.
 * Only the type of a formal or a result may lack the iterand (`[] real`) or the body (`[?D]`, `[]`).
 */
export interface LoopExpression extends Node {
  readonly kind: 'loopExpression';
  readonly form: 'for' | 'foreach' | 'forall' | 'bracket';
  readonly index?: Pattern;
  readonly iterand?: Expression;
  readonly intents?: readonly TaskIntent[];
  readonly body?: Expression;
}

/** `+ reduce A`, `max scan A`. An operator such as `+` or `&&` is an identifier of that name. */
export interface Reduction extends Node {
  readonly kind: 'reduce' | 'scan';
  readonly operator: Expression;
  readonly operand: Expression;
}

export type Management = 'owned' | 'shared' | 'borrowed' | 'unmanaged';

/**
 * `new owned C(a)`. In `new C(a).f()` and `new C(a)?`, what follows the first actuals applies to the new object.
 * Only more actuals do not: in `new f(a)(b)` the type is `f(a)`.
 */
export interface New extends Node {
  readonly kind: 'new';
  readonly management?: Management;
  readonly type: Expression;
  readonly actuals: readonly Actual[];
}

export interface Let extends Node {
  readonly kind: 'let';
  readonly declarators: readonly Declarator[];
  readonly body: Expression;
}

/** `?t`, or a lone `?`. */
export interface Query extends Node {
  readonly kind: 'query';
  readonly name?: string;
}

/** `owned C`, `atomic int`, `sparse subdomain(D)`. A bare `class`, `record` or `enum` is an identifier. */
export interface TypePrefix extends Node {
  readonly kind: 'typePrefix';
  readonly prefix: Management | 'sync' | 'single' | 'atomic' | 'sparse';
  readonly operand: Expression;
}

export interface TryExpression extends Node {
  readonly kind: 'tryExpression';
  readonly halts?: boolean;
  readonly operand: Expression;
}

export interface Zip extends Node {
  readonly kind: 'zip';
  readonly iterands: readonly Expression[];
}

/** `proc(x: int) { … }` and `lambda(x: int) { … }`. Without a body it is a procedure type. */
export interface AnonymousProcedure extends Node {
  readonly kind: 'anonymous';
  readonly procedure: Procedure;
}

/** `var x = e` as the condition of an `if` or a `while`. */
export interface Declared extends Node {
  readonly kind: 'declared';
  readonly storage: 'var' | 'const';
  readonly name: string;
  readonly value: Expression;
}

// Declarations

/** A name, `_` included, or names in parentheses that take a tuple apart. */
export type Pattern = string | readonly Pattern[];

export interface Attribute {
  readonly name: string;
  readonly actuals: readonly Actual[];
}

export interface Declaration extends Node {
  readonly visibility?: 'public' | 'private';
  readonly linkage?: 'extern' | 'export';
  readonly linkName?: Expression;
  /** The text of each `pragma "text"`. */
  readonly pragmas?: readonly string[];
  readonly attributes?: readonly Attribute[];
}

/** Exactly as written: in `var a, b: int`, `a` has neither type nor value. */
export interface Declarator extends Node {
  readonly pattern: Pattern;
  readonly type?: Expression;
  readonly value?: Expression;
}

export type Storage = 'var' | 'const' | 'ref' | 'const ref' | 'param' | 'type';

/** Variables, fields and type aliases. `locale` is that of `on loc var x`. */
export interface Variables extends Declaration {
  readonly kind: 'variables';
  readonly storage: Storage;
  readonly config?: boolean;
  readonly locale?: Expression;
  readonly declarators: readonly Declarator[];
}

export type Intent = 'in' | 'out' | 'inout' | 'ref' | 'const' | 'const in' | 'const ref' | 'param' | 'type';

export interface Formal extends Node {
  readonly pattern: Pattern;
  readonly intent?: Intent;
  readonly type?: Expression;
  readonly default?: Expression;
  /** Present for `xs...`; the count is a query in `xs...?n`. */
  readonly variadic?: { readonly count?: Expression };
  readonly pragmas?: readonly string[];
}

/** An operator's name is its symbol. The copy initializer is named `init=`, and an anonymous procedure `proc`. */
export interface Procedure extends Declaration {
  readonly kind: 'procedure';
  readonly form: 'proc' | 'iter' | 'operator';
  readonly name: string;
  readonly inline?: boolean;
  readonly override?: boolean;
  /** The type before the dot, for a method declared outside its type. */
  readonly receiver?: Expression;
  readonly thisIntent?: Intent;
  /** Absent when the procedure has no parentheses. */
  readonly formals?: readonly Formal[];
  readonly returnIntent?: Intent;
  readonly returnType?: Expression;
  readonly throws?: boolean;
  readonly where?: Expression;
  /** Each constraint of a `lifetime` clause; `return x` has no left side. */
  readonly lifetime?: readonly { readonly left?: string; readonly operator: string; readonly right: string }[];
  readonly body?: Block;
}

export interface Aggregate extends Declaration {
  readonly kind: 'aggregate';
  readonly form: 'record' | 'class' | 'union';
  readonly name: string;
  /** The parent class and the interfaces, after the colon. */
  readonly parents: readonly Expression[];
  readonly members: readonly Statement[];
}

export interface Enum extends Declaration {
  readonly kind: 'enum';
  readonly name: string;
  readonly constants: readonly (Node & { readonly name: string; readonly value?: Expression })[];
}

export interface Module extends Declaration {
  readonly kind: 'module';
  readonly name: string;
  readonly prototype?: boolean;
  readonly statements: readonly Statement[];
}

/** `include module M;` */
export interface Include extends Declaration {
  readonly kind: 'include';
  readonly name: string;
  readonly prototype?: boolean;
}

export interface Rename {
  readonly name: string;
  readonly as?: string;
}

/** `only;` and `except *` are both an `only` with no names. */
export interface Limitation {
  readonly mode: 'only' | 'except';
  readonly names: readonly Rename[];
}

/** One module or enum of a `use` or `import`. `import M.{a, b as c}` has an `only` limitation. */
export interface UseClause extends Node {
  readonly path: readonly string[];
  readonly as?: string;
  readonly limitation?: Limitation;
}

export interface Use extends Declaration {
  readonly kind: 'use' | 'import';
  readonly clauses: readonly UseClause[];
}

export interface Require extends Node {
  readonly kind: 'require';
  readonly files: readonly Expression[];
}

/** `forwarding e only f;` or `forwarding var x: T;` */
export interface Forwarding extends Declaration {
  readonly kind: 'forwarding';
  readonly target: Expression | Variables;
  readonly limitation?: Limitation;
}

export interface Interface extends Declaration {
  readonly kind: 'interface';
  readonly name: string;
  readonly formals?: readonly string[];
  readonly members: readonly Statement[];
}

/** `T implements I;` and `implements I(T);` both list T among the actuals. In a where clause it is the call `I(T)`. */
export interface Implements extends Node {
  readonly kind: 'implements';
  readonly name: string;
  readonly actuals: readonly Actual[];
}

/** `extern { C code }` */
export interface ExternBlock extends Node {
  readonly kind: 'externBlock';
  readonly code: string;
}

// Statements

export type Statement =
  | Variables
  | Procedure
  | Aggregate
  | Enum
  | Module
  | Include
  | Use
  | Require
  | Forwarding
  | Interface
  | Implements
  | ExternBlock
  | Block
  | ExpressionStatement
  | Assignment
  | If
  | Select
  | While
  | Loop
  | Jump
  | Labelled
  | Return
  | Yield
  | Throw
  | Try
  | Delete
  | Guarded
  | Task
  | Manage
  | InitThis;

/** Every body is a block: `then s`, `do s` and the old `proc f() return e;` get one. `;` is an empty block. */
export interface Block extends Node {
  readonly kind: 'block';
  readonly statements: readonly Statement[];
}

export interface ExpressionStatement extends Node {
  readonly kind: 'expression';
  readonly expression: Expression;
}

export interface Assignment extends Node {
  readonly kind: 'assignment';
  readonly operator: '=' | `${ArithmeticOperator}=` | '&&=' | '||=' | '<=>' | 'reduce=';
  readonly target: Expression;
  readonly value: Expression;
}

export interface If extends Node {
  readonly kind: 'if';
  readonly condition: Expression;
  readonly whenTrue: Block;
  readonly whenFalse?: Block;
}

/** `otherwise` is the case without values. */
export interface Select extends Node {
  readonly kind: 'select';
  readonly subject: Expression;
  readonly cases: readonly (Node & { readonly values?: readonly Expression[]; readonly body: Block })[];
}

export interface While extends Node {
  readonly kind: 'while' | 'doWhile';
  readonly condition: Expression;
  readonly body: Block;
}

/** One entry of a `with` clause: `ref x`, `+ reduce x`, or a task-private variable, which has a type or a value. */
export interface TaskIntent extends Node {
  readonly name: string;
  readonly intent: 'var' | 'const' | 'in' | 'const in' | 'ref' | 'const ref' | 'reduce';
  readonly operator?: Expression;
  readonly type?: Expression;
  readonly value?: Expression;
}

/** `param` is `for param`. A statement that starts with `[i in D]` is always a `bracket` loop, never an expression. */
export interface Loop extends Node {
  readonly kind: 'loop';
  readonly form: 'for' | 'param' | 'foreach' | 'forall' | 'coforall' | 'bracket';
  readonly index?: Pattern;
  readonly iterand: Expression;
  readonly intents?: readonly TaskIntent[];
  readonly body: Block;
  readonly attributes?: readonly Attribute[];
}

export interface Jump extends Node {
  readonly kind: 'break' | 'continue';
  readonly label?: string;
}

export interface Labelled extends Node {
  readonly kind: 'label';
  readonly label: string;
  readonly statement: Statement;
}

export interface Return extends Node {
  readonly kind: 'return';
  readonly value?: Expression;
}

export interface Yield extends Node {
  readonly kind: 'yield';
  readonly value?: Expression;
}

export interface Throw extends Node {
  readonly kind: 'throw';
  readonly value: Expression;
}

export interface Catch extends Node {
  readonly name?: string;
  readonly type?: Expression;
  readonly body: Block;
}

/** Without braces, as in `try x = f();` or `try! var x = f();`, the body is that one statement. */
export interface Try extends Node {
  readonly kind: 'try';
  readonly halts?: boolean;
  readonly body: Statement;
  readonly catches: readonly Catch[];
}

export interface Delete extends Node {
  readonly kind: 'delete';
  readonly operands: readonly Expression[];
}

/** A keyword and a body. `on` always has an operand; `local` and `serial` may. */
export interface Guarded extends Node {
  readonly kind: 'on' | 'local' | 'serial' | 'sync' | 'atomic' | 'defer';
  readonly operand?: Expression;
  readonly body: Block;
}

export interface Task extends Node {
  readonly kind: 'begin' | 'cobegin';
  readonly intents?: readonly TaskIntent[];
  readonly body: Block;
}

export interface Manage extends Node {
  readonly kind: 'manage';
  readonly managers: readonly { readonly value: Expression; readonly name?: string; readonly storage?: Storage }[];
  readonly body: Block;
}

/** `init this;` */
export interface InitThis extends Node {
  readonly kind: 'initThis';
}
