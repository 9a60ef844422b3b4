import { findChild, findField, isMember, type ListStyle, type Node, shapeOf, textOf } from '../../tree/node.js';
import { readDeclaredNames, readPatternNames } from './javascript-names.js';
import { describeSets } from './javascript-sets.js';
import { describeShape } from './javascript-shapes.js';
import type { NamedCall } from './named-calls.js';
import { listKinds, spellTarget } from './scopes.js';

const STATEMENTS: ListStyle = { method: 'statements' };
const ARGUMENTS: ListStyle = { method: 'arguments', separator: ',', positional: true };
const MEMBERS: ListStyle = { method: 'members', separator: ';' };
const IMPORTS: ListStyle = { method: 'imports', separator: ',' };
const ATTRIBUTES: ListStyle = { method: 'jsx-attributes' };

const LISTS: Record<string, ListStyle> = {
  program: { method: 'declarations', stacked: true },
  statement_block: STATEMENTS,
  switch_case: STATEMENTS,
  switch_default: STATEMENTS,
  switch_body: { method: 'switch-cases' },
  named_imports: IMPORTS,
  export_clause: IMPORTS,
  object: { method: 'object-keys', separator: ',' },
  object_pattern: { method: 'object-keys', separator: ',' },
  enum_body: { method: 'members', separator: ',' },
  class_body: MEMBERS,
  interface_body: MEMBERS,
  object_type: MEMBERS,
  array: { method: 'array-items', separator: ',' },
  arguments: ARGUMENTS,
  formal_parameters: ARGUMENTS,
  array_pattern: ARGUMENTS,
  type_arguments: ARGUMENTS,
  tuple_type: ARGUMENTS,
  jsx_opening_element: ATTRIBUTES,
  jsx_self_closing_element: ATTRIBUTES,
  jsx_element: { method: 'jsx-children', spaced: true },
};

const HOISTED = listKinds(`function_declaration generator_function_declaration interface_declaration
  type_alias_declaration`);

/** Adds what the merge needs to know about a JavaScript or TypeScript node: its list style and members' keys. */
export function describeJavaScript(node: Node): void {
  describeShape(node);
  describeSets(node);
  if (!Object.hasOwn(LISTS, node.kind)) return;
  node.list = LISTS[node.kind];
  node.children = node.children.filter((child) => child.start < child.end);
  if (node.kind === 'class_body') attachDecorators(node);
  for (const member of node.children.filter(isMember)) {
    if (node.list === STATEMENTS || node.kind === 'program') describeStatement(member);
    else describeMember(member, node);
  }
}

/** The grammar makes the decorators of a method its siblings. */
function attachDecorators(body: Node): void {
  const members: Node[] = [];
  for (const member of body.children) {
    while (member.kind === 'method_definition' && members.at(-1)?.kind === 'decorator') {
      const decorator = Object.assign(members.pop() as Node, { parent: member });
      member.children.unshift(decorator);
      member.start = decorator.start;
    }
    members.push(member);
  }
  body.children = members;
}

export function unquote(node: Node): string {
  return node.kind === 'string' ? textOf(node).slice(1, -1) : textOf(node);
}

function describeMember(member: Node, list: Node): void {
  const identify = (key: string | undefined, free = true): void => {
    if (key !== undefined) Object.assign(member, { key, free, declares: [key] });
  };
  const named = findField(member, 'key') ?? findField(member, 'name') ?? findField(member, 'property');
  const name = named && unquote(named);
  switch (list.kind) {
    case 'named_imports':
    case 'export_clause':
      // The statement declares these names, for the whole module.
      Object.assign(member, { key: unquote(findField(member, 'alias') ?? named ?? member), free: true });
      return;
    case 'object_pattern':
      if (member.kind !== 'rest_pattern')
        Object.assign(member, { key: name ?? readPatternNames(member)[0], free: true });
      return;
    case 'enum_body':
      // A member without a value is numbered by its place, and two sides may well pick one number.
      identify(name ?? unquote(member), findField(member, 'value')?.kind === 'string');
      return;
    case 'switch_body': {
      const value = findField(member, 'value');
      // A case that falls through, or is fallen into, is tied to its neighbour.
      const previous = list.children.slice(0, list.children.indexOf(member)).findLast(isMember);
      identify(value && `case ${shapeOf(value)}`, leavesSwitch(member) && (!previous || leavesSwitch(previous)));
      return;
    }
    case 'jsx_opening_element':
    case 'jsx_self_closing_element':
      if (member.kind === 'jsx_attribute') identify(textOf(member.children[0] ?? member));
      else if (member.field === 'name') member.key = '<';
      return;
    case 'jsx_element':
      if (member.field !== undefined) member.key = member.field;
      return;
    case 'object':
    case 'class_body':
    case 'interface_body':
    case 'object_type': {
      if (member.kind === 'shorthand_property_identifier') identify(textOf(member));
      if (name === undefined) return;
      const modifiers = member.children.filter((child) => /^(static|get|set)$/.test(child.kind));
      // Fields are set in order, so one that makes a call must keep its position.
      const isStep = member.kind.endsWith('field_definition') && findField(member, 'value')?.kind === 'call_expression';
      identify([...modifiers.map((child) => child.kind), name].join(' '), !isStep);
      if (member.kind.endsWith('method_signature')) member.declares = undefined;
    }
  }
}

