import { listSides, mapSides, pickChanged } from '../../sides.js';
import { findChild, findField, isMember, type Node, textOf } from '../../tree/node.js';
import type { Sides } from '../../types.js';
import type { MergedValue } from '../format.js';
import { readDeclaredNames } from './javascript-names.js';
import { unquote } from './javascript-nodes.js';

/** Whether a side only took names out of an import or marked them `type`, as a linter does. Neither asks to keep it. */
export function isTidiedImport(before: Node, after: Node): boolean {
  const spell = (node: Node): string => textOf(node).replace(/\btype\s+(?=[\w${*])|\bnode:|[\s,;'"]/g, '');
  if ((before.early || before.kind === 'import_specifier') && spell(before) === spell(after)) return true;
  const [names, left] = [readDeclaredNames(before), readDeclaredNames(after)];
  const [from, to] = [before, after].map(({ key }) => key?.replace(/ type$/, ''));
  const isNarrowed = left.length > 0 && left.length < names.length && left.every((name) => names.includes(name));
  return before.early === true && from === to && isNarrowed;
}

/** The version of an import that has every change of the other side's too, however it sorts and marks its names. */
export function pickFurtherImport(nodes: Sides<Node>): MergedValue | undefined {
  const isPlain = ({ kind, children }: Node): boolean =>
    kind === 'import_statement' && children.filter(isMember).length === 2;
  if (!listSides(nodes).every((node) => isPlain(node) && !/\/[/*]/.test(textOf(node)))) return undefined;
  const parts = mapSides(nodes, readParts);
  const names = listSides(parts).flatMap((own) => [...own.keys()]);
  const merge = (name: string): string | undefined => pickChanged(mapSides(parts, (own) => own.get(name) ?? ''));
  const further = (['ours', 'theirs'] as const).find((side) =>
    names.every((name) => merge(name) === (parts[side].get(name) ?? '')),
  );
  return further && { text: textOf(nodes[further]), resolution: { method: 'imports' } };
}

/** The module, and what each name stands for. */
function readParts(statement: Node): Map<string, string> {
  const clause = findChild(statement, 'import_clause')?.children.filter(isMember) ?? [];
  const parts = new Map([['from', unquote(findField(statement, 'source') ?? statement)]]);
  for (const part of clause.flatMap((own) => (own.kind === 'named_imports' ? own.children.filter(isMember) : own))) {
    const spelling = (findChild(statement, 'type') ? 'type ' : '') + textOf(part).replace(/\s+/g, ' ');
    parts.set(`${part.kind} ${part.key ?? ''}`, spelling);
  }
  return parts;
}
