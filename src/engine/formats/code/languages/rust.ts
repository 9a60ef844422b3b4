import { findChild, findField, isMember, type ListStyle, type Node, textOf } from '../../../tree/node.js';
import {
  ARGUMENTS,
  CASES,
  DECLARATIONS,
  FIELDS,
  type Identity,
  ITEMS,
  KEYS,
  type Language,
  MEMBERS,
} from '../language.js';
import { commuteIn, imported, named, readField, spell, styleEnum, switchCase } from '../members.js';
import { createScopeRules } from '../name-table.js';
import { attachLeading, tidy } from '../reshape.js';
import { setSeparateFields } from '../statement-order.js';

/** Attributes under which the order of fields or variants decides a layout, an encoding or a comparison. */
const ORDERING = /\b(repr|untagged|\w*Ord|\w*(En|De)cod\w+|Borsh\w+|Anchor\w+|account|Pod|From(Repr|Primitive))\b/;
/** Crates whose macros have the names of traits, which are imported beside them. */
const MACRO_CRATE = /derive|macro|thiserror|strum/;

const declarationsCommute = commuteIn('source_file declaration_list enum_variant_list');

export const RUST: Language = {
  name: 'rust',
  grammar: 'rust',
  literals: 'string_literal raw_string_literal',
  lists: {
    source_file: { ...DECLARATIONS, sortsImports: true },
    declaration_list: { ...MEMBERS, sortsImports: true },
    block: { method: 'statements' },
    match_block: CASES,
    use_list: { method: 'imports', separator: ',' },
    field_declaration_list: FIELDS,
    enum_variant_list: styleVariants,
    'field_initializer_list struct_pattern': KEYS,
    array_expression: (list) => (findField(list, 'length') ? { method: 'array-items', positional: true } : ITEMS),
    'arguments parameters type_arguments tuple_expression tuple_pattern tuple_type tuple_struct_pattern': ARGUMENTS,
  },
  members: {
    use_declaration: identifyUse,
    'identifier scoped_identifier self use_as_clause use_wildcard scoped_use_list': (member, list) =>
      list.kind === 'use_list' ? { key: spellUse(member), free: true } : undefined,
    'function_item function_signature_item const_item static_item': (member) => identifyItem(member, ''),
    'struct_item enum_item union_item trait_item type_item associated_type': (member) => identifyItem(member, 'type '),
    // The macros of a module are known only below it.
    mod_item: (member) => ({ ...identifyItem(member, 'mod '), free: !/macro_use/.test(readAttributes(member)) }),
    impl_item: (member) => ({
      key: `impl ${spell(findField(member, 'trait'))} for ${spell(findField(member, 'type'))}`,
      free: true,
    }),
    field_declaration: (member) => identifyItem(member, ''),
    enum_variant: (member, list) => ({ ...identifyItem(member, ''), free: carriesData(list) }),
    'field_initializer shorthand_field_initializer field_pattern': (member) => {
      const name = findField(member, 'field') ?? findField(member, 'name') ?? findChild(member, 'identifier');
      return name && { ...named(textOf(name)), ...(isConditional(member) && { declares: [] }) };
    },
    match_arm: identifyArm,
    let_declaration: (member) => {
      const pattern = findField(member, 'pattern');
      return pattern?.kind === 'identifier' ? { key: `let ${textOf(pattern)}` } : undefined;
    },
  },
  names: createScopeRules({
    scopes:
      'function_item closure_expression block match_arm if_expression for_expression while_expression mod_item impl_item trait_item',
    names: 'identifier type_identifier shorthand_field_identifier',
    binders: `parameter.pattern let_declaration.pattern let_condition.pattern for_expression.pattern match_pattern.
      closure_parameters. type_parameter.name`,
    patterns: `tuple_pattern tuple_struct_pattern struct_pattern field_pattern slice_pattern ref_pattern mut_pattern
      reference_pattern or_pattern captured_pattern`,
    declarations: 'function_item const_item static_item struct_item enum_item union_item trait_item type_item mod_item',
    labels: 'scoped_identifier.name scoped_type_identifier.name enum_variant.name lifetime. label.',
    paths: 'use_declaration attribute_item',
    readBindings(node) {
      if (node.kind === 'use_declaration') return readUses(findField(node, 'argument'), '').map(({ name }) => name);
      // A capital in a pattern names a variant or a type.
      const isVariant =
        node.kind.endsWith('identifier') && node.parent?.kind.endsWith('pattern') && /^[A-Z]/.test(textOf(node));
      return isVariant ? [] : undefined;
    },
    importsAll: (node) => node.kind === 'use_wildcard',
  }),
  adjust(node) {
    tidy(node);
    // Only a macro knows what its tokens mean, so they are merged as text.
    if (node.kind === 'token_tree') describeTokens(node);
    attachLeading(
      node,
      (sibling) => sibling.kind === 'attribute_item',
      (member) => isMember(member) && member.kind !== 'attribute_item' && member.children.length > 0,
    );
    for (const item of node.children) if (/^(struct|enum)_item$/.test(item.kind)) fixOrderedMembers(item);
  },
  commutes: (a, b) => declarationsCommute(a, b) || setSeparateFields(a, b),
};

