import { findField, type Node, textOf } from '../../../tree/node.js';
import { ARGUMENTS, DECLARATIONS, type Identity, ITEMS, type Language, MEMBERS, STATEMENTS } from '../language.js';
import {
  commuteIn,
  imported,
  isClosedCase,
  overload,
  placed,
  readField,
  spell,
  spellWithout,
  styleEnum,
  switchCase,
} from '../members.js';
import { createScopeRules } from '../name-table.js';
import { tidy } from '../reshape.js';

/** C and C++. The branches of an `#if` are lists of their own, so each may declare the same names. */
export const C: Language = {
  name: 'c',
  grammar: 'cpp',
  // The body of a macro is not parsed.
  literals: 'string_literal raw_string_literal preproc_arg',
  lists: {
    'translation_unit declaration_list preproc_ifdef preproc_if preproc_elif preproc_else': DECLARATIONS,
    // Data members lie in memory, and are initialised, in the order in which they are written.
    field_declaration_list: { ...MEMBERS, positional: true },
    'compound_statement case_statement': STATEMENTS,
    enumerator_list: styleEnum,
    initializer_list: { ...ITEMS, positional: true },
    'argument_list parameter_list template_argument_list': ARGUMENTS,
  },
  members: {
    // A file that is not a header is included for the text that it puts at that very place.
    preproc_include: (member) => {
      const path = spell(findField(member, 'path'));
      return /\.h\w*[">]$|^<[\w/]+>$/.test(path) ? imported(path) : undefined;
    },
    'preproc_def preproc_function_def': (member) => ({ key: `#define ${readField(member, 'name')}` }),
    function_definition: identifyFunction,
    'declaration field_declaration': (member, list) => {
      const declarator = findField(member, 'declarator');
      const name = spell(findInnermost(declarator));
      if (name === '') return undefined;
      // A function or a global may be declared any number of times. Virtual functions are numbered by their places.
      const isLocal = list.kind === 'compound_statement';
      if (findFunction(declarator))
        return isLocal ? undefined : { key: `${name}();`, free: !/\bvirtual\b/.test(textOf(member)) };
      return member.kind === 'field_declaration' ? placed([name]) : { key: name };
    },
    enumerator: (member) => placed([readField(member, 'name') ?? '']),
    case_statement: (member, list) => switchCase([readField(member, 'value') ?? '*'], isClosedCase(member, list)),
    return_statement: () => ({ key: 'return' }),
  },
  // Any header may declare a global, so only parameters and locals count as bound.
  names: createScopeRules({
    scopes: 'function_definition lambda_expression compound_statement field_declaration',
    names: 'identifier',
    binders: `declaration.declarator parameter_declaration.declarator optional_parameter_declaration.declarator
      for_range_loop.declarator`,
    patterns: 'init_declarator pointer_declarator reference_declarator array_declarator structured_binding_declarator',
    labels: 'qualified_identifier.name',
    readBindings: (node) =>
      node.kind === 'identifier' && (/^(value|size)$/.test(node.field ?? '') || !isInFunction(node)) ? [] : undefined,
  }),
  adjust: tidy,
  commutes: commuteIn('translation_unit declaration_list enumerator_list'),
};

function isInFunction({ parent }: Node): boolean {
  return parent !== undefined && (parent.kind === 'function_definition' || isInFunction(parent));
}

function findInner(declarator: Node): Node | undefined {
  return declarator.kind === 'reference_declarator' ? declarator.children.at(-1) : findField(declarator, 'declarator');
}

function findInnermost(declarator: Node | undefined): Node | undefined {
  return declarator && (findInnermost(findInner(declarator)) ?? declarator);
}

/** A pointer to a function is data. */
function findFunction(declarator: Node | undefined): Node | undefined {
  if (declarator?.kind !== 'function_declarator') return declarator && findFunction(findInner(declarator));
  return findInner(declarator)?.kind === 'parenthesized_declarator' ? undefined : declarator;
}

function identifyFunction(member: Node): Identity | undefined {
  const declarator = findFunction(findField(member, 'declarator'));
  if (!declarator) return undefined;
  // Without a type it is a constructor, or a macro such as `TEST(suite, name)`, which may be repeated.
  if (!findField(member, 'type')) return { key: spell(declarator) };
  const isParameterName = (part: Node): boolean =>
    part.kind === 'identifier' && part.parent !== declarator && /declarat/.test(part.parent?.kind ?? '');
  const identity = overload(`${spell(findInner(declarator))}()`, spellWithout(declarator, isParameterName));
  return { ...identity, free: !member.children.some((child) => textOf(child) === 'virtual') };
}