function leavesSwitch(node: Node): boolean {
  const last = node.children.findLast(isMember);
  if (last?.kind === 'statement_block') return leavesSwitch(last);
  return /^(break|return|throw|continue)_statement$/.test(last?.kind ?? '');
}

function describeStatement(statement: Node): void {
  const names = readDeclaredNames(statement);
  const declaration = findField(statement, 'declaration') ?? statement;
  const from = findField(statement, 'source') ?? findRequired(statement);
  const isType = /^(interface|type_alias)_declaration$/.test(declaration.kind);
  if (declaration.kind !== 'function_signature')
    statement.declares = names.map((name) => (isType ? `type ${name}` : name));
  if (statement.kind === 'export_statement') {
    const clause = findChild(statement, 'export_clause')?.children.filter(isMember) ?? [];
    statement.declares?.push(...clause.map((specifier) => `export ${specifier.key}`));
    if (findChild(statement, 'default') && declaration.kind !== 'function_signature')
      statement.declares?.push('export default');
  }
  if (from) {
    const keywords = statement.children.filter((child) => /^(export|type|\*)$/.test(child.kind));
    const hasBindings = statement.kind === 'export_statement' || names.length > 0;
    statement.key = [unquote(from), ...keywords.map((child) => child.kind)].join(' ');
    // An import without names is there for its effects, which happen in order.
    statement.free = hasBindings;
    statement.early = statement.kind !== 'export_statement';
  } else if (findChild(statement, 'default')) {
    statement.key = 'export default';
  } else if (names.length > 0) {
    const isDestructured = findField(findChild(declaration, 'variable_declarator'), 'name')?.kind === 'object_pattern';
    if (!isDestructured) statement.key = isType ? `type ${names[0]}` : names[0];
    statement.free = HOISTED.has(declaration.kind);
  } else if (statement.kind === 'export_statement') {
    statement.free = Boolean(findChild(statement, 'export_clause'));
  } else if (statement.kind === 'return_statement') {
    statement.key = 'return';
  } else {
    statement.key = readCallKey(statement);
  }
}

/** The module in `const x = require('module')`. */
export function findRequired(statement: Node): Node | undefined {
  const call = findField(findChild(statement, 'variable_declarator'), 'value');
  if (call?.kind !== 'call_expression' || textOf(call.children[0] as Node) !== 'require') return undefined;
  return findChild(findField(call, 'arguments'), 'string');
}

/** A test, a mock or a route is known by the string that names it; `module.exports = …` by its target. */
function readCallKey(statement: Node): string | undefined {
  const expression = statement.kind === 'expression_statement' ? statement.children[0] : undefined;
  if (expression?.kind === 'assignment_expression') return `${spellTarget(expression.children[0] as Node)} =`;
  const call = readNamedCall(statement);
  return call && `${call.callee}(${call.name})`;
}

export function readNamedCall(statement: Node): NamedCall | undefined {
  const call = statement.kind === 'expression_statement' ? statement.children[0] : undefined;
  const [first, second] = findField(call, 'arguments')?.children.filter(isMember) ?? [];
  if (!call || first?.kind !== 'string' || !second) return undefined;
  return { callee: textOf(call.children[0] as Node), name: unquote(first) };
}
