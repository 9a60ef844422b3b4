import {
  createNode,
  findChild,
  findField,
  isComment,
  isMember,
  type Node,
  shapeOf,
  textOf,
  walk,
} from '../../../tree/node.js';
import { ARGUMENTS, DECLARATIONS, type Identity, ITEMS, KEYS, type Language, STATEMENTS } from '../language.js';
import { named, styleArguments } from '../members.js';
import { listKinds, spellTarget } from '../scopes.js';
import { markLiteral } from '../tree-sitter.js';

const TARGET_GROUPS = listKinds(`pattern_list tuple_pattern list_pattern list_splat_pattern dictionary_splat_pattern
  as_pattern_target parameters lambda_parameters typed_parameter`);

export const PYTHON: Language = {
  name: 'python',
  grammar: 'python',
  toleratesErrors: true,
  lists: {
    module: DECLARATIONS,
    block: STATEMENTS,
    dictionary: KEYS,
    'set list': ITEMS,
    argument_list: styleArguments,
    parameters: ARGUMENTS,
  },
  members: {
    'pair keyword_argument': (member) => identify(member.children[0] as Node),
    '*': (member, list) => {
      if (list.kind === 'set') return identify(member);
      return /^(module|block)$/.test(list.kind) ? identifyStatement(member) : undefined;
    },
  },
  names: {
    opensScope: (node) => /^(function_definition|class_definition|lambda)$/.test(node.kind),
    readBindings,
    readUses,
  },
  adjust,
  findErrors: findEmptyBlocks,
  commutes,
};

/** The grammar accepts a block with nothing in it; Python does not. */
function findEmptyBlocks(root: Node): Node[] {
  const empty: Node[] = [];
  walk(root, (node) => {
    const last = node.children.findLast((child) => !isComment(child));
    const lacksBlock = last?.kind === ':' && /_(statement|clause|definition)$/.test(node.kind);
    if (lacksBlock || (node.kind === 'block' && !node.children.some(isMember))) empty.push(lacksBlock ? last : node);
  });
  return empty;
}

function adjust(node: Node): void {
  if (node.kind === 'string') markString(node);
  // A formatter puts a value in parentheses when it has to break the line. The shape keeps the grouping without them.
  if (node.kind === 'parenthesized_expression' && node.children.length === 3)
    node.shape = shapeOf(node.children[1] as Node);
  if (node.kind === 'import_from_statement') groupImportedNames(node);
  if (node.kind === 'assignment' && textOf(node.children[0] as Node) === '__all__') {
    for (const name of findField(node, 'right')?.children.filter(isMember) ?? []) Object.assign(name, identify(name));
  }
}

