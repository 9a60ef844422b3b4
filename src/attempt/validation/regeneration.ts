import { posix } from 'node:path';
import type { Problem } from '../../report/result.js';
import { removeWorkFile } from '../../system/files/work-tree.js';
import type { Repository } from '../../system/git/repository.js';
import { managerOf } from '../../system/packages/lockfiles.js';
import { regenerateLockfile } from '../../system/packages/regenerate.js';
import { runLongStep } from '../../system/process/long-step.js';
import { saveAttempt } from '../journal/journal.js';
import type { CommandContext } from '../workspace/run-commands.js';
import { recallRuns } from './earlier-runs.js';
import { prepareRun, WITHOUT_INSTALL } from './install.js';
import { commitFiles } from './regenerate-files.js';

/** The lockfiles that one validation regenerates, each at most once. They get a commit of their own. */
export class Regeneration {
  /** Why each lockfile that failed could not be regenerated. The first hint names its log. */
  readonly failures = new Map<string, Problem>();
  private readonly tried = new Set<string>();
  private readonly changed = new Set<string>();
  private readonly context: CommandContext;
  private readonly checkout: Repository;

  constructor(context: CommandContext, checkout: Repository) {
    this.context = context;
    this.checkout = checkout;
  }

  /** Returns whether the lockfile changed. */
  async regenerate(lockfile: string, importFrom?: string): Promise<boolean> {
    if (this.tried.has(lockfile)) return false;
    const { project, attempt } = this.context;
    this.announce(lockfile);
    const manager = managerOf(lockfile)?.name;
    const memory = manager && (await recallRuns(this.context, { folder: posix.dirname(lockfile), manager, lockfile }));
    if (!importFrom && memory?.isLocked()) return false;
    const run = prepareRun(this.context, `regenerate-${lockfile}`);
    const { ok, changed, reason } = await runLongStep(
      project.progress,
      importFrom ? `Importing ${importFrom} into ${lockfile}` : `Regenerating ${lockfile}`,
      (showDetail) => regenerateLockfile({ ...run, lockfile, importFrom, manager: project.packageManager, showDetail }),
    );
    if (ok && !reason) memory?.noteLock();
    if (changed) this.changed.add(lockfile);
    if (ok && reason) attempt.notices.push({ code: 'lockfile-skipped', message: reason });
    if (!ok) {
      const message = `${lockfile} could not be regenerated; the old lockfile stands. ${reason}`;
      this.failures.set(lockfile, {
        code: 'lockfile-failed',
        message,
        hints: [`Its log: ${run.logFile}`, WITHOUT_INSTALL],
      });
    }
    return changed;
  }

  /** The new lockfile is committed even if it was there already: an interrupted import may have left it untracked. */
  replace(oldLockfile: string, newLockfile: string): void {
    this.announce(oldLockfile);
    removeWorkFile(this.checkout.root, oldLockfile);
    this.changed.add(newLockfile).add(oldLockfile);
  }

  commit(): Promise<void> {
    return commitFiles(this.context, this.checkout, [...this.changed]);
  }

  /** After an interruption, the journal shows that a change to this file is ours and not the user's. */
  private announce(lockfile: string): void {
    const { attempt } = this.context;
    this.tried.add(lockfile);
    attempt.staleLockfiles = [...new Set([...(attempt.staleLockfiles ?? []), lockfile])];
    saveAttempt(this.checkout, attempt);
  }
}
