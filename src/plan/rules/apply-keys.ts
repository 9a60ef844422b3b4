import { hasAllSides } from '../../engine/sides.js';
import type { MergeInput, Sides } from '../../engine/types.js';
import type { KeyRules } from '../../project/manifest/rule-set.js';
import { keepsOurs } from '../../project/manifest/strategies.js';
import { listSome } from '../../system/text/words.js';
import { copyKeys } from '../data/copy-keys.js';
import { compileKeyPattern, isKeyGlob, spellKey } from '../data/key-patterns.js';
import { type DataFile, type KeyPath, NAME_SEPARATOR, readData } from '../data/read-data.js';
import type { DroppedChange } from '../types.js';

/** The two sides of a data file, without the changes that its `keys` drop. */
export interface SidesUnderKeys {
  ours: Uint8Array;
  theirs: Uint8Array;
  dropped: DroppedChange[];
}

/** A rule for a key, and the key that it named: this one, or one that holds it. */
interface KeyMatch {
  keepsOurs: boolean;
  named: KeyPath;
}

export async function readDataSides(input: MergeInput): Promise<Sides<DataFile> | undefined> {
  const read = (content: Uint8Array): Promise<DataFile | undefined> => readData(input.path, content);
  const files = { base: await read(input.base), ours: await read(input.ours), theirs: await read(input.theirs) };
  return hasAllSides(files) ? files : undefined;
}

/**
 * Like the strategies, `keys` works by editing the sides before they are merged: the side that loses a key gets the
 * base's value back. Undefined when the file cannot be read or edited.
 */
export async function applyKeys(input: MergeInput, rules: KeyRules): Promise<SidesUnderKeys | undefined> {
  const files = await readDataSides(input);
  if (!files) return undefined;
  const losses = findLosses(files, rules);
  const result: SidesUnderKeys = { ours: input.ours, theirs: input.theirs, dropped: [] };
  for (const [side, other] of [
    ['theirs', 'ours'],
    ['ours', 'theirs'],
  ] as const) {
    const lost = losses[side];
    if (lost.size === 0) continue;
    // Where both sides added the file there is no base, so the winner's value is copied.
    const content = await copyKeys(files[side], files.base.top ? files.base : files[other], new Set(lost.keys()));
    if (!content) return undefined;
    result[side] = content;
    const keys = listSome([...new Set(lost.values())].map(spellKey));
    result.dropped.push({ rule: 'keys', side, what: `change to ${keys}` });
  }
  return result;
}

/** For each side, the keys whose change is dropped, each with the key that its rule named. */
function findLosses(files: Sides<DataFile>, rules: KeyRules): Record<'ours' | 'theirs', Map<KeyPath, KeyPath>> {
  const { base, ours, theirs } = files;
  const paths = [...new Set([base, ours, theirs].flatMap((file) => [...file.values.keys()]))];
  const differ = (a: DataFile, b: DataFile, path: KeyPath): boolean => a.values.get(path) !== b.values.get(path);
  const changedUpstream = new Set(paths.filter((path) => differ(base, theirs, path)).flatMap(listHolders));
  const findMatch = compileRules(rules);
  const losses = { ours: new Map<KeyPath, KeyPath>(), theirs: new Map<KeyPath, KeyPath>() };
  for (const path of paths.filter((one) => differ(ours, theirs, one))) {
    // A manifest in package.json stays the fork's, whatever a glob over keys says.
    if (ours.path === 'package.json' && listHolders(path).at(-1) === 'forkline') continue;
    const match = findMatch(path);
    // As for a whole file, `accept-upstream` leaves the fork's value alone until upstream changes that key.
    if (!match || !changedUpstream.has(match.named)) continue;
    const loser = match.keepsOurs ? 'theirs' : 'ours';
    if (differ(base, files[loser], path)) losses[loser].set(path, match.named);
  }
  return losses;
}

/** The key itself, then each key that holds it, from the inside out. */
function listHolders(path: KeyPath): KeyPath[] {
  const names = path.split(NAME_SEPARATOR);
  return names.map((_, index) => names.slice(0, names.length - index).join(NAME_SEPARATOR));
}

/** The rule for the innermost key wins. There, an exact key beats a glob, and among globs the last wins. */
function compileRules(rules: KeyRules): (path: KeyPath) => KeyMatch | undefined {
  const strongestFirst = rules
    .map(([pattern, strategy]) => ({ regex: compileKeyPattern(pattern), glob: isKeyGlob(pattern), strategy }))
    .reverse()
    .sort((a, b) => Number(a.glob) - Number(b.glob));
  return (path) => {
    for (const named of listHolders(path)) {
      const rule = strongestFirst.find(({ regex }) => regex.test(named));
      if (rule) return { keepsOurs: keepsOurs(rule.strategy), named };
    }
    return undefined;
  };
}
