// The only place where the intermediate form becomes JavaScript.
import { not } from './expressions.js';
import type { BinaryOperator, Body, Expression, Field, Primitive, Statement } from './nodes.js';
import { ungrouped } from './walk.js';

/** How tightly each kind of expression binds. */
const ASSIGNMENT = 1;
const CONDITIONAL = 2;
const BINARY: Readonly<Record<BinaryOperator, number>> = {
  '??': 3,
  '||': 4,
  '&&': 5,
  '|': 6,
  '^': 7,
  '&': 8,
  '==': 9,
  '!=': 9,
  '===': 9,
  '!==': 9,
  '<': 10,
  '<=': 10,
  '>': 10,
  '>=': 10,
  '<<': 11,
  '>>': 11,
  '>>>': 11,
  '+': 12,
  '-': 12,
  '*': 13,
  '/': 13,
  '%': 13,
  '**': 14,
};
const UNARY = 15;
const NUMBER = 16;
const PRIMARY = 17;

const LONGEST_DECLARATION = 90;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** Source that evaluates to `expression`. */
export function print(expression: Expression): string {
  return operand(expression, PRIMARY, '');
}

export function printBody(body: Body, indent = ''): string {
  let text = '';
  const statements = ungrouped(body);
  for (let i = 0; i < statements.length; i++) {
    let line = statement(statements[i], indent);
    // Neighbouring declarations share a line.
    while (isLet(statements[i]) && isLet(statements[i + 1]) && line.length < LONGEST_DECLARATION)
      line = `${line.slice(0, -1)},${statement(statements[++i], indent).slice('let'.length)}`;
    text += `${indent}${line}\n`;
  }
  return text;
}

function isLet(node: Statement | undefined): boolean {
  return node?.kind === 'declare' && !node.isConstant;
}

function precedenceOf(node: Expression): number {
  switch (node.kind) {
    case 'literal':
      if (typeof node.value !== 'number' && typeof node.value !== 'bigint') return PRIMARY;
      return node.value < 0 || Object.is(node.value, -0) ? UNARY : NUMBER;
    case 'unary':
      return node.operator === 'string' ? PRIMARY : UNARY;
    case 'binary':
      return BINARY[node.operator];
    case 'conditional':
      return CONDITIONAL;
    case 'assign':
    case 'function':
    case 'object':
      return ASSIGNMENT;
    default:
      return PRIMARY;
  }
}

/** In brackets, unless it binds at least as tightly as `least`. */
function operand(node: Expression, least: number, indent: string): string {
  const text = expression(node, indent);
  return precedenceOf(node) < least ? `(${text})` : text;
}

function literal(value: Primitive): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

function field(node: Field, indent: string): string {
  if ('spread' in node) return `...${operand(node.spread, PRIMARY, indent)}`;
  // Written plainly, this key would set the prototype.
  const key =
    node.key === '__proto__' ? '["__proto__"]' : IDENTIFIER.test(node.key) ? node.key : literal(node.key);
  return `${key}: ${expression(node.value, indent)}`;
}

function list(nodes: readonly Expression[], indent: string): string {
  return nodes.map((node) => expression(node, indent)).join(', ');
}

