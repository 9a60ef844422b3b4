import type { FeatureRecord } from '../../project/manifest/state.js';
import { hasCommit } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';

/** Every commit that these skips cover. A skipped pull request covers all of its commits. */
export async function listSkippedCommits(repo: Repository, skips: FeatureRecord[] = []): Promise<Set<string>> {
  const lists = await Promise.all(
    skips.map(async ({ from, to }) => {
      // A force push upstream can take a skipped commit away.
      const isKnown = (await hasCommit(repo, from)) && (await hasCommit(repo, to));
      return isKnown ? repo.git.lines(['rev-list', to, `^${from}`, '--']) : [];
    }),
  );
  return new Set(lists.flat());
}
