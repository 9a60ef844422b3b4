import { parser } from '@lezer/html';
import { hasAllSides, mapSides } from '../../sides.js';
import { createNode, isMember, type ListStyle, type Node, type Source, type Tree, textOf } from '../../tree/node.js';
import { mergeClasses } from '../class-names.js';
import type { Format, MergedValue } from '../format.js';
import type { Values } from '../versions.js';
import { createVerbatim, enclose, type Markup, readDocument, readTagName } from './elements.js';
import { type Dialect, maskExpressions } from './mask-expressions.js';

const PARSER = parser.configure({ dialect: 'selfClosing' });
const CHILDREN: ListStyle = { method: 'elements', spaced: true };
const KEEPS_SPACE = /^(pre|textarea|script|style)$/i;
const NEEDS_NO_CLOSING = /^(html|head|body|p|li|d[dt]|t[dhr]|thead|tbody|tfoot|colgroup|optgroup|option|r[pt])$/i;

export const HTML: Format = {
  name: 'html',
  // A side can wrap elements in others, as it can code.
  isCode: true,
  parse: (text) => parseMarkup({ text, verbatim: [] }, 0, text.length, 'html'),
  mergeValues: mergeClassAttribute,
};

/** Merges a `class` attribute that is one line of plain words. */
export function mergeClassAttribute(nodes: Values): MergedValue | undefined {
  if (nodes.ours.kind !== 'attribute') return undefined;
  const classes = mapSides(nodes, (node) => node && /^class="([^"{<\n]*)"$/.exec(textOf(node))?.[1]);
  const merged = hasAllSides(classes) ? mergeClasses(classes) : undefined;
  return merged === undefined ? undefined : { text: `class="${merged}"`, resolution: { method: 'class-names' } };
}

/** Parses a stretch of markup. One that is not well formed is a single leaf, which merges as text. */
export function parseMarkup(source: Source, start: number, end: number, dialect: Dialect): Tree {
  const text = source.text.slice(start, end);
  const leaf = createNode('markup', source, start, end);
  if (text.trim() === '') return { root: leaf, errors: [] };
  const faults: number[] = [];
  const createElement: Markup['createElement'] = (tag, content, closing) => {
    const isOpen = !closing && tag.kind === 'tag' && !NEEDS_NO_CLOSING.test(readTagName(tag));
    if (isOpen) faults.push(tag.start);
    if (dialect === 'vue') faults.push(...findStrayElse(content));
    if (textOf(tag).startsWith('{')) return createBlock(tag, content, closing, faults);
    if (closing && textOf(closing)[2]?.toLowerCase() !== textOf(tag)[1]?.toLowerCase()) faults.push(closing.start);
    for (const attribute of tag.children.slice(1, -1)) describeAttribute(attribute);
    return createPlainElement(tag, content, closing);
  };
  const masked = maskExpressions(text, dialect);
  // The parser ignores case, and would take a component named `Input` or `Link` for the element that has no content.
  const top = PARSER.parse(dialect === 'html' ? masked : masked.replace(/(?<=<\/?)[A-Z]/g, 'é')).topNode;
  const children = readDocument(top, { source, offset: start, faults, createElement });
  const [fault] = faults;
  if (fault === undefined)
    return { root: Object.assign(createNode('markup', source, start, end, children), { list: CHILDREN }), errors: [] };
  source.verbatim.push(leaf);
  return { root: leaf, errors: [{ start: fault, end: fault }] };
}

function createPlainElement(tag: Node, content: Node[], closing: Node | undefined): Node {
  const name = readTagName(tag);
  // Only nodes of one kind merge by parts, so what one side gave an element never lands on another.
  if (tag.kind === 'empty-tag') return enclose(`<${name}/>`, [tag]);
  if (closing && KEEPS_SPACE.test(name))
    return enclose(`<${name}>`, [tag, createVerbatim('text', tag, closing), closing]);
  for (const text of content.filter(({ kind }) => kind === 'text')) describeText(text);
  return Object.assign(enclose(`<${name}>`, [tag, ...content, closing]), { list: CHILDREN });
}

/** One of Svelte's blocks, such as `{#if}`, or a branch in it, such as `{:else}`. */
function createBlock(tag: Node, content: Node[], closing: Node | undefined, faults: number[]): Node {
  const readKeyword = (node: Node): string | undefined => /\w+/.exec(textOf(node))?.[0];
  const opening = createNode('branch', tag.source, tag.start, tag.end);
  if (!closing) return opening;
  if (readKeyword(opening) !== readKeyword(closing)) faults.push(closing.start);
  const branches = content.filter(({ kind }) => kind === 'branch');
  faults.push(...branches.slice(0, -1).flatMap((branch) => (textOf(branch) === '{:else}' ? [branch.start] : [])));
  opening.key = '<';
  return Object.assign(enclose(`${readKeyword(opening)}_block`, [opening, ...content, closing]), { list: CHILDREN });
}

/** Where a line breaks has no meaning, except in a template string. */
function describeText(node: Node): void {
  const text = textOf(node);
  if (!text.includes('\n')) return;
  if (text.includes('`')) node.source.verbatim.push(node);
  else node.shape = text.replace(/\n[ \t]*/g, '\n');
}

function describeAttribute(attribute: Node): void {
  const written = attribute.key ?? '';
  const name = readTarget(written);
  // Spread attributes override those before them, and a server's template can write anything.
  const isOpaque = /[{<]|^v-(bind|on)$/.test(name);
  // Svelte allows several handlers for one event.
  const declares = isOpaque || name.startsWith('on:') ? undefined : [name];
  Object.assign(attribute, { key: isOpaque ? undefined : name, free: !isOpaque, declares });
  if (/^[:@{]|^v-|=\{/.test(textOf(attribute))) describeText(attribute);
  else if (textOf(attribute).includes('\n')) attribute.source.verbatim.push(attribute);
}

/** What an attribute sets, however it is spelt: `value`, `:value`, `bind:value` and `{value}` are one. */
function readTarget(written: string): string {
  const name = written.replace(/^v-bind:/, ':').replace(/^v-on:/, '@');
  // Vue joins a bound class or style to the fixed one.
  if (name === ':class' || name === ':style') return name;
  return name.replace(/^:|^bind:|^\{(\w+)\}$/, '$1').replace(/^v-else(-if)?$/, 'v-if');
}

/** Vue refuses a `v-else` that does not come straight after a `v-if`. */
function findStrayElse(content: Node[]): number[] {
  const members = content.filter(isMember);
  const readCondition = (element: Node | undefined): string => {
    const condition = element?.children[0]?.children.find(({ key }) => key === 'v-if');
    return condition ? textOf(condition) : '';
  };
  const isStray = (element: Node, index: number): boolean =>
    readCondition(element).startsWith('v-else') && !/^v-(else-)?if/.test(readCondition(members[index - 1]));
  return members.filter(isStray).map(({ start }) => start);
}
