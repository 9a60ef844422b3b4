import { readFileSync, writeFileSync } from 'node:fs';
import type { Sides } from '../../engine/types.js';
import { parseState, type State, serialiseState } from '../../project/manifest/state.js';
import { hasCommit, isAncestor } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { isRecord } from '../../system/text/is-record.js';

const CONFLICT = Symbol('conflict');
const spell = (value: unknown): string | undefined => JSON.stringify(value);

/**
 * Merges two versions of the state file into the file `ours`, where their lines conflict: two teammates took different
 * updates, or a pick is reverted. False leaves the conflict to git.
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
  if (spell(ours) === spell(theirs) || spell(base) === spell(theirs)) return ours;
  if (spell(base) === spell(ours)) return theirs;
  if (Array.isArray(ours) || Array.isArray(theirs)) {
    const [before, mine, other] = [base, ours, theirs].map((list) => new Set([list ?? []].flat().map(spell)));
    const kept = [...new Set([...(mine ?? []), ...(other ?? [])])].filter(
      (item) => !before?.has(item) || (mine?.has(item) && other?.has(item)),
    );
    return kept.map((item) => JSON.parse(item ?? 'null'));
  }
  const [before = {}, mine = {}, other = {}] = [base, ours, theirs].map((value) =>
    isRecord(value) ? value : undefined,
  );
  if (!isRecord(ours ?? theirs) || 'before' in mine || 'before' in other) return CONFLICT;
  if ('commit' in mine || 'commit' in other) return chooseLater(repo, before, mine, other);
  const entries: [string, unknown][] = [];
  for (const key of Object.keys({ ...mine, ...other })) {
    const value = await mergeValues(repo, { base: before[key], ours: mine[key], theirs: other[key] });
    if (value === CONFLICT) return CONFLICT;
    if (value !== undefined) entries.push([key, value]);
  }
  return Object.fromEntries(entries);
}

/** Both sides moved a record forward: the merged files hold the later commit's changes. */
async function chooseLater(repo: Repository, ...records: Record<string, unknown>[]): Promise<unknown> {
  const [before, mine, other] = records.map(({ commit }) => commit as string | undefined);
  if (!mine || !other || records.some(({ removed }) => removed)) return CONFLICT;
  for (const commit of [mine, other]) {
    const movedForward =
      (await hasCommit(repo, commit)) &&
      (!before || ((await hasCommit(repo, before)) && (await isAncestor(repo, before, commit))));
    if (!movedForward) return CONFLICT;
  }
  if (await isAncestor(repo, other, mine)) return records[1];
  return (await isAncestor(repo, mine, other)) ? records[2] : CONFLICT;
}
