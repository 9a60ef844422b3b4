import { findChild, findField, isMember, type Node, textOf } from '../../../tree/node.js';
import {
  ARGUMENTS,
  CASES,
  DECLARATIONS,
  type Identity,
  ITEMS,
  type Language,
  MEMBERS,
  STATEMENTS,
} from '../language.js';
import {
  commuteIn,
  field,
  imported,
  isClosedCase,
  named,
  overload,
  placed,
  readField,
  spell,
  spellWithout,
  styleArguments,
  switchCase,
} from '../members.js';
import { createScopeRules } from '../name-table.js';
import { tidy } from '../reshape.js';
import { setSeparateFields } from '../statement-order.js';

const TYPES = 'class_declaration interface_declaration enum_declaration record_declaration annotation_type_declaration';

const declarationsCommute = commuteIn('program class_body interface_body enum_body_declarations');

export const JAVA: Language = {
  name: 'java',
  grammar: 'java',
  literals: 'string_literal',
  lists: {
    program: { ...DECLARATIONS, sortsImports: true },
    'class_body interface_body annotation_type_body enum_body_declarations': MEMBERS,
    'block constructor_body switch_block_statement_group': STATEMENTS,
    switch_block: CASES,
    // Constants are numbered by their places.
    enum_body: { method: 'members', positional: true },
    'array_initializer element_value_array_initializer': ITEMS,
    annotation_argument_list: styleArguments,
    'argument_list formal_parameters type_arguments': ARGUMENTS,
  },
  members: {
    // Static imports of one name from two classes are overloads.
    import_declaration: (member) =>
      imported(textOf(member).replace(/\s*;$/, ''), findChild(member, 'static') ? [] : readImported(member)),
    [TYPES]: (member) => named(`type ${readField(member, 'name')}`),
    'method_declaration constructor_declaration': identifyMethod,
    'field_declaration constant_declaration': (member) => field(member, readVariables(member)),
    local_variable_declaration: (member) => placed(readVariables(member)),
    enum_constant: (member) => placed([readField(member, 'name') ?? '']),
    element_value_pair: (member) => named(readField(member, 'key')),
    switch_rule: (member) => switchCase(readLabels(member), true),
    switch_block_statement_group: (member, list) => switchCase(readLabels(member), isClosedCase(member, list)),
    return_statement: () => ({ key: 'return' }),
  },
  names: createScopeRules({
    scopes: `class_body interface_body method_declaration constructor_declaration lambda_expression block for_statement
      enhanced_for_statement catch_clause`,
    names: 'identifier type_identifier',
    binders: `variable_declarator.name formal_parameter.name catch_formal_parameter.name enhanced_for_statement.name
      resource.name lambda_expression.parameters inferred_parameters. instanceof_expression.name type_parameter.`,
    labels: 'field_access.field method_invocation.name method_declaration.name element_value_pair.key',
    paths: 'import_declaration package_declaration switch_label',
    readBindings: (node) => (node.kind === 'import_declaration' ? readImported(node) : undefined),
    importsAll: (node) => node.kind === 'asterisk',
  }),
  adjust: tidy,
  commutes: (a, b) => declarationsCommute(a, b) || setSeparateFields(a, b),
};

function readImported(declaration: Node): string[] {
  const name = readField(findChild(declaration, 'scoped_identifier'), 'name');
  return name === undefined || findChild(declaration, 'asterisk') ? [] : [name];
}

function readVariables(declaration: Node): string[] {
  const names = declaration.children.flatMap(
    (child) => (child.field === 'declarator' && readField(child, 'name')) || [],
  );
  return names.filter((name) => name !== '_');
}

function identifyMethod(method: Node): Identity {
  const name = readField(method, 'name');
  const types = spellWithout(
    findField(method, 'parameters'),
    (part) => part.field === 'name' || part.kind === 'modifiers',
  );
  return overload(`${name}()`, `${spell(findField(method, 'type_parameters'))}${name}${types}`);
}

function readLabels(member: Node): string[] {
  const labels = member.children.filter((child) => child.kind === 'switch_label');
  return labels.flatMap((label) => (findChild(label, 'default') ? '*' : label.children.filter(isMember).map(textOf)));
}
