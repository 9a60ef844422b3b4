import { type ChildNode, type Container, CssSyntaxError } from 'postcss';
import { parse } from 'postcss-scss';
import { checkDepth } from '../limits.js';
import { createNode, type Node, type Source, type Tree, textOf } from '../tree/node.js';
import { createDescriber, readRules } from './code/language.js';
import { CSS } from './code/languages/css.js';
import type { Format } from './format.js';

/** SCSS merges by the table of CSS. That grammar cannot read it, so PostCSS parses it into nodes of the same kinds. */
export const SCSS: Format = { ...readRules(CSS), name: 'scss', parse: parseScss, commutes };

const describe = createDescriber(CSS);

function parseScss(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  try {
    // With `map` on, PostCSS would read the file that a comment names as the source map.
    const root = create('stylesheet', source, 0, text.length, convertAll(parse(text, { map: false }), source, 0));
    return { root, errors: CSS.findErrors?.(root) ?? [] };
  } catch (error) {
    if (!(error instanceof CssSyntaxError)) throw error;
    const start = error.input?.offset ?? 0;
    return { root: createNode('unread', source, 0, text.length), errors: [{ start, end: text.length }] };
  }
}

function create(kind: string, source: Source, start: number, end: number, children: Node[] = []): Node {
  const node = createNode(kind, source, start, end, children);
  if (kind === 'comment') node.role = 'comment';
  if (kind === '{' || kind === '}') node.role = 'token';
  describe(node);
  return node;
}

function convertAll(parent: Container, source: Source, depth: number): Node[] {
  checkDepth(depth);
  return (parent.nodes ?? []).map((child) => convert(child, source, depth + 1));
}

function convert(part: ChildNode, source: Source, depth: number): Node {
  const { text } = source;
  const start = part.source?.start?.offset ?? 0;
  const end = start + text.slice(start, part.source?.end?.offset).trimEnd().length;
  if (part.type === 'comment') return create('comment', source, start, end);
  if (!('nodes' in part) || !part.nodes) {
    if (part.type === 'atrule') {
      const kind = /^(import|use|forward)$/.test(part.name) ? 'import_statement' : 'at_rule';
      return create(kind, source, start, end);
    }
    const colon = Math.max(start, text.indexOf(':', start));
    return create('declaration', source, start, end, [createNode(':', source, colon, colon + 1)]);
  }
  const members = convertAll(part, source, depth);
  const open = text.lastIndexOf('{', (members[0]?.start ?? end) - 1);
  const close = text.lastIndexOf('}', end - 1);
  const block = create('block', source, open, close + 1, [
    create('{', source, open, open + 1),
    ...members,
    create('}', source, close, close + 1),
  ]);
  const head = create('selectors', source, start, start + text.slice(start, open).trimEnd().length);
  return create(part.type === 'rule' ? 'rule_set' : 'at_rule', source, start, end, [head, block]);
}

/** Sass runs from top to bottom, so a variable, mixin or function must come before its uses. */
function commutes(a: Node, b: Node): boolean {
  if ([a, b].some(({ key }) => key?.startsWith('@else'))) return false;
  const [left, right] = [readDefinedName(a), readDefinedName(b)];
  if (a.early || b.early || (left === undefined && right === undefined)) return CSS.commutes?.(a, b) === true;
  const uses = (user: Node, name: string | undefined): boolean => name !== undefined && textOf(user).includes(name);
  return !uses(a, right) && !uses(b, left);
}

function readDefinedName({ key = '' }: Node): string | undefined {
  return /^\$[\w-]+|(?<=^@(?:mixin|function) )[\w-]+/.exec(key)?.[0];
}
