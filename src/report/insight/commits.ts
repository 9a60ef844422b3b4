import type { Repository } from '../../system/git/repository.js';
import { classifyCommit } from '../../system/text/commit-kinds.js';
import type { Commit, CommitKind } from './types.js';

/** Most urgent first. */
export const COMMIT_KINDS: CommitKind[] = ['breaking', 'security', 'fixes', 'features', 'chores'];

const LONGEST_SUBJECT = 300;

export function groupCommits(commits: (Commit & { body?: string })[]): Record<CommitKind, Commit[]> {
  const groups: Record<CommitKind, Commit[]> = { breaking: [], security: [], fixes: [], features: [], chores: [] };
  for (const { body, ...commit } of commits) groups[classifyCommit(commit.subject, body)].push(commit);
  return groups;
}

/** The commits of `tips` that none of `known` has. `total` counts merges too; `commits` leaves them out. */
export async function listCommits(
  repo: Repository,
  tips: string[],
  known: string[],
): Promise<{ total: number; commits: (Commit & { body: string })[] }> {
  // git cuts a commit message off at a NUL, so NUL is a safe field separator.
  const format = ['--no-commit-header', '--encoding=UTF-8', '--format=%x00%H %cI %P%x00%s%x00%b'];
  const output = await repo.git.text(['rev-list', ...format, ...tips, ...known.map((oid) => `^${oid}`), '--']);
  const fields = output.split('\0').slice(1);
  const commits: (Commit & { body: string })[] = [];
  for (let i = 0; i < fields.length; i += 3) {
    const [header = '', subject = '', body = ''] = fields.slice(i, i + 3);
    const [id = '', date = '', ...parents] = header.split(' ');
    if (parents.length < 2) commits.push({ id, subject: subject.slice(0, LONGEST_SUBJECT), date, body });
  }
  return { total: fields.length / 3, commits };
}
