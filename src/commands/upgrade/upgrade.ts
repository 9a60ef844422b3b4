import { runPhaseOne } from '../../attempt/phase-one.js';
import type { PhaseOneOptions, Work } from '../../attempt/work.js';
import { findBase } from '../../plan/base.js';
import type { Risk } from '../../project/manifest/schema.js';
import { readRemoteState } from '../../project/remote-state.js';
import type { Target } from '../../project/upstream.js';
import type { UpgradeResult } from '../../report/result.js';
import { listHopSteps } from '../../sources/hops/steps.js';
import type { HopOptions } from '../../sources/hops/types.js';
import { listSkillUpdateSteps } from '../../sources/skills/steps.js';
import { askDefaultBranch } from '../../system/git/remote.js';
import type { Notice } from '../../system/notice.js';
import { chooseUpstreamStep, type UpstreamChoice } from '../shared/choose-upstream.js';
import { noticeIdleExcludes } from './idle-excludes.js';

export interface UpgradeOptions extends PhaseOneOptions, UpstreamChoice, HopOptions {
  /** Leave out the files whose risk is above this. They are offered again next time. */
  onlyRisk?: Risk;
  /** Update the installed skills too, in the same attempt. */
  skills?: boolean;
}

/** Phase 1: merges upstream on a temporary branch and validates the result. The real branch is untouched. */
export function upgrade(options: UpgradeOptions = {}): Promise<UpgradeResult> {
  return upgradeWithout([], options);
}

/** An upgrade that also leaves out `globs`. Unlike the user's own, those may well match nothing. */
export async function upgradeWithout(globs: string[], given: UpgradeOptions): Promise<UpgradeResult> {
  const options = globs.length > 0 ? { ...given, exclude: [...(given.exclude ?? []), ...globs] } : given;
  const fetch = options.fetch !== false && options.fromDir === undefined;
  let chosen: { work: Work; target: Target } | undefined;
  const result = await runPhaseOne('upgrade', { ...options, fetch }, async (work) => {
    const step = await chooseUpstreamStep(work, options);
    chosen = { work, target: step.target };
    work.project.notices.push(...(await noticeIdleExcludes(work, step.target, given.exclude ?? [])));
    const hops = await listHopSteps(
      work.project,
      { ours: work.branch.commit, target: step.target, base: step.base },
      options,
    );
    const skills = options.skills
      ? await listSkillUpdateSteps(work.project, { ours: work.branch.commit, fetch, exclude: options.exclude })
      : [];
    const steps = [...(options.hopsOnly ? [] : [step]), ...hops, ...skills];
    return options.onlyRisk ? (await import('./only-risk.js')).leaveOutRiskier(work, steps, options.onlyRisk) : steps;
  });
  if (result.status !== 'up-to-date' || !chosen) return result;
  const { work, target } = chosen;
  const { repo } = work.project;
  const base = await findBase(
    repo,
    work.branch.commit,
    target.commit,
    await readRemoteState(work.project, work.branch.commit),
  );
  const asked = fetch && options.to === undefined;
  const notices = [...result.notices, ...(asked ? await noticeNewDefault(work, target) : [])];
  return { ...result, base: base?.commit ?? null, target: target.commit, notices };
}

/** The plan of an upgrade, as `upgrade --dry-run` gives it. */
export function planUpgrade(options: Omit<UpgradeOptions, 'dryRun'> = {}): Promise<UpgradeResult> {
  return upgrade({ ...options, dryRun: true });
}

/** If upstream has moved to a new default branch, the old one would look up to date for ever. */
async function noticeNewDefault({ project }: Work, target: Target): Promise<Notice[]> {
  if (!target.branch || !['main', 'master'].includes(target.branch)) return [];
  const now = await askDefaultBranch(project.repo, project.upstream.remote).catch(() => undefined);
  if (!now || now === target.branch) return [];
  const message = `You follow "${target.branch}", but upstream's default branch is now "${now}".`;
  return [
    {
      code: 'default-branch-changed',
      message,
      hints: [`If it was renamed, set upstream.branch to "${now}" in the manifest.`],
    },
  ];
}
