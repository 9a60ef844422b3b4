import { createNode, isMember, type Node, type Source, shapeOf, walk } from '../tree/node.js';

const FILLER = /(?:#|\/\/)[^\n]*|\/\*[\s\S]*?\*\/|[,:=[\]{}]|[^\s,[\]{}]+/g;

/** Builds a node from the values that a parser found, adding the comments and punctuation between them. */
export function createFilled(kind: string, source: Source, start: number, end: number, parts: Node[]): Node {
  const children: Node[] = [];
  let done = start;
  const fillUntil = (until: number): void => {
    const gap = source.text.slice(done, until);
    for (let found = FILLER.exec(gap); found; found = FILLER.exec(gap)) {
      const text = found[0];
      const isComment = text[0] === '#' || text.startsWith('//') || text.startsWith('/*');
      const node = createNode(isComment ? 'comment' : text, source, done + found.index, done + FILLER.lastIndex);
      node.role = isComment ? 'comment' : 'token';
      children.push(node);
    }
  };
  for (const part of parts) {
    fillUntil(part.start);
    children.push(part);
    done = part.end;
  }
  fillUntil(end);
  return createNode(kind, source, start, end, children);
}

/** A key with its value. */
export function createPair(key: string, name: Node, value: Node | undefined, end = (value ?? name).end): Node {
  name.field = 'key';
  if (value) value.field = 'value';
  const pair = createFilled('pair', name.source, name.start, end, value ? [name, value] : [name]);
  pair.key = key;
  pair.free = true;
  pair.declares = [key];
  return pair;
}

/** The last key of arrays whose order has no meaning in any well-known configuration file. */
const SET_KEYS = new Set(
  `files keywords workspaces bundledDependencies bundleDependencies onlyBuiltDependencies trustedDependencies
  include exclude lib types required enum recommendations unwantedRecommendations cSpell.words words allow deny
  permissions host_permissions dont-discover needs depends_on branches tags labels dependsOn globalEnv
  dependencies dev-dependencies classifiers members features extras select ignore ports expose`.split(/\s+/),
);

/** Decides how each array merges, which needs its key and so the finished tree. */
export function classifyArrays(root: Node, format: string): void {
  walk(root, (node) => {
    if (node.kind !== 'array') return;
    const values = node.children.filter(isMember).map((member) => ({ member, value: readValue(member) }));
    const isScalar = values.every(({ value }) => value.kind === 'scalar');
    const keys = isScalar ? values.map(({ value }) => readSetKey(node.parent?.key ?? '', value)) : [undefined];
    const isSet = !keys.includes(undefined) && (keys.length > 0 || SET_KEYS.has(node.parent?.key ?? ''));
    node.list = { ...node.list, method: `${format}-${isSet ? 'set' : 'items'}`, positional: isScalar && !isSet };
    for (const [index, { member }] of isSet ? values.entries() : [])
      Object.assign(member, { key: keys[index], free: true });
  });
}

/** What a value is known by in the array under a key. Undefined when its place there may have meaning. */
function readSetKey(holder: string, value: Node): string | undefined {
  const text = shapeOf(value).replace(/^"|"$/g, '');
  // A container's variables are known by their names, and its mounts by where they appear.
  if (holder === 'environment') return /^([A-Za-z_]\w*)(=|$)/.exec(text)?.[1];
  if (holder === 'volumes') return /:(\/[^:]*)(:[\w,]+)?$/.exec(text)?.[1];
  // A negated pattern acts on the patterns before it.
  if (!SET_KEYS.has(holder) || text.startsWith('!')) return undefined;
  // A requirement such as `requests>=2` is known by its package.
  return (holder.endsWith('dependencies') && /^([\w.-]+)\s*[<>=!~[]/.exec(text)?.[1]) || text;
}

function readValue(member: Node): Node {
  return member.kind === 'item' ? (member.children.find(isMember) ?? member) : member;
}