/** Formatters change the quotes of an f-string, and with them those inside its braces. */
function markString(node: Node): void {
  markLiteral(node);
  const [, prefix, , content] = /^([a-z]+)(['"])(?!\2)([^\\\n]*)\2$/.exec(textOf(node)) ?? [];
  if (content === undefined) return;
  const spelt = prefix === 'f' ? content.replace(/(?<!\{)\{[^{}]*\}/g, (part) => part.replaceAll("'", '"')) : content;
  node.shape = `${prefix}"${spelt}"`;
}

function identify(name: Node): Identity | undefined {
  return named(shapeOf(name).replace(/^"|"$/g, ''));
}

/** The grammar has no node for the names after `import`, and they are a list of their own. */
function groupImportedNames(statement: Node): void {
  const { children } = statement;
  const start = children.findIndex((child) => child.field === 'name');
  const end = children.findLastIndex((child) => child.kind !== ')') + 1;
  const parts = start < 0 ? [] : children.slice(start, end);
  const [first, last] = [parts[0], parts.at(-1)];
  if (!first || !last) return;
  const names = createNode('imported_names', statement.source, first.start, last.end, parts);
  for (const name of parts.filter((part) => part.field === 'name'))
    Object.assign(name, { key: readImported(name), free: true });
  Object.assign(names, { parent: statement, field: 'names', list: { method: 'imports', separator: ',' } });
  children.splice(start, parts.length, names);
  // The parentheses only let the names take several lines.
  statement.shape = children
    .filter((child) => !/^[()]$/.test(child.kind))
    .map(shapeOf)
    .join(' ');
}

function readImported(name: Node): string {
  return textOf(findField(name, 'alias') ?? name);
}

function identifyStatement(statement: Node): Identity | undefined {
  const definition = findField(statement, 'definition') ?? statement;
  if (/^import_(from_)?statement$/.test(statement.kind)) {
    const holder = findChild(statement, 'imported_names') ?? statement;
    const declares = holder.children.filter((child) => child.field === 'name').map(readImported);
    const from = findField(statement, 'module_name');
    const key = from ? `from ${textOf(from)}` : `import ${declares.join()}`;
    return { key, declares, free: declares.length > 0, early: true };
  }
  if (/^(function|class)_definition$/.test(definition.kind)) {
    const key = textOf(findField(definition, 'name') ?? definition);
    const decorators = statement.source.text.slice(statement.start, definition.start);
    const isRedefinition = key === '_' || /overload|\.(setter|deleter|register)\b/.test(decorators);
    return { key, declares: isRedefinition ? [] : [key], free: true };
  }
  const target = findField(findChild(statement, 'assignment'), 'left');
  return target && { key: spellTarget(target) };
}

/** Imports and definitions can be added in either order; assignments only if neither runs code or reads the other. */
function commutes(a: Node, b: Node): boolean {
  // Nothing may come before `from __future__`.
  if (!a.parent?.list?.stacked || [a, b].some(({ kind }) => kind === 'future_import_statement')) return false;
  const mentions = (user: Node, { key }: Node): boolean =>
    textOf(user)
      .split(/[^\w.]+/)
      .includes(key ?? '');
  if (mentions(a, b) || mentions(b, a) || [a, b].some((node) => /^(return|raise|break|continue)_/.test(node.kind)))
    return false;
  if (a.free || b.free) return true;
  if (a.key === undefined || b.key === undefined || a.early || b.early) return false;
  if (isPositional(a) || isPositional(b) || shareEnumValue(a, b)) return false;
  const isDeclarative = a.parent.kind === 'module' || a.parent.parent?.kind === 'class_definition';
  return isDeclarative || !(textOf(a) + textOf(b)).includes('(');
}

/** The fields of a dataclass or a named tuple are its positional arguments, and `auto()` counts an enum's members. */
function isPositional(statement: Node): boolean {
  const owner = statement.parent?.parent;
  if (owner?.kind !== 'class_definition') return false;
  const bases = findField(owner, 'superclasses');
  const isRecord = owner.parent?.kind === 'decorated_definition' || /Tuple|Struct/.test(bases ? textOf(bases) : '');
  return /\bauto\(\)/.test(textOf(statement)) || (isRecord && findField(statement.children[0], 'type') !== undefined);
}

/** Two members of an enum with one value would be one member. */
function shareEnumValue(a: Node, b: Node): boolean {
  const bases = findField(a.parent?.parent, 'superclasses');
  const [left, right] = [a, b].map((statement) => findField(statement.children[0], 'right'));
  return Boolean(bases && /Enum|Flag/.test(textOf(bases)) && left && right && shapeOf(left) === shapeOf(right));
}

function readTargets(node: Node | undefined): string[] {
  if (node?.kind === 'identifier') return [textOf(node)];
  if (node?.kind.endsWith('default_parameter')) return readTargets(findField(node, 'name'));
  return node && TARGET_GROUPS.has(node.kind) ? node.children.flatMap(readTargets) : [];
}

function readBindings(node: Node): string[] {
  if (node.early) return (node.declares ?? []).map((name) => name.replace(/\..*/, ''));
  if (/^(function|class)_definition$/.test(node.kind)) {
    const name = textOf(findField(node, 'name') ?? node);
    return [name, `self.${name}`];
  }
  if (/^(assignment|for_statement|for_in_clause)$/.test(node.kind)) return readTargets(findField(node, 'left'));
  if (node.kind === 'named_expression') return readTargets(findField(node, 'name'));
  return /^(as_pattern_target|(lambda_)?parameters)$/.test(node.kind) ? readTargets(node) : [];
}

function readUses(node: Node): string[] {
  if (node.kind === 'attribute' && node.field === 'function' && /^self\.\w+$/.test(textOf(node))) return [textOf(node)];
  const isLabel = node.field === 'attribute' || node.field === 'name' || node.parent?.kind === 'dotted_name';
  return node.kind === 'identifier' && !isLabel ? [textOf(node)] : [];
}
