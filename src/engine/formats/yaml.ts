import { isMap, isPair, isScalar, isSeq, type Pair, type ParsedNode, parseAllDocuments } from 'yaml';
import { checkDepth } from '../limits.js';
import { createNode, hasNode, type Node, type Source, type Tree, textOf, walk } from '../tree/node.js';
import { classifyArrays, createFilled, createPair } from './data-nodes.js';
import type { Format } from './format.js';

export const YAML: Format = { name: 'yaml', parse: parseYaml, commutes, findUnboundNames };

function parseYaml(text: string): Tree {
  const source: Source = { text, verbatim: [], dashesIndent: true };
  // Repeated keys are reported as duplicates, with their name, and not as bad syntax.
  const documents = parseAllDocuments(text, { uniqueKeys: false, prettyErrors: false, keepSourceTokens: true });
  const errors = documents.flatMap((document) => document.errors.map(({ pos }) => ({ start: pos[0], end: pos[1] })));
  if (errors.length > 0) return { root: createNode('document', source, 0, text.length), errors };
  const tops = documents.flatMap((document) => convert(document.contents, source, 0) ?? []);
  const root = createFilled('document', source, 0, text.length, tops);
  classifyArrays(root, 'yaml');
  return { root, errors };
}

function convert(yaml: ParsedNode | null, source: Source, depth: number): Node | undefined {
  checkDepth(depth);
  if (!yaml || yaml.range[0] === yaml.range[1]) return undefined;
  const [start, rawEnd] = yaml.range;
  if (!isMap(yaml) && !isSeq(yaml)) {
    const written = source.text.slice(start, rawEnd);
    // `|+` makes the blank lines at the end part of the value.
    const kept = /^[|>]\d?\+/.test(written) ? written.replace(/\n$/, '') : written.trimEnd();
    const node = createNode(isScalar(yaml) ? 'scalar' : 'alias', source, start, start + kept.length);
    if (isScalar(yaml) && typeof yaml.value === 'string') {
      // YAML 1.1 readers take a bare `no` for false and `1:20` for a number, so there the quotes count.
      const isAmbiguous = yaml.type === 'PLAIN' && /^(y|n|yes|no|on|off|[\d:_.-]+)$/i.test(yaml.value);
      if (!isAmbiguous) node.shape = JSON.stringify(yaml.value);
    }
    return node;
  }
  const items: (ParsedNode | Pair<ParsedNode, ParsedNode | null>)[] = yaml.items;
  const dashes = yaml.srcToken?.type === 'block-seq' ? yaml.srcToken.items : undefined;
  const parts = items.map((item, index) => {
    if (isPair(item)) return convertPair(item, source, depth + 1);
    const value = convert(item, source, depth + 1);
    const dash = dashes?.[index]?.start.find((token) => token.type === 'seq-item-ind')?.offset;
    return dash === undefined
      ? value
      : createFilled('item', source, dash, value?.end ?? dash + 1, value ? [value] : []);
  });
  if (!parts.every((part) => part !== undefined)) {
    return createNode('text', source, start, start + source.text.slice(start, rawEnd).trimEnd().length);
  }
  const end = yaml.flow ? rawEnd : (parts.at(-1)?.end ?? rawEnd);
  const node = createFilled(isMap(yaml) ? 'object' : 'array', source, start, end, parts);
  node.list = yaml.flow ? { method: 'yaml-keys', separator: ',' } : { method: 'yaml-keys', stacked: true };
  // An anchor must come before its aliases, and some readers let a later `<<` override.
  for (const part of parts) if (part.key === '<<' || hasNode(part, isAnchorOrAlias)) part.free = false;
  return node;
}

function isAnchorOrAlias({ kind, role }: Node): boolean {
  return kind === 'alias' || (role === 'token' && kind.startsWith('&'));
}

/** Each side's aliases were satisfied without the other side's keys, unless those define an anchor anew. */
function commutes(a: Node, b: Node): boolean {
  const mentions = (user: Node, holder: Node): boolean =>
    hasNode(
      holder,
      (node) => isAnchorOrAlias(node) && node.kind !== 'alias' && textOf(user).includes(node.kind.slice(1)),
    );
  return [a, b].every(({ kind, key }) => kind === 'pair' && key !== '<<') && !mentions(a, b) && !mentions(b, a);
}

function convertPair(pair: Pair<ParsedNode, ParsedNode | null>, source: Source, depth: number): Node | undefined {
  const name = convert(pair.key, source, depth);
  const isPlain = pair.srcToken?.start.every((token) => !/^(explicit-key-ind|anchor|tag)$/.test(token.type));
  if (!name || !isScalar(pair.key) || !isPlain) return undefined;
  const value = convert(pair.value, source, depth);
  const last = pair.srcToken?.sep?.findLast((token) => /^(map-value-ind|anchor|tag)$/.test(token.type));
  const end = value?.end ?? (last ? last.offset + last.source.length : name.end);
  return createPair(String(pair.key.value), name, value, end);
}

/** Aliases that no anchor comes before. */
function findUnboundNames(root: Node): Map<string, Node> {
  const anchors = new Set<string>();
  const unbound = new Map<string, Node>();
  walk(root, (node) => {
    if (node.role === 'token' && node.kind.startsWith('&')) anchors.add(node.kind.slice(1));
    if (node.kind === 'alias' && !anchors.has(textOf(node).slice(1))) unbound.set(textOf(node).slice(1), node);
  });
  return unbound;
}
