import { mapSides } from '../../sides.js';
import { type Node, textOf } from '../../tree/node.js';
import { mergeClasses } from '../class-names.js';
import type { Format, MergedValue } from '../format.js';
import { isTidiedImport, pickFurtherImport } from './javascript-imports.js';
import { JAVASCRIPT_SCOPES, readDeclaredNames } from './javascript-names.js';
import { JAVASCRIPT_NODES } from './javascript-nodes.js';
import { commutes } from './javascript-order.js';
import { isClassJoiner } from './javascript-shapes.js';
import { findMismatchedTags } from './jsx-tags.js';
import { type Language, loadLanguage, readRules } from './language.js';
import { isRenamedCode, listKinds } from './scopes.js';

const TABLE: Language = {
  name: 'javascript',
  grammar: 'javascript',
  toleratesErrors: true,
  ...JAVASCRIPT_NODES,
  names: JAVASCRIPT_SCOPES,
  reusable: listKinds('program statement_block class_body object'),
  findErrors: findMismatchedTags,
  commutes,
  mergeValues: ({ base, ours, theirs }) =>
    base && (mergeClassNames(base, ours, theirs) ?? pickFurtherImport({ base, ours, theirs })),

  isRename(before, after, similarity) {
    if (!before.early || !after.early) return isRenamedCode(before, after, similarity);
    const names = readDeclaredNames(after);
    const kept = readDeclaredNames(before).filter((name) => names.includes(name));
    return kept.length * 2 > names.length;
  },

  excuseDeletion: (before, after) => (isTidiedImport(before, after) ? { method: 'imports' } : undefined),
};

export const JAVASCRIPT = readRules(TABLE);

export function loadJavaScript(grammar: 'javascript' | 'typescript' | 'tsx'): Promise<Format> {
  return loadLanguage({ ...TABLE, grammar });
}

function mergeClassNames(base: Node, ours: Node, theirs: Node): MergedValue | undefined {
  let attribute: Node | undefined = ours;
  while (attribute && attribute.kind !== 'jsx_attribute') attribute = attribute.parent;
  if (!/^class(Name)?$/.test(attribute?.key ?? '') && !isClassJoiner(ours.parent?.parent)) return undefined;
  if ([base, ours, theirs].some((node) => node.kind !== 'string' || /[\\\n]|^.\s|\s.$/.test(textOf(node))))
    return undefined;
  const merged = mergeClasses(mapSides({ base, ours, theirs }, (node) => textOf(node).slice(1, -1)));
  const quote = textOf(ours)[0];
  return merged === undefined ? undefined : { text: quote + merged + quote, resolution: { method: 'class-names' } };
}
