import { findMergeProblems, mergeFile, removeIdenticalDuplicates } from '../engine/index.js';
import type { ConflictStyle, MergeInput, MergeResult, Sides } from '../engine/types.js';
import { mapInBatches } from '../system/batches.js';
import { readConfig } from '../system/git/config.js';
import { findStage, type MergeAttributes, readMergeAttributes, type Stage } from '../system/git/merge-tree.js';
import type { Repository } from '../system/git/repository.js';
import { type Entry, isRegularFile, isSameEntry } from '../system/git/trees.js';
import { isLfsPointer } from '../system/text/lfs-pointer.js';
import { type Decision, isEditedByBoth } from './decide.js';
import type { Conflict, MergeDraft } from './draft.js';
import { recogniseGenerated } from './generated-files.js';
import { mergeByHistory, type OpenFile } from './history/merge-by-history.js';
import { mergeLaterCopies, type UpstreamSpan } from './history/recorded-base.js';
import { findMergedPath } from './pair-changes.js';
import { isOnlyTidied } from './tidied.js';
import type { FileVersions } from './types.js';

export interface Settling {
  repo: Repository;
  draft: MergeDraft;
  labels: Sides<string>;
  /** The commit ids that git wrote as labels. */
  merged: Sides<string>;
  /** Set when those commits were made for the occasion, and so have no history to read. */
  span?: UpstreamSpan;
  /** From `readSharedAttributes`. */
  attributes: Map<string, MergeAttributes>;
}

/** The files that both sides edited, by where the merge puts them. */
function listEditedByBoth(decisions: Decision[]): Map<string, Decision> {
  const shared = decisions.filter(
    (decision) => ['merge', 'review'].includes(decision.action) && isEditedByBoth(decision),
  );
  return new Map(shared.map((decision) => [findMergedPath(decision), decision]));
}

/** The git attributes of the files that both sides changed. `settleFiles` needs them, and they can be read during the merge. */
export function readSharedAttributes(repo: Repository, decisions: Decision[]): Promise<Settling['attributes']> {
  const shared = decisions.filter(({ base, ours, theirs }) => !isSameEntry(base, ours) && !isSameEntry(base, theirs));
  return readMergeAttributes(repo, shared.map(findMergedPath));
}

/** Gives the engine what git could not merge, and the clean merges in which both sides may have added the same thing. */
export async function settleFiles(settling: Settling, decisions: Decision[]): Promise<void> {
  const { repo, draft } = settling;
  const byPath = listEditedByBoth(decisions);
  const conflicts = new Map(draft.conflicts);
  const conflicted = [...conflicts.keys()];
  const clean = [...byPath.keys()].filter((path) => !draft.conflicts.has(path));
  // git also merges files that no decision pairs, as when both sides move one to the same name.
  const others = [...conflicted, ...clean].filter((path) => !settling.attributes.has(path));
  const attributes = new Map([...settling.attributes, ...(await readMergeAttributes(repo, others))]);
  const open: OpenFile[] = [];
  const settle = async (path: string): Promise<void> => {
    const decision = byPath.get(path);
    const attribute = attributes.get(path) as MergeAttributes;
    const conflict = draft.conflicts.get(path);
    const versions = decision ?? findStages(conflict?.stages ?? []);
    const generated = await recogniseGenerated(repo, path, versions, attribute.generated);
    if (generated) draft.generated.set(path, generated.why);
    const useEngine = decision?.action === 'merge' && decision.rule.engine && attribute.textual && !generated?.large;
    if (conflict) {
      const left = await settleConflict(settling, { path, conflict, markerSize: attribute.markerSize, useEngine });
      // A rule for keys has edited the sides, which history knows nothing of.
      if (left && !generated && !decision?.rule.keys) open.push(left);
    } else if (useEngine) await dropDuplicates(settling, path, decision);
    // The audit then does not parse it either.
    else if (generated?.large && attribute.textual) draft.problems.set(path, []);
  };
  await mapInBatches(conflicted, settle);
  // git reads the history of what is left while we check the clean merges.
  const [byHistory] = await Promise.all([
    settling.span ? mergeLaterCopies(repo, settling.span, open) : mergeByHistory(repo, settling.merged, open),
    mapInBatches(clean, settle),
  ]);
  for (const [path, result] of byHistory) {
    draft.notes.delete(path);
    placeResult(draft, path, conflicts.get(path) as Conflict, result);
  }
  for (const decision of decisions) await followDeletion(settling, decision, attributes);
}

/** The versions of a file that its index entries name. */
export function findStages(stages: Stage[]): FileVersions {
  return { base: findStage(stages, 'base'), ours: findStage(stages, 'ours'), theirs: findStage(stages, 'theirs') };
}

/** The three contents of a file. Undefined unless it is a regular file on every side that has it. */
export async function readSides(
  repo: Repository,
  path: string,
  { base, ours, theirs }: FileVersions,
): Promise<MergeInput | undefined> {
  if (!isRegularFile(ours) || !isRegularFile(theirs) || (base && !isRegularFile(base))) return undefined;
  const read = async (entry: Entry | undefined): Promise<Buffer> =>
    entry ? repo.objects.readBlob(entry.oid) : Buffer.of();
  const contents = await Promise.all([read(base), read(ours), read(theirs)]);
  return { path, base: contents[0], ours: contents[1], theirs: contents[2] };
}

export async function readConflictStyle(repo: Repository): Promise<ConflictStyle> {
  const style = await readConfig(repo, 'merge.conflictStyle');
  return style === 'diff3' || style === 'zdiff3' ? style : 'merge';
}

