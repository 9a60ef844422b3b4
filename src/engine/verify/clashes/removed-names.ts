import { CHANGERS, type Changer, otherSide } from '../../lines/regions.js';
import type { Clash } from '../../types.js';
import { type Comparison, SIDE_NAMES } from './comparison.js';
import { readDefinitions, readLabels, readVariables } from './definitions.js';
import { type Line, readNames, splitAround } from './read-lines.js';

/** What stands before a name that is plainly referred to: `$name`, `{{ name`, `--from=name`, `@string/name`. */
const SIGN =
  /(\$[{(]?|\{\{ ?|%[{(]|\w=|var\(--|[@#]\w*\/|[#*]|\b(needs|steps|jobs|inputs|env|matrix|var|local)\.|^FROM )$/;
/** In data, a name that is a whole value, or a whole item of a list. */
const VALUE_START = /(^-|[:=,[])\s*["']?$/;
const VALUE_END = /^["']?\s*([,\]]|$)/;

/** One side removed or renamed a name, and the other side wrote a new use of it. */
export function findRemovedNames(comparison: Comparison): Clash[] {
  return CHANGERS.flatMap((remover) => findUses(comparison, remover));
}

function findUses(comparison: Comparison, remover: Changer): Clash[] {
  const { lines, merged, edits, added, kind } = comparison;
  const user = otherSide(remover);
  const removed = edits[remover].flatMap(({ start, end }) => lines.base.slice(start, end));
  const used = new Set(added[user].flatMap(({ code }) => readNames(code)));
  const suspects = removed.filter(({ code }) => readNames(code).some((name) => used.has(name)));
  if (suspects.length === 0) return [];

  const defined = new Set(suspects.flatMap(readDefinitions));
  const variables = new Set(
    suspects.flatMap((line) => (/^(import|from)\b/.test(line.code) ? readDefinitions(line) : readVariables(line))),
  );
  const labelled = new Set(suspects.flatMap(readLabels));
  const renamed = findRenamed(comparison, remover);
  const kept = new Set(lines[remover].flatMap(({ code }) => readNames(code)));
  const isReference = ({ before, after }: { before: string; after: string }): boolean =>
    SIGN.test(before) || (kind === 'data' && VALUE_START.test(before) && VALUE_END.test(after));
  const refers = (line: Line, name: string): boolean => splitAround(line.code, name).some(isReference);

  const findUse = (name: string): number | undefined => {
    comparison.checkClock();
    const mentions = merged.filter(({ code }) => splitAround(code, name).length > 0);
    if (mentions.some((line) => readDefinitions(line).includes(name))) return undefined;
    const fresh = added[user].filter(({ code }) => splitAround(code, name).length > 0);
    if (renamed.has(name) && !kept.has(name)) return fresh[0]?.at;
    if (mentions.some((line) => readLabels(line).includes(name))) return undefined;
    // The word may live on with another meaning, as `test` does in `npm test` once the job of that name is gone.
    if (kept.has(name) || (kind === 'data' && !defined.has(name)))
      return lines[remover].some((line) => refers(line, name))
        ? undefined
        : fresh.find((line) => refers(line, name))?.at;
    // After a dot, the name of a variable or an import stands for something else.
    const isUse = ({ before }: { before: string }): boolean => !variables.has(name) || !/[^.]\.$/.test(before);
    return fresh.find(({ code }) => splitAround(code, name).some(isUse))?.at;
  };

  return [...new Set([...defined, ...labelled, ...renamed])].flatMap((name) => {
    const at = used.has(name) && name !== '_' ? findUse(name) : undefined;
    if (at === undefined) return [];
    return { name, line: at + 1, message: `uses "${name}", which ${SIDE_NAMES[remover]} removed or renamed` };
  });
}

/** The names that a side replaced with a new one in lines that are otherwise the same. */
function findRenamed({ lines, edits }: Comparison, side: Changer): Set<string> {
  const known = new Set(lines.base.flatMap(({ code }) => readNames(code)));
  const seen = new Set<string>();
  const renamed = new Set<string>();
  for (const { start, end, from, to } of edits[side]) {
    for (let offset = 0; offset < Math.min(end - start, to - from); offset++) {
      const { code } = lines.base[start + offset] as Line;
      const [old, next] = [readNames(code), readNames((lines[side][from + offset] as Line).code)];
      const changes = old.flatMap((name, index) => (name === next[index] ? [] : [[name, next[index]]]));
      if (old.length !== next.length || new Set(changes.map(String)).size !== 1) continue;
      const [name, replacement] = changes[0] as [string, string];
      if (known.has(replacement)) continue;
      // One replacement may be only another choice of value, unless it is that of a placeholder.
      const isPlaceholder = splitAround(code, name).some(({ before }) => /(\$[{(]?|\{\{ |\{|%\()$/.test(before));
      if (isPlaceholder || seen.has(`${name} ${replacement}`)) renamed.add(name);
      seen.add(`${name} ${replacement}`);
    }
  }
  return renamed;
}
