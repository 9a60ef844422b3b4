import { planMerge } from '../../plan/plan-merge.js';
import { nameOtherSide } from '../../plan/reword.js';
import type { Step, StepHandler } from '../../plan/step.js';
import { type FeatureRecord, focusOn, type State } from '../../project/manifest/state.js';
import { readState } from '../../project/project.js';
import { treeOf } from '../../system/git/history.js';

export interface RevertStep extends Step {
  kind: 'revert';
  /** The real branch before and after the promotion. */
  before: string;
  after: string;
  /** Upstream commits that the promotion brought into the history. */
  joined: string[];
  /** The upstream commit that the fork had before. */
  base?: string;
}

/** Takes a promotion's changes out again, and records that, so that a later upgrade offers them again. */
export const revert: StepHandler<RevertStep> = async ({ project, head }, step) => {
  const { repo, upstream } = project;
  const promoted = await readState(repo, step.after);
  const further = promoted.remotes?.[upstream.remote] && upstream.remote;
  const after = focusOn(promoted, further);
  const before = focusOn(await readState(repo, step.before), further);
  const now = focusOn(await readState(repo, head), further);
  const state = undoState({ before, after, now });
  if (step.base) state.upstream ??= { commit: step.base };
  if (step.joined.length > 0) {
    const earlier = before.rolledBack ?? now.rolledBack;
    const commits = [...new Set([...(earlier?.commits ?? []), ...step.joined])];
    state.rolledBack = { before: before.rolledBack?.before ?? step.before, commits };
  }
  const plan = await planMerge(repo, {
    commits: { base: step.after, ours: head, theirs: step.before },
    trees: {
      base: await treeOf(repo, step.after),
      ours: await treeOf(repo, head),
      theirs: await treeOf(repo, step.before),
    },
    labels: { base: 'upgraded', ours: 'now', theirs: 'before the upgrade' },
    record: () => state,
  });
  nameOtherSide(plan, 'the rollback');
  return { change: { plan, message: `${step.title}\n\nThis reverts ${step.before}..${step.after}.`, parents: [] } };
};

/** Resets each entry of the state that the promotion changed. Every other entry keeps its present value. */
function undoState({ before, after, now }: Record<'before' | 'after' | 'now', State>): State {
  const undo = <T extends object>(old: T, promoted: T, current: T): T => {
    const keys = Object.keys({ ...old, ...promoted, ...current }) as (keyof T)[];
    const pick = (key: keyof T): unknown =>
      (JSON.stringify(old[key]) === JSON.stringify(promoted[key]) ? current : old)[key];
    return Object.fromEntries(keys.map((key) => [key, pick(key)]).filter(([, value]) => value !== undefined)) as T;
  };
  const undoList = (key: 'picks' | 'skips'): FeatureRecord[] | undefined => {
    if (JSON.stringify(before[key]) === JSON.stringify(after[key])) return now[key];
    const index = (state: State) => Object.fromEntries((state[key] ?? []).map((record) => [record.to, record]));
    return Object.values(undo(index(before), index(after), index(now)));
  };
  return {
    ...undo(before, after, now),
    skills: undo(before.skills ?? {}, after.skills ?? {}, now.skills ?? {}),
    picks: undoList('picks'),
    skips: undoList('skips'),
  };
}
