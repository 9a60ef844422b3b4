import { copyFileSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compileKeys, findGlobRoot, normaliseKey } from '../../project/manifest/globs.js';
import type { Project } from '../../project/project.js';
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
  if (root === attempt.root) return;
  const isWorktree = root === attempt.worktree;
  for (const path of await listFilesToCopy(project, more)) {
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

/** The untracked files of the user's checkout that the manifest lists, or that `more` does. */
export async function listFilesToCopy({ manifest, repo }: Project, more: string[] = []): Promise<string[]> {
  const keys = [...(manifest.copy ?? []), ...more].map(normaliseKey);
  if (keys.length === 0) return [];
  const pathspecs = keys.map((key) => `:(top,literal)${findGlobRoot(key)}`);
  const others = await repo.git.fields(['ls-files', '-z', '--others', '--exclude=node_modules', '--', ...pathspecs]);
  return others.filter(compileKeys(keys)).filter((path) => !path.endsWith('/'));
}
