import { findChild, findField, hasNode, isMember, type Node, textOf, walk } from '../../../tree/node.js';
import {
  ARGUMENTS,
  CASES,
  DECLARATIONS,
  type Identity,
  ITEMS,
  KEYS,
  type Language,
  MEMBERS,
  STATEMENTS,
} from '../language.js';
import {
  areIndependent,
  byName,
  findPrevious,
  imported,
  named,
  placed,
  readField,
  readFields,
  spell,
  switchCase,
} from '../members.js';
import { createScopeRules } from '../name-table.js';
import { callsCommute, type NamedCall } from '../named-calls.js';
import { tidy, unwrap } from '../reshape.js';
import { setSeparateFields } from '../statement-order.js';

export const GO: Language = {
  name: 'go',
  grammar: 'go',
  literals: 'interpreted_string_literal raw_string_literal',
  lists: {
    source_file: DECLARATIONS,
    import_declaration: { method: 'imports', stacked: true, sortsImports: true },
    const_declaration: (list) => ({ ...MEMBERS, positional: isCounted(list) }),
    'var_spec_list field_declaration_list interface_type': MEMBERS,
    'block expression_case type_case default_case communication_case': STATEMENTS,
    'expression_switch_statement type_switch_statement select_statement': CASES,
    literal_value: (list) => (findChild(list, 'keyed_element') ? KEYS : ITEMS),
    'argument_list parameter_list expression_list type_arguments': ARGUMENTS,
  },
  members: {
    import_declaration: identifyImports,
    import_spec: identifyImport,
    function_declaration: (member) => (/^(init|_)$/.test(readField(member, 'name') ?? '') ? undefined : byName(member)),
    method_declaration: identifyMethod,
    'const_declaration var_declaration type_declaration': identifyGroup,
    'const_spec var_spec': (member) => placed(readNames(member)),
    field_declaration: (member) => {
      const names = findField(member, 'name') ? readNames(member) : [spell(findField(member, 'type'))];
      // Of two fields with one name in JSON, Go silently leaves out both.
      const tag = /\bjson:"\w[^,"]*/.exec(readField(member, 'tag') ?? '')?.[0].replace('"', '');
      return names.length > 0
        ? { key: names.join(), declares: [...names, ...(tag ? [tag] : [])], free: true }
        : undefined;
    },
    method_elem: byName,
    keyed_element: (member) => {
      const key = textOf(member.children[0] as Node);
      return key.includes('(') ? undefined : named(key.replace(/^"|"$/g, ''));
    },
    expression_case: identifyCase,
    short_var_declaration: (member) => {
      const names = findField(member, 'left')?.children.filter(isMember).map(textOf) ?? [];
      // `a, err :=` may repeat a name, as long as one is new.
      return { key: names.join(), declares: names.length === 1 ? names : undefined };
    },
    return_statement: () => ({ key: 'return' }),
  },
  names: createScopeRules({
    scopes: `function_declaration method_declaration func_literal function_type method_elem block if_statement
      for_statement expression_switch_statement type_switch_statement expression_case type_case communication_case`,
    names: 'identifier package_identifier',
    binders: `parameter_declaration.name variadic_parameter_declaration.name short_var_declaration.left
      range_clause.left receive_statement.left type_switch_statement.alias var_spec.name const_spec.name`,
    patterns: 'expression_list',
    labels: 'function_declaration.name package_clause. import_spec.name',
    readBindings(node) {
      if (node.kind === 'import_spec') return [guessPackageName(node)];
      return node.field === 'name' && isPackageLevel(node) ? [] : undefined;
    },
  }),
  adjust(node) {
    tidy(node);
    unwrap(node, 'statement_list');
    // A lone import is a list of one, to which a side may add others and the brackets around them.
    unwrap(node, 'import_spec_list');
    // A key may be the name of a field, which no scope declares.
    const key = node.kind === 'keyed_element' ? node.children[0]?.children[0] : undefined;
    if (key?.kind === 'identifier') key.kind = 'field_identifier';
    if (node.kind === 'source_file') fixPositionalStructs(node);
  },
  // The grammar accepts statements outside any function.
  findErrors: (root) => root.children.filter((child) => child.kind.endsWith('_statement')),
  commutes(a, b) {
    const holder = a.parent as Node;
    if (/^(source_file|const_declaration|var_spec_list)$/.test(holder.kind)) return areIndependent(a, b);
    return holder.kind === 'block' && (setSeparateFields(a, b) || callsCommute(readNamedCall(a), readNamedCall(b)));
  },
};

function readNames(node: Node): string[] {
  return readFields(node, 'name').filter((name) => name !== '_');
}

