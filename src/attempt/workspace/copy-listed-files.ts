import { copyFileSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compileKeys, findGlobRoot, normaliseKey } from '../../project/manifest/globs.js';
import { statIfPresent } from '../../system/files/store.js';
import { findBlockingParent } from '../../system/files/work-tree.js';
import type { Repository } from '../../system/git/repository.js';
import { saveAttempt } from '../journal/journal.js';
import { fingerprint } from './leftovers.js';
import type { CommandContext } from './run-commands.js';

/**
 * Copies untracked files from the user's checkout: those that the manifest lists, and `more`. Never overwrites an edit,
 * or writes through a link.
 */
export async function copyListedFiles(
  { project, attempt, root }: CommandContext,
  checkout: Repository,
  more: string[] = [],
): Promise<void> {
  const keys = [...(project.manifest.copy ?? []), ...more].map(normaliseKey);
  if (keys.length === 0 || root === attempt.root) return;
  const pathspecs = keys.map((key) => `:(top,literal)${findGlobRoot(key)}`);
  const others = await project.repo.git.fields([
    'ls-files',
    '-z',
    '--others',
    '--exclude=node_modules',
    '--',
    ...pathspecs,
  ]);
  const isWorktree = root === attempt.worktree;
  for (const path of others.filter(compileKeys(keys)).filter((other) => !other.endsWith('/'))) {
    const copy = join(root, path);
    const untouchedCopy =
      isWorktree && attempt.copied?.includes(path) && attempt.leftovers[path] === fingerprint(checkout, path);
    // A link may lead nowhere, or to a folder.
    if (!statSync(join(attempt.root, path), { throwIfNoEntry: false })?.isFile()) continue;
    if (findBlockingParent(root, path) || (statIfPresent(copy) && !untouchedCopy)) continue;
    mkdirSync(dirname(copy), { recursive: true });
    copyFileSync(join(attempt.root, path), copy);
    if (!isWorktree) continue;
    attempt.copied = [...new Set([...(attempt.copied ?? []), path])];
    attempt.leftovers[path] = fingerprint(checkout, path);
    saveAttempt(checkout, attempt);
  }
}
