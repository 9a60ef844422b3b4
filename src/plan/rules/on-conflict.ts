import { isDeepStrictEqual } from 'node:util';
import { findMergeProblems } from '../../engine/index.js';
import { readPackageKey } from '../../project/manifest/package-key.js';
import type { RuleSet } from '../../project/manifest/rule-set.js';
import type { Repository } from '../../system/git/repository.js';
import { type Entry, isRegularFile } from '../../system/git/trees.js';
import { count } from '../../system/text/words.js';
import type { Decision } from '../decide.js';
import { type Conflict, isAnswerable, type MergeDraft } from '../draft.js';
import { findMergedPath } from '../pair-changes.js';
import { findStages, readSides } from '../settle.js';
import { takeSide } from './take-side.js';

const HOLDS_MANIFEST = 'it would change the manifest in this file';

interface Answer {
  path: string;
  conflict: Conflict;
  side: 'ours' | 'theirs';
  useEngine: boolean;
}

/** Gives the conflicts that the engine left to the side that `onConflict` names. */
export async function answerConflicts(
  repo: Repository,
  draft: MergeDraft,
  decisions: Decision[],
  rules: RuleSet,
): Promise<void> {
  if (draft.conflicts.size === 0) return;
  const byPath = new Map(decisions.map((decision) => [findMergedPath(decision), decision]));
  for (const [path, conflict] of [...draft.conflicts]) {
    const decision = byPath.get(path);
    const { onConflict: side, engine } = decision?.rule ?? rules.resolve(path);
    if (!side || decision?.action === 'review' || !isAnswerable(conflict)) continue;
    const what = await answerConflict(repo, draft, { path, conflict, side, useEngine: engine });
    if (what === undefined) continue;
    draft.conflicts.delete(path);
    draft.notes.delete(path);
    draft.dropped.set(path, { rule: 'onConflict', side: side === 'ours' ? 'theirs' : 'ours', what });
  }
}

/** Writes the answer, and returns what the other side loses. Undefined leaves the conflict to a person. */
async function answerConflict(repo: Repository, draft: MergeDraft, answer: Answer): Promise<string | undefined> {
  const { path, conflict, side } = answer;
  const versions = findStages(conflict.stages);
  const [taken, other] = side === 'ours' ? [versions.ours, versions.theirs] : [versions.theirs, versions.ours];
  const input = conflict.kinds.includes('binary') ? undefined : await readSides(repo, path, versions);
  const leave = (why: string): undefined => {
    draft.notes.set(path, [`onConflict was not applied: ${why}`]);
  };
  const manifest = await readManifestIn(repo, versions.ours);
  if (!input || !taken) {
    if (!isDeepStrictEqual(await readManifestIn(repo, taken), manifest)) return leave(HOLDS_MANIFEST);
    draft.place(path, taken);
    return other ? 'version of the file' : 'deletion of the file';
  }
  const result = await takeSide(input, side, answer.useEngine);
  if (!result) return leave('the file cannot be merged by lines');
  const [problem] = await findMergeProblems(input, result.content);
  if (problem) return leave(`the file then ${problem.message}`);
  if (manifest && !isDeepStrictEqual(readPackageKey(result.content), manifest)) return leave(HOLDS_MANIFEST);
  // Given a base, git has merged the modes already.
  const mode = versions.base ? (draft.entryAt(path, versions.ours) ?? taken).mode : taken.mode;
  draft.write(path, mode, result.content);
  draft.problems.set(path, []);
  return conflict.kinds.includes('contents') ? describeHunks(result.dropped) : 'mode';
}

async function readManifestIn(repo: Repository, entry: Entry | undefined): Promise<unknown> {
  const isPackageJson = entry?.path === 'package.json' && isRegularFile(entry);
  return isPackageJson ? readPackageKey(await repo.objects.readBlob(entry.oid)) : undefined;
}

function describeHunks(hunks: string[]): string {
  const lines = hunks
    .join('')
    .split('\n')
    .filter((line) => line.trim() !== '');
  const first = lines[0]?.trim().replace(/^(.{40}).{4,}$/u, '$1...');
  const sample = first ? `${count(lines.length, 'line')}, from \`${first}\`` : 'a removal';
  return `side of ${count(hunks.length, 'hunk')} (${sample})`;
}
