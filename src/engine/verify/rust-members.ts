import { findChild, findField, isMember, type Node, textOf } from '../tree/node.js';

// Rust wants every field in a literal and every variant in a `match`. Only types at the top of the file are known.

/** A literal without `..` that lacks a field of its struct. */
export function omitsField(literal: Node): boolean {
  const body = findField(literal, 'body');
  if (!body || findChild(body, 'base_field_initializer')) return false;
  const given = body.children.map(({ key }) => key);
  const type = findField(literal, 'name');
  return type !== undefined && listMembers(literal, 'struct_item', textOf(type)).some((name) => !given.includes(name));
}

/** A `match` whose arms all name variants of one enum, and that lacks another of them. */
export function omitsVariant(arms: Node): boolean {
  const patterns = arms.children.filter(isMember).map((arm) => textOf(findField(arm, 'pattern') ?? arm));
  const type = /^(\w+)::/.exec(patterns[0] ?? '')?.[1];
  const alternatives = patterns.flatMap((pattern) => pattern.split('|').map((part) => part.trim()));
  if (!type || !alternatives.every((pattern) => pattern.startsWith(`${type}::`))) return false;
  const given = alternatives.map((pattern) => /::(\w+)/.exec(pattern)?.[1]);
  return listMembers(arms, 'enum_item', type).some((name) => !given.includes(name));
}

/** The members of a type that are always compiled. Empty if the name may mean another type where it is used. */
function listMembers(user: Node, kind: string, written: string): string[] {
  let name = written;
  let top = user;
  for (; top.parent; top = top.parent) {
    if (top.kind === 'mod_item') return [];
    if (top.kind === 'impl_item' && name === 'Self')
      name = /^\w*/.exec(textOf(findField(top, 'type') ?? top))?.[0] ?? '';
  }
  const item = top.children.find((child) => child.kind === kind && child.declares?.includes(`type ${name}`));
  return findField(item, 'body')?.children.flatMap((member) => member.declares ?? []) ?? [];
}
