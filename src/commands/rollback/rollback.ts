import { reclaimAttempt } from '../../attempt/journal/locate.js';
import { withLock } from '../../attempt/journal/lock.js';
import { loadProjectOf } from '../../attempt/journal/select.js';
import { rollBackAttempt, selectPromotion } from '../../attempt/promotion/rollback.js';
import type { CommonOptions } from '../../project/options.js';
import { openRepositoryFor } from '../../project/project.js';
import type { RollbackResult, UpgradeResult } from '../../report/result.js';

/** Undoes the last promotion. When later commits conflict with that, the answer is an attempt to finish, as from `upgrade`. */
export async function rollback(options: CommonOptions = {}): Promise<RollbackResult | UpgradeResult> {
  const repo = await openRepositoryFor(options);
  return withLock(repo, async () => {
    const attempt = await selectPromotion(repo, options);
    return rollBackAttempt(
      await loadProjectOf(await reclaimAttempt(repo, attempt), attempt, options),
      attempt,
      options,
    );
  });
}