function expression(node: Expression, indent: string): string {
  switch (node.kind) {
    case 'literal':
      return literal(node.value);
    case 'variable':
      return node.name;
    case 'unary':
      if (node.operator === 'string') return `\`\${${expression(node.operand, indent)}}\``;
      if (node.operator === '!') return `!${operand(node.operand, UNARY, indent)}`;
      return `${node.operator === 'typeof' ? 'typeof ' : node.operator}${operand(node.operand, NUMBER, indent)}`;
    case 'binary': {
      const { operator } = node;
      // JavaScript refuses `-a ** b`, and `??` beside `&&` or `||`.
      const strict = operator === '**' || operator === '??' ? NUMBER : undefined;
      const left = operand(node.left, strict ?? BINARY[operator], indent);
      return `${left} ${operator} ${operand(node.right, strict ?? BINARY[operator] + 1, indent)}`;
    }
    case 'conditional': {
      const test = operand(node.test, BINARY['||'], indent);
      return `${test} ? ${expression(node.ifTrue, indent)} : ${expression(node.ifFalse, indent)}`;
    }
    case 'member': {
      const { key } = node;
      const object = operand(node.object, PRIMARY, indent);
      const isName = key.kind === 'literal' && typeof key.value === 'string' && IDENTIFIER.test(key.value);
      return isName ? `${object}.${key.value}` : `${object}[${expression(key, indent)}]`;
    }
    case 'call':
      return `${operand(node.callee, PRIMARY, indent)}(${list(node.args, indent)})`;
    case 'new':
      return `new ${operand(node.callee, PRIMARY, indent)}(${list(node.args, indent)})`;
    case 'array':
      return `[${list(node.elements, indent)}]`;
    case 'object':
      return node.fields.length === 0
        ? '{}'
        : `{ ${node.fields.map((each) => field(each, indent)).join(', ')} }`;
    case 'assign':
      return `${expression(node.target, indent)} ${node.operator} ${expression(node.value, indent)}`;
    case 'function':
      return `function ${node.name}(${list(node.params, indent)}) ${braces(node.body, indent)}`;
  }
}

function braces(body: Body, indent: string): string {
  const text = printBody(body, `${indent}  `);
  return text === '' ? '{}' : `{\n${text}${indent}}`;
}

const FITS_ON_A_LINE = new Set(['run', 'break', 'continue', 'return', 'throw']);

function ifStatement(test: Expression, ifTrue: Body, ifFalse: Body, indent: string): string {
  if (ifTrue.length === 0 && ifFalse.length > 0) return ifStatement(not(test), ifFalse, [], indent);
  const head = `if (${expression(test, indent)})`;
  if (ifFalse.length === 0) {
    const isShort = ifTrue.length === 1 && FITS_ON_A_LINE.has(ifTrue[0].kind);
    return `${head} ${isShort ? statement(ifTrue[0], indent) : braces(ifTrue, indent)}`;
  }
  const isChain = ifFalse.length === 1 && ifFalse[0].kind === 'if';
  return `${head} ${braces(ifTrue, indent)} else ${isChain ? statement(ifFalse[0], indent) : braces(ifFalse, indent)}`;
}

function statement(node: Statement, indent: string): string {
  switch (node.kind) {
    case 'declare':
      return `${node.isConstant ? 'const' : 'let'} ${node.variable.name} = ${expression(node.value, indent)};`;
    case 'run': {
      const least = node.expression.kind === 'assign' ? ASSIGNMENT : CONDITIONAL;
      return `${operand(node.expression, least, indent)};`;
    }
    case 'if':
      return ifStatement(node.test, ungrouped(node.ifTrue), ungrouped(node.ifFalse), indent);
    case 'block':
      return `${node.label}: ${braces(node.body, indent)}`;
    case 'break':
    case 'continue':
      return node.label === undefined ? `${node.kind};` : `${node.kind} ${node.label};`;
    case 'return':
    case 'throw':
      return `${node.kind} ${expression(node.value, indent)};`;
    case 'loop': {
      const { counter, test, update, body } = node;
      const start = counter ? `let ${counter.variable.name} = ${expression(counter.start, indent)}` : '';
      const step = update ? ` ${expression(update, indent)}` : '';
      return `for (${start}; ${expression(test, indent)};${step}) ${braces(body, indent)}`;
    }
    case 'each':
      return `for (const ${node.variable.name} of ${expression(node.array, indent)}) ${braces(node.body, indent)}`;
    case 'try': {
      const binding = node.error ? ` (${node.error.name})` : '';
      return `try ${braces(node.body, indent)} catch${binding} ${braces(node.handler, indent)}`;
    }
  }
}
