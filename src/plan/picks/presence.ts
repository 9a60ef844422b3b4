import type { FeatureRecord } from '../../project/manifest/state.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, type Entry, isSameEntry, pathOf } from '../../system/git/trees.js';
import type { ForkLayout } from './fork-layout.js';
import { readMeaningfulLines } from './lines.js';

/** `unknown`: the fork's file says nothing either way. */
export type Presence = 'present' | 'absent' | 'partial' | 'unknown';

/** Whether the fork's files show one file's change. */
export async function findPresence(repo: Repository, layout: ForkLayout, { from, to }: Change): Promise<Presence> {
  const atOldPath = from && layout.find(from.path);
  const atNewPath = to && layout.find(to.path);
  const ours = atNewPath ?? atOldPath;
  if (!to) return ours ? 'absent' : layout.baseFiles.has(from?.path ?? '') ? 'present' : 'unknown';
  if (!ours) return from ? 'unknown' : 'absent';
  if (!atNewPath) return 'absent';
  if (isSameEntry(ours, to)) return 'present';
  if (from && (isSameEntry(ours, from) || isSameEntry(ours, layout.baseFiles.get(from.path)))) return 'absent';

  const read = (entry: Entry | undefined): Promise<Set<string>> => readMeaningfulLines(repo, entry);
  const [before, after, now] = await Promise.all([read(from), read(to), read(ours)]);
  const added = [...after].filter((line) => !before.has(line));
  const removed = [...before].filter((line) => !after.has(line));
  if (added.length + removed.length === 0) return from ? 'unknown' : 'partial';
  const gained = added.filter((line) => now.has(line)).length;
  const kept = removed.filter((line) => now.has(line)).length;
  if (gained === added.length && kept === 0) return 'present';
  // A few of the added lines may be the fork's own by chance.
  return from && gained * 4 <= added.length && kept * 2 >= removed.length ? 'absent' : 'partial';
}

/** True when a pick is recorded but its changes are gone, as after a revert that kept the state file. */
export async function isUndone(
  repo: Repository,
  layout: ForkLayout,
  pick: { record: FeatureRecord; changes: Change[] },
): Promise<boolean> {
  const applied = pick.changes.filter((change) => !pick.record.without?.includes(pathOf(change)));
  const isAllAbsent = async (): Promise<boolean> => {
    const presences = await Promise.all(applied.map((change) => findPresence(repo, layout, change)));
    return (
      presences.includes('absent') && presences.every((presence) => presence === 'absent' || presence === 'unknown')
    );
  };
  if (!(await isAllAbsent())) return false;
  // Its new files may only have been moved.
  await layout.search(applied.flatMap(({ from, to }) => (to && !from ? to : [])));
  return isAllAbsent();
}
