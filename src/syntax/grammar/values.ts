/** The type of each nonterminal's value. The type checker holds every action in the .ne files to these. */
import type { Token } from '../lexer.js';
import type * as tree from '../tree.js';
import type { List } from './list.js';
import type { InfixOperator, Step } from './precedence.js';

export type Suffix = { readonly at: tree.Node } & (
  | { readonly kind: 'call'; readonly actuals: tree.Actual[]; readonly square?: boolean }
  | { readonly kind: 'member'; readonly name: string }
  | { readonly kind: 'postfix!' | 'postfix?' }
);

/** A row of an array literal, and the number of semicolons before it. */
export interface Row {
  readonly semicolons: number;
  readonly elements: readonly tree.Expression[];
}

/** A pragma's text, or an attribute. */
export type Annotation = string | tree.Attribute;

type Linkage = Pick<tree.Declaration, 'linkage' | 'linkName'>;
type LoopHeader = Pick<tree.Loop, 'index' | 'iterand' | 'intents'>;
type Declaration =
  tree.Variables | tree.Procedure | tree.Aggregate | tree.Enum | tree.Module | tree.Interface | tree.Use;
type Entry = tree.AssociativeLiteral['entries'][number];
type Constraint = NonNullable<tree.Procedure['lifetime']>[number];
type Constant = tree.Enum['constants'][number];
type Case = tree.Select['cases'][number];
type Manager = tree.Manage['managers'][number];

export interface Values {
  // expressions.ne
  expression: tree.Expression;
  expressions: List<tree.Expression>;
  steps: List<Step>;
  dots: List<Step>;
  prefix: Step;
  infix: Token<InfixOperator>;
  reduction: Token<'reduce' | 'scan'>;
  notSign: undefined;
  greedy: tree.Expression;
  loopBody: tree.Expression;
  loopKeyword: Token<'for' | 'foreach' | 'forall'>;
  tryKeyword: Token<'try' | 'try!'>;
  let: tree.Let;

  // operands.ne
  operand: tree.Expression;
  suffixed: tree.Expression;
  primary: tree.Expression;
  plain: tree.Expression;
  literal: tree.Expression;
  string: tree.Literal;
  parenthesized: tree.Expression;
  suffix: Suffix;
  access: Suffix;
  subscript: Suffix;
  member: Suffix;
  nilable: Suffix;
  notAccess: undefined;
  arguments: tree.Actual[];
  actuals: List<tree.Actual>;
  actual: tree.Actual;
  management: Token<tree.Management>;
  managedType: tree.Expression;
  typeClass: Token;
  query: tree.Query;
  calledType: tree.Expression;
  notCall: undefined;
  newType: tree.Expression;
  entries: List<Entry>;
  entry: Entry;
  rows: List<Row>;
  row: tree.Expression[];
  semicolons: number;

  // statements.ne
  program: tree.SourceTree;
  statements: List<tree.Statement>;
  statement: tree.Statement;
  unbraced: tree.Statement;
  block: tree.Block;
  body: tree.Block;
  assignmentOperator: Token<Exclude<tree.Assignment['operator'], 'reduce='>>;
  condition: tree.Expression;
  constancy: Token<'var' | 'const'>;
  consequent: tree.Block;
  notElse: undefined;
  cases: List<Case>;
  case: Case;
  catches: List<tree.Catch>;
  catch: tree.Catch;
  notCatch: undefined;
  managers: List<Manager>;
  manager: Manager;

  // loops.ne
  loop: tree.Loop;
  loopHeader: LoopHeader;
  indexedHeader: LoopHeader;
  with: tree.TaskIntent[];
  taskIntents: List<tree.TaskIntent>;
  taskIntent: tree.TaskIntent;
  taskStorage: Exclude<tree.TaskIntent['intent'], 'reduce'>;

  // declarations.ne
  annotated: tree.Statement;
  annotations: List<Annotation>;
  annotation: Annotation;
  attributeName: string;
  visible: Declaration;
  visibility: Token<'public' | 'private'>;
  declaration: Declaration;
  linkage: Linkage;
  variables: tree.Variables;
  storage: tree.Storage;
  declarators: List<tree.Declarator>;
  declarator: tree.Declarator;
  typed: tree.Expression;
  initialized: tree.Expression;
  pattern: tree.Pattern;
  patterns: List<tree.Pattern>;
  aggregate: tree.Aggregate;
  aggregateKeyword: Token<tree.Aggregate['form']>;
  parents: tree.Expression[];
  constants: List<Constant>;
  constant: Constant;
  interfaceFormals: string[];
  names: List<string>;

  // procedures.ne
  procedure: tree.Procedure;
  procedureName: Pick<tree.Procedure, 'form' | 'thisIntent' | 'receiver' | 'name'>;
  procedureKeyword: Token<'proc' | 'iter'>;
  receiver: tree.Expression;
  operatorName: Token;
  result: Pick<tree.Procedure, 'returnIntent' | 'returnType' | 'throws'>;
  formalType: tree.Expression;
  clauses: Pick<tree.Procedure, 'where' | 'lifetime'>;
  where: tree.Expression;
  lifetime: Constraint[];
  constraints: List<Constraint>;
  constraint: Constraint;
  lifetimeOperator: Token;
  procedureBody: tree.Block | undefined;
  formalList: tree.Formal[];
  formals: List<tree.Formal>;
  formal: tree.Formal;
  intent: tree.Intent;
  anonymous: tree.Procedure;
  procedureType: tree.Procedure;
  notResult: undefined;
  notStatement: undefined;
  typeFormals: List<tree.Formal>;
  typeFormal: tree.Formal;

  // modules.ne
  module: tree.Module;
  include: tree.Include;
  use: tree.Use;
  useClauses: List<tree.UseClause>;
  useClause: tree.UseClause;
  importClauses: List<tree.UseClause>;
  importClause: tree.UseClause;
  path: List<string>;
  alias: string;
  limitation: tree.Limitation;
  renames: List<tree.Rename>;
  rename: tree.Rename;

  // old-spellings.ne
  bareReturn: tree.Block;
  lambdaBody: tree.Block;
}
