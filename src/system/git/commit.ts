import { refuse } from '../errors.js';
import { readFlag } from './config.js';
import type { Repository } from './repository.js';

export interface NewCommit {
  tree: string;
  parents: string[];
  message: string;
}

/** A commit by the user, signed if they sign their commits. Moves no ref and runs no hook. */
export async function createCommit(repo: Repository, commit: NewCommit): Promise<string> {
  const sign = await readFlag(repo, 'commit.gpgSign');
  return repo.git.text(listCommitArguments(commit, sign), { input: `${commit.message.trimEnd()}\n` });
}

/** The same commit with another tree. `commit --amend` is refused while git concludes a merge. */
export async function replaceTree(repo: Repository, original: string, tree: string): Promise<string> {
  const raw = await repo.objects.readBlob(original);
  const split = raw.indexOf('\n\n');
  const header = raw.toString('utf8', 0, split);
  const [, name, email, date] = /^author (.*) <(.*)> (.*)$/m.exec(header) ?? [];
  const parents = Array.from(header.matchAll(/^parent (\w+)$/gm), (match) => match[1] ?? '');
  return repo.git.text(listCommitArguments({ tree, parents }, /^gpgsig/m.test(header)), {
    input: raw.subarray(split + 2),
    env: { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: `@${date}` },
  });
}

function listCommitArguments(commit: Omit<NewCommit, 'message'>, sign: boolean): string[] {
  return ['commit-tree', ...(sign ? ['-S'] : []), ...commit.parents.flatMap((oid) => ['-p', oid]), commit.tree];
}

export async function requireIdentity(repo: Repository): Promise<void> {
  const answers = await Promise.all(
    ['AUTHOR', 'COMMITTER'].map((role) => repo.git.attempt(['var', `GIT_${role}_IDENT`])),
  );
  if (answers.every((answer) => answer.status === 0)) return;
  throw refuse(
    'no-identity',
    'git has no name and email to commit with. Nothing was changed.',
    'git config user.name "Your Name"',
    'git config user.email you@example.com',
  );
}