/** Returns the file if the engine tried it, and its history may give a better result. */
async function settleConflict(
  settling: Settling,
  file: { path: string; conflict: Conflict; markerSize: number; useEngine: boolean },
): Promise<OpenFile | undefined> {
  const { repo, draft, labels } = settling;
  const { path, conflict, markerSize } = file;
  const { base, ours, theirs } = findStages(conflict.stages);
  const current = draft.entryAt(path, ours);
  if (!current) return undefined;
  const input = await readSides(repo, path, { base, ours, theirs });
  if (!input || !ours || !theirs) {
    // git also writes markers into a file that the two sides renamed differently.
    if (isRegularFile(current) && conflict.kinds.some((kind) => kind.includes('rename')))
      await relabel(settling, current);
    return undefined;
  }
  if (isLfsPointer(input.ours) || isLfsPointer(input.theirs)) {
    // Markers inside a pointer would make it unreadable to Git LFS.
    conflict.kinds = ['binary'];
    draft.place(path, ours);
    return undefined;
  }
  const contentOnly = conflict.kinds.every((kind) => kind === 'contents' || kind === 'binary');
  const result =
    file.useEngine && contentOnly
      ? await mergeFile(input, { labels, markerSize, style: await readConflictStyle(repo), hadConflict: true })
      : undefined;
  if (result && result.notes.length > 0) draft.notes.set(path, result.notes);
  const wasTried = result !== undefined && !result.declined;
  // git's own markers stand, unless the engine did better or git took text for binary.
  if (wasTried && (result.clean || result.resolutions.length > 0 || conflict.kinds.includes('binary')))
    placeResult(draft, path, conflict, result);
  else await relabel(settling, current);
  if (!wasTried) return undefined;
  // The longer of two additions is the wrong one if both sides once had it, and one then took lines out.
  if (result.clean && !result.resolutions.some(({ method }) => method === 'contained-addition')) return undefined;
  return { input, blobs: { base: base?.oid, ours: ours.oid, theirs: theirs.oid } };
}

/** Puts the engine's merge of a conflicted file in the place of git's. */
function placeResult(draft: MergeDraft, path: string, conflict: Conflict, result: MergeResult): void {
  const { base, ours, theirs } = findStages(conflict.stages);
  const { mode } = draft.entryAt(path, ours) as Entry;
  const modesAgree = base !== undefined || ours?.mode === theirs?.mode;
  const fallback = result.clean ? [{ method: 'line-merge' }] : [];
  draft.resolutions.set(path, result.resolutions.length > 0 ? result.resolutions : fallback);
  conflict.kinds = [result.clean ? 'file modes' : 'contents'];
  if (result.clean && result.resolutions.length > 0) draft.problems.set(path, []);
  if (result.clean && modesAgree) draft.conflicts.delete(path);
  draft.write(path, mode, result.content);
}

/** A side that only tidied a file has no edit to lose when the other side deletes it. */
async function followDeletion(
  { repo, draft }: Settling,
  { action, rule, base, ours, theirs }: Decision,
  attributes: Settling['attributes'],
): Promise<void> {
  const kept = ours ?? theirs;
  if (!base || !kept || action !== 'merge' || !rule.engine) return;
  const { path } = base;
  if (draft.conflicts.get(path)?.kinds.join() !== 'modify/delete' || !attributes.get(path)?.textual) return;
  if (!isRegularFile(base) || kept.mode !== base.mode) return;
  const [before, after] = await Promise.all([repo.objects.readBlob(base.oid), repo.objects.readBlob(kept.oid)]);
  if (!(await isOnlyTidied(path, before, after))) return;
  draft.conflicts.delete(path);
  draft.place(path, undefined);
  const detail = ours
    ? 'upstream deleted it, and you had only reformatted or linted it'
    : 'you deleted it, and upstream only reformatted or linted it';
  draft.resolutions.set(path, [{ method: 'deletion', detail }]);
}

/** `merge-tree` labels its markers with commit ids. */
async function relabel({ repo, draft, labels, merged }: Settling, entry: Entry): Promise<void> {
  const before = (await repo.objects.readBlob(entry.oid)).toString('latin1');
  const after = before.replace(/^([<|>])\1+ \b([0-9a-f]{4,64})\b/gm, (line: string, mark: string, id: string) => {
    const side = mark === '<' ? 'ours' : mark === '>' ? 'theirs' : 'base';
    return merged[side].startsWith(id)
      ? line.slice(0, -id.length) + Buffer.from(labels[side]).toString('latin1')
      : line;
  });
  if (after !== before) draft.write(entry.path, entry.mode, Buffer.from(after, 'latin1'));
}

async function dropDuplicates({ repo, draft }: Settling, path: string, decision: Decision): Promise<void> {
  const current = draft.entryAt(path, decision.ours);
  if (!current || !isRegularFile(current)) return;
  const [input, result] = await Promise.all([readSides(repo, path, decision), repo.objects.readBlob(current.oid)]);
  const problems = input ? await findMergeProblems(input, result) : [];
  const content = input && problems.length > 0 && (await removeIdenticalDuplicates(input, result));
  draft.problems.set(path, content ? [] : problems);
  if (!content) return;
  draft.write(path, current.mode, content);
  draft.resolutions.set(path, [
    { method: 'identical-duplicates', detail: 'both sides added the same thing; one copy kept' },
  ]);
}
