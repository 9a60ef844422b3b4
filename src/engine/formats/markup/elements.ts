import type { SyntaxNode } from '@lezer/common';
import { checkDepth } from '../../limits.js';
import { createNode, type Node, type Source, textOf } from '../../tree/node.js';

/** One stretch of a source, as a Lezer parser saw it. The parser's positions are counted from `offset`. */
export interface Markup {
  source: Source;
  offset: number;
  /** Where the stretch is not well formed. */
  faults: number[];
  /** Makes the node of an element from its opening tag, what it holds, and its closing tag. */
  createElement(tag: Node, content: Node[], closing: Node | undefined): Node;
}

const TEXT = /^(Text|EntityReference|CharacterReference|InvalidEntity|Cdata|\w+Text)$/;
const FAULT = /^(⚠|Mismatched|Missing|Incomplete)/;

/** The elements, comments and runs of text in a document. XML and HTML have the same node names in Lezer. */
export function readDocument(top: SyntaxNode, markup: Markup): Node[] {
  top.cursor().iterate(({ name, from }) => {
    if (FAULT.test(name)) markup.faults.push(from + markup.offset);
  });
  return markup.faults.length > 0 ? [] : readContent(listChildren(top), markup, 0);
}

function listChildren(parent: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  for (let child = parent.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
}

function readContent(parts: SyntaxNode[], markup: Markup, depth: number): Node[] {
  checkDepth(depth);
  const nodes: Node[] = [];
  for (const part of parts) {
    const node = part.name === 'Element' ? readElement(part, markup, depth) : createLeaf(part, markup);
    const previous = nodes.at(-1);
    if (node.kind === 'text' && previous?.kind === 'text') previous.end = node.end;
    else nodes.push(node);
  }
  for (const node of nodes.filter(({ kind }) => kind === 'text')) {
    const text = textOf(node);
    node.start += text.length - text.trimStart().length;
    node.end = node.start + text.trim().length;
  }
  return nodes.filter(({ start, end }) => start < end);
}

function createLeaf({ name, from, to }: SyntaxNode, { source, offset }: Markup): Node {
  const leaf = createNode(TEXT.test(name) ? 'text' : name.toLowerCase(), source, from + offset, to + offset);
  if (name === 'Comment') leaf.role = 'comment';
  // The layout of a list knows its last token by this kind.
  if (name === 'CloseTag') Object.assign(leaf, { kind: '>', role: 'token' });
  return leaf;
}

function readElement(element: SyntaxNode, markup: Markup, depth: number): Node {
  const [opening, ...rest] = listChildren(element);
  const closing = rest.at(-1)?.name === 'CloseTag' ? rest.pop() : undefined;
  const tag = readTag(opening as SyntaxNode, markup);
  return markup.createElement(tag, readContent(rest, markup, depth + 1), closing && createLeaf(closing, markup));
}

function readTag(tag: SyntaxNode, markup: Markup): Node {
  const { source, offset } = markup;
  const createPart = (kind: string, from: number, to: number): Node =>
    createNode(kind, source, from + offset, to + offset);
  const children = [
    // The name is no token, so that it counts when elements are compared for likeness.
    Object.assign(createPart('tag-name', tag.from, tag.getChild('TagName')?.to ?? tag.from), { key: '<' }),
    ...tag.getChildren('Attribute').map((attribute) => readAttribute(attribute, markup)),
    Object.assign(createPart('>', tag.lastChild?.from ?? tag.to, tag.to), { role: 'token' }),
  ];
  const kind = tag.name === 'SelfClosingTag' ? 'empty-tag' : 'tag';
  const node = createNode(kind, source, tag.from + offset, tag.to + offset, children);
  return Object.assign(node, { key: '<', list: { method: 'attributes' } });
}

/** An attribute is one leaf, because its name decides how its value is read. */
function readAttribute(attribute: SyntaxNode, markup: Markup): Node {
  const node = createLeaf(attribute, markup);
  const key = textOf(createLeaf(attribute.firstChild ?? attribute, markup));
  node.end = node.start + textOf(node).trimEnd().length;
  return Object.assign(node, { key, declares: [key], free: true });
}

export function readTagName(tag: Node): string {
  return textOf(tag.children[0] as Node).slice(1);
}

/** The value of an attribute, without its quotes. */
export function readAttributeValue(tag: Node, name: string): string | undefined {
  const attribute = tag.children.find(({ key }) => key === name);
  return attribute && textOf(attribute).replace(/^[^=]*=\s*(["']?)([\s\S]*)\1$/, '$2');
}

/** Everything between two tags as one leaf, in which all white space counts. */
export function createVerbatim(kind: string, tag: Node, closing: Node): Node {
  const leaf = createNode(kind, tag.source, tag.end, closing.start);
  if (textOf(leaf).includes('\n')) tag.source.verbatim.push(leaf);
  return leaf;
}

/** A node that reaches from its first child to its last. */
export function enclose(kind: string, parts: (Node | undefined)[]): Node {
  const children = parts.filter((part) => part !== undefined);
  const [first, last] = [children[0] as Node, children.at(-1) as Node];
  return createNode(kind, first.source, first.start, last.end, children);
}