function readAttributes(member: Node): string {
  return member.children
    .filter((child) => child.kind === 'attribute_item')
    .map(textOf)
    .join('');
}

/** Two items may share a name if they are compiled under different conditions. */
function isConditional(member: Node): boolean {
  return /\bcfg/.test(readAttributes(member));
}

function identifyItem(member: Node, prefix: string): Identity | undefined {
  const name = readField(member, 'name');
  if (name === undefined || name === '_') return undefined;
  return { key: prefix + name, declares: isConditional(member) ? [] : [prefix + name], free: true };
}

function identifyArm(arm: Node): Identity | undefined {
  const pattern = findField(arm, 'pattern');
  const key = spell(pattern);
  if (isConditional(arm) || findField(pattern, 'condition') || /\b(true|false)\b/.test(key)) return { key };
  // A lower-case name matches anything, so `Some(value)` stands for all of `Some`, and `value` alone for all the rest.
  const labels = key.split('|').map((label) => label.replace(/(\([a-z_,.]*\)|\{[a-z_,.]*\})$/, ''));
  return labels.some((label) => /^[a-z_]\w*$|\.\./.test(label)) ? { key } : switchCase(labels, true);
}

/** Variants have numbers only in an enum where none carries data. */
function carriesData(variants: Node): boolean {
  return variants.children.some((variant) => findField(variant, 'body'));
}

function styleVariants(variants: Node): ListStyle {
  return carriesData(variants) ? FIELDS : styleEnum(variants);
}

function fixOrderedMembers(item: Node): void {
  const body = findField(item, 'body');
  if (!body?.list || !ORDERING.test(readAttributes(item))) return;
  if (item.kind === 'enum_item' && !carriesData(body)) return;
  body.list = { ...FIELDS, positional: true };
  for (const member of body.children) member.free = false;
}

/** Keeps the spacing between tokens out of the shape, and the names after a dot or `::` out of the uses. */
function describeTokens(tokens: Node): void {
  const parts = tokens.children.map((child) => child.shape ?? textOf(child));
  if (!tokens.atomic) tokens.shape = parts.join(' ');
  tokens.atomic = true;
  tokens.children.forEach((child, at) => {
    if (child.kind === 'identifier' && /^(\.|::)$/.test(parts[at - 1] ?? '')) child.kind = 'field_identifier';
  });
}

function identifyUse(declaration: Node): Identity {
  const tree = findField(declaration, 'argument');
  // A function, a module and a macro can share a name, so only the names of types are sure to clash.
  const declares = readUses(tree, '')
    .filter(({ name }) => name !== '_' && name !== '*')
    .map(({ name, path }) => (/^[A-Z]/.test(name) && !MACRO_CRATE.test(path) ? name : `${path} as ${name}`));
  const key = `${spell(findChild(declaration, 'visibility_modifier'))} use ${spellUse(tree)}`.trim();
  return imported(key, isConditional(declaration) ? [] : declares);
}

/** A group of imports is known by the path before its braces. */
function spellUse(tree: Node | undefined): string {
  return tree ? textOf(tree).replace(/\{.*/s, '{').replace(/\s+/g, ' ') : '';
}

function readUses(tree: Node | undefined, prefix: string): { name: string; path: string }[] {
  if (!tree) return [];
  if (tree.kind === 'scoped_use_list')
    return readUses(findField(tree, 'list'), `${prefix}${spell(findField(tree, 'path'))}::`);
  if (tree.kind === 'use_list') return tree.children.filter(isMember).flatMap((child) => readUses(child, prefix));
  const alias = readField(tree, 'alias');
  const path = (prefix + spell(alias ? findField(tree, 'path') : tree)).replace(/::self$/, '');
  return [{ name: alias ?? path.replace(/^.*::/, ''), path }];
}
