import { mkdirSync } from 'node:fs';
import { type Attempt, listAttempts, readLastPlan } from '../../attempt/journal/journal.js';
import type { Branch, Project } from '../../project/project.js';
import { exitCodeOf, type UpgradeResult } from '../../report/result.js';
import { EXIT } from '../../system/errors.js';
import type { NewCommit } from '../../system/git/commit.js';
import { updateRef } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { count } from '../../system/text/words.js';
import { report } from '../report/report.js';
import { type UpgradeOptions, upgradeWithout } from '../upgrade/upgrade.js';
import { CI_FILES } from './ci-files.js';
import { describeUpdate } from './describe-update.js';
import { BUNDLE_REF, locateBundle, writeHandoff } from './handoff.js';
import { createSealedCommit, readCommit } from './seal.js';

export interface Preparation {
  project: Project;
  real: Branch;
  /** The pull request's branch. */
  head: string;
  folder: string;
  ciFiles: boolean;
}

/** Runs the upgrade, and leaves its commit and its report in the folder. It needs no token. */
export async function prepareUpdate(preparation: Preparation, options: UpgradeOptions): Promise<UpgradeResult> {
  const { project, real, folder, ciFiles } = preparation;
  const { repo } = project;
  const result = await upgradeWithout(ciFiles ? [] : CI_FILES, options);
  const status = result.status as Exclude<UpgradeResult['status'], 'planned'>;
  const summary = { status, needsPerson: exitCodeOf(result) !== EXIT.done, onto: real.commit };
  const attempt = listAttempts(repo).find(({ branch }) => branch === result.branch);
  if (!attempt) {
    writeHandoff(folder, { ...summary, commit: null, title: 'Nothing to take', report: '' });
    return result;
  }

  const commit = await createSealedCommit(repo, await describeCommit(repo, attempt));
  mkdirSync(folder, { recursive: true });
  await updateRef(repo, { ref: BUNDLE_REF, to: commit, reason: 'ci' });
  await repo.git.run(['bundle', 'create', '--quiet', locateBundle(folder), BUNDLE_REF, `^${real.commit}`]);
  await repo.git.run(['update-ref', '-d', BUNDLE_REF]);
  const written = await report({ ...options, branch: attempt.branch });
  writeHandoff(folder, { ...summary, commit, ...describeUpdate(result, written, { ...preparation, options }) });
  return result;
}

/** The validated commit; or the stopped merge as it stands, markers included, for a person to finish on the branch. */
async function describeCommit(repo: Repository, attempt: Attempt): Promise<NewCommit> {
  const { pending } = attempt;
  if (!pending) return readCommit(repo, attempt.tip);
  const { tree, conflicts } = readLastPlan(repo, attempt);
  const [subject, ...rest] = pending.message.split('\n');
  const message = [`${subject} (${count(conflicts.length, 'conflict')} left)`, ...rest].join('\n');
  return { tree, parents: [pending.from, ...pending.parents], message };
}
