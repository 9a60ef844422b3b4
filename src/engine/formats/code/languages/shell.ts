import { findChild, type Node, textOf } from '../../../tree/node.js';
import { CASES, type Language, STATEMENTS } from '../language.js';
import { findPrevious, named, readField, readFields, switchCase } from '../members.js';
import { createScopeRules } from '../name-table.js';
import { tidy } from '../reshape.js';

/** The words of a command depend on each other in ways that only the command knows, so it is never merged in parts. */
const WHOLE = /^(command|test_command|variable_assignment|declaration_command|concatenation|expansion)$/;

export const SHELL: Language = {
  name: 'shell',
  grammar: 'bash',
  literals: 'string raw_string ansi_c_string translated_string heredoc_redirect',
  lists: {
    'program compound_statement do_group if_statement elif_clause else_clause case_item': STATEMENTS,
    case_statement: CASES,
  },
  members: {
    function_definition: (member) => named(`${readField(member, 'name')}()`),
    variable_assignment: (member) => ({ key: `${readField(member, 'name')}=` }),
    case_item: (member, list) => {
      const previous = findPrevious(member, list);
      const isClosed = (item: Node | undefined): boolean =>
        item?.kind !== 'case_item' || Boolean(findChild(item, ';;'));
      // An option such as `--force` is as fixed as a word.
      const labels = readFields(member, 'value').map((label) => (/^[\w-]+$/.test(label) ? `"${label}"` : label));
      return switchCase(labels, isClosed(member) && isClosed(previous));
    },
  },
  // A variable is global unless it is declared local, and a function sees the locals of its caller.
  names: createScopeRules({
    scopes: '',
    names: 'variable_name',
    binders: 'variable_assignment.name declaration_command. for_statement.variable',
  }),
  adjust(node) {
    tidy(node);
    if (WHOLE.test(node.kind)) node.atomic = true;
  },
  // Variables that are given fixed text can be set in any order. An item of an array cannot, as the array may be set too.
  commutes: (a, b) => [a, b].every((node) => node.kind === 'variable_assignment' && !/[$`]|^\w+\[/.test(textOf(node))),
};
