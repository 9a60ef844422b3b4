import { findField, isMember, type Node, shapeOf } from '../../engine/tree/node.js';
import { listMemberNodes } from './members.js';
import { readNames } from './read-data.js';

/**
 * The first thing below `node` that an address names, as members of one object or list. `a.b` is a key, `a[x]` the item
 * `x` of a list, and `a[name=x]` the item whose `name` is `x`. A name may itself hold dots, as `socket.io` does.
 */
export function findMembers(node: Node, address: string): Node[] {
  for (const member of listMemberNodes(node)) {
    const found = node.kind === 'array' ? findInItem(member, address) : findInKey(member, address);
    if (found.length > 0) return found;
  }
  return [];
}

function nameOf(member: Node): string {
  return readNames(member).join('.');
}

/** A YAML item has a dash before its value. A TOML table is its own value. */
function unwrap(member: Node): Node | undefined {
  if (member.kind === 'pair') return findField(member, 'value');
  return member.kind === 'item' ? member.children.find(isMember) : member;
}

function findInKey(member: Node, address: string): Node[] {
  if (member.kind !== 'pair' && member.kind !== 'table') return [];
  const names = readNames(member);
  // TOML spreads one key over several places: `[tool.ruff.lint]` is a part of `tool.ruff`.
  if (names.some((_, index) => names.slice(0, index + 1).join('.') === address)) return [member];
  const [name, value] = [names.join('.'), unwrap(member)];
  if (!value || !address.startsWith(name)) return [];
  const rest = address.slice(name.length);
  if (rest.startsWith('.')) return findMembers(value, rest.slice(1));
  if (member.kind === 'table') return findInItem(member, rest);
  return value.kind === 'array' ? findMembers(value, rest) : [];
}

function findInItem(item: Node, address: string): Node[] {
  const value = unwrap(item);
  if (!value) return [];
  const label = listLabels(value).find((one) => address === one || address.startsWith(`${one}.`));
  if (label === undefined) return [];
  return address === label ? [item, ...listSubtables(item)] : findMembers(value, address.slice(label.length + 1));
}

/** The ways to name an item: by its value, or by any of its plain fields. */
function listLabels(value: Node): string[] {
  if (value.kind === 'scalar') return [`[${readScalar(value)}]`];
  return listMemberNodes(value).flatMap((member) => {
    const field = findField(member, 'value');
    return field?.kind === 'scalar' ? [`[${nameOf(member)}=${readScalar(field)}]`] : [];
  });
}

function readScalar(scalar: Node): string {
  const shape = shapeOf(scalar);
  return shape.startsWith('"') ? JSON.parse(shape) : shape;
}

/** In TOML, `[bin.options]` belongs to the last `[[bin]]` above it. */
function listSubtables(table: Node): Node[] {
  if (table.kind !== 'table' || !table.parent) return [];
  const name = nameOf(table);
  const later = listMemberNodes(table.parent).filter(({ start }) => start > table.start);
  const next = later.findIndex((other) => nameOf(other) === name);
  return later.slice(0, next === -1 ? undefined : next).filter((other) => nameOf(other).startsWith(`${name}.`));
}
