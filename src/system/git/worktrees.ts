import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readCurrentBranch } from './history.js';
import type { Repository } from './repository.js';

export interface Worktree {
  path: string;
  branch?: string;
  /** Its folder was deleted. */
  missing?: boolean;
}

/** The main checkout comes first. */
export async function listWorktrees(repo: Repository): Promise<Worktree[]> {
  const worktrees: Worktree[] = [];
  for (const field of await repo.git.fields(['worktree', 'list', '--porcelain', '-z'])) {
    const current = worktrees.at(-1);
    if (field.startsWith('worktree ')) worktrees.push({ path: field.slice('worktree '.length) });
    else if (current && field.startsWith('branch ')) current.branch = field.slice('branch refs/heads/'.length);
    else if (current && field.startsWith('prunable')) current.missing = true;
  }
  return worktrees;
}

/** The folder in which `branch` is checked out, if there is one. This checkout comes before any other. */
export async function locateBranch(repo: Repository, branch: string): Promise<string | undefined> {
  if (!repo.bare && (await readCurrentBranch(repo)) === branch) return repo.root;
  // git keeps this folder only while there is more than one checkout.
  if (!existsSync(join(repo.commonDir, 'worktrees'))) return undefined;
  return (await listWorktrees(repo)).find((worktree) => worktree.branch === branch && !worktree.missing)?.path;
}
