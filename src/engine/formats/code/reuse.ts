import { createNode, isMember, type Node, type Tree, walk } from '../../tree/node.js';
import type { Parse } from './tree-sitter.js';

// The versions of a file are mostly the same text, and parsing that text only once saves a tenth of a dry run.
// A "run" is a row of list members, such as statements, whose text is the same as in the first version that was parsed.
// Only its first and last member are parsed again, which proves that the run is still in the same kind of list. The
// members between them, its "gap", are hidden from the parser, and their nodes are copied from the first version.

/** A gap of fewer characters is quicker to parse than to copy. */
const SHORTEST_GAP = 40;
/** A member is looked up by its first line, cut to this many characters. */
const LONGEST_KEY = 200;

type Describe = (node: Node) => void;

interface Place {
  holder: Node;
  index: number;
}

/** A run of `holder`'s children that recurs `shift` characters later. Those from `second` until `last` are its gap. */
interface Run extends Place {
  second: number;
  last: number;
  shift: number;
}

/** A parser for the versions of one file. `holders` are the kinds of list whose members parse alike wherever they stand. */
export function createVersionParser(parse: Parse, describe: Describe, holders: Set<string>): (text: string) => Tree {
  let model: Node | undefined;
  let places: Map<string, Place> | undefined;
  return (text) => {
    places ??= model && indexByFirstLine(model, holders);
    const runs = places ? findRuns(text, places) : [];
    const tree =
      (runs.length > 0 && parseAround(text, runs, parse, describe)) || parse({ text, verbatim: [] }, describe);
    if (tree.errors.length === 0) model ??= tree.root;
    return tree;
  };
}

function indexByFirstLine(root: Node, holders: Set<string>): Map<string, Place> {
  const { text } = root.source;
  const places = new Map<string, Place>();
  walk(root, (holder) => {
    if (holder.end - holder.start < SHORTEST_GAP) return false;
    if (!holders.has(holder.kind)) return true;
    let lineEnd = -1;
    holder.children.forEach((node, index) => {
      if (!isMember(node) || node.start < lineEnd) return;
      lineEnd = (text.indexOf('\n', node.start) + 1 || text.length + 1) - 1;
      places.set(text.slice(node.start, Math.min(lineEnd, node.start + LONGEST_KEY)), { holder, index });
    });
    return true;
  });
  return places;
}

function childAt({ holder, shift }: Run, index: number): { start: number; end: number } {
  const { start, end } = holder.children[index] as Node;
  return { start: start + shift, end: end + shift };
}

/** In the order of their gaps. The first and last member of a run may hold further runs. */
function findRuns(text: string, places: Map<string, Place>): Run[] {
  const runs: Run[] = [];
  const scan = (from: number, until: number): void => {
    const lines = /\S[^\n]*/g;
    lines.lastIndex = from;
    for (let line = lines.exec(text); line && line.index < until; line = lines.exec(text)) {
      const place = places.get(line[0].slice(0, LONGEST_KEY));
      const run = place && extendRun(place, text, line.index, until);
      if (!run) continue;
      scan(lines.lastIndex, childAt(run, run.index).end);
      runs.push(run);
      lines.lastIndex = childAt(run, run.last).start + 1;
    }
  };
  scan(0, text.length);
  return runs;
}

function extendRun({ holder, index }: Place, text: string, start: number, until: number): Run | undefined {
  const { children, source } = holder;
  let done = (children[index] as Node).start;
  const shift = start - done;
  let [second, last] = [0, 0];
  for (let at = index; at < children.length; at++) {
    const child = children[at] as Node;
    if (child.end + shift > until || !text.startsWith(source.text.slice(done, child.end), done + shift)) break;
    done = child.end;
    if (at > index && isMember(child)) [second, last] = [second || at, at];
  }
  const gap = (children[last] as Node).start - (children[second] as Node).start;
  return gap >= SHORTEST_GAP ? { holder, index, second, last, shift } : undefined;
}

/** Undefined unless the text parses, with every run in its place. */
function parseAround(text: string, runs: Run[], parse: Parse, describe: Describe): Tree | undefined {
  const starts = [0, ...runs.map((run) => childAt(run, run.last).start)];
  const ends = [...runs.map((run) => childAt(run, run.second).start), text.length];
  const stretches = starts.map((start, index) => ({ start, end: ends[index] as number }));
  const open = new Map(runs.map((run) => [childAt(run, run.last).start, run]));
  const kinds = new Set(runs.map((run) => run.holder.kind));
  const fill = (node: Node): void => {
    if (kinds.has(node.kind) && node.children.some((child) => open.has(child.start))) {
      node.children = node.children.flatMap((child, at) => {
        const run = open.get(child.start);
        if (!run || !isInPlace(run, node, at)) return child;
        open.delete(child.start);
        return [...copyGap(run, node), child];
      });
    }
    describe(node);
  };
  const tree = parse({ text, verbatim: [] }, fill, stretches);
  return tree.errors.length === 0 && open.size === 0 ? tree : undefined;
}

/** Whether the parser found the run's last member at `at`, and what comes before its gap just before that. */
function isInPlace(run: Run, node: Node, at: number): boolean {
  const { holder, index, second, last, shift } = run;
  const isFound = (old: Node, offset: number): boolean => {
    const found = node.children[at - (second - index) + offset];
    return found?.kind === old.kind && found.start === old.start + shift && found.end === old.end + shift;
  };
  return (
    node.kind === holder.kind && [...holder.children.slice(index, second), holder.children[last] as Node].every(isFound)
  );
}

function copyGap({ holder, second, last, shift }: Run, parent: Node): Node[] {
  const { source } = parent;
  // Every field that a format sets on a node must be copied here.
  const spansLines = new Set(holder.source.verbatim);
  const copy = (old: Node): Node => {
    const node = createNode(old.kind, source, old.start + shift, old.end + shift, old.children.map(copy));
    node.field = old.field;
    node.role = old.role;
    node.key = old.key;
    node.free = old.free;
    node.early = old.early;
    node.declares = old.declares;
    node.list = old.list;
    node.atomic = old.atomic;
    node.shape = old.shape;
    if (spansLines.has(old)) source.verbatim.push(node);
    return node;
  };
  return holder.children.slice(second, last).map((old) => Object.assign(copy(old), { parent }));
}
