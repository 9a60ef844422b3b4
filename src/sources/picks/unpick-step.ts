import { planMerge } from '../../plan/plan-merge.js';
import { nameOtherSide } from '../../plan/reword.js';
import type { Step, StepHandler } from '../../plan/step.js';
import type { FeatureRecord } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { refuse } from '../../system/errors.js';
import { treeOf } from '../../system/git/history.js';
import { matchId } from './choose.js';

export interface UnpickStep extends Step {
  kind: 'unpick';
  record: FeatureRecord;
  /** The fork's commit that took the feature, and its parent. */
  commit: string;
  parent: string;
}

/** One step for each id, the latest pick first. */
export async function listUnpickSteps(project: Project, head: string, ids: string[]): Promise<UnpickStep[]> {
  const { picks = [] } = await readRemoteState(project, head);
  const named = ids.map((id) => {
    const [record, second] = matchId(id, picks);
    if (record && !second) return record;
    throw refuse(
      'not-picked',
      `"${id}" names no single picked feature. Nothing was changed.`,
      '`forkline features` marks those that are picked. A full upgrade makes them part of the base.',
    );
  });
  const steps: UnpickStep[] = [];
  for (const record of picks.filter((pick) => named.includes(pick)).reverse()) {
    const title = `Undo pick ${record.id}${record.title ? `: ${record.title}` : ''}`;
    steps.push({ kind: 'unpick', title, record, ...(await findPickCommit(project, head, record)) });
  }
  return steps;
}

/**
 * Finds the commit that made the pick. The subject must match too, because a squashed commit can quote the pick's
 * message while holding other work.
 */
async function findPickCommit(
  { repo, manifest }: Project,
  head: string,
  { id, to }: FeatureRecord,
): Promise<{ commit: string; parent: string }> {
  const search = ['--no-merges', '--fixed-strings', `--grep=(cherry picked from commit ${to})`];
  const lines = await repo.git.lines(['rev-list', '--no-commit-header', '--format=%H %P %s', ...search, head, '--']);
  // The manifest's `commit.message` may have put words before the subject, or replaced it.
  const isOwnSubject = (subject: string): boolean =>
    subject.startsWith(`Pick ${id}:`) ||
    subject.includes(` pick ${id}:`) ||
    subject === manifest.commit?.message?.split('\n')[0];
  const [commit, parent] =
    lines.map((line) => line.split(' ')).find((words) => isOwnSubject(words.slice(2).join(' '))) ?? [];
  if (commit && parent) return { commit, parent };
  throw refuse(
    'pick-commit-missing',
    `No commit of this branch holds the pick of ${id} alone: it was squashed or reworded. Nothing was changed.`,
    'Take its changes out by hand. forkline then sees that they are gone, and offers the feature again.',
  );
}

/**
 * Reverts a pick and rewrites the state file. A plain `git revert` of any pick but the last would conflict in that
 * file, where the picks are listed next to each other.
 */
export const unpickFeature: StepHandler<UnpickStep> = async ({ project, head }, step) => {
  const { repo } = project;
  const { record, commit, parent } = step;
  const state = await readRemoteState(project, head);
  const plan = await planMerge(repo, {
    commits: { base: commit, ours: head, theirs: parent },
    trees: { base: await treeOf(repo, commit), ours: await treeOf(repo, head), theirs: await treeOf(repo, parent) },
    labels: { base: 'picked', ours: 'now', theirs: 'before the pick' },
    record: () => ({ ...state, picks: state.picks?.filter(({ to }) => to !== record.to) }),
  });
  nameOtherSide(plan, 'the removal');
  return { change: { plan, message: `${step.title}\n\nThis reverts commit ${commit}.`, parents: [] } };
};
