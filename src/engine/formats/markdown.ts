import { createNode, type Node, type Source, type Tree, textOf } from '../tree/node.js';
import type { Format } from './format.js';

const HEADING = /^(#{1,6})[ \t]+(.*)/;
const FENCE = /^[ \t]*(`{3,}|~{3,})/;
const UNDERLINE = /^(=+|-+)[ \t]*$/;
const RULE = /^(-{3,}|\*{3,}|_{3,})\s*$/;
const BULLET = /^[-*+][ \t]/;
const LINK_DEFINITION = /^(\[[^\]]+\]):[ \t]*\S/;

interface Line {
  text: string;
  start: number;
  end: number;
}

export const MARKDOWN: Format = {
  name: 'markdown',
  parse: parseMarkdown,
  commutes,
  isRename: (before, after, similarity) =>
    before.kind === after.kind && !['row', 'link'].includes(before.kind) && similarity >= 0.7,
};

function commutes(a: Node, b: Node): boolean {
  if (a.kind === b.kind && ['bullet', 'row', 'links'].includes(a.kind)) return true;
  // A new section goes after new text, which would otherwise become part of it.
  return (a.free === true && b.key === undefined) || (b.free === true && a.key === undefined);
}

function parseMarkdown(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const root = createNode('document', source, 0, text.length, nestSections(readBlocks(source)));
  root.list = { method: 'markdown-sections', stacked: true };
  return { root, errors: [] };
}

/** Headings, fenced code, and the runs of lines between blank lines. */
function readBlocks(source: Source): Node[] {
  let offset = 0;
  const lines = source.text.split('\n').map((text): Line => {
    offset += text.length + 1;
    return { text, start: offset - text.length - 1, end: offset - 1 };
  });
  const blocks: Node[] = [];
  const findFrom = (from: number, test: (text: string) => boolean): number => {
    let index = from;
    while (index < lines.length && !test((lines[index] as Line).text)) index++;
    return index;
  };
  for (let at = findFrom(0, (text) => /\S/.test(text)); at < lines.length; ) {
    const { text } = lines[at] as Line;
    const fence = at === 0 && text === '---' ? text : FENCE.exec(text)?.[1];
    let end = at + 1;
    if (fence) end = findFrom(end, (own) => own.trim().startsWith(fence) && /^([`~-])\1*$/.test(own.trim())) + 1;
    else if (isUnderlined(lines.slice(at, at + 2))) end++;
    else if (!HEADING.test(text)) end = findFrom(end, (own) => !/\S/.test(own) || HEADING.test(own) || FENCE.test(own));
    blocks.push(createBlock(fence ? 'code' : undefined, lines.slice(at, end), source));
    at = findFrom(end, (own) => /\S/.test(own));
  }
  return blocks;
}

function isUnderlined([title, underline]: Line[]): boolean {
  return /^[^\s#|>*+<-]/.test(title?.text ?? '') && UNDERLINE.test(underline?.text ?? '');
}

function levelOf(block: Node): number {
  if (block.kind !== 'heading') return 7;
  return textOf(block).search(/[^#]/) || (textOf(block).trimEnd().endsWith('=') ? 1 : 2);
}

function createBlock(kind: 'code' | undefined, lines: Line[], source: Source): Node {
  const first = lines[0] as Line;
  const span = (name: string, own: Line[], children?: Node[]): Node =>
    createNode(name, source, (own[0] as Line).start, (own.at(-1) as Line).end, children);
  if (kind || HEADING.test(first.text) || isUnderlined(lines)) return span(kind ?? 'heading', lines);
  if (lines.every((line) => line.text.startsWith('|'))) {
    const rows = lines.map((line) => {
      const cells = line.text.split('|').map((cell) => cell.trim().replace(/^(:?)-+(:?)$/, '$1-$2'));
      return Object.assign(span('row', [line]), { key: cells[1], shape: cells.join('|') });
    });
    return Object.assign(span('table', lines, rows), { list: { method: 'markdown-rows', stacked: true } });
  }
  if (lines.every((line) => LINK_DEFINITION.test(line.text))) {
    const links = lines.map((line) => {
      const key = (LINK_DEFINITION.exec(line.text)?.[1] ?? '').toLowerCase();
      return Object.assign(span('link', [line]), { key, declares: [key], free: true });
    });
    const declares = [...new Set(links.map(({ key }) => key))];
    return Object.assign(span('links', lines, links), { declares, list: { method: 'markdown-links', stacked: true } });
  }
  if (!BULLET.test(first.text)) return span('paragraph', lines);
  const starts = lines.flatMap((line, index) => (BULLET.test(line.text) ? [index] : []));
  const bullets = starts.map((start, index) => span('bullet', lines.slice(start, starts[index + 1])));
  return Object.assign(span('bullets', lines, bullets), { list: { method: 'markdown-bullets', stacked: true } });
}

/** A section runs from its heading to the next heading of the same or a higher level. */
function nestSections(blocks: Node[], level = 0): Node[] {
  const nested: Node[] = [];
  for (let at = 0; at < blocks.length; ) {
    const block = blocks[at] as Node;
    let end = at + 1;
    if (block.kind === 'heading') {
      while (end < blocks.length && levelOf(blocks[end] as Node) > levelOf(block)) end++;
      const children = [block, ...nestSections(blocks.slice(at + 1, end), levelOf(block))];
      const section = createNode(
        `section-${levelOf(block)}`,
        block.source,
        block.start,
        (blocks[end - 1] as Node).end,
        children,
      );
      const key = textOf(block).replace(/\n.*/, '').trim();
      // Numbered steps are in an order that only a person can extend.
      const isNumbered = /^#+\s+(step\s+|phase\s+)?\d+[a-z]?[.):]\s/i.test(key);
      // A document has one title.
      const isTitle = levelOf(block) === 1 && !nested.some((earlier) => earlier.key !== undefined);
      // One that skips a level would become part of a sibling that came before it.
      section.early = level > 0 && levelOf(block) > level + 1;
      section.list = { method: 'markdown-sections', stacked: true };
      nested.push(Object.assign(section, { key, declares: [key], free: !isNumbered && !isTitle }));
    } else {
      nested.push(Object.assign(block, RULE.test(textOf(block)) ? { free: true } : { early: true }));
    }
    at = end;
  }
  return nested;
}
