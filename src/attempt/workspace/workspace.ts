import { accessSync, constants, cpSync, existsSync, mkdirSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import type { Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { discardFolder } from '../../system/files/trash.js';
import { describeGitFailure } from '../../system/git/git.js';
import { readCurrentBranch, resolveCommit, updateRef } from '../../system/git/history.js';
import { closeCheckout, openCheckout, type Repository } from '../../system/git/repository.js';
import { locateBranch } from '../../system/git/worktrees.js';
import { quoteForShell } from '../../system/text/words.js';
import { folderOf, refOf, saveAttempt } from '../journal/journal.js';
import type { Attempt } from '../journal/types.js';
import { includeWholeTree } from './sparse.js';

const BRANCH_PREFIX = 'forkline/';

/** A dated name that no branch, folder or journal has yet. */
export async function nameAttempt(
  project: Project,
  kind: string,
): Promise<Pick<Attempt, 'id' | 'branch' | 'worktree'>> {
  const { repo } = project;
  // A branch called `forkline` leaves no room for `forkline/…`.
  const prefix = (await resolveCommit(repo, 'refs/heads/forkline')) ? 'forkline-' : BRANCH_PREFIX;
  const stem = chooseWorktreeStem(project);
  const now = new Date();
  const date = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
  for (let number = 1; ; number++) {
    const id = `${kind}-${date}${number > 1 ? `-${number}` : ''}`;
    const name = { id, branch: prefix + id, worktree: `${stem}-${id}` };
    const folders = [name.worktree, `${name.worktree}-before`, folderOf(repo, id)];
    // Backups and saved work outlive their journals.
    const refs = [`refs/heads/${name.branch}`, refOf('backups', name), refOf('aborted', name)];
    const commits = await Promise.all(refs.map((ref) => resolveCommit(repo, ref)));
    if (!commits.some(Boolean) && !folders.some((folder) => existsSync(folder))) return name;
  }
}

/**
 * Worktrees go beside the main checkout, and not inside it. Tools then do not take the checkout for a parent project,
 * and dependencies such as `file:../lib` still resolve.
 */
function chooseWorktreeStem({ repo, env }: Project): string {
  const checkout = basename(repo.commonDir) === '.git' ? dirname(repo.commonDir) : repo.root;
  let parent = env.FORKLINE_WORKTREES ? resolve(env.FORKLINE_WORKTREES) : dirname(checkout);
  try {
    mkdirSync(parent, { recursive: true });
    accessSync(parent, constants.W_OK);
  } catch {
    parent = tmpdir();
  }
  return join(realpathSync(parent), `${basename(checkout)}-forkline`);
}

/** Hooks are turned off, because a relative `core.hooksPath` would run whatever scripts the new checkout holds. */
export async function addWorktree(repo: Repository, path: string, commitish: string): Promise<Repository> {
  const config = ['core.hooksPath=/dev/null'];
  // --force is for a branch whose last worktree git still lists, although its folder is gone.
  await repo.git.run(['worktree', 'add', '--quiet', '--force', '--no-checkout', '--', path, commitish], { config });
  const worktree = await openCheckout(repo, path);
  includeWholeTree(worktree);
  // git-crypt looks for its keys in each checkout's own git directory. The copy is deleted with the worktree.
  const keys = join(repo.gitDir, 'git-crypt');
  if (existsSync(keys)) cpSync(keys, join(worktree.gitDir, 'git-crypt'), { recursive: true });

  const checkOut = ['reset', '--quiet', '--hard', '--no-recurse-submodules'];
  const result = await worktree.git.attempt(checkOut, { config });
  if (result.status === 0) return worktree;
  await removeWorktree(repo, path);
  const filter = /^fatal: (.*filter.* failed)$/m.exec(result.stderr)?.[1];
  if (!filter) throw describeGitFailure(checkOut, result);
  throw refuse(
    'filter-failed',
    `git cannot check this project out in a second worktree (${filter}). The filter may need a key that only your own checkout has.`,
    'Work in your own checkout instead: forkline upgrade --abort, then run your command again with --in-place.',
  );
}

export async function removeWorktree(repo: Repository, path: string): Promise<void> {
  closeCheckout(repo, path);
  discardFolder(repo.dataDir, path);
  // This forgets the one worktree; `prune` would also forget the user's own that are only unmounted.
  await repo.git.attempt(['worktree', 'remove', '--force', '--force', '--', path]);
}

/** Where checks run on the fork as it was before the attempt. */
export function baselinePathOf(attempt: Attempt): string {
  return attempt.baseline ?? `${attempt.worktree}${attempt.inPlace ? `-forkline-${attempt.id}` : ''}-before`;
}

/** The checkout of the temporary branch, made or repaired as needed. */
export async function openWorkspace(repo: Repository, attempt: Attempt): Promise<Repository> {
  const ref = `refs/heads/${attempt.branch}`;
  if (!(await resolveCommit(repo, ref))) await updateRef(repo, { ref, to: attempt.tip, expected: '', reason: 'start' });
  if (!attempt.opened || !existsSync(join(attempt.worktree, '.git'))) {
    if (!attempt.inPlace) await makeWorktree(repo, attempt);
    // Both branches are at the same commit, so only HEAD has to change.
    else if ((await resolveCommit(repo, 'HEAD')) === attempt.tip)
      await repo.git.run(['symbolic-ref', '-m', 'forkline: start', 'HEAD', ref]);
    saveAttempt(repo, attempt, { opened: true });
  }
  const checkout = await openCheckout(repo, attempt.worktree);
  if ((await readCurrentBranch(checkout)) === attempt.branch) return checkout;
  throw refuse(
    'wrong-branch',
    `${attempt.worktree} is no longer on ${attempt.branch}. Nothing was changed.`,
    `git -C ${quoteForShell(attempt.worktree)} switch ${attempt.branch}`,
  );
}

async function makeWorktree(repo: Repository, attempt: Attempt): Promise<void> {
  // Note this first. If we are killed, a half-made worktree must not be taken for the user's edits.
  if (attempt.opened) saveAttempt(repo, attempt, { opened: false });
  await removeWorktree(repo, attempt.worktree);
  const other = await locateBranch(repo, attempt.branch);
  if (other) {
    throw refuse(
      'wrong-branch',
      `${attempt.branch} is checked out in ${other}, which is not its worktree. Nothing was changed.`,
      `Commit what you did there, then leave it: git -C ${quoteForShell(other)} switch ${attempt.real.name}`,
    );
  }
  await addWorktree(repo, attempt.worktree, attempt.branch);
}

/** The checkout of the temporary branch, if it is whole and still on that branch. */
export async function findWorkspace(repo: Repository, attempt: Attempt): Promise<Repository | undefined> {
  if (!(attempt.opened || attempt.inPlace) || !existsSync(join(attempt.worktree, '.git'))) return undefined;
  const checkout = await openCheckout(repo, attempt.worktree);
  return !attempt.inPlace || (await readCurrentBranch(checkout)) === attempt.branch ? checkout : undefined;
}

/** Removes the temporary branch and its worktrees. The caller has saved whatever was the user's. */
export async function removeWorkspace(repo: Repository, attempt: Attempt): Promise<void> {
  // After a kill, git may still list a baseline whose folder is gone.
  const baseline = baselinePathOf(attempt);
  const isListed = existsSync(join(repo.commonDir, 'worktrees', basename(baseline)));
  if (isListed || existsSync(baseline)) await removeWorktree(repo, baseline);
  if (!attempt.inPlace) {
    // Note this first. If we are killed, a half-deleted worktree must not be taken for the user's edits.
    if (attempt.opened) saveAttempt(repo, attempt, { opened: false });
    await removeWorktree(repo, attempt.worktree);
  }
  const other = await locateBranch(repo, attempt.branch);
  if (other) {
    const message = `${attempt.branch} is checked out in ${other}, so it was not deleted.`;
    attempt.notices.push({ code: 'branch-kept', message });
  }
  const refs = [refOf('pending', attempt), ...(other ? [] : [`refs/heads/${attempt.branch}`])];
  await repo.git.run(['update-ref', '--stdin'], { input: refs.map((ref) => `delete ${ref}\n`).join('') });
}
