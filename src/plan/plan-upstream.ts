import { traceMovedRules } from '../project/follow-rules.js';
import type { RuleSet } from '../project/manifest/rule-set.js';
import type { State } from '../project/manifest/state.js';
import type { Project } from '../project/project.js';
import { readRemoteState } from '../project/remote-state.js';
import type { Target } from '../project/upstream.js';
import { treeOf } from '../system/git/history.js';
import type { Renames } from '../system/git/renames.js';
import { adjustSides } from './adjust-base.js';
import { type Base, describeMissingBase, findBase } from './base.js';
import { readForkTree } from './folder-trees.js';
import { collectNotices } from './notices.js';
import { planInFolder } from './plan-in-folder.js';
import { prefetchSides } from './prefetch.js';
import { recordDeferred, recordUpstream } from './record.js';
import { findReleaseBase } from './release-base.js';
import { findWithheld } from './removed/find-withheld.js';
import { noticeOlderBase, noticeWithheld } from './removed/notices.js';
import type { Plan } from './types.js';
import { noticeUnheededAttributes } from './unheeded-attributes.js';

export interface UpstreamRequest {
  /** The fork's commit. */
  ours: string;
  target: Target;
  /** An upstream commit to merge from, in place of the base that history and the state file give. */
  base?: string;
  /** Paths to leave out, and offer again next time. */
  defer?: (path: string) => boolean;
  /**
   * For a merge that is not of upstream's main line, such as a skill: how the state file records it.
   * Paths that earlier upgrades left out then stay out.
   */
  record?: (state: State) => State;
  /** In place of the project's own. */
  rules?: RuleSet;
}

/** Chooses the three trees for taking an upstream commit, and plans their merge. Undefined when the fork has it all. */
export async function planUpstream(project: Project, request: UpstreamRequest): Promise<Plan | undefined> {
  const { repo } = project;
  const { ours, target } = request;
  const committed = await readRemoteState(project, ours);
  const [found, moved]: [Base | undefined, Renames] = await Promise.all([
    request.base
      ? { commit: request.base, tree: await treeOf(repo, request.base), natural: false }
      : findBase(repo, ours, target.commit, committed),
    traceMovedRules(project, ours),
  ]);
  if (!found) throw describeMissingBase(repo, target.label, committed);

  const state = found.uncommitted ?? committed;
  const isChosen = request.base !== undefined || request.record !== undefined;
  const release = isChosen ? undefined : await findReleaseBase(project, { ours, target, state, base: found });
  const base = release?.base ?? found;
  const deferred = request.record ? {} : (state.deferred ?? {});
  if (base.commit === target.commit && Object.keys(deferred).length === 0) return undefined;
  await prefetchSides(project, { base: base.tree, ours, theirs: target.commit });
  const sides = await adjustSides(project, { base, ours, target: target.commit, state: { ...state, deferred } });
  const trees = { base: sides.base, ours: await treeOf(repo, ours), theirs: sides.theirs };
  const recorded = request.record?.(state) ?? (await recordUpstream(project, state, target));
  // A skill was asked for by name, so all of its files are wanted.
  const withheld = request.record
    ? undefined
    : await findWithheld(project, {
        base,
        ours,
        target: target.commit,
        trees: { ...trees, ours: await readForkTree(project, ours) },
      });
  const plan = await planInFolder(project, {
    commits: { base: base.commit, ours, theirs: target.commit },
    trees,
    labels: { base: 'base', ours: 'fork', theirs: target.label },
    natural: base.natural && trees.base === base.tree && trees.theirs === (await treeOf(repo, target.commit)),
    span: { base: base.commit, theirs: target.commit, deferred, into: project.upstream.into },
    rules: (request.rules ?? project.rules).follow(moved),
    defer: request.defer,
    withheld,
    record: (files) => (request.record ? recorded : sides.forgetPassed(recordDeferred(recorded, files, base.commit))),
  });
  if (plan.tree === trees.ours && base.commit === target.commit && plan.conflicts.length === 0) return undefined;
  plan.renames.unshift(...moved);
  const notices = await Promise.all([collectNotices(project, plan), noticeUnheededAttributes(project, plan)]);
  plan.notices.push(...(release ? [release.notice] : []), ...sides.notices, ...notices.flat());
  plan.notices.push(...(await noticeWithheld(repo, plan, withheld)), ...noticeOlderBase(plan, deferred));
  return plan;
}
