import { CHANGERS, type Changer, otherSide } from '../../lines/regions.js';
import type { Clash } from '../../types.js';
import { type Addition, type Comparison, SIDE_NAMES } from './comparison.js';
import { defines, readLabels, readVariables } from './definitions.js';
import { type Line, type Mention, readNames, splitAround } from './read-lines.js';

/** What stands before a name that is plainly referred to: `$name`, `{{ name`, `--from=name`, `#/types/name`. */
const SIGN =
  /(\$[{(]?|\$\{[\w.]+\.|\{\{ ?|%[{(]?|\w=|var\(--|[@#][\w/$]*\/|[#*]|\b(needs|steps|jobs|inputs|env|matrix|var|local)\.|^FROM )$/;
/** In data, a name that is a whole value, or a whole item of a list. */
const VALUE_START = /(^-|[:=,[])\s*["']?\.?$/;
const VALUE_END = /^(["']?\s*([,\]]|$)|:\/)/;

/** What one side took out of a file. */
interface Removal {
  /** The lines of the base that it deleted or changed. */
  lines: Line[];
  /** Its own version of the file. */
  kept: Line[];
  /** How often it replaced each name with a new one. */
  renamed: Map<string, number>;
}

/** One side removed or renamed a name, and the other side wrote a new use of it. */
export function findRemovedNames(comparison: Comparison): Clash[] {
  const { lines, edits, added } = comparison;
  return CHANGERS.flatMap((remover) => {
    const fresh = added[otherSide(remover)];
    const removed = edits[remover].flatMap(({ start, end }) => lines.base.slice(start, end));
    const used = listNames(fresh);
    const suspects = [...listNames(removed)].filter((name) => used.has(name) && name !== '_');
    if (suspects.length === 0) return [];
    const removal = { lines: removed, kept: lines[remover], renamed: findRenamed(comparison, remover) };
    return suspects.flatMap((name) => {
      comparison.checkClock();
      const use = findUse(comparison, removal, fresh, name);
      const message = `uses "${name}", which ${SIDE_NAMES[remover]} removed or renamed`;
      return use ? { name, line: use.at + 1, message } : [];
    });
  });
}

function findUse(
  { merged, kind, path }: Comparison,
  removal: Removal,
  fresh: Addition[],
  name: string,
): Addition | undefined {
  const has = (test: (mention: Mention) => boolean) => (line: Line) => splitAround(line.code, name).some(test);
  const isReference = ({ before, after }: Mention): boolean =>
    SIGN.test(before) ||
    (kind === 'data' && VALUE_START.test(before) && VALUE_END.test(after)) ||
    (path.endsWith('sh') && before === '' && /^( |$)/.test(after));
  const [mentions, refers] = [has(() => true), has(isReference)];
  const labels = (line: Line): boolean => mentions(line) && readLabels(line).includes(name);
  const removed = removal.lines.filter(mentions);
  // A member of an enum has a line to itself.
  const isVariant = ({ code }: Line): boolean => /^[A-Z]\w*,?$/.test(code) && kind === 'code';
  const wasDeclared = removed.some((line) => defines(line, name) || labels(line) || isVariant(line));
  const isGone = !removal.kept.some(mentions);
  if (!(wasDeclared || isGone) || merged.some((line) => defines(line, name))) return undefined;

  // After a dot, the name of a variable or an import stands for something else.
  const isVariable = removed.some((line) => readVariables(line).includes(name) || /^(import|from)\b/.test(line.code));
  const uses = has(({ before }) => !isVariable || !/[^.]\.$/.test(before));
  const renamings = isGone ? (removal.renamed.get(name) ?? 0) : 0;
  // A key that was renamed throughout is wrong in a new entry too.
  if (renamings < 2 && merged.some(labels)) return undefined;
  const isChosen = removed.every((line) => splitAround(line.code, name).every(isChoice));
  if (renamings > (isChosen ? 1 : 0) || (isGone && wasDeclared && kind !== 'data')) return fresh.find(uses);
  // The word may live on with another meaning, as `test` does in `npm test` once the job of that name is gone.
  const isDeclaredElsewhere = removal.kept.some(refers) || (!wasDeclared && removed.every(refers));
  return isDeclaredElsewhere ? undefined : fresh.find(refers);
}

function listNames(lines: Line[]): Set<string> {
  return new Set(lines.flatMap(({ code }) => readNames(code)));
}

/** The names that a side replaced with a new one in lines that are otherwise the same. */
function findRenamed({ lines, edits }: Comparison, side: Changer): Map<string, number> {
  const renamed = new Map<string, number>();
  let known: Set<string> | undefined;
  for (const { start, end, from, to } of edits[side]) {
    for (let offset = 0; offset < Math.min(end - start, to - from); offset++) {
      const { code } = lines.base[start + offset] as Line;
      const [old, next] = [readNames(code), readNames((lines[side][from + offset] as Line).code)];
      const changes = old.flatMap((name, index) => (name === next[index] ? [] : [[name, next[index]]]));
      if (old.length !== next.length || new Set(changes.map(String)).size !== 1) continue;
      const [name, replacement] = changes[0] as [string, string];
      known ??= listNames(lines.base);
      if (!known.has(replacement)) renamed.set(name, (renamed.get(name) ?? 0) + 1);
    }
  }
  return renamed;
}

/** A value, a member or a function that is called. Replacing one of these once is another choice, not a new name. */
function isChoice({ before, after }: Mention): boolean {
  if (/(\$[{(]?|\{\{ |\{|%\()$/.test(before)) return false;
  return /([:=(,] ?["'`]|[:=] ?|[\w)\]]\.|\/|<)$/.test(before) || after.startsWith('(');
}