function isPackageLevel(name: Node): boolean {
  let holder = name.parent;
  while (holder && /^(var|const)_/.test(holder.kind)) holder = holder.parent;
  return holder?.kind === 'source_file';
}

/** Whether constants take their values from their places. */
function isCounted(group: Node): boolean {
  return hasNode(group, (node) => node.kind === 'iota' || (node.kind === 'const_spec' && !findField(node, 'value')));
}

function readPath(spec: Node): string {
  return readField(spec, 'path')?.slice(1, -1) ?? '';
}

/** Only the imported package knows its name, but by custom it follows from the path. */
function guessPackageName(spec: Node): string {
  return (
    readField(spec, 'name') ??
    readPath(spec)
      .replace(/[./]v\d+$|[-.]go$/, '')
      .replace(/^.*[/-]/, '')
  );
}

function identifyImport(spec: Node): Identity {
  const path = readPath(spec);
  const name = readField(spec, 'name') ?? /(?:^|\/)(?!v\d+$)(\w+)$/.exec(path)?.[1] ?? path;
  return imported(path, /^[_.]$/.test(name) ? [] : [name]);
}

/** A file's only import stays the same one when a side makes a group of it. */
function identifyImports(declaration: Node, file: Node): Identity | undefined {
  const specs = declaration.children.filter(isMember);
  // The comment above `import "C"` is code.
  if (specs.some(({ key }) => key === 'C')) return undefined;
  const hasOthers = file.children.some((other) => other !== declaration && other.kind === declaration.kind);
  const key = hasOthers && !findChild(declaration, '(') ? specs[0]?.key : undefined;
  return imported(
    key ?? 'import',
    specs.flatMap((spec) => spec.declares ?? []),
  );
}

function identifyMethod(method: Node): Identity | undefined {
  const receiver = findField(findField(method, 'receiver')?.children.find(isMember), 'type');
  const name = readField(method, 'name');
  return name === '_' ? undefined : named(`${/[\p{L}\w]+/u.exec(spell(receiver))?.[0]}.${name}`);
}

/** A group is known by its first name. */
function identifyGroup(group: Node, list: Node): Identity {
  const declares = (findChild(group, 'var_spec_list') ?? group).children.flatMap(readNames);
  return { key: declares[0], declares, free: list.kind === 'source_file' && group.kind === 'type_declaration' };
}

/** Without a value after `switch`, the cases are conditions, and the first that holds wins. */
function identifyCase(member: Node, list: Node): Identity | undefined {
  if (!findField(list, 'value')) return undefined;
  const falls = [member, findPrevious(member, list)].some((own) => findChild(own, 'fallthrough_statement'));
  return switchCase(findField(member, 'value')?.children.filter(isMember).map(textOf) ?? [], !falls);
}

/** The fields of a struct have an order if the file fills it without keys, or deals in the layout of memory. */
function fixPositionalStructs(root: Node): void {
  const structs: Node[] = [];
  const unkeyed = new Set<string | Node>();
  walk(root, (node) => {
    if (node.kind === 'struct_type') structs.push(node);
    if (node.kind !== 'literal_value' || !findChild(node, 'literal_element')) return;
    const type = findLiteralType(node);
    if (type) unkeyed.add(type.kind === 'struct_type' ? type : spell(type).replace(/^\*|\[.*/g, ''));
  });
  const isLowLevel = /"(unsafe|encoding\/binary|encoding\/asn1)"|import "C"/.test(root.source.text);
  for (const struct of structs) {
    if (!isLowLevel && !unkeyed.has(struct) && !unkeyed.has(readField(struct.parent, 'name') ?? '')) continue;
    const fields = findChild(struct, 'field_declaration_list');
    if (fields) fields.list = { ...MEMBERS, positional: true };
    for (const member of fields?.children ?? []) member.free = false;
  }
}

/** The elements of a slice or a map leave their type out. */
function findLiteralType(value: Node): Node | undefined {
  let holder = value.parent;
  if (holder?.kind === 'composite_literal') return findField(holder, 'type');
  while (holder && holder.kind !== 'literal_value') holder = holder.parent;
  const outer = holder && findLiteralType(holder);
  return findField(outer, 'element') ?? findField(outer, 'value');
}

/** A route or a subtest, as in `router.GET("/users", list)`. */
function readNamedCall(statement: Node): NamedCall | undefined {
  const [, callee, name] = /^(\w+\.\w+)\(\s*"([^"]*)"\s*,/.exec(textOf(statement)) ?? [];
  if (callee === undefined || name === undefined) return undefined;
  return { callee: callee === 't.Run' ? 'test' : callee.replace(/^\w+(?=\.[A-Z]+$)/, 'router'), name };
}
