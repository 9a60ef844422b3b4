import { findField, type Node, textOf, walk } from '../../tree/node.js';

/** The closing tags that name another element than the one they close. The grammar lets those pass. */
export function findMismatchedTags(root: Node): Node[] {
  const readName = (tag: Node | undefined): string => {
    const name = findField(tag, 'name');
    return name ? textOf(name).replace(/\s+/g, '') : '';
  };
  const mismatched: Node[] = [];
  if (!root.source.text.includes('</')) return mismatched;
  walk(root, (node) => {
    if (node.kind !== 'jsx_closing_element' || node.parent?.kind !== 'jsx_element') return;
    if (readName(node) !== readName(findField(node.parent, 'open_tag'))) mismatched.push(node);
  });
  return mismatched;
}
