import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { refuse } from '../../system/errors.js';
import { writeAtomically } from '../../system/files/store.js';
import { readFlag } from '../../system/git/config.js';
import type { Repository } from '../../system/git/repository.js';
import { isDependencyFile } from '../../system/packages/dependency-files.js';
import { listSome } from '../../system/text/words.js';

// In a sparse checkout, a regenerated lockfile would lose the packages that are not checked out.

/** git gives a new worktree the patterns of the checkout that made it. This one matches everything, in cone mode too. */
export function includeWholeTree(worktree: Repository): void {
  const patterns = join(worktree.gitDir, 'info', 'sparse-checkout');
  if (existsSync(patterns)) writeAtomically(patterns, '/*\n');
}

/** Refuses to work in place in a sparse checkout that leaves out one of the project's packages. */
export async function requireDependencyFiles(repo: Repository): Promise<void> {
  if (!(await readFlag(repo, 'core.sparseCheckout'))) return;
  const entries = await repo.git.fields(['ls-files', '-z', '-t']);
  const absent = entries.flatMap((entry) => (entry.startsWith('S ') ? entry.slice(2) : [])).filter(isDependencyFile);
  if (absent.length === 0) return;
  throw refuse(
    'sparse-checkout',
    `This sparse checkout leaves out ${listSome(absent)}, so dependencies cannot be validated in place. Nothing was changed.`,
    'Leave out --in-place: the temporary worktree has every file.',
  );
}
