import { planUpstream } from '../../plan/plan-upstream.js';
import type { Step, StepHandler } from '../../plan/step.js';
import { compileKeys } from '../../project/manifest/globs.js';
import type { Target } from '../../project/upstream.js';
import { findMergeBases } from '../../system/git/history.js';
import { noticeStillLeftOut } from './left-out.js';

export interface TakeUpstreamStep extends Step {
  kind: 'upstream';
  target: Target;
  base?: string;
  /** Paths and globs to leave out. */
  exclude?: string[];
  /** More to leave out, each an exact path. */
  excludePaths?: string[];
  /** The target came from a folder or tarball, and no remote has it. */
  release?: boolean;
}

export const takeUpstream: StepHandler<TakeUpstreamStep> = async ({ project, head }, step) => {
  const { target, base } = step;
  const excluded = compileKeys(step.exclude);
  const named = new Set(step.excludePaths);
  const plan = await planUpstream(project, {
    ours: head,
    target,
    base,
    defer: (path) => named.has(path) || excluded(path),
  });
  if (!plan) return { notices: step.exclude?.length || named.size > 0 ? await noticeStillLeftOut(project, head) : [] };
  if (step.release) await (await import('../../sources/template/release/keep-release.js')).carryRelease(project, plan);
  // After a rollback, or for paths left out before, the history already has the commit.
  const joins =
    project.manifest.history !== 'squash' &&
    plan.commits.base !== target.commit &&
    !(await findMergeBases(project.repo, target.commit, [head])).includes(target.commit);
  const message = `${joins ? 'Merge' : 'Update to'} ${target.label}\n\nUpstream-Commit: ${target.commit}`;
  return { change: { plan, message, parents: joins ? [target.commit] : [] } };
};
