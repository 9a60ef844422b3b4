import type { Parser, ParseState, Range, Node as SyntaxNode, TreeCursor } from '@vscode/tree-sitter-wasm';
import { checkDepth, LIMITS, LimitError } from '../../limits.js';
import { createNode, type Node, type Source, type Tree } from '../../tree/node.js';
import { type Grammar, loadParser } from './load-parser.js';

export interface Stretch {
  start: number;
  end: number;
}

/** Parses a source, or only the given stretches of it, joined. `describe` is called for each node, after its children. */
export type Parse = (source: Source, describe: (node: Node) => void, stretches?: Stretch[]) => Tree;

const parsers = new Map<Grammar, Promise<Parser>>();

/** In a longer text, recovering from errors can take seconds, which is not worth it for the exact place of the first. */
const LONG_TEXT = 100_000;

interface ParseOptions {
  /** A text that has an error gets no tree: see `isUnread`. */
  allOrNothing?: boolean;
  disguise?(text: string): string;
}

export async function loadGrammar(grammar: Grammar, options: ParseOptions = {}): Promise<Parse> {
  const parser = parsers.get(grammar) ?? loadParser(grammar);
  parsers.set(grammar, parser);
  return wrapParser(await parser, options);
}

function wrapParser(parser: Parser, { allOrNothing, disguise }: ParseOptions): Parse {
  return (source, describe, stretches = [{ start: 0, end: source.text.length }]) => {
    const start = stretches[0]?.start ?? 0;
    const end = stretches.at(-1)?.end ?? 0;
    const includedRanges = stretches.length > 1 ? stretches.map((stretch) => toRange(stretch, start)) : undefined;
    const deadline = Date.now() + LIMITS.milliseconds;
    const text = (disguise?.(source.text) ?? source.text).slice(start, end);
    const giveUp = (offset: number): Tree => ({
      root: createNode('unread', source, start, end),
      errors: [{ start: start + offset, end }],
    });
    let failedAt: number | undefined;
    const progressCallback = (state: ParseState): boolean => {
      // tree-sitter counts this offset in bytes, two for each character.
      if (allOrNothing && state.hasError && text.length > LONG_TEXT) failedAt = state.currentOffset / 2;
      return failedAt !== undefined || Date.now() > deadline;
    };
    const parsed = parser.parse((index) => readPiece(text, index), null, { progressCallback, includedRanges });
    if (!parsed) {
      parser.reset();
      if (failedAt !== undefined) return giveUp(failedAt);
      throw new LimitError(`parsing it took over ${LIMITS.milliseconds / 1000} seconds`);
    }
    const { hasError } = parsed.rootNode;
    const cursor = parsed.walk();
    try {
      if (hasError && allOrNothing) return giveUp(findFirstError(parsed.rootNode));
      const errors: Tree['errors'] = [];
      const root = copyNode({ cursor, source, offset: start, describe, errors, hasError }, 0);
      if (hasError && errors.length === 0) errors.push({ start, end });
      return { root: Object.assign(root, { start, end }), errors };
    } finally {
      cursor.delete();
      parsed.delete();
    }
  };
}

function findFirstError(root: SyntaxNode): number {
  let node = root;
  for (;;) {
    const faulty = node.children.find((child) => child?.hasError);
    if (!faulty) return node.startIndex;
    node = faulty;
  }
}

/** We use only indexes, but tree-sitter also wants rows and columns that rise with them, so those are made up. */
function toRange({ start, end }: Stretch, offset: number): Range {
  return {
    startIndex: start - offset,
    endIndex: end - offset,
    startPosition: { row: start, column: 0 },
    endPosition: { row: end, column: 0 },
  };
}

const PIECE_LENGTH = 512;

/** The parser reads text in pieces. We cut them ourselves, so that none ends between the two halves of an emoji. */
function readPiece(text: string, start: number): string {
  const end = start + PIECE_LENGTH;
  const splitsPair = (text.codePointAt(end - 1) ?? 0) > 0xffff;
  return text.slice(start, splitsPair ? end + 1 : end);
}

interface Copy {
  cursor: TreeCursor;
  source: Source;
  /** Where the first stretch starts in the source. */
  offset: number;
  describe: (node: Node) => void;
  errors: Tree['errors'];
  hasError: boolean;
}

/** Copies the node under the cursor out of WebAssembly memory, so that the tree can be freed at once. */
function copyNode(copy: Copy, depth: number): Node {
  checkDepth(depth);
  const { cursor, source, offset } = copy;
  const children: Node[] = [];
  if (cursor.gotoFirstChild()) {
    do {
      const child = copyNode(copy, depth + 1);
      if (child.start < child.end) children.push(child);
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  const node = createNode(cursor.nodeType, source, cursor.startIndex + offset, cursor.endIndex + offset, children);
  node.field = cursor.currentFieldName ?? undefined;
  if (node.kind === 'comment') Object.assign(node, { role: 'comment', atomic: true });
  else if (children.length === 0 && !cursor.nodeIsNamed) node.role = 'token';
  if (copy.hasError && (node.kind === 'ERROR' || cursor.nodeIsMissing)) {
    node.atomic = true;
    copy.errors.push(node);
  }
  copy.describe(node);
  return node;
}

/** Marks a string, whose inside is never re-spaced. Plain ones compare equal in either kind of quotes. */
export function markLiteral(node: Node): void {
  const text = node.source.text.slice(node.start, node.end);
  node.atomic = true;
  if (text.includes('\n')) node.source.verbatim.push(node);
  else if (/^(['"])[^'"\\$]*\1$/.test(text)) node.shape = `"${text.slice(1, -1)}"`;
}
