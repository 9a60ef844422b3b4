import { findField, isComment, isMember, type Node, textOf } from '../../../tree/node.js';
import { ARGUMENTS, DECLARATIONS, type Identity, ITEMS, KEYS, type Language, STATEMENTS } from '../language.js';
import { areIndependent, imported, named, placed, readField, spell, styleArguments } from '../members.js';
import { createScopeRules } from '../name-table.js';
import { attachLeading, tidy } from '../reshape.js';

/** Calls that declare something, in any order. Callbacks, routes and `include` are not among them. */
const DECLARING =
  /^(attr_\w+|attributes?|has_one|has_many|belongs_to|scope|validates|delegate|gem|let|it|specify|test|describe|context)$/;

export const RUBY: Language = {
  name: 'ruby',
  grammar: 'ruby',
  literals: 'string heredoc_body regex subshell delimited_symbol string_array symbol_array uninterpreted',
  lists: {
    program: DECLARATIONS,
    'body_statement then else': STATEMENTS,
    hash: KEYS,
    array: ITEMS,
    argument_list: styleArguments,
    'method_parameters block_parameters lambda_parameters': ARGUMENTS,
  },
  members: {
    method: (member) => named(readField(member, 'name')),
    singleton_method: (member) => named(`${readField(member, 'object')}.${readField(member, 'name')}`),
    // A class can be opened again, so it declares nothing.
    'class module': (member) => ({ key: `class ${readField(member, 'name')}` }),
    assignment: (member, list) => {
      const target = findField(member, 'left');
      if (!isBody(list)) return undefined;
      return target?.kind === 'constant' ? placed([textOf(target)]) : { key: `${spell(target)} =` };
    },
    pair: (member) => {
      const key = findField(member, 'key');
      // `a:` and `:a =>` are one key, and `'a' =>` is another.
      return key && named(key.kind === 'string' ? (key.shape ?? textOf(key)) : textOf(key).replace(/^:/, ''));
    },
    keyword_parameter: (member) => named(readField(member, 'name')),
    call: (member, list) => (isBody(list) ? identifyCall(member) : undefined),
  },
  // A method may move to any module that is mixed in, so only variables and the `let` of a test count as bound.
  names: createScopeRules({
    scopes: 'method singleton_method class module do_block block lambda',
    names: 'identifier',
    binders: `assignment.left operator_assignment.left method_parameters. block_parameters. lambda_parameters.
      optional_parameter.name keyword_parameter.name splat_parameter.name hash_splat_parameter.name
      block_parameter.name exception_variable. for.pattern`,
    patterns: 'left_assignment_list destructured_parameter rest_assignment',
    labels: 'call.method method.name singleton_method.name',
    readBindings: (node) =>
      node.kind === 'call' ? /^(?:let|subject)!?\(:(\w+)/.exec(textOf(node))?.slice(1) : undefined,
  }),
  adjust(node) {
    tidy(node);
    if (node.kind === 'call') markNameSet(node);
    // The grammar leaves the comments above the first statement outside the body.
    attachLeading(node, startsLineAsComment, (member) => member.kind === 'body_statement');
  },
  commutes: (a, b) => isBody(a.parent as Node) && (areIndependent(a, b) || [a, b].every(isResourceRoute)),
};

/** The routes of a resource all begin with its name, unless `path` says otherwise, so those of two cannot overlap. */
function isResourceRoute(call: Node): boolean {
  return /^resources? :/.test(call.key ?? '') && !/\bpath\b|^resources? :\w+, :/.test(textOf(call));
}

/** The names in `attr_reader :a, :b` are a set. */
function markNameSet(call: Node): void {
  const list = findField(call, 'arguments');
  if (!list || !/^(attr_\w+|attributes|delegate|permit)$/.test(readField(call, 'method') ?? '')) return;
  for (const name of list.children)
    if (name.kind === 'simple_symbol') Object.assign(name, { key: textOf(name), free: true });
  list.list = styleArguments(list);
}

function isBody(list: Node): boolean {
  return /^(program|body_statement|then|else)$/.test(list.kind);
}

function startsLineAsComment(node: Node): boolean {
  const { text } = node.source;
  return isComment(node) && text.slice(text.lastIndexOf('\n', node.start) + 1, node.start).trim() === '';
}

/** A call without a receiver is known by its method and the symbol or string that it names. */
function identifyCall(call: Node): Identity | undefined {
  const method = readField(call, 'method') ?? '';
  const first = findField(call, 'arguments')?.children.find(isMember);
  if (findField(call, 'receiver') || !first || !/^(simple_symbol|string)$/.test(first.kind)) return undefined;
  const key = `${method} ${first.shape ?? textOf(first)}`;
  if (/^require(_relative)?$/.test(method)) return imported(key);
  // Among routes, `scope` takes a block, and its place matters.
  return { key, free: DECLARING.test(method) && !(method === 'scope' && findField(call, 'block')) };
}
