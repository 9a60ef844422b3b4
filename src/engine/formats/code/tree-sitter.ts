import type { Range } from '@vscode/tree-sitter-wasm';
import { checkDepth, LIMITS, LimitError } from '../../limits.js';
import { createNode, type Node, type Source, type Tree } from '../../tree/node.js';
import { type Grammar, type LoadedGrammar, startParser } from './tree-sitter-runtime.js';

export interface Stretch {
  start: number;
  end: number;
}

/** Parses stretches of a source as if they were one, all of it by default. `describe` sees each node after its children. */
export type Parse = (source: Source, describe: (node: Node) => void, stretches?: Stretch[]) => Tree;

/** Characters handed to the parser at a time. It asks again after every gap, and each piece is copied one by one. */
const PIECE = 512;

const parsers = new Map<Grammar, Promise<Parse>>();

export function loadGrammar(grammar: Grammar): Promise<Parse> {
  const parser = parsers.get(grammar) ?? startParser(grammar).then(createParser);
  parsers.set(grammar, parser);
  return parser;
}

function createParser({ runtime, language, parser }: LoadedGrammar): Parse {
  const grammar = { runtime, language, named: [] };
  return (source, describe, stretches = [{ start: 0, end: source.text.length }]) => {
    const [start, end] = [stretches[0]?.start ?? 0, stretches.at(-1)?.end ?? 0];
    const includedRanges = stretches.length > 1 ? stretches.map((stretch) => toRange(stretch, start)) : undefined;
    const deadline = Date.now() + LIMITS.milliseconds;
    const progressCallback = (): boolean => Date.now() > deadline;
    const read = (index: number): string => {
      const until = start + index + PIECE;
      const splitsPair = (source.text.codePointAt(until - 1) ?? 0) > 0xffff;
      return source.text.slice(start + index, Math.min(end, splitsPair ? until + 1 : until));
    };
    const parsed = parser.parse(read, null, { progressCallback, includedRanges });
    if (!parsed) {
      parser.reset();
      throw new LimitError(`parsing it took over ${LIMITS.milliseconds / 1000} seconds`);
    }
    const { hasError } = parsed.rootNode;
    const tree: number = Reflect.get(parsed, 0);
    runtime._ts_tree_root_node_wasm(tree);
    runtime._ts_tree_cursor_new_wasm(tree);
    try {
      const errors: Tree['errors'] = [];
      const root = copyNode({ ...grammar, tree, source, offset: start, describe, errors, hasError }, 0);
      if (hasError && errors.length === 0) errors.push({ start, end });
      return { root: Object.assign(root, { start, end }), errors };
    } finally {
      runtime._ts_tree_cursor_delete_wasm(tree);
      parsed.delete();
    }
  };
}

/** Only the indexes are read, but the positions must rise with them. */
function toRange({ start, end }: Stretch, offset: number): Range {
  const [startPosition, endPosition] = [
    { row: start, column: 0 },
    { row: end, column: 0 },
  ];
  return { startIndex: start - offset, endIndex: end - offset, startPosition, endPosition };
}

interface Copy extends Omit<LoadedGrammar, 'parser'> {
  /** By type id, as far as it has been asked. */
  named: (number | undefined)[];
  tree: number;
  source: Source;
  offset: number;
  describe: (node: Node) => void;
  errors: Tree['errors'];
  hasError: boolean;
}

/** Copies the node under the cursor out of WebAssembly memory, so that the tree can be freed at once. */
function copyNode(copy: Copy, depth: number): Node {
  checkDepth(depth);
  const { runtime, language, named, tree, offset } = copy;
  const children: Node[] = [];
  if (runtime._ts_tree_cursor_goto_first_child_wasm(tree)) {
    do {
      const child = copyNode(copy, depth + 1);
      if (child.start < child.end) children.push(child);
    } while (runtime._ts_tree_cursor_goto_next_sibling_wasm(tree));
    runtime._ts_tree_cursor_goto_parent_wasm(tree);
  }
  const type = runtime._ts_tree_cursor_current_node_type_id_wasm(tree);
  const start = runtime._ts_tree_cursor_start_index_wasm(tree) + offset;
  const end = runtime._ts_tree_cursor_end_index_wasm(tree) + offset;
  const node = createNode(language.types[type] || 'ERROR', copy.source, start, end, children);
  node.field = language.fields[runtime._ts_tree_cursor_current_field_id_wasm(tree)] ?? undefined;
  named[type] ??= runtime._ts_tree_cursor_current_node_is_named_wasm(tree);
  if (node.kind === 'comment') Object.assign(node, { role: 'comment', atomic: true });
  else if (children.length === 0 && !named[type]) node.role = 'token';
  if (copy.hasError && (node.kind === 'ERROR' || runtime._ts_tree_cursor_current_node_is_missing_wasm(tree))) {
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
