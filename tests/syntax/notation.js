// A short notation for trees, in which tests state what they expect.
import { parse } from '../../dist/syntax/parser.js';

/** A node as `(kind field=value …)`, without positions. Names, literals and operators are shorter still. */
export function show(node) {
  if (Array.isArray(node)) return `[${node.map(show).join(' ')}]`;
  if (typeof node !== 'object') return String(node);
  switch (node.kind) {
    case 'identifier':
      return node.name;
    case 'literal':
      return node.text;
    case 'binary':
      return `(${show(node.left)} ${node.operator} ${show(node.right)})`;
    case 'unary':
      return `(${node.operator} ${show(node.operand)})`;
    case 'range':
      return `(${show(node.low ?? '')}${node.open ? '..<' : '..'}${show(node.high ?? '')})`;
    case 'reduce':
    case 'scan':
      return `(${show(node.operator)} ${node.kind} ${show(node.operand)})`;
    case 'ifExpression':
      return `(if ${show(node.condition)} ${show(node.whenTrue)} ${show(node.whenFalse ?? '-')})`;
    case 'typePrefix':
      return `(${node.prefix} ${show(node.operand)})`;
    case 'member':
      return `${show(node.receiver)}.${node.name}`;
    case 'call':
      return show(node.callee) + (node.square ? `[${showActuals(node.actuals)}]` : `(${showActuals(node.actuals)})`);
    case 'new':
      return `(new ${node.management ?? '-'} ${show(node.type)} [${showActuals(node.actuals)}])`;
    case 'expression':
      return show(node.expression);
    case 'block':
      return `{${node.statements.map(show).join('; ')}}`;
    default:
      return showFields(node);
  }
}

function showActuals(actuals) {
  return actuals.map(({ name, value }) => (name ? `${name}=` : '') + show(value)).join(' ');
}

function showFields({ kind, line, column, ...fields }) {
  const present = Object.entries(fields).filter(([, value]) => value !== undefined);
  return `(${[kind ?? [], present.map(([name, value]) => `${name}=${show(value)}`)].flat().join(' ')})`;
}

export const statementsOf = (text) => parse(text, 'test.chpl').statements;

export const expressionOf = (text) => statementsOf(`x = ${text};`)[0].value;
