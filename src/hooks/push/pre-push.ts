import { join } from 'node:path';
import type { Violation } from '../../audit/types.js';
import type { CommonOptions } from '../../project/options.js';
import { readCache, writeCache } from '../../system/files/store.js';
import type { Repository } from '../../system/git/repository.js';
import { checkCommit } from './check-commit.js';

/** A ref that may not be pushed. */
export interface PushRefusal {
  ref: string;
  commit: string;
  violations: Violation[];
  /** The manifest that the remote branch has and the pushed commit lacks. */
  removedManifest?: string;
}

/** git gives the hook one line for each ref: `<local ref> <local id> <remote ref> <remote id>`. */
const PUSH_LINE = / (\w+) (\S+) (\w+)$/;

/** Checks the commit that each remote ref would point to. `input` is what git gives the pre-push hook. */
export async function checkPush(repo: Repository, input: string, options: CommonOptions): Promise<PushRefusal[]> {
  const lastPassFile = join(repo.dataDir, 'last-push.json');
  const refusals: PushRefusal[] = [];
  for (const line of input.split('\n')) {
    const [, localId, ref, remoteId] = PUSH_LINE.exec(line.trim()) ?? [];
    const commit = await findCommit(repo, localId);
    // A deletion has no commit, and nor does a tag of a blob.
    if (!commit || !ref) continue;
    const replaced = await findCommit(repo, remoteId);
    // A new branch replaces nothing, so it is compared with the last commit that passed.
    const since = replaced ?? (await findCommit(repo, readCache<{ commit: string }>(lastPassFile)?.commit));
    const verdict = await checkCommit(repo, { commit, replaced, since }, options);
    if (verdict.status === 'refused') refusals.push({ ref, commit, ...verdict.reason });
    if (verdict.status === 'passed') writeCache(lastPassFile, { commit });
  }
  return refusals;
}

/** The commit that an id names, through any tags. git writes an id of zeros for a ref that does not exist. */
async function findCommit(repo: Repository, id: string | undefined): Promise<string | undefined> {
  if (!id || /^0+$/.test(id)) return undefined;
  return (await repo.objects.read(`${id}^{commit}`))?.oid;
}
