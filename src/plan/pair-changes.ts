import { type Change, type Entry, isSameEntry } from '../system/git/trees.js';
import type { ChangeKind, FileVersions } from './types.js';

/** For each file that upstream changed, its version on all three sides, following the fork's renames. */
export function pairChanges(upstreamChanges: Change[], forkChanges: Change[]): FileVersions[] {
  const byOldPath = new Map(
    forkChanges.flatMap((change) => (change.from ? [[change.from.path, change] as const] : [])),
  );
  const byNewPath = new Map(forkChanges.flatMap(({ to }) => (to ? [[to.path, to] as const] : [])));
  return upstreamChanges.map(({ from: base, to: theirs }) => {
    if (!base) return { theirs, ours: theirs && byNewPath.get(theirs.path) };
    const change = byOldPath.get(base.path);
    return { base, theirs, ours: change ? change.to : base };
  });
}

export function classifyChange(from: Entry | undefined, to: Entry | undefined): ChangeKind | undefined {
  if (!from || !to) return from ? 'deleted' : to && 'added';
  if (from.path !== to.path) return 'renamed';
  if (from.oid !== to.oid) return 'edited';
  return from.mode === to.mode ? undefined : 'mode';
}

/** The fork's name for the file first. */
export function listNames({ ours, base, theirs }: FileVersions): string[] {
  const names: string[] = [];
  for (const entry of [ours, base, theirs]) if (entry && !names.includes(entry.path)) names.push(entry.path);
  return names;
}

/** Where a merge puts the file. */
export function findMergedPath({ base, ours, theirs }: FileVersions): string {
  const movedUpstream = theirs && theirs.path !== base?.path;
  return (movedUpstream ? theirs : (ours ?? theirs ?? base))?.path ?? '';
}

export function haveSameState({ ours, theirs }: FileVersions): boolean {
  return ours?.path === theirs?.path && isSameEntry(ours, theirs);
}

/** True when the fork changed the file's content or mode, or deleted it: more than a move. */
export function isEditedByFork({ base, ours }: FileVersions): boolean {
  return !isSameEntry(base, ours);
}
