import { readBaseTree } from '../../plan/adjust-base.js';
import { readForkTree } from '../../plan/folder-trees.js';
import { listNames } from '../../plan/pair-changes.js';
import { ForkLayout } from '../../plan/picks/fork-layout.js';
import { isUndone } from '../../plan/picks/presence.js';
import { readRecordedChanges } from '../../plan/picks/read-changes.js';
import { planInFolder } from '../../plan/plan-in-folder.js';
import { findWithheld } from '../../plan/removed/find-withheld.js';
import { noticeWithheld } from '../../plan/removed/notices.js';
import type { Step, StepHandler, StepResult } from '../../plan/step.js';
import type { Outcome, Plan, PlanFile } from '../../plan/types.js';
import { readUpstreamTree } from '../../plan/upstream-tree.js';
import { traceMovedRules } from '../../project/follow-rules.js';
import type { FeatureRecord, State } from '../../project/manifest/state.js';
import type { Target } from '../../project/upstream.js';
import { treeOf } from '../../system/git/history.js';
import { type Change, diffTrees, pathOf } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';
import { listSome } from '../../system/text/words.js';
import type { Feature } from './catalogue.js';
import { explainNeeds } from './needs.js';
import { choosePickRules } from './pick-rules.js';
import { type Relocated, relocateChanges, writePickSides } from './relocate.js';
import { measureSpan } from './span.js';

export interface PickStep extends Step {
  kind: 'pick';
  feature: Feature;
  /** Where the feature was found. */
  target: Target;
  /** Take it even when it imports what an earlier feature brings. */
  alone?: boolean;
}

/** Outcomes that leave the fork's file as it was. */
const UNTOUCHED: Outcome[] = ['held-back', 'deleted-by-you', 'unchanged'];

export const pickFeature: StepHandler<PickStep> = async ({ project, head }, step) => {
  const { repo } = project;
  const { feature, target } = step;
  const span = await measureSpan(project, head, target);
  const { state, base } = span;
  const baseTree = await readBaseTree(project, base, state);
  const before = await readUpstreamTree(project, feature.from);
  const after = await readUpstreamTree(project, feature.to);
  const [changes, layout, earlier, movedRules] = await Promise.all([
    diffTrees(repo, before, after, { renames: true }),
    ForkLayout.read(project, baseTree, head),
    readRecordedChanges(project, state.picks ?? []),
    traceMovedRules(project, head),
  ]);
  const record = state.picks?.find(({ to }) => to === feature.to);
  if (record && !(await isUndone(repo, layout, { record, changes })))
    return reportNothingToPick(feature, explainRepeat(record));

  const picked = new Set(earlier.flatMap((pick) => pick.changes).flatMap(({ to }) => to?.path ?? []));
  const relocated = await relocateChanges(repo, changes, { layout, trees: { base: baseTree, before }, picked });
  const moves = listMoves(relocated);
  const withheld = await findWithheld(project, {
    base,
    ours: head,
    target: feature.to,
    trees: { base: baseTree, ours: await readForkTree(project, head), theirs: after },
  });
  const plan = await planInFolder(project, {
    commits: { base: feature.from, ours: head, theirs: feature.to },
    trees: { ...(await writePickSides(repo, baseTree, relocated)), ours: await treeOf(repo, head) },
    labels: { base: 'base', ours: 'fork', theirs: `upstream ${feature.id}` },
    rules: await choosePickRules(project, { span, feature, relocated, moves: new Map([...movedRules, ...moves]) }),
    withheld,
    record: (files) => recordPick(state, feature, listUntouched(relocated, files)),
  });
  plan.renames.unshift(...movedRules, ...moves);

  const { needed, notices } = await explainNeeds(project, { span, feature, plan, layout, relocated, after });
  notices.push(...(await noticeWithheld(repo, plan, withheld)));
  const isEmpty = plan.files.every((file) => UNTOUCHED.includes(file.outcome));
  if (needed && !step.alone) return { setAside: needed };
  if (isEmpty) return reportNothingToPick(feature, explainEmpty(plan, changes), notices);
  const message = `${step.title}\n\nFrom ${target.label}, by ${feature.author}.\n\n(cherry picked from commit ${feature.to})`;
  return { change: { plan, message, parents: [] }, notices: [...noticeMoves(feature, moves), ...notices] };
};

/** Upstream's path and the fork's, for each file that the fork keeps elsewhere. */
function listMoves(relocated: Relocated[]): [string, string][] {
  return relocated.flatMap(({ change, local }) =>
    local && pathOf(local) !== pathOf(change) ? [[pathOf(change), pathOf(local)] as [string, string]] : [],
  );
}

function listUntouched(relocated: Relocated[], files: PlanFile[]): string[] {
  const untouched = new Set(files.filter((file) => UNTOUCHED.includes(file.outcome)).flatMap(listNames));
  return relocated.filter(({ local }) => !local || untouched.has(pathOf(local))).map(({ change }) => pathOf(change));
}

function recordPick(state: State, { id, from, to, title }: Feature, without: string[]): State {
  const record: FeatureRecord = { id, from, to, title, without: without.length > 0 ? without : undefined };
  const isOther = (other: FeatureRecord): boolean => other.to !== to;
  return { ...state, picks: [...(state.picks ?? []).filter(isOther), record], skips: state.skips?.filter(isOther) };
}

function explainRepeat({ id, without }: FeatureRecord): string {
  if (!without?.length) return 'it was picked before';
  return `it was picked before, without ${listSome(without)}. To take it afresh, first run \`forkline pick --undo ${id}\``;
}

function explainEmpty({ files }: Plan, changes: Change[]): string {
  if (changes.length === 0) return 'it changes no file that this project takes';
  if (files.length === 0) return 'this project has none of its files';
  if (files.every((file) => file.outcome === 'unchanged')) return 'this project already has it';
  return listSome(files.map(({ path, reason }) => `${path} (${reason})`));
}

function reportNothingToPick({ id }: Feature, reason: string, notices: Notice[] = []): StepResult {
  return { notices: [{ code: 'nothing-to-pick', message: `Nothing to take from ${id}: ${reason}.` }, ...notices] };
}

function noticeMoves({ id }: Feature, moves: [string, string][]): Notice[] {
  if (moves.length === 0) return [];
  const listed = listSome(moves.map(([from, to]) => `${from} is ${to}`));
  return [{ code: 'pick-followed-moves', message: `${id} went to where this project keeps its files: ${listed}.` }];
}
