import { createNode, type Node, type Source, type Tree, textOf } from '../tree/node.js';
import { createPair } from './data-nodes.js';
import type { Format, MergedValue } from './format.js';
import { type Range, takeHigherVersion, type Values } from './versions.js';

export const GO_MOD: Format = { name: 'go.mod', parse: parseGoMod, mergeValues: mergeVersions };
export const GO_SUM: Format = { name: 'go.sum', parse: parseGoSum };

const LINES = { method: 'go-modules', stacked: true };
/** A comment, or what a line holds before its comment. */
const PART = /\/\/.*|\S(?:(?![ \t]*\/\/).)*/g;

function parseGoMod(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const statements: Node[] = [];
  const errors: Tree['errors'] = [];
  let block: { verb: string; parts: Node[] } | undefined;
  for (const { 0: written, index } of text.matchAll(PART)) {
    const line = written.trimEnd();
    const node = createNode('line', source, index, index + line.length);
    const opened = /^(\w+)\s*\($/.exec(line)?.[1];
    if (line.startsWith('//')) {
      (block?.parts ?? statements).push(Object.assign(node, { role: 'comment' }));
    } else if (opened && !block) {
      block = { verb: opened, parts: [Object.assign(node, { kind: '(', role: 'token' })] };
    } else if (line === ')' && block) {
      statements.push(createBlock(block.verb, [...block.parts, Object.assign(node, { kind: ')', role: 'token' })]));
      block = undefined;
    } else if (opened || !/^[\w"[.]/.test(line)) {
      errors.push(node);
    } else {
      (block?.parts ?? statements).push(createEntry(node, block?.verb));
    }
  }
  errors.push(...(block?.parts.slice(0, 1) ?? []));
  return { root: Object.assign(createNode('document', source, 0, text.length, statements), { list: LINES }), errors };
}

function createBlock(verb: string, parts: Node[]): Node {
  const [first, last] = [parts[0] as Node, parts.at(-1) as Node];
  // A module that the sides put in different blocks would be there twice.
  const declares = [...new Set(parts.flatMap((part) => part.declares ?? []))];
  const block = createNode('block', first.source, first.start, last.end, parts);
  return Object.assign(block, { key: `${verb} (`, declares, free: true, list: LINES });
}

/** One directive. In a block, the verb is not repeated on its line. */
function createEntry(line: Node, blockVerb: string | undefined): Node {
  const { source, start, end } = line;
  const text = textOf(line);
  const verb = blockVerb ?? text.split(/\s/, 1)[0] ?? '';
  const hasValue = /^(module|go|toolchain|require|replace)$/.test(verb);
  const gap = hasValue ? (verb === 'replace' ? /\s*=>\s*/ : /\s+(?=\S+$)/).exec(text) : null;
  const name = createNode('scalar', source, start, gap ? start + gap.index : end);
  const value = gap ? createNode('scalar', source, name.end + gap[0].length, end) : undefined;
  const words = [blockVerb ?? [], textOf(name).split(/\s+/)].flat();
  return createPair(words.join(' '), name, value);
}

/** Go builds with the highest version that anything asks for, also below 1.0. */
function mergeVersions(nodes: Values): MergedValue | undefined {
  const key = nodes.ours.parent?.key ?? '';
  if (!/^(require .+|go|toolchain)$/.test(key) || nodes.ours.field !== 'value') return undefined;
  return takeHigherVersion(key.replace('require ', ''), nodes, readRelease, (a, b) => a.numbers[0] === b.numbers[0]);
}

/** A pseudo-version names a commit, which a later release need not hold, so it is neither higher nor lower. */
function readRelease(node: Node): Range | undefined {
  const version = /^(?:v|go)?(\d+\.\d+(?:\.\d+)?)(\+incompatible)?$/.exec(textOf(node))?.[1];
  return version === undefined ? undefined : { operator: '', numbers: version.split('.').map(Number) };
}

function parseGoSum(text: string): Tree {
  const source: Source = { text, verbatim: [] };
  const errors: Tree['errors'] = [];
  const lines = [...text.matchAll(/\S.*/g)].map(({ 0: line, index }) => {
    const node = createNode('pair', source, index, index + line.length);
    const [, module, version = ''] = /^(\S+)\s+(v\S+)\s+\S+\s*$/.exec(line) ?? [];
    if (module === undefined) errors.push(node);
    // Like an import, a line is early: one that looks like a deleted line is not that line renamed.
    const traits = { declares: [`${module} ${version}`], free: true, early: true };
    return Object.assign(node, { key: `${module} ${spellSortably(version)}`, ...traits });
  });
  return { root: Object.assign(createNode('document', source, 0, text.length, lines), { list: LINES }), errors };
}

/** Sorts as Go sorts versions: by number, and a release after its pre-releases. */
function spellSortably(version: string): string {
  return version.replace(/^v[\d.]+(?![\d.-])/, '$&~').replace(/(?<=^v|\.)\d+/g, (number) => number.padStart(14, '0'));
}
