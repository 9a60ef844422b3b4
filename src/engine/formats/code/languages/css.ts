import { findChild, type Node, textOf, walk } from '../../../tree/node.js';
import type { Identity, Language } from '../language.js';

/** Properties that set one another although their names differ from the first word on. */
const FAMILIES: [RegExp, string][] = [
  [/^(top|right|bottom|left)$/, 'inset'],
  [/^(align|justify)-/, 'place'],
  [/^(row|column|grid)-|^columns$|^gap$/, 'grid'],
  [/^line-height$/, 'font'],
  [/^white-space/, 'text'],
];

/** Stands for the properties that a rule such as `@include` or `@apply` sets. */
const UNKNOWN = '@';

export const CSS: Language = {
  name: 'css',
  grammar: 'css',
  toleratesErrors: true,
  literals: 'string_value',
  lists: { 'stylesheet block keyframe_block_list': { method: 'css-rules' } },
  members: { '*': identify },
  adjust,
  findErrors: findJoinedDeclarations,
  commutes,
  isRename: () => false,
};

function adjust(node: Node): void {
  // A selector or a value is never merged in parts: its parts depend on each other, and a selector's spaces matter.
  if (node.kind === 'selectors' || node.kind === 'declaration') {
    Object.assign(node, {
      atomic: true,
      shape: textOf(node)
        .replace(/("[^"]*"|'[^']*')|\s*(,)\s*|\s+/g, (_, quoted, comma) => quoted ?? comma ?? ' ')
        .replace(/^([\w-]+) ?: ?/, node.kind === 'declaration' ? '$1:' : '$&')
        .replace(/ ?;$/, ''),
    });
  }
}

/** The last declaration of a block needs no semicolon. One that follows it is then read as more of its value. */
function findJoinedDeclarations(root: Node): Node[] {
  const joined: Node[] = [];
  walk(root, (node) => {
    if (node.kind !== 'declaration') return true;
    const outer = textOf(node).replace(/"[^"]*"|'[^']*'|[({][\s\S]*[)}]|\/\*[\s\S]*?\*\/|\/\/.*/g, 'x');
    if (/:.*\S\s+[\w$-]+ ?:/s.test(outer)) joined.push(node.children[0] ?? node);
    return false;
  });
  return joined;
}

/** A rule is known by its selector, and a declaration by its property. */
function identify(member: Node): Identity {
  const end = (findChild(member, 'block') ?? findChild(member, 'keyframe_block_list') ?? findChild(member, ':'))?.start;
  const key = member.source.text
    .slice(member.start, end ?? member.end)
    .replace(/\s+/g, ' ')
    .trim();
  if (member.kind === 'declaration') return { key, declares: [key], free: key.startsWith('--') };
  return { key, early: member.kind === 'import_statement' };
}

/** Of two equally specific rules the later wins, so order matters where they may set one property on one element. */
function commutes(a: Node, b: Node): boolean {
  if (a.early || b.early) return a.early !== b.early;
  const families = new Set(readFamilies(a));
  const others = readFamilies(b);
  if (families.has('all') || others.includes('all')) return false;
  const mayShare = families.has(UNKNOWN) || others.some((family) => family === UNKNOWN || families.has(family));
  const areDistinct = (read: (node: Node) => string[]): boolean => {
    const [left, right] = [read(a), read(b)];
    return left.length > 0 && right.length > 0 && !left.some((name) => right.includes(name));
  };
  return !mayShare || areDistinct(readSubjects) || areDistinct(readElements);
}

/** The kinds of element that a rule styles, if each of its selectors names one. */
function readElements(node: Node): string[] {
  if (node.kind !== 'rule_set' || /[([]/.test(node.key ?? '')) return [];
  const names = (node.key ?? '')
    .split(',')
    .map((selector) => /(?:^|[\s>+~])([a-z][\w-]*)[^\s>+~]*$/.exec(selector.trim())?.[1]);
  return names.every((name) => name !== undefined) ? names : [];
}

function readFamilies(node: Node): string[] {
  if (/^@(include|extend|apply)\b/.test(node.key ?? '')) return [UNKNOWN];
  if (node.kind !== 'declaration') return node.children.flatMap(readFamilies);
  const property = (node.key ?? '').toLowerCase();
  if (property.startsWith('--')) return [property];
  const plain = property.replace(/^-\w+-/, '');
  return [FAMILIES.find(([pattern]) => pattern.test(plain))?.[1] ?? plain.replace(/-.*/, '')];
}

/** The classes and ids in a rule's selector. Rules that two authors wrote for different ones style different things. */
function readSubjects(node: Node): string[] {
  return (node.kind === 'rule_set' && node.key?.match(/[.#&][\w-]+/g)) || [];
}
