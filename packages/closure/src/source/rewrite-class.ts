// Rewrites a class so that evaluating it has no side effects, and so that a worker can reach its private fields.
import type { AnyNode, Class, MethodDefinition, PropertyDefinition } from 'acorn';
import { HOOKS } from '../graph.js';
import { insert, type Edit } from './edit.js';

export const PARENT = '$tsrddParent';

export interface ClassRewrite {
  readonly derived: boolean;
  /** Syntax that the rewritten class no longer has. */
  readonly dropped: ReadonlySet<AnyNode>;
  readonly edits: readonly Edit[];
  /** The source of each public method and accessor, as its `toString` gives it. */
  readonly methods: ReadonlySet<string>;
  /** Methods with computed keys. Each key becomes the constant `variable`. */
  readonly computed: readonly {
    readonly variable: string;
    readonly source: string;
    readonly isStatic: boolean;
  }[];
  /** It has an instance field whose key cannot be known without running code. */
  readonly hasComputedField: boolean;
  /** Instances have private fields or methods, so only the constructor can make one. */
  readonly branded: boolean;
  readonly privateFields: readonly string[];
  readonly staticPrivateFields: readonly string[];
}

type Member = MethodDefinition | PropertyDefinition;

export function rewriteClass(node: Class, source: string, offset: number): ClassRewrite {
  const textOf = ({ start, end }: AnyNode): string => source.slice(start - offset, end - offset);
  const dropped = new Set<AnyNode>();
  const edits: Edit[] = [];
  const drop = (part: AnyNode, text: string): void => {
    dropped.add(part);
    edits.push({ start: part.start, end: part.end, text });
  };
  const methods = new Set<string>();
  const computed: ClassRewrite['computed'][number][] = [];
  const members = node.body.body.filter((member) => member.type !== 'StaticBlock');
  let hasComputedField = false;

  if (node.superClass) drop(node.superClass, ` ${PARENT}`);
  for (const member of node.body.body) if (member.type === 'StaticBlock') drop(member, ';');
  for (const member of members) {
    const isDynamic = member.computed && !/^(?:Symbol\.\w+|"[^"]*"|'[^']*'|\d+)$/.test(textOf(member.key));
    if (member.type === 'MethodDefinition') {
      const text = member.static
        ? textOf(member).replace(/^static(?:\s|\/\*[^]*?\*\/)*/, '')
        : textOf(member);
      methods.add(text);
      if (!isDynamic) continue;
      const variable = `$tsrddKey${computed.length}`;
      computed.push({ variable, source: text, isStatic: member.static });
      drop(member.key, variable);
    } else if (member.static) {
      // The current values of static fields are copied instead.
      if (member.value) dropped.add(member.value);
      if (member.computed) dropped.add(member.key);
      const text = isPrivate(member) ? `;static ${textOf(member.key)};` : ';';
      edits.push({ start: member.start, end: member.end, text });
    } else if (isDynamic) hasComputedField = true;
  }

  const privates = members.filter(isPrivate);
  const fields = privates.filter(({ type }) => type === 'PropertyDefinition');
  const privateFields = fields.filter((field) => !field.static).map(({ key }) => textOf(key));
  const staticPrivateFields = fields.filter((field) => field.static).map(({ key }) => textOf(key));
  const branded = privates.some((member) => !member.static);
  const derived = Boolean(node.superClass);
  if (branded) edits.push(...blankConstruction(members, derived, textOf));
  if (branded || staticPrivateFields.length > 0)
    edits.push(insert(node.body.end - 1, hooks(branded, privateFields, staticPrivateFields)));
  return {
    derived,
    dropped,
    edits,
    methods,
    computed,
    hasComputedField,
    branded,
    privateFields,
    staticPrivateFields,
  };
}

function isPrivate(member: Member): boolean {
  return member.key.type === 'PrivateIdentifier';
}

/** Makes the constructor and the field initialisers stand aside while `blank` is set. */
function blankConstruction(
  members: readonly Member[],
  derived: boolean,
  textOf: (node: AnyNode) => string,
): Edit[] {
  const edits: Edit[] = [];
  const leave = `if(${HOOKS}.blank){${derived ? 'super();' : ''}return}`;
  for (const member of members) {
    if (member.type === 'PropertyDefinition') {
      if (member.static || !member.value || /Function|^Literal$/.test(member.value.type)) continue;
      edits.push(insert(member.value.start, `${HOOKS}.blank?void 0:(`), insert(member.value.end, ')'));
      // The added bracket must not join the next member, if no semicolon parts them.
      edits.push(insert(member.end, ';'));
    } else if (member.kind === 'constructor') {
      const { params, body, start, end } = member.value;
      if (params.every((param) => param.type === 'Identifier')) edits.push(insert(body.start + 1, leave));
      // Defaults and patterns run before the body, so the whole constructor moves into an arrow function.
      else {
        const parametersEnd = start + textOf(member.value).lastIndexOf(')', body.start - start) + 1;
        edits.push(
          insert(start, `(){${leave}return(`),
          insert(parametersEnd, '=>'),
          insert(end, ')(...arguments)}'),
        );
      }
    }
  }
  return edits;
}

function hooks(branded: boolean, fields: readonly string[], statics: readonly string[]): string {
  const reads = fields.map((name) => `o.${name}`).join();
  const writes = fields.map((name, i) => `o.${name}=v[i+${i}];`).join('');
  const staticWrites = statics.map((name, i) => `this.${name}=v[${i}];`).join('');
  const instance = `${HOOKS}.count=${fields.length};${HOOKS}.read=(o,v)=>{v.push(${reads})};${HOOKS}.write=(o,v,i)=>{${writes}};`;
  return `;static{${branded ? instance : ''}${HOOKS}.writeStatics=v=>{${staticWrites}}}`;
}
