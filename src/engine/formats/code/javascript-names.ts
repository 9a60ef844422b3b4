import { findChild, findField, isMember, type Node, textOf } from '../../tree/node.js';
import { listKinds, type ScopeRules } from './scopes.js';

const SCOPES = listKinds(`statement_block class_body switch_body for_statement for_in_statement catch_clause
  function_declaration generator_function_declaration function_expression generator_function arrow_function
  method_definition function_signature method_signature function_type interface_declaration type_alias_declaration`);
const VALUE_DECLARATIONS = listKinds(`function_declaration generator_function_declaration class_declaration
  abstract_class_declaration enum_declaration`);
const MERGING_DECLARATIONS = listKinds('interface_declaration function_signature internal_module type_parameter');
const USES = listKinds('identifier type_identifier shorthand_property_identifier');

/** The names that a destructuring pattern, a parameter list or an import clause introduces. */
export function readPatternNames(node: Node | undefined): string[] {
  switch (node?.kind) {
    case undefined:
      return [];
    case 'identifier':
    case 'shorthand_property_identifier_pattern':
      return [textOf(node)];
    case 'pair_pattern':
      return readPatternNames(findField(node, 'value'));
    case 'assignment_pattern':
    case 'object_assignment_pattern':
      return readPatternNames(findField(node, 'left'));
    case 'required_parameter':
    case 'optional_parameter':
      return readPatternNames(findField(node, 'pattern'));
    case 'import_specifier':
      return readPatternNames(findField(node, 'alias') ?? findField(node, 'name'));
    default:
      return node?.children.flatMap(readPatternNames) ?? [];
  }
}

export function readName(node: Node | undefined): string[] {
  const name = findField(node, 'name');
  return name ? [textOf(name)] : [];
}

/** The names that a statement introduces in its block. */
export function readDeclaredNames(node: Node | undefined): string[] {
  switch (node?.kind) {
    case undefined:
      return [];
    case 'import_statement':
      return readPatternNames(findChild(node, 'import_clause') ?? findChild(node, 'import_require_clause'));
    case 'export_statement':
      return readDeclaredNames(findField(node, 'declaration'));
    case 'ambient_declaration':
      return readDeclaredNames(node.children.find(isMember));
    case 'lexical_declaration':
    case 'variable_declaration':
      return node.children.flatMap((declarator) => readPatternNames(findField(declarator, 'name')));
    default: {
      const kind = node?.kind ?? '';
      const isNamed =
        VALUE_DECLARATIONS.has(kind) || MERGING_DECLARATIONS.has(kind) || kind === 'type_alias_declaration';
      return isNamed ? readName(node) : [];
    }
  }
}

export const JAVASCRIPT_SCOPES: ScopeRules = {
  opensScope: (node) => SCOPES.has(node.kind),

  readBindings(node) {
    const { kind, field, parent } = node;
    if (parent?.kind === 'class_body') return node.key === undefined ? [] : [`this.${node.key.split(' ').at(-1)}`];
    if (kind === 'formal_parameters' || field === 'parameter') return readPatternNames(node);
    if (field === 'left' && parent?.kind === 'for_in_statement') return readPatternNames(node);
    if (field === 'name' && parent?.kind === 'function_expression') return [textOf(node)];
    return node.children.length > 0 ? readDeclaredNames(node) : [];
  },

  readUses(node) {
    const { kind, field, parent } = node;
    if (kind === 'member_expression' && node.children[0]?.kind === 'this') return [textOf(node).replace('?.', '.')];
    // The markup of a component can use whatever its script declares.
    if (kind === 'markup') return textOf(node).match(/[A-Za-z_$][\w$]*/g) ?? [];
    if (!USES.has(kind) || field === 'alias' || parent?.kind === 'import_specifier') return [];
    if (parent?.kind === 'export_specifier' && findField(parent.parent?.parent, 'source')) return [];
    const isHtmlTag = field === 'name' && parent?.kind.startsWith('jsx_') && /^[a-z]/.test(textOf(node));
    return isHtmlTag ? [] : [textOf(node)];
  },
};
