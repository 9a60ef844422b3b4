import { findField, hasNode, isMember, type ListStyle, type Node, textOf, walk } from '../../tree/node.js';
import { ARGUMENTS, FIELDS, type Identity } from './language.js';

// The answers that the tables of several languages give to "what identifies this member, and may it move?"

const CALL = /call|invocation|creation|^new_/;

export function readField(node: Node | undefined, field: string): string | undefined {
  const child = findField(node, field);
  return child && textOf(child);
}

/** The texts of all the children in a field, as in `a, b int`. */
export function readFields(node: Node, field: string): string[] {
  return node.children.filter((child) => child.field === field && isMember(child)).map(textOf);
}

/** A node's text without its spacing. */
export function spell(node: Node | undefined): string {
  return node ? textOf(node).replace(/\s+/g, '') : '';
}

/** A member of a set: it has a name that no sibling may have, and can stand anywhere. */
export function named(name: string | undefined): Identity | undefined {
  return name === undefined ? undefined : { key: name, declares: [name], free: true };
}

export function byName(member: Node): Identity | undefined {
  return named(readField(member, 'name'));
}

/** A member that has names of its own, and must keep its place. */
export function placed(names: string[]): Identity | undefined {
  return names.length === 0 ? undefined : { key: names.join(), declares: names };
}

export function imported(key: string, declares: string[] = []): Identity {
  return { key, declares, free: true, early: true };
}

/** Fields get their values in order, so one that makes a call keeps its place. So does a number, which may be taken. */
export function field(member: Node, names: string[]): Identity | undefined {
  if (names.length === 0) return undefined;
  const isNumbered = /\b(const|final)\b/.test(textOf(member)) && typeof readValue(member) === 'number';
  return { ...placed(names), free: !isNumbered && !hasNode(member, ({ kind }) => CALL.test(kind)) };
}

/** Overloads share a name, by which an edited one is still found. Only the same signature twice is a duplicate. */
export function overload(name: string, signature: string): Identity {
  return { key: name, declares: [signature], free: true };
}

/** A node's words and signs, without its comments and the parts that `omits` picks, such as the names of parameters. */
export function spellWithout(node: Node | undefined, omits: (part: Node) => boolean): string {
  let text = '';
  if (!node) return text;
  walk(node, (part) => {
    if (part.role === 'comment' || omits(part)) return false;
    if (part.children.length === 0)
      text += /\w$/.test(text) && /^\w/.test(textOf(part)) ? ` ${textOf(part)}` : textOf(part);
    return true;
  });
  return text;
}

/** A case can move if each of its labels is one fixed value, and no neighbour falls into it or out of it. */
export function switchCase(labels: string[], standsAlone: boolean): Identity | undefined {
  if (labels.length === 0) return undefined;
  const declares = labels.map((label) => `case ${label}`);
  const isFixed = labels.every((label) => /^("[^"$]*"|'[^']*'|-?[\p{L}\d][\p{L}\w.:]*)$/u.test(label));
  return isFixed ? { key: declares.join(), declares, free: standsAlone } : { key: declares.join() };
}

/** Whether a case of a C-like `switch`, and the case before it, both end in a jump. */
export function isClosedCase(member: Node, list: Node): boolean {
  const jumps = (node: Node | undefined): boolean => {
    const last = node?.children.findLast(isMember);
    if (/^(block|compound_statement)$/.test(last?.kind ?? '')) return jumps(last);
    return /^(break|return|throw|continue|yield)_statement$/.test(last?.kind ?? '');
  };
  const previous = findPrevious(member, list);
  return jumps(member) && (!previous || jumps(previous));
}

export function findPrevious(member: Node, list: Node): Node | undefined {
  for (let at = list.children.indexOf(member) - 1; at >= 0; at--) {
    if (isMember(list.children[at] as Node)) return list.children[at];
  }
  return undefined;
}

/** Arguments are known by their position, unless all have names. */
export function styleArguments(list: Node): ListStyle {
  return { ...ARGUMENTS, positional: list.children.some((child) => isMember(child) && !child.free) };
}

/** A member of an enum without a value is numbered by its place, so only one side may add or remove any. */
export function styleEnum(list: Node): ListStyle {
  return { ...FIELDS, positional: list.children.some((child) => isMember(child) && !findField(child, 'value')) };
}

/** Whether two declarations that the sides added at one place do not refer to each other, and take different values. */
export function areIndependent(a: Node, b: Node): boolean {
  if (![a, b].every((member) => member.free || member.declares?.length)) return false;
  if (mentions(a, b) || mentions(b, a)) return false;
  const readAny = (member: Node): string | number | undefined => readValue(member) ?? readField(member, 'value');
  // A member of an enum that is worked out, as in `LAST + 1`, may come to the other's number.
  if (/^enum/.test(a.kind) && [a, b].some((member) => /[-+*]/.test(readField(member, 'value')?.slice(1) ?? '')))
    return false;
  return readAny(a) === undefined || readAny(a) !== readAny(b);
}

function mentions(user: Node, declaration: Node): boolean {
  const words = new Set(textOf(user).match(/[\p{L}\w]+/gu));
  return (declaration.declares ?? []).some((name) => words.has(name));
}

/** The number or the string that a declaration ends with, as in `A = 0x10`. */
function readValue(member: Node): string | number | undefined {
  const [, number, text] = /=\s*(?:(-?\d\w*?)[lLuU]*|["']([^"']+)["']);?$/.exec(textOf(member).slice(-200)) ?? [];
  const value = Number(number?.replaceAll('_', ''));
  return Number.isNaN(value) ? (number ?? text) : value;
}

/** Lets declarations change places in the lists of these kinds, and nothing else anywhere. */
export function commuteIn(kinds: string): (a: Node, b: Node) => boolean {
  const holders = kinds.split(/\s+/);
  return (a, b) => holders.includes(a.parent?.kind ?? '') && areIndependent(a, b);
}
