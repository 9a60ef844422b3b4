import type { Node } from '../../engine/tree/node.js';
import { findEnd, joinMembers, type Member, readIndent, splitMembers } from './members.js';
import {
  type DataFile,
  type DataKey,
  type DataObject,
  encodeData,
  HOLDS_KEYS,
  type KeyPath,
  readData,
} from './read-data.js';

type KeySet = Pick<ReadonlySet<KeyPath>, 'has'>;

/** A key of the result: where it came from, and its text. */
type Placed = Member & { key: DataKey };

/**
 * `target` with each of `paths` as `source` has it: changed, added, or removed where `source` lacks it. The rest of the
 * text stays as it is. Undefined when the result would not read back with exactly those values.
 */
export async function copyKeys(
  target: DataFile,
  source: DataFile,
  paths: ReadonlySet<KeyPath>,
): Promise<Buffer | undefined> {
  const { top, decoded } = target;
  if (!top) return undefined;
  const { text } = editObject(top, source.top, paths);
  const content = encodeData(target, replaceText(decoded.text, 0, top.node, text));
  const result = await readData(target.path, content);
  if (!result) return undefined;
  const isRight = (path: KeyPath): boolean => {
    const [wanted, found] = [(paths.has(path) ? source : target).values.get(path), result.values.get(path)];
    // An object comes and goes with the keys in it.
    return (wanted ?? HOLDS_KEYS) === (found ?? HOLDS_KEYS);
  };
  return [...target.values.keys(), ...result.values.keys(), ...paths].every(isRight) ? content : undefined;
}

/** Replaces a node in a piece of its file's text that starts at `offset`. */
function replaceText(text: string, offset: number, node: Node, replacement: string): string {
  return text.slice(0, node.start - offset) + replacement + text.slice(findEnd(node) - offset);
}

function placeKeys({ node, keys }: DataObject): Placed[] {
  return splitMembers(node).members.map((member, index) => ({ ...member, key: keys[index] as DataKey }));
}

function editObject(target: DataObject, source: DataObject | undefined, paths: KeySet): { text: string; size: number } {
  const own = placeKeys(target);
  const offered = new Map((source ? placeKeys(source) : []).map((member) => [member.key.id, member]));
  const members = own.flatMap((member) => editKey(member, offered.get(member.key.id), paths) ?? []);
  const ownIds = new Set(target.keys.map(({ id }) => id));
  let previous: string | undefined;
  for (const [id, member] of offered) {
    const added = ownIds.has(id) ? undefined : selectKeys(member, paths);
    if (added) members.splice(findPosition(members, added, previous), 0, moveBeside(added, target.keys[0]));
    if (added || members.some(({ key }) => key.id === id)) previous = id;
  }

  const list = splitMembers(target.node);
  const { text } = target.node.source;
  if (members.length === own.length && members.every((member, index) => member === own[index]))
    return { text: text.slice(target.node.start, findEnd(target.node)), size: own.length };
  // In YAML, a key with nothing below it means null.
  if (members.length === 0 && list.bare && target.node.kind === 'object') return { text: '{}', size: 0 };
  const filled = own.length === 0 && source && !list.stacked ? splitMembers(source.node) : list;
  return { text: joinMembers(filled, members), size: members.length };
}

/** What becomes of a key that the target has. Undefined removes it. */
function editKey(member: Placed, offered: Placed | undefined, paths: KeySet): Placed | undefined {
  const { key } = member;
  // An empty object has no layout to keep, and in YAML `{}` cannot take keys that are written one to a line.
  const filled = key.inner?.keys.length === 0 && offered?.key.inner && selectKeys(offered, paths);
  if (filled) return { ...member, body: moveBeside(filled, key).body };
  if (key.inner && (!offered || offered.key.inner)) {
    const { text, size } = editObject(key.inner, offered?.key.inner, paths);
    if (!offered && size === 0 && (paths.has(key.path) || key.inner.keys.length > 0)) return undefined;
    const body = replaceText(member.body, key.node.start, key.inner.node, text);
    return body === member.body ? member : { ...member, body };
  }
  if (!paths.has(key.path)) return member;
  return offered && { ...member, body: moveBeside(offered, key).body };
}

/** Of a key that only the source has, the part that is asked for. */
function selectKeys(member: Placed, paths: KeySet): Placed | undefined {
  const isWanted = ({ path, inner }: DataKey): boolean => paths.has(path) || (inner?.keys.some(isWanted) ?? false);
  const { key } = member;
  if (!isWanted(key)) return undefined;
  if (!key.inner) return member;
  const { text } = editObject(key.inner, undefined, { has: (path) => !paths.has(path) });
  return { ...member, body: replaceText(member.body, key.node.start, key.inner.node, text) };
}

/** A new key follows the one that it follows in the source. */
function findPosition(members: Placed[], added: Placed, previous: string | undefined): number {
  const position = members.findIndex(({ key }) => key.id === previous) + 1;
  if (added.key.node.kind !== 'table') return position;
  // In TOML, a key that came after the new table's header would belong to that table.
  return Math.max(position, members.findLastIndex(({ key }) => key.node.kind === 'pair') + 1);
}

/** Indents a key from the other file as its new neighbour is indented. */
function moveBeside(member: Placed, neighbour: DataKey | undefined): Placed {
  if (!neighbour || neighbour.node.parent?.list?.method === 'toml-keys') return member;
  const [from, to] = [readIndent(member.key.node), readIndent(neighbour.node)];
  const shift = (text: string): string => text.replace(new RegExp(`\n${from}(?!\n)`, 'g'), `\n${to}`);
  return { ...member, before: shift(member.before), body: shift(member.body) };
}
