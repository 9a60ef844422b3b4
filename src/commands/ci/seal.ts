import { createHash } from 'node:crypto';
import { createCommit, type NewCommit } from '../../system/git/commit.js';
import { parentsOf, treeOf } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';

// The commit that CI pushes ends in a digest of its own tree, parents and message. A commit on top has none, and an
// amend or a rebase breaks it, so the branch alone tells whether a person has been at work. Authors would not: an
// amend keeps them.

const TRAILER = /\n+Forkline-Seal: (\w+)\n*$/;

function digest({ tree, parents, message }: NewCommit): string {
  return createHash('sha256')
    .update([tree, ...parents, message.trimEnd()].join('\n'))
    .digest('hex')
    .slice(0, 32);
}

export async function readCommit(repo: Repository, oid: string): Promise<NewCommit> {
  const raw = (await repo.objects.readBlob(oid)).toString('utf8');
  return {
    tree: await treeOf(repo, oid),
    parents: await parentsOf(repo, oid),
    message: raw.slice(raw.indexOf('\n\n') + 2),
  };
}

export function createSealedCommit(repo: Repository, commit: NewCommit): Promise<string> {
  const message = commit.message.trimEnd();
  const gap = /\n[\w-]+: .*$/.test(message) ? '\n' : '\n\n';
  return createCommit(repo, { ...commit, message: `${message}${gap}Forkline-Seal: ${digest(commit)}` });
}

export async function isSealed(repo: Repository, oid: string): Promise<boolean> {
  const commit = await readCommit(repo, oid);
  return TRAILER.exec(commit.message)?.[1] === digest({ ...commit, message: commit.message.replace(TRAILER, '') });
}
