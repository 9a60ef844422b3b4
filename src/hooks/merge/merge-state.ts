import { readFileSync, writeFileSync } from 'node:fs';
import type { Sides } from '../../engine/types.js';
import { parseState, type State, serialiseState } from '../../project/manifest/state.js';
import { hasCommit, isAncestor } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { isRecord } from '../../system/text/is-record.js';

const CONFLICT = Symbol('conflict');
const toJson = (value: unknown): string | undefined => JSON.stringify(value);

/**
 * Merges the state file by its values and writes the result to `files.ours`. Its lines conflict when two teammates took
 * different updates, or when a pick is reverted. Returns false to leave the conflict to git.
 */
export async function mergeStateFiles(repo: Repository, files: Sides<string>): Promise<boolean> {
  const [base, ours, theirs] = [files.base, files.ours, files.theirs].map((file) => {
    const content = readFileSync(file);
    return parseState(content.length > 0 ? content : undefined);
  });
  const merged = await mergeValues(repo, { base, ours, theirs });
  if (merged !== CONFLICT) writeFileSync(files.ours, serialiseState(merged as State));
  return merged !== CONFLICT;
}

async function mergeValues(repo: Repository, { base, ours, theirs }: Sides<unknown>): Promise<unknown> {
  if (toJson(ours) === toJson(theirs) || toJson(base) === toJson(theirs)) return ours;
  if (toJson(base) === toJson(ours)) return theirs;
  if (Array.isArray(ours) || Array.isArray(theirs)) return mergeLists({ base, ours, theirs });
  const [before = {}, mine = {}, other = {}] = [base, ours, theirs].map((value) =>
    isRecord(value) ? value : undefined,
  );
  if (!isRecord(ours ?? theirs) || 'before' in mine || 'before' in other) return CONFLICT;
  if ('commit' in mine || 'commit' in other) return chooseLater(repo, { base: before, ours: mine, theirs: other });
  const entries: [string, unknown][] = [];
  for (const key of Object.keys({ ...mine, ...other })) {
    const value = await mergeValues(repo, { base: before[key], ours: mine[key], theirs: other[key] });
    if (value === CONFLICT) return CONFLICT;
    if (value !== undefined) entries.push([key, value]);
  }
  return Object.fromEntries(entries);
}

/**
 * When both sides moved a record forward, keeps the one with the later commit, since the merged files hold its changes.
 */
async function chooseLater(repo: Repository, { base, ours, theirs }: Sides<Record<string, unknown>>): Promise<unknown> {
  const baseCommit = base.commit as string | undefined;
  const ourCommit = ours.commit as string | undefined;
  const theirCommit = theirs.commit as string | undefined;
  if (!ourCommit || !theirCommit || base.removed || ours.removed || theirs.removed) return CONFLICT;
  for (const commit of [ourCommit, theirCommit]) {
    const movedForward =
      (await hasCommit(repo, commit)) &&
      (!baseCommit || ((await hasCommit(repo, baseCommit)) && (await isAncestor(repo, baseCommit, commit))));
    if (!movedForward) return CONFLICT;
  }
  if (await isAncestor(repo, theirCommit, ourCommit)) return ours;
  return (await isAncestor(repo, ourCommit, theirCommit)) ? theirs : CONFLICT;
}

/** Merges lists as sets: keeps what either side added, and drops what either side removed. */
function mergeLists(lists: Sides<unknown>): unknown[] {
  const toSet = (list: unknown): Set<string | undefined> => new Set([list ?? []].flat().map(toJson));
  const base = toSet(lists.base);
  const ours = toSet(lists.ours);
  const theirs = toSet(lists.theirs);
  const kept = [...new Set([...ours, ...theirs])].filter(
    (item) => !base.has(item) || (ours.has(item) && theirs.has(item)),
  );
  return kept.map((item) => JSON.parse(item ?? 'null'));
}
