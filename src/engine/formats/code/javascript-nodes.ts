import { findChild, findField, isMember, type Node, shapeOf, textOf } from '../../tree/node.js';
import { readDeclaredNames, readPatternNames } from './javascript-names.js';
import { describeSets } from './javascript-sets.js';
import { describeShape } from './javascript-shapes.js';
import {
  ARGUMENTS,
  createDescriber,
  DECLARATIONS,
  FIELDS,
  type Identity,
  ITEMS,
  KEYS,
  type NodeTable,
} from './language.js';
import { findPrevious, named } from './members.js';
import type { NamedCall } from './named-calls.js';
import { listKinds, spellTarget } from './scopes.js';

export const JAVASCRIPT_NODES: NodeTable = {
  lists: {
    program: DECLARATIONS,
    'statement_block switch_case switch_default': { method: 'statements' },
    switch_body: { method: 'switch-cases' },
    'named_imports export_clause': { method: 'imports', separator: ',' },
    'object object_pattern': KEYS,
    enum_body: FIELDS,
    'class_body interface_body object_type': { method: 'members', separator: ';' },
    array: ITEMS,
    'arguments formal_parameters array_pattern type_arguments tuple_type': ARGUMENTS,
    'jsx_opening_element jsx_self_closing_element': { method: 'jsx-attributes' },
    jsx_element: { method: 'jsx-children', spaced: true },
  },
  members: { '*': identifyMember },
  adjust(node) {
    describeShape(node);
    describeSets(node);
    if (node.kind === 'class_body') attachDecorators(node);
  },
};

const HOISTED = listKinds(`function_declaration generator_function_declaration interface_declaration
  type_alias_declaration`);

/** Adds what the merge needs to know about a JavaScript or TypeScript node: its list style and members' keys. */
export const describeJavaScript = createDescriber(JAVASCRIPT_NODES);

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

function identifyMember(member: Node, list: Node): Identity | undefined {
  const label = findField(member, 'key') ?? findField(member, 'name') ?? findField(member, 'property');
  const name = label && unquote(label);
  switch (list.kind) {
    case 'program':
    case 'statement_block':
    case 'switch_case':
    case 'switch_default':
      return identifyStatement(member);
    case 'named_imports':
    case 'export_clause':
      // The statement declares these names, for the whole module.
      return { key: unquote(findField(member, 'alias') ?? label ?? member), free: true };
    case 'object_pattern':
      return member.kind === 'rest_pattern' ? undefined : { key: name ?? readPatternNames(member)[0], free: true };
    case 'enum_body':
      // A member without a value is numbered by its place, and two sides may well pick one number.
      return { ...named(name ?? unquote(member)), free: findField(member, 'value')?.kind === 'string' };
    case 'switch_body': {
      const value = findField(member, 'value');
      // A case that falls through, or is fallen into, is tied to its neighbour.
      const previous = findPrevious(member, list);
      const free = leavesSwitch(member) && (!previous || leavesSwitch(previous));
      return value && { ...named(`case ${shapeOf(value)}`), free };
    }
    case 'jsx_opening_element':
    case 'jsx_self_closing_element':
      if (member.kind === 'jsx_attribute') return named(textOf(member.children[0] ?? member));
      return member.field === 'name' ? { key: '<' } : undefined;
    case 'jsx_element':
      return member.field === undefined ? undefined : { key: member.field };
    case 'object':
    case 'class_body':
    case 'interface_body':
    case 'object_type': {
      if (name === undefined)
        return member.kind === 'shorthand_property_identifier' ? named(textOf(member)) : undefined;
      const modifiers = member.children.filter((child) => /^(static|get|set)$/.test(child.kind));
      const key = [...modifiers.map((child) => child.kind), name].join(' ');
      // Fields are set in order, so one that makes a call must keep its position.
      const isStep = member.kind.endsWith('field_definition') && findField(member, 'value')?.kind === 'call_expression';
      return { key, free: !isStep, declares: member.kind.endsWith('method_signature') ? undefined : [key] };
    }
    default:
      return undefined;
  }
}

function leavesSwitch(node: Node): boolean {
  const last = node.children.findLast(isMember);
  if (last?.kind === 'statement_block') return leavesSwitch(last);
  return /^(break|return|throw|continue)_statement$/.test(last?.kind ?? '');
}

function identifyStatement(statement: Node): Identity {
  const names = readDeclaredNames(statement);
  const declaration = findField(statement, 'declaration') ?? statement;
  const from = findField(statement, 'source') ?? findRequired(statement);
  const isType = /^(interface|type_alias)_declaration$/.test(declaration.kind);
  const isExport = statement.kind === 'export_statement';
  const declares =
    declaration.kind === 'function_signature' ? undefined : names.map((name) => (isType ? `type ${name}` : name));
  if (isExport) {
    const clause = findChild(statement, 'export_clause')?.children.filter(isMember) ?? [];
    declares?.push(...clause.map((specifier) => `export ${specifier.key}`));
    if (findChild(statement, 'default')) declares?.push('export default');
  }
  if (from) {
    const keywords = statement.children.filter((child) => /^(export|type|\*)$/.test(child.kind));
    const key = [unquote(from), ...keywords.map((child) => child.kind)].join(' ');
    // An import without names is there for its effects, which happen in order.
    return { key, declares, free: isExport || names.length > 0, early: !isExport };
  }
  if (findChild(statement, 'default')) return { key: 'export default', declares };
  if (names.length > 0) {
    const isDestructured = findField(findChild(declaration, 'variable_declarator'), 'name')?.kind === 'object_pattern';
    const key = isType ? `type ${names[0]}` : names[0];
    return { key: isDestructured ? undefined : key, declares, free: HOISTED.has(declaration.kind) };
  }
  if (isExport) return { declares, free: Boolean(findChild(statement, 'export_clause')) };
  return { key: statement.kind === 'return_statement' ? 'return' : readCallKey(statement), declares };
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
