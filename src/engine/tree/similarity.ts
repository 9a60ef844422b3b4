import { isLeaf, type Node, textOf, walk } from './node.js';

interface Bag {
  counts: Map<string, number>;
  size: number;
}

const bags = new WeakMap<Node, Bag>();

function bagOf(node: Node): Bag {
  const known = bags.get(node);
  if (known) return known;
  const bag: Bag = { counts: new Map(), size: 0 };
  walk(node, (part) => {
    if (!isLeaf(part)) return true;
    for (const word of (part.role !== 'token' && textOf(part).match(/[\p{L}\d_$-]+/gu)) || []) {
      bag.counts.set(word, (bag.counts.get(word) ?? 0) + 1);
      bag.size++;
    }
    return false;
  });
  bags.set(node, bag);
  return bag;
}

export function countWords(node: Node): number {
  return bagOf(node).size;
}

/** The share of words that two nodes have in common, from 0 to 1. Keywords and punctuation do not count. */
export function measureSimilarity(a: Node, b: Node): number {
  const [left, right] = [bagOf(a), bagOf(b)];
  const [small, large] = left.size < right.size ? [left, right] : [right, left];
  let shared = 0;
  for (const [word, count] of small.counts) shared += Math.min(count, large.counts.get(word) ?? 0);
  return shared === 0 ? 0 : (2 * shared) / (left.size + right.size);
}

/** The part of `outer` that `original` became, when a side wrapped it in something new. */
export function findWrapped(original: Node, outer: Node): Node | undefined {
  const smallest = countWords(original) / 2;
  const firstWord = readFirstWord(original);
  let best: Node | undefined;
  let score = Math.max(0.7, outer.kind === original.kind ? measureSimilarity(original, outer) : 0);
  walk(outer, (part) => {
    if (part.end - part.start < smallest || part.atomic) return false;
    if (part === outer || part.kind !== original.kind || readFirstWord(part) !== firstWord) return true;
    const similarity = measureSimilarity(original, part);
    if (similarity > score) [best, score] = [part, similarity];
    return countWords(part) > smallest;
  });
  return best;
}

function readFirstWord(node: Node): string | undefined {
  return bagOf(node).counts.keys().next().value;
}
