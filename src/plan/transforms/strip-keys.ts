import type { Format } from '../../engine/formats/format.js';
import { describeJson } from '../../engine/formats/json.js';
import { findFormatName } from '../../engine/formats/load-format.js';
import { TOML } from '../../engine/formats/toml.js';
import { YAML } from '../../engine/formats/yaml.js';
import { explainLimit } from '../../engine/limits.js';
import { isComment, isMember, type Node } from '../../engine/tree/node.js';
import { findMembers } from '../data/find-keys.js';
import { findEnd, joinMembers, listMemberNodes, splitMembers } from '../data/members.js';

/**
 * Takes keys such as `scripts.release` and items such as `workspaces[docs]` out of JSON, YAML or TOML. The rest keeps
 * its layout. Text that does not parse is left, and so is a key whose YAML anchor is used elsewhere.
 */
export function stripKeys(text: string, keys: string[], path = ''): string {
  if (keys.length === 0) return text;
  // JSON goes by many file names, so it is tried first whatever the name.
  const formats = [describeJson(''), ...[YAML, TOML].filter(({ name }) => name === findFormatName(path))];
  const format = formats.find((candidate) => parse(candidate, text));
  return format ? keys.reduce((rest, key) => stripKey(format, rest, key), text) : text;
}

function stripKey(format: Format, original: string, key: string): string {
  let text = original;
  for (let root = parse(format, text); root; root = parse(format, text)) {
    const documents = format.name === 'toml' ? [root] : root.children.filter(isMember);
    const members = documents.map((document) => findMembers(document, key)).find((found) => found.length > 0);
    if (!members?.[0]) return text;
    text = format.name === 'json' ? removeFromJson(members[0]) : removeMembers(members);
  }
  return original;
}

function parse(format: Format, text: string): Node | undefined {
  try {
    const { root, errors } = format.parse(text);
    return errors.length > 0 || format.findUnboundNames?.(root).size ? undefined : root;
  } catch (error) {
    explainLimit(error);
    return undefined;
  }
}

/** Existing projects hold files that were cut in exactly this way, so the layout of the result must never change. */
function removeFromJson(member: Node): string {
  const [list, { text }] = [member.parent as Node, member.source];
  const siblings = listMemberNodes(list);
  const position = siblings.indexOf(member);
  const [previous, next] = [siblings[position - 1], siblings[position + 1]];
  if (next) return text.slice(0, member.start) + text.slice(next.start);
  if (previous) return text.slice(0, previous.end) + text.slice(member.end);
  return text.slice(0, list.start) + spellEmpty(list) + text.slice(list.end);
}

function removeMembers(unwanted: Node[]): string {
  const list = unwanted[0]?.parent as Node;
  const { text } = list.source;
  const [nodes, parts] = [listMemberNodes(list), splitMembers(list)];
  const kept = parts.members.filter((_, index) => !unwanted.includes(nodes[index] as Node));
  const rest = text.slice(findEnd(list));
  if (kept.length > 0 || !parts.bare || list.kind === 'document')
    return text.slice(0, list.start) + joinMembers(parts, kept) + rest;
  // In YAML, a key with nothing below it means null. The brackets go after its colon, or after an item's dash.
  const holder = list.parent?.kind === 'document' ? undefined : list.parent;
  const lead = holder?.children.findLast((child) => child.end <= list.start && !isComment(child));
  return (lead ? `${text.slice(0, lead.end)} ` : text.slice(0, list.start)) + spellEmpty(list) + rest;
}

function spellEmpty(list: Node): string {
  return list.kind === 'array' ? '[]' : '{}';
}
