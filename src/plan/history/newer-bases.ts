import { findEdits, splitLines } from '../../engine/lines/align.js';
import { isClean, joinChunks } from '../../engine/lines/chunks.js';
import { mergeLines } from '../../engine/lines/merge-lines.js';
import { CHANGERS, type Changer } from '../../engine/lines/regions.js';
import { mapSides } from '../../engine/sides.js';
import type { MergeInput, Resolution } from '../../engine/types.js';
import { isAncestor } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { count, shortId } from '../../system/text/words.js';
import { hasRevert, type Revision } from './read-revisions.js';

/** One conflicted file, and how each side came to its version. */
export interface FileHistory {
  input: MergeInput;
  /** The merge's base: its commit, and its blob of this file. */
  base: { commit: string; blob: string | undefined };
  lineages: Record<Changer, Revision[]>;
}

/** A version of the file that both sides started from, and that is newer than the merge's base. */
export interface NewerBase {
  content: Uint8Array;
  resolution: Resolution;
}

const NO_FILE = /^0+$/;

/** The bases to try, newest first. */
export async function findNewerBases(repo: Repository, history: FileHistory): Promise<NewerBase[]> {
  const { input, lineages } = history;
  const forkPatches = new Set(lineages.ours.map(({ patch }) => patch));
  const onBothSides = lineages.theirs.filter(({ patch }) => patch !== '' && forkPatches.has(patch));
  // If one side has reverted what the other keeps, they disagree, and a person must decide.
  if (hasRevert([...lineages.ours, ...lineages.theirs], onBothSides)) return [];

  const bases: NewerBase[] = [];
  const shared = await findSharedVersion(repo, history);
  if (shared) {
    const detail = `merged from the version in ${shortId(shared.commit)}, which both sides had`;
    bases.push({
      content: await repo.objects.readBlob(shared.after),
      resolution: { method: 'shared-version', detail },
    });
  }
  const later = shared ? lineages.theirs.slice(0, lineages.theirs.indexOf(shared)) : lineages.theirs;
  const taken = onBothSides.filter((revision) => later.includes(revision));
  const patched = await applyRevisions(repo, bases[0]?.content ?? input.base, taken.reverse());
  if (patched) bases.unshift(patched);
  return bases.filter(({ content }) => isFollowedByBoth(input, content));
}

/** Upstream's revision that made the newest version which the fork has had too. */
async function findSharedVersion(repo: Repository, { base, lineages }: FileHistory): Promise<Revision | undefined> {
  const findNewest = (own: Revision[], other: Revision[]): Revision | undefined => {
    const blobs = new Set([base.blob, ...other.map(({ after }) => after)]);
    return own.find(({ after }) => blobs.has(after));
  };
  const ours = findNewest(lineages.ours, lineages.theirs);
  const theirs = findNewest(lineages.theirs, lineages.ours);
  // The sides name different versions as the newest when one of them went back to an older one.
  if (!ours || ours.after !== theirs?.after || ours.after === base.blob || NO_FILE.test(ours.after)) return undefined;
  // A version from before the base is shared only because a side has reverted to it.
  const areNewer = await Promise.all([ours, theirs].map(({ commit }) => isAncestor(repo, base.commit, commit)));
  return areNewer.every(Boolean) ? theirs : undefined;
}

/** `start` with those of the revisions that apply to it, oldest first. Undefined when none changes it. */
async function applyRevisions(
  repo: Repository,
  start: Uint8Array,
  revisions: Revision[],
): Promise<NewerBase | undefined> {
  const read = async (blob: string): Promise<string> =>
    NO_FILE.test(blob) ? '' : toText(await repo.objects.readBlob(blob));
  const commits: string[] = [];
  let text = toText(start);
  for (const { commit, before, after } of revisions) {
    const chunks = mergeLines({ base: await read(before), ours: text, theirs: await read(after) });
    if (!isClean(chunks) || joinChunks(chunks) === text) continue;
    text = joinChunks(chunks);
    commits.push(commit);
  }
  const newest = commits.at(-1);
  if (newest === undefined) return undefined;
  const detail = `counted ${count(commits.length, 'commit')} that both sides have, up to ${shortId(newest)}, as base`;
  return { content: Buffer.from(text, 'latin1'), resolution: { method: 'shared-commits', detail } };
}

/** Whether both sides still differ from the old base wherever the new one does. A side that does not has reverted. */
function isFollowedByBoth(input: MergeInput, newer: Uint8Array): boolean {
  const lines = mapSides(input, (content) => splitLines(toText(content)));
  const steps = findEdits(lines.base, splitLines(toText(newer)));
  return CHANGERS.every((side) => {
    const edits = findEdits(lines.base, lines[side]);
    return steps.every((step) => edits.some((edit) => edit.start <= step.end && step.start <= edit.end));
  });
}

/** One character for each byte, so that any encoding comes back unchanged. */
function toText(content: Uint8Array): string {
  return Buffer.from(content).toString('latin1');
}
