import { indentOf } from '../tree/indentation.js';
import { createNode, isComment, type Node, type Source, type Tree, textOf } from '../tree/node.js';
import type { Format } from './format.js';

export const PROPERTIES: Format = { name: 'properties', parse: parseProperties };
export const INI: Format = { name: 'ini', parse: parseIni };

/** A comment, or a key and its value, with the lines that a backslash joins to them. */
const PROPERTY = /[#!].*|(?=\S)((?:\\[\s\S]|[^\s\\=:])*)[ \t]*[=:]?[ \t]*((?:\\[\s\S]|[^\n\\])*\\?)/g;
const INI_KEYS = { method: 'ini-keys', stacked: true };

/** Java's `.properties`. */
function parseProperties(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const lines = [...text.matchAll(PROPERTY)].map(({ 0: line, 1: key, 2: value, index }) => {
    const node = createNode('variable', source, index, index + line.length);
    if (key === undefined) return Object.assign(node, { kind: 'comment', role: 'comment' });
    return Object.assign(node, { key, declares: [key], free: true, shape: `${key}=${value}` });
  });
  const root = createNode('document', source, 0, text.length, lines);
  root.list = { method: 'properties-keys', stacked: true };
  return { root, errors: [] };
}

function parseIni(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const groups: Node[][] = [[]];
  for (const line of readIniLines(source)) {
    if (line.kind === 'header') groups.push([]);
    groups.at(-1)?.push(line);
  }
  const [loose = [], ...sections] = groups;
  // A key written after a section's header would belong to that section.
  for (const line of loose) line.early = !isComment(line);
  const root = createNode('document', source, 0, text.length, [...loose, ...sections.flatMap(createSection)]);
  root.list = INI_KEYS;
  return { root, errors: [] };
}

function readIniLines(source: Source): Node[] {
  const lines: Node[] = [];
  for (const { 0: text, index } of source.text.matchAll(/\S.*/g)) {
    const line = createNode(/^\[.*\]/.test(text) ? 'header' : 'line', source, index, index + text.length);
    if (/^[#;]/.test(text)) {
      lines.push(Object.assign(line, { role: 'comment' }));
      continue;
    }
    const at = lines.findLastIndex((earlier) => !isComment(earlier));
    const previous = lines[at];
    if (previous?.kind === 'variable' && continues(previous, line)) {
      previous.end = line.end;
      lines.length = at + 1;
      continue;
    }
    const key = line.kind === 'line' ? /^([^=:]+?)\s*[=:]/.exec(text)?.[1] : undefined;
    // PHP repeats some keys to make a list, and some readers let a value expand the keys above it.
    const declares = key === undefined || /\[\]$|extension$/.test(key) ? undefined : [key];
    if (key !== undefined) Object.assign(line, { kind: 'variable', key, declares, free: !text.includes('${') });
    lines.push(line);
  }
  return lines;
}

/** A value goes on after a backslash, and on lines that are indented further than its key. */
function continues(setting: Node, line: Node): boolean {
  return textOf(setting).endsWith('\\') || indentOf(line).length > indentOf(setting).length;
}

/** A section, and then the comments after its last key, which describe the next section. */
function createSection(lines: Node[]): Node[] {
  const own = lines.slice(0, lines.findLastIndex((line) => !isComment(line)) + 1);
  const [header, last] = [own[0] as Node, own.at(-1) as Node];
  const key = /^\[.*\]/.exec(textOf(header))?.[0] ?? '';
  const section = createNode('section', header.source, header.start, last.end, own);
  // Of two sections that are patterns, as in `.editorconfig`, the later wins.
  Object.assign(section, { key, declares: [key], free: !/[*?{]/.test(key), list: INI_KEYS });
  return [section, ...lines.slice(own.length)];
}
