import { createNode, findField, isMember, type Node, shapeOf, textOf } from '../../tree/node.js';

const HOOK = /^(React\.)?use(\w*Effect|Memo|Callback)$/;
/** Options of build and test tools that list files or packages. */
const SET_OPTION = /^(include|exclude|external|content|ignores|transpilePackages|serverExternalPackages)$/;

/** Marks the members of lists whose order has no meaning: sets, unions, and the dependencies of a React hook. */
export function describeSets(node: Node): void {
  if (node.kind === 'union_type') flattenUnion(node);
  const array = findSet(node);
  if (array?.kind !== 'array') return;
  const members = array.children.filter(isMember);
  if (members.some((member) => member.kind === 'spread_element' || /^['"]!/.test(textOf(member)))) return;
  for (const member of members) Object.assign(member, { key: shapeOf(member).replace(/^"|"$/g, ''), free: true });
}

function findSet(node: Node): Node | undefined {
  switch (node.kind) {
    case 'call_expression':
    case 'new_expression': {
      const callee = textOf(node.children.find(isMember) ?? node);
      const [first, second] = findField(node, 'arguments')?.children.filter(isMember) ?? [];
      if (HOOK.test(callee)) return second;
      return callee === 'Set' || listsVariables(callee, first) ? first : undefined;
    }
    case 'as_expression':
      return listsValuesOfType(node) ? node.children[0] : undefined;
    case 'member_expression':
      return textOf(node.children.at(-1) as Node) === 'includes' ? node.children[0] : undefined;
    case 'pair':
    case 'variable_declarator': {
      const [name, value] = [textOf(node.children[0] as Node), findField(node, 'value')];
      return (node.kind === 'pair' && SET_OPTION.test(name)) || listsVariables(name, value) ? value : undefined;
    }
    default:
      return undefined;
  }
}

/** A long row of plain words `as const` spells out a union type. A short one may be a ranking, such as of log levels. */
function listsValuesOfType({ children }: Node): boolean {
  const words = children[0]?.children.filter(isMember) ?? [];
  return (
    children.at(-1)?.kind === 'const' &&
    words.length > 12 &&
    words.every((word) => /^['"][\w:.-]+['"]$/.test(textOf(word)))
  );
}

/** The names of environment variables, under a name that says so. */
function listsVariables(holder: string, array: Node | undefined): boolean {
  if (array?.kind !== 'array' || !/(^|[^a-z])env|Env|ENV/.test(holder)) return false;
  return array.children.filter(isMember).every((member) => /^['"][A-Z][A-Z\d_]+['"]$/.test(textOf(member)));
}

/** The grammar nests `a | b | c` in pairs. As one list, each member after the first carries its bar. */
function flattenUnion(union: Node): void {
  const parts = union.children.flatMap((child) => (child.kind === 'union_type' ? child.children : [child]));
  const members: Node[] = [];
  for (const part of parts) {
    const bar = members.at(-1);
    if (bar?.kind === '|' && isMember(part)) {
      members[members.length - 1] = createNode('alternative', union.source, bar.start, part.end, [bar, part]);
    } else members.push(part);
  }
  for (const member of members) {
    member.parent = union;
    const type = member.kind === 'alternative' ? (member.children[1] as Node) : member;
    if (isMember(type) && type.kind !== 'object_type') member.key = shapeOf(type);
    member.free = type !== member;
  }
  union.children = members;
  union.list = { method: 'members' };
}
