import { findField, isMember, type Node } from '../../engine/tree/node.js';

// Objects, lists and tables are edited as text: one is cut into its members, and put together again from those that
// remain. Each member carries its own comments and white space, so nothing else in the file changes.

/** The text of one key or list item. */
export interface Member {
  /** From the end of the previous member: line breaks, indentation, and the comments above this one. */
  before: string;
  body: string;
  /** A comment on the rest of its line. */
  after: string;
}

export interface Members {
  /** The bracket or the table's header, with a comment on its line. */
  opening: string;
  members: Member[];
  closing: string;
  /** Each member has a line of its own, and there are no commas. */
  stacked: boolean;
  /** There is no opening. `opening` then holds all that precedes the first member. */
  bare: boolean;
  trailingComma: boolean;
}

const LINE_REST = /(\s*,)?((?:[ \t]*(?:(?:#|\/\/)[^\r\n]*|\/\*.*?\*\/))*)/y;

function readLineRest(text: string, from: number): { comma: boolean; comment: string; end: number } {
  LINE_REST.lastIndex = from;
  const [all = '', comma, comment = ''] = LINE_REST.exec(text) ?? [];
  return { comma: comma !== undefined, comment, end: from + all.length };
}

/** Where a node's text ends. A parser ends a stacked list before the comment on its last line, which belongs to it. */
export function findEnd(node: Node): number {
  const isStacked = (findField(node, 'value') ?? node).list?.stacked;
  return isStacked ? readLineRest(node.source.text, node.end).end : node.end;
}

/** The column at which a node starts, as white space. */
export function readIndent({ source: { text }, start }: Node): string {
  const line = text.slice(text.lastIndexOf('\n', start) + 1, start);
  // The dash of a YAML item counts as indentation.
  return (/^[ \t-]*/.exec(line)?.[0] ?? '').replaceAll('-', ' ');
}

export function listMemberNodes(list: Node): Node[] {
  return list.children.filter((child) => isMember(child) && child.kind !== 'header');
}

export function splitMembers(list: Node): Members {
  const { text } = list.source;
  const nodes = listMemberNodes(list);
  const opener = list.children.find(({ kind }) => kind === '{' || kind === '[' || kind === 'header');
  let done = opener ? readLineRest(text, opener.end).end : (nodes[0]?.start ?? list.end);
  const opening = text.slice(list.start, done);
  let trailingComma = false;
  const members = nodes.map((node, index) => {
    const before = !opener && index === 0 ? `\n${readIndent(node)}` : text.slice(done, node.start);
    const end = findEnd(node);
    const rest = readLineRest(text, end);
    [done, trailingComma] = [rest.end, rest.comma];
    return { before, body: text.slice(node.start, end), after: rest.comment };
  });
  const closing = text.slice(done, findEnd(list));
  return { opening, members, closing, stacked: list.list?.stacked === true, bare: !opener, trailingComma };
}

/** The text of a list, with `members` in place of its own. */
export function joinMembers(list: Members, members: Member[]): string {
  if (members.length === 0)
    return list.opening + (list.stacked ? list.closing : list.closing.replace(/^\s+(?=.$)/, ''));
  // A member that used to be the first may have nothing before it.
  const space = members.some(({ body }) => /[:=] /.test(body)) ? ' ' : '';
  const parts = members.map(({ before, body, after }, index) => {
    const hasComma = !list.stacked && (index < members.length - 1 || list.trailingComma);
    return (index === 0 ? fitFirst(list, before) : before || space) + body + (hasComma ? ',' : '') + after;
  });
  return list.opening + parts.join('') + list.closing;
}

/** A member that becomes the first takes over the first one's place on the line. */
function fitFirst({ bare, members }: Members, before: string): string {
  if (bare) return before.trimStart();
  const first = members[0]?.before ?? before;
  return /^ *$/.test(before) && /^ *$/.test(first) ? first : before;
}
