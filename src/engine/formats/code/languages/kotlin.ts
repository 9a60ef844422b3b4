import { findChild, isMember, type Node, textOf } from '../../../tree/node.js';
import { ARGUMENTS, CASES, DECLARATIONS, type Identity, type Language, MEMBERS, STATEMENTS } from '../language.js';
import {
  commuteIn,
  field,
  imported,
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
import { groupBetweenCommas, tidy } from '../reshape.js';

export const KOTLIN: Language = {
  name: 'kotlin',
  grammar: 'kotlin',
  literals: 'string_literal multiline_string_literal',
  lists: {
    source_file: { ...DECLARATIONS, sortsImports: true },
    class_body: MEMBERS,
    'block lambda_literal': STATEMENTS,
    when_expression: CASES,
    // Entries are numbered by their places.
    enum_class_body: { method: 'members', positional: true },
    value_arguments: styleArguments,
    'class_parameters function_value_parameters type_arguments': ARGUMENTS,
  },
  members: {
    // Functions of one name may be imported from two packages.
    import: (member) => imported(textOf(member), [textOf(member).replace(/^import\s+/, '')]),
    'class_declaration object_declaration': (member) => named(`type ${readField(member, 'name')}`),
    companion_object: () => named('companion object'),
    function_declaration: identifyFunction,
    property_declaration: identifyProperty,
    'class_parameter whole_parameter': (member) => placed(readName(findChild(member, 'parameter') ?? member)),
    enum_entry: (member) => placed(readName(member)),
    value_argument: (member) => (findChild(member, '=') ? named(readName(member)[0]) : undefined),
    when_entry: (member, list) => {
      const labels = member.children.filter((child) => child.field === 'condition' && isMember(child));
      return findChild(list, 'when_subject') ? switchCase(labels.map(textOf), true) : undefined;
    },
    // A dependency in a Gradle script is known by its configuration and its name without the version.
    call_expression: (member) => {
      const key = /^(?:\w*[iI]mplementation|api|\w+Only|ksp|kapt)\((?:"[^":]+:[^":]+|[\w.]+(?=\)))/.exec(
        textOf(member),
      )?.[0];
      return key === undefined ? undefined : { key, free: true };
    },
    return_expression: () => ({ key: 'return' }),
  },
  names: createScopeRules({
    scopes: 'class_declaration object_declaration function_declaration lambda_literal block for_statement catch_block',
    names: 'identifier',
    binders: 'variable_declaration. parameter. catch_block. type_parameter.',
    labels: 'function_declaration.name navigation_expression.member value_argument.label',
    paths: 'import package_header',
    readBindings(node) {
      if (node.kind === 'import') return /[\p{L}\w]+$/u.exec(textOf(node))?.slice(0, 1);
      if (node.kind === 'class_parameter') return readName(node);
      // Any file of the package may declare a property at the top level.
      return node.parent?.parent?.parent?.kind === 'source_file' && node.parent.parent.kind === 'property_declaration'
        ? []
        : undefined;
    },
    importsAll: (node) => node.kind === '*' && node.parent?.kind === 'import',
  }),
  adjust(node) {
    tidy(node);
    const { kind, children } = node;
    // The grammar makes the modifiers and the default of a parameter its siblings.
    if (kind === 'function_value_parameters') groupBetweenCommas(node, 'whole_parameter');
    if (kind === 'navigation_expression') Object.assign(children.at(-1) as Node, { field: 'member' });
    if (kind === 'value_argument' && children[1]?.kind === '=') Object.assign(children[0] as Node, { field: 'label' });
  },
  commutes: commuteIn('source_file class_body'),
};

function readName(node: Node | undefined): string[] {
  const name = findChild(node, 'identifier');
  return name ? [textOf(name)] : [];
}

/** What stands between the keyword and the name: type parameters, and the type that is extended. */
function spellReceiver(declaration: Node): string {
  const end = declaration.children.findIndex((child) => child.kind === '.');
  const parts = declaration.children.slice(0, end + 1).filter((child) => child.kind !== 'modifiers');
  return parts.slice(1).map(spell).join('');
}

function identifyFunction(member: Node): Identity {
  const name = `${spellReceiver(member)}${readField(member, 'name')}`;
  const parameters = findChild(member, 'function_value_parameters')?.children.filter(isMember) ?? [];
  const isName = (part: Node): boolean => part.kind === 'identifier' && part.parent?.kind === 'parameter';
  const types = parameters.map(
    (own) => spell(findChild(own, 'parameter_modifiers')) + spellWithout(findChild(own, 'parameter'), isName).slice(1),
  );
  return overload(`${name}()`, `${spell(findChild(member, 'type_parameters'))}${name}(${types.join()})`);
}

function identifyProperty(member: Node, list: Node): Identity | undefined {
  const names = readName(findChild(member, 'variable_declaration')).map((name) => spellReceiver(member) + name);
  return /^(source_file|class_body)$/.test(list.kind) ? field(member, names) : placed(names);
}
