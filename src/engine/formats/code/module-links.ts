import { findChild, findField, isMember, lineOf, type Node, type Tree, textOf, walk } from '../../tree/node.js';
import type { ModuleImport, ModuleLinks } from '../../types.js';
import { readDeclaredNames } from './javascript-names.js';
import { unquote } from './javascript-nodes.js';

export function collectLinks({ root, errors }: Tree): ModuleLinks {
  const imports: ModuleImport[] = [];
  const names = new Set<string>();
  let isOpen = errors.length > 0 || root.kind === 'component';
  let isModule = false;
  walk(root, (node) => {
    const specifier = findSpecifier(node);
    if (specifier) {
      imports.push({
        specifier: unquote(specifier),
        names: readImported(node),
        line: lineOf(root.source.text, node.start),
      });
    }
    if (node.kind !== 'export_statement' || node.parent?.kind !== 'program') return;
    isModule = true;
    isOpen ||= Boolean(findChild(node, '*') ?? findChild(node, '='));
    for (const name of readExported(node)) names.add(name);
  });
  if (root.kind === 'component') names.add('default');
  // A file without `export` may be CommonJS, whose exports only running it would show.
  return { imports, exports: { names: [...names], open: isOpen || !isModule } };
}

function findSpecifier(node: Node): Node | undefined {
  if (node.kind !== 'call_expression')
    return node.kind.startsWith('export') || node.kind.startsWith('import') ? findField(node, 'source') : undefined;
  const first = findField(node, 'arguments')?.children.find(isMember);
  return first?.kind === 'string' && /^(require|import)$/.test(textOf(node.children[0] as Node)) ? first : undefined;
}

function listSpecifiers(list: Node | undefined, field: 'name' | 'alias'): string[] {
  const specifiers = list?.children.filter(isMember) ?? [];
  return specifiers.map((own) => unquote(findField(own, field) ?? findField(own, 'name') ?? own));
}

function readImported(node: Node): string[] {
  const clause = findChild(node, 'import_clause');
  const named = listSpecifiers(findChild(clause, 'named_imports') ?? findChild(node, 'export_clause'), 'name');
  return findChild(clause, 'identifier') ? ['default', ...named] : named;
}

function readExported(statement: Node): string[] {
  if (findChild(statement, 'default')) return ['default'];
  const namespace = findChild(statement, 'namespace_export')?.children.at(-1);
  if (namespace) return [unquote(namespace)];
  return [...readDeclaredNames(statement), ...listSpecifiers(findChild(statement, 'export_clause'), 'alias')];
}
