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
  styleEnum,
  switchCase,
} from '../members.js';
import { createScopeRules } from '../name-table.js';
import { tidy } from '../reshape.js';

/** As in `services.AddScoped<IMailer, Mailer>();`. */
const REGISTRATION =
  /^[\w.]+\.(?:(?:Try)?Add(?:Scoped|Transient|Singleton)|Register(?:Type)?)<([\w.]+)(?:,[\w.]+)?>\(\);$/;

const declarationsCommute = commuteIn('compilation_unit declaration_list enum_member_declaration_list');

export const C_SHARP: Language = {
  name: 'c-sharp',
  grammar: 'c-sharp',
  // The grammar does not know the empty collection, `[]`.
  disguise: (text) => text.replace(/(?<=(?:[=(,:]|=>|\?\?|\s\?|\breturn)\s{0,40})\[\](?=\s*[;,:)}])/g, '00'),
  literals: 'string_literal verbatim_string_literal raw_string_literal interpolated_string_expression',
  lists: {
    compilation_unit: { ...DECLARATIONS, sortsImports: true },
    declaration_list: MEMBERS,
    'block switch_section preproc_if preproc_elif preproc_else': STATEMENTS,
    switch_body: CASES,
    enum_member_declaration_list: styleEnum,
    'initializer_expression collection_expression': ITEMS,
    argument_list: styleArguments,
    'parameter_list type_argument_list': ARGUMENTS,
  },
  members: {
    using_directive: (member) => imported(textOf(member).replace(/\s*;$/, '')),
    'class_declaration struct_declaration interface_declaration enum_declaration record_declaration': (member) =>
      identifyPart(member, `type ${spellName(member)}`, `type ${spellName(member)}`),
    'method_declaration constructor_declaration': (member) => {
      const types = spellWithout(
        findField(member, 'parameters'),
        (part) => part.field === 'name' && part.parent?.kind === 'parameter',
      );
      const isStatic = member.kind === 'constructor_declaration' && hasModifier(member, 'static');
      return identifyPart(member, `${spellName(member)}()`, `${isStatic ? 'static ' : ''}${spellName(member)}${types}`);
    },
    property_declaration: (member) => identifyPart(member, spellName(member), spellName(member)),
    'field_declaration event_field_declaration': (member) => field(member, readVariables(member)),
    local_declaration_statement: (member) => placed(readVariables(member)),
    enum_member_declaration: (member) => placed([spellName(member)]),
    argument: (member) => named(readField(member, 'name')),
    assignment_expression: (member, list) =>
      list.kind === 'initializer_expression' && findField(member, 'left')?.kind === 'identifier'
        ? named(readField(member, 'left'))
        : undefined,
    switch_section: (member, list) => {
      const label = findChild(member, 'when_clause') ? undefined : findChild(member, 'constant_pattern');
      return label && switchCase([textOf(label)], isClosedCase(member, list));
    },
    return_statement: () => ({ key: 'return' }),
  },
  // A member may move to another part of a partial class, so only parameters and locals count as bound.
  names: createScopeRules({
    scopes: 'method_declaration constructor_declaration local_function_statement lambda_expression block',
    names: 'identifier implicit_parameter',
    binders: `variable_declarator.name parameter.name lambda_expression.parameters foreach_statement.left
      catch_declaration.name declaration_expression.name declaration_pattern.name tuple_pattern.name`,
    labels: 'member_access_expression.name member_binding_expression.name argument.name',
    paths: 'using_directive',
    readBindings: (node) => (node.parent?.parent?.parent?.kind.endsWith('field_declaration') ? [] : undefined),
  }),
  adjust(node) {
    tidy(node);
    // The fields of a struct lie in memory in the order in which they are written.
    const body = node.kind === 'struct_declaration' ? findField(node, 'body') : undefined;
    if (!body) return;
    body.list = { ...MEMBERS, positional: true };
    for (const member of body.children) if (member.kind === 'field_declaration') member.free = false;
  },
  commutes: (a, b) => declarationsCommute(a, b) || registerSeparateServices(a, b),
};

/** A container keeps services by their type, so only two registrations for one type have an order. */
function registerSeparateServices(a: Node, b: Node): boolean {
  const [left, right] = [a, b].map((statement) => REGISTRATION.exec(spell(statement))?.[1]);
  return left !== undefined && right !== undefined && left !== right;
}

function hasModifier(member: Node, word: string): boolean {
  return member.children.some((child) => child.kind === 'modifier' && textOf(child) === word);
}

/** `Box`, `Box<T>` and `IBox.Open` are different names. */
function spellName(member: Node): string {
  const generic = findChild(member, 'type_parameter_list')?.children.filter(isMember).map(spell);
  const name = spell(findChild(member, 'explicit_interface_specifier')) + readField(member, 'name');
  return generic ? `${name}<${generic.join()}>` : name;
}

function identifyPart(member: Node, key: string, signature: string): Identity {
  return hasModifier(member, 'partial') ? { key, free: true } : overload(key, signature);
}

function readVariables(declaration: Node): string[] {
  const declarators = findChild(declaration, 'variable_declaration')?.children ?? [];
  return declarators.flatMap((child) => (child.kind === 'variable_declarator' && readField(child, 'name')) || []);
}
