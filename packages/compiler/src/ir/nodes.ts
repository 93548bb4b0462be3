// The intermediate form: the part of JavaScript that generated code uses, as plain data.

/** A promise about every value that an expression can have. */
export type Type = 'number' | 'string' | 'boolean' | 'any';

export type Primitive = undefined | null | boolean | number | bigint | string;

export interface Literal {
  readonly kind: 'literal';
  readonly type: Type;
  readonly value: Primitive;
}

/** One that no statement declares is free: a kernel, a vector, or a global of JavaScript's. */
export interface Variable {
  readonly kind: 'variable';
  readonly type: Type;
  readonly name: string;
}

/** `string` converts as a template literal does. */
export type UnaryOperator = '!' | '+' | '-' | '~' | 'typeof' | 'string';
export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=' | '===' | '!==';
export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '**' | '&' | '|' | '^' | '<<' | '>>' | '>>>';
export type BinaryOperator = Comparison | Arithmetic | '&&' | '||' | '??';

export type Field = { readonly key: string; readonly value: Expression } | { readonly spread: Expression };

/** `isPure` promises that the read or call itself cannot throw and changes nothing, so it may be left out. */
export type Expression =
  | Literal
  | Variable
  | ({ readonly type: Type } & Readonly<
      | { kind: 'unary'; operator: UnaryOperator; operand: Expression }
      | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
      | { kind: 'conditional'; test: Expression; ifTrue: Expression; ifFalse: Expression }
      | { kind: 'member'; object: Expression; key: Expression; isPure: boolean }
      | { kind: 'call' | 'new'; callee: Expression; args: readonly Expression[]; isPure: boolean }
      | { kind: 'array'; elements: readonly Expression[] }
      | { kind: 'object'; fields: readonly Field[] }
      | { kind: 'assign'; operator: '=' | '+=' | '??='; target: Expression; value: Expression }
      | { kind: 'function'; name: string; params: readonly Variable[]; body: Body }
    >);

export type Body = readonly Statement[];

export type Statement = Readonly<
  | { kind: 'declare'; variable: Variable; value: Expression; isConstant: boolean }
  | { kind: 'run'; expression: Expression }
  | { kind: 'if'; test: Expression; ifTrue: Body; ifFalse: Body }
  /** Without a label it only groups statements, and is no scope. */
  | { kind: 'block'; label: string | undefined; body: Body }
  | { kind: 'break' | 'continue'; label: string | undefined }
  | { kind: 'return' | 'throw'; value: Expression }
  /** `for (let counter = start; test; update)`. */
  | {
      kind: 'loop';
      counter?: { variable: Variable; start: Expression };
      test: Expression;
      update?: Expression;
      body: Body;
    }
  /** `for (const variable of array)`. */
  | { kind: 'each'; variable: Variable; array: Expression; body: Body }
  | { kind: 'try'; body: Body; error: Variable | undefined; handler: Body }
>;
