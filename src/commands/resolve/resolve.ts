import { findUnfinishedMerge } from '../../hooks/merge/finish.js';
import { finishCommittedMerge, settleStoppedMerge } from '../../hooks/merge/hooks.js';
import { offerToResolver } from '../../hooks/merge/offer.js';
import type { CommonOptions } from '../../project/options.js';
import { loadProject, openRepositoryFor } from '../../project/project.js';
import type { MergeReport } from '../../report/merge-report.js';
import { refuse } from '../../system/errors.js';
import { resolveCommit } from '../../system/git/history.js';
import type { Repository } from '../../system/git/repository.js';
import { readIncoming } from '../shared/read-incoming.js';

export interface ResolveOptions extends CommonOptions {
  /** `false` keeps conflicts from the manifest's resolver. */
  autoResolve?: boolean;
}

/** Inside a stopped merge from upstream: applies the rules, settles what it can, and stages that. Hand-made resolutions stay. */
export async function resolve(options: ResolveOptions = {}): Promise<MergeReport> {
  const repo = await openRepositoryFor(options);
  const incoming = readIncoming(repo);
  if (incoming.length === 0) return finishWithoutHooks(repo, options);
  const [theirs = ''] = incoming;
  const report = incoming.length === 1 && (await settleStoppedMerge(repo, { theirs }, options));
  if (report) return options.autoResolve === false ? report : offerToResolver(repo, report, options);
  throw refuse(
    'not-an-upstream-merge',
    'This merge is not from upstream, or this branch has no manifest, so no rule applies. Nothing was changed.',
    'Resolve it as usual, then run `git commit`.',
  );
}

async function finishWithoutHooks(repo: Repository, options: CommonOptions): Promise<MergeReport> {
  const plan = await findUnfinishedMerge(repo);
  if (!plan) {
    throw refuse(
      'no-merge',
      'No merge is under way here.',
      'Start one with `git merge upstream/main`, or run `forkline upgrade`.',
      'To answer the conflicts of an upgrade: forkline resolve -i',
    );
  }
  const project = await loadProject(repo, plan.commits.ours, options);
  return finishCommittedMerge({ project, plan }, (await resolveCommit(repo, 'HEAD')) as string);
}
