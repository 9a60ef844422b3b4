/** The text that a tree was parsed from. */
export interface Source {
  text: string;
  /** Stretches that span lines and must not be re-indented, such as template strings. */
  verbatim: { start: number; end: number }[];
  /** Whether the dashes that open a line count as its indentation, as in YAML. */
  dashesIndent?: boolean;
}

/** How the children of a node behave as a list. A node without one has a fixed form, such as `a + b`. */
export interface ListStyle {
  /** Names resolutions made in this list. */
  method: string;
  /** A comma is needed between members; a semicolon only between members on one line. */
  separator?: ',' | ';';
  /** Members are known by their position, so only one side may add or remove any. */
  positional?: boolean;
  /** Each member needs a line of its own. */
  stacked?: boolean;
  /** A space between members on one line is content, as in JSX. */
  spaced?: boolean;
  /** The language's formatter sorts each block of imports. */
  sortsImports?: boolean;
}

/** The one tree that every format is parsed into. Only white space lies between a node's children. */
export interface Node {
  kind: string;
  source: Source;
  start: number;
  end: number;
  children: Node[];
  parent?: Node;
  /** The name of its position in the parent, such as `name` or `body`. */
  field?: string;
  /** A token is punctuation or a keyword. */
  role?: 'token' | 'comment';
  /** Its identity among its siblings. */
  key?: string;
  /** It can change places with other free siblings without changing the meaning, as the keys of an object can. */
  free?: boolean;
  /** It belongs before the siblings that are not early, as an import does. */
  early?: boolean;
  /** Names that no sibling may declare too. */
  declares?: string[];
  list?: ListStyle;
  /** Merged as text, whatever its children. */
  atomic?: boolean;
  /** Its text without differences of formatting, for comparing nodes. Read it with `shapeOf`. */
  shape?: string;
}

export interface Tree {
  root: Node;
  /** Where the text does not parse. */
  errors: { start: number; end: number }[];
}

/** Whether a parser gave up on a text. Nothing is then known about what the text declares or uses. */
export function isUnread({ root, errors }: Tree): boolean {
  return errors.length > 0 && root.kind === 'unread';
}

export function createNode(kind: string, source: Source, start: number, end: number, children: Node[] = []): Node {
  // Nodes that all have the same fields from the start are much quicker to walk.
  const node: Node = {
    kind,
    source,
    start,
    end,
    children,
    parent: undefined,
    field: undefined,
    role: undefined,
    key: undefined,
    free: undefined,
    early: undefined,
    declares: undefined,
    list: undefined,
    atomic: undefined,
    shape: undefined,
  };
  for (const child of children) child.parent = node;
  return node;
}

export function textOf(node: Node): string {
  return node.source.text.slice(node.start, node.end);
}

export function isLeaf(node: Node): boolean {
  return node.atomic === true || node.children.length === 0;
}

export function isComment(node: Node): boolean {
  return node.role === 'comment';
}

/** Neither punctuation nor a comment. */
export function isMember(node: Node): boolean {
  return node.role !== 'token' && node.role !== 'comment';
}

export function findField(node: Node | undefined, field: string): Node | undefined {
  return node?.children.find((child) => child.field === field);
}

export function findChild(node: Node | undefined, kind: string): Node | undefined {
  return node?.children.find((child) => child.kind === kind);
}

/** Visits a node and all below it, in the order of the text. Returning false skips a node's children. */
export function walk(node: Node, visit: (node: Node) => unknown): void {
  if (visit(node) !== false && node.children.length > 0) for (const child of node.children) walk(child, visit);
}

export function hasNode(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || node.children.some((child) => hasNode(child, test));
}

/** Equal for two nodes that differ only in spacing, quotes and optional separators. */
export function shapeOf(node: Node): string {
  if (node.shape !== undefined) return node.shape;
  if (isLeaf(node)) {
    node.shape = isComment(node) ? textOf(node).replace(/\s+/g, ' ').trim() : textOf(node);
  } else {
    const isOptional = (child: Node, index: number): boolean =>
      child.role === 'token' &&
      (node.list?.separator ? /^[,;]$/.test(child.kind) : child.kind === ';' && index === node.children.length - 1);
    const parts = node.children.filter((child, index) => !isOptional(child, index));
    const spell = (child: Node, index: number): string => {
      const space = node.list?.spaced ? node.source.text.slice(parts[index - 1]?.end ?? child.start, child.start) : '';
      return (space.includes('\n') ? '' : space) + shapeOf(child);
    };
    node.shape = `\u0001${parts.map(spell).join('\u0002')}\u0003`;
  }
  return node.shape;
}

/** The keys that lead from the root to a node, its own included. */
export function readKeyPath(node: Node | undefined): string[] {
  const keys: string[] = [];
  for (let at = node; at; at = at.parent) if (at.key !== undefined) keys.unshift(at.key);
  return keys;
}

export function lineOf(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}
