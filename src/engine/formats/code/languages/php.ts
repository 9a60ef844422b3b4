import { findChild, findField, isMember, type Node, shapeOf, textOf } from '../../../tree/node.js';
import { ARGUMENTS, DECLARATIONS, FIELDS, type Identity, ITEMS, type Language } from '../language.js';
import { areIndependent } from '../members.js';
import { callsCommute, type NamedCall } from '../named-calls.js';
import { isRenamedCode, listKinds } from '../scopes.js';

/** The lists of an Eloquent model's attributes. */
const SET_PROPERTY = /^\$(fillable|guarded|hidden|visible)\b/;
const TYPES = listKinds('class_declaration interface_declaration trait_declaration enum_declaration');
const CLASS_USERS = listKinds(`named_type object_creation_expression base_clause class_interface_clause
  use_declaration attribute`);

export const PHP: Language = {
  name: 'php',
  grammar: 'php',
  toleratesErrors: true,
  literals: 'string encapsed_string heredoc nowdoc shell_command_expression text',
  lists: {
    program: DECLARATIONS,
    compound_statement: { method: 'statements' },
    'declaration_list enum_declaration_list': { method: 'members' },
    use_declaration: FIELDS,
    namespace_use_group: { method: 'imports', separator: ',' },
    array_creation_expression: ITEMS,
    'arguments formal_parameters': ARGUMENTS,
  },
  members: { '*': identify },
  names: {
    opensScope: (node) => /^(function_definition|method_declaration|declaration_list)$/.test(node.kind),
    readBindings,
    readUses,
  },
  adjust: markSets,
  commutes,
  isRename,
};

function isRename(before: Node, after: Node, similarity: number): boolean {
  if (before.kind === 'use_declaration')
    return before.declares?.some((name) => after.declares?.includes(name)) ?? false;
  return !before.early && isRenamedCode(before, after, similarity);
}

function commutes(a: Node, b: Node): boolean {
  if (a.parent?.kind === 'enum_declaration_list') return areIndependent(a, b);
  if (a.parent?.kind === 'program' && (a.free || b.free)) return true;
  return a.parent?.kind !== 'array_creation_expression' && callsCommute(readNamedCall(a), readNamedCall(b));
}

/** A route or a test, as in `Route::get('/users', …)->name('users')`. */
function readNamedCall(statement: Node): NamedCall | undefined {
  const [, callee, , name] = /^([\w:]+)\(\s*(['"])([^'"$]*)\2\s*,/.exec(textOf(statement)) ?? [];
  return callee === undefined || name === undefined ? undefined : { callee, name };
}

function markSets(node: Node): void {
  if (node.kind === 'property_element' && SET_PROPERTY.test(textOf(node))) {
    for (const item of findChild(node, 'array_creation_expression')?.children.filter(isMember) ?? []) {
      Object.assign(item, { key: item.key ?? shapeOf(item), free: true });
    }
  }
}

function identify(member: Node): Identity | undefined {
  const declares = readNames(member);
  if (declares.length === 0) return undefined;
  const early = member.kind === 'namespace_use_declaration';
  const group = early && findField(member, 'body');
  return {
    key: group ? member.source.text.slice(member.start, group.start) : declares.join(),
    declares,
    // Two sides may well give their cases one value.
    free: !(member.kind === 'enum_case' && findField(member, 'value')),
    early,
  };
}

/** The names by which a member is known, each spelt as its uses are in `readUses`. */
function readNames(node: Node): string[] {
  const name = findField(node, 'name');
  if (TYPES.has(node.kind) && name) return [textOf(name)];
  switch (node.kind) {
    case 'namespace_use_declaration':
      return (findField(node, 'body') ?? node).children.flatMap(readNames);
    case 'namespace_use_clause':
      return [textOf(findField(node, 'alias') ?? node).replace(/^.*[\\ ]/s, '')];
    case 'function_definition':
    case 'method_declaration':
      return name ? [`${textOf(name)}()`] : [];
    case 'enum_case':
      return name ? [`::${textOf(name)}`] : [];
    case 'name':
    case 'qualified_name':
      return node.parent?.kind === 'use_declaration' ? [`use ${textOf(node)}`] : [];
    case 'use_declaration':
      return node.children.flatMap(readNames);
    case 'property_declaration':
      return node.children
        .flatMap((child) => findChild(child, 'variable_name') ?? [])
        .map((own) => `->${textOf(own).slice(1)}`);
    case 'const_declaration':
      return node.children.flatMap((child) => findChild(child, 'name') ?? []).map((own) => `::${textOf(own)}`);
    case 'array_element_initializer':
      return findChild(node, '=>') ? [shapeOf(node.children[0] as Node).replace(/^"|"$/g, '')] : [];
    default:
      return [];
  }
}

function readBindings(node: Node): string[] {
  if (node.kind !== 'variable_name') return node.kind === 'array_element_initializer' ? [] : (node.declares ?? []);
  const holder = node.parent as Node;
  const isAssigned = node.field === 'left' && holder.kind.endsWith('assignment_expression');
  const isIntroduced = /parameter$|^(pair|list_literal|catch_clause|by_ref|global_declaration)$/.test(holder.kind);
  const isLoopValue = holder.kind === 'foreach_statement' && holder.children.find(isMember) !== node;
  return isAssigned || isIntroduced || isLoopValue ? [textOf(node)] : [];
}

function readUses(node: Node): string[] {
  const holder = node.parent as Node;
  if (node.kind === 'variable_name') return holder.kind === 'property_element' ? [] : [textOf(node)];
  if (node.kind !== 'name') return [];
  const first = holder.children[0] as Node;
  if (textOf(first) === '$this') return [holder.kind.includes('call') ? `${textOf(node)}()` : `->${textOf(node)}`];
  if (node.field === 'function') return [`${textOf(node)}()`];
  const isScope = first === node && /^(scoped_|class_constant_access)/.test(holder.kind);
  return isScope || CLASS_USERS.has(holder.kind) ? [textOf(node)] : [];
}
