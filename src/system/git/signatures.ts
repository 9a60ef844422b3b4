import { readConfig, readFlag } from './config.js';
import type { Repository } from './repository.js';

/** Whether `git merge` would insist on a signed commit here. A branch's own merge options have the last word. */
export async function verifiesSignatures(repo: Repository, branch: string): Promise<boolean> {
  const options = await readConfig(repo, `branch.${branch}.mergeOptions`);
  const last = options?.match(/--(no-)?verify-signatures/g)?.at(-1);
  return last ? last === '--verify-signatures' : readFlag(repo, 'merge.verifySignatures');
}

/** Why `git merge --verify-signatures` would refuse this commit, if it would. */
export async function findSignatureFault(repo: Repository, commit: string): Promise<string | undefined> {
  const header = (await repo.objects.readBlob(commit)).toString('latin1').split('\n\n', 1)[0] ?? '';
  if (!/^gpgsig/m.test(header)) return 'is not signed';
  // `verify-commit` accepts a key of any trust unless told otherwise, while `git merge` wants marginal trust.
  const trust = (await readConfig(repo, 'gpg.minTrustLevel')) ?? 'marginal';
  const { status } = await repo.git.attempt(['verify-commit', commit], { config: [`gpg.minTrustLevel=${trust}`] });
  return status === 0 ? undefined : 'has a signature that is bad, or whose key you do not trust';
}
