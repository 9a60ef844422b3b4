import type { Sides } from '../engine/types.js';
import { STATE_FILE } from '../project/manifest/own-files.js';
import type { RuleSet } from '../project/manifest/rule-set.js';
import { type State, serialiseState } from '../project/manifest/state.js';
import { mergeCommits } from '../system/git/merge-tree.js';
import { collectRenames } from '../system/git/renames.js';
import type { Repository } from '../system/git/repository.js';
import { type Change, diffTrees, FILE_MODE } from '../system/git/trees.js';
import { editTree, type TreeEdit, type Written, writeDrafts } from '../system/git/write-tree.js';
import { type Decision, decide, editSides } from './decide.js';
import { describeFiles } from './describe-files.js';
import { MergeDraft } from './draft.js';
import { enforceRules, holdForReview, protectPackageKey } from './enforce.js';
import type { UpstreamSpan } from './history/recorded-base.js';
import { pairChanges } from './pair-changes.js';
import { editKeys } from './rules/edit-keys.js';
import { answerConflicts } from './rules/on-conflict.js';
import { readConflictStyle, readSharedAttributes, type Settling, settleFiles } from './settle.js';
import type { Plan, PlanFile } from './types.js';

export interface MergeRequest {
  /** The plan notes these. Only the trees are merged. */
  commits: Sides<string>;
  trees: Sides<string>;
  labels: Sides<string>;
  /** True when the trees are the commits' own, and git would choose this base itself. */
  natural?: boolean;
  /** Where upstream's history can be read, if the merge is not `natural`. */
  span?: UpstreamSpan;
  /** Left out, the merge is git's own with the engine behind it: for two lines of the fork's own history. */
  rules?: RuleSet;
  /** Paths to leave out of this merge. */
  defer?: (path: string) => boolean;
  /** New files to hold back, each with the reason. */
  withheld?: Map<string, string>;
  /** The state file for the result. Left out, the merge does not write one. */
  record?: (files: PlanFile[]) => State;
}

interface GitMerge extends Pick<Settling, 'draft' | 'attributes'> {
  decisions: Decision[];
  forkChanges: Change[];
  /** The commits that git was given. */
  sides: Sides<string>;
}

/** The one pipeline: git merges three trees under the rules, and the engine settles what it can. Writes objects only. */
export async function planMerge(repo: Repository, request: MergeRequest): Promise<Plan> {
  const { commits, trees, labels, rules } = request;
  const { draft, decisions, forkChanges, sides, attributes } = await mergeUnderRules(repo, request);
  const span = request.natural ? undefined : request.span;
  await settleFiles({ repo, draft, labels, merged: sides, span, attributes }, decisions);
  if (rules) await answerConflicts(repo, draft, decisions, rules);
  nameDisplacedFiles(draft, sides);

  const files = describeFiles(draft, decisions, rules?.follow(draft.carried));
  if (request.record) {
    draft.write(STATE_FILE, FILE_MODE, serialiseState(request.record(files)));
    draft.conflicts.delete(STATE_FILE);
  }
  const moves = files.flatMap(({ ours, result }) => (ours && result ? [{ from: ours, to: result }] : []));
  return {
    commits,
    trees,
    labels,
    tree: await editTree(repo, draft.tree, [...draft.edits.values()]),
    files: files.filter((file) => !request.record || file.path !== STATE_FILE),
    conflicts: [...draft.conflicts.keys()].sort(),
    stages: [...draft.conflicts.values()].flatMap((conflict) => conflict.stages),
    forkChanges,
    renames: [...collectRenames([...forkChanges, ...moves]), ...draft.carried],
    notices: [],
  };
}

/** git's part: everything before the engine. */
async function mergeUnderRules(repo: Repository, request: MergeRequest): Promise<GitMerge> {
  const { trees, rules, defer, withheld } = request;
  const [upstreamChanges, forkChanges] = await Promise.all([
    diffTrees(repo, trees.base, trees.theirs, { renames: true }),
    diffTrees(repo, trees.base, trees.ours, { renames: true }),
    // Needed later, and read meanwhile.
    readConflictStyle(repo),
  ]);
  const decisions = decide({ files: pairChanges(upstreamChanges, forkChanges), forkChanges, rules, defer, withheld });
  const edits = editSides(decisions);
  if (rules) {
    const keys = await editKeys(repo, decisions);
    const packageKey = await protectPackageKey(repo, decisions, keys.theirs);
    edits.ours.push(...keys.ours, ...packageKey.ours);
    edits.theirs.push(...keys.theirs, ...packageKey.theirs);
  }
  const sides = await writeSides(repo, request, edits);
  const [merged, attributes] = await Promise.all([
    mergeCommits(repo, sides.ours, sides.theirs),
    readSharedAttributes(repo, decisions),
  ]);
  const draft = new MergeDraft(merged, await diffTrees(repo, trees.ours, merged.tree));
  if (rules) enforceRules(draft, rules, merged.messages);
  holdForReview(draft, decisions);
  return { draft, decisions, forkChanges, sides, attributes };
}

/** The commits to give git. In a `natural` merge they keep their real history, so that git handles several bases itself. */
async function writeSides(
  repo: Repository,
  request: MergeRequest,
  edits: Record<'ours' | 'theirs', TreeEdit[]>,
): Promise<Sides<string>> {
  const { commits, trees, natural } = request;
  if (natural && edits.ours.length + edits.theirs.length === 0) return commits;
  const [base, ours, theirs] = (await writeDrafts(repo, [
    { tree: trees.base },
    { tree: trees.ours, edits: edits.ours, parents: [natural ? commits.ours : { draft: 0 }] },
    { tree: trees.theirs, edits: edits.theirs, parents: [natural ? commits.theirs : { draft: 0 }] },
  ])) as [Written, Written, Written];
  return { base: natural ? commits.base : base.commit, ours: ours.commit, theirs: theirs.commit };
}

/** git sets a displaced file aside as `name~<label>`, and its labels here are commit ids. */
function nameDisplacedFiles(draft: MergeDraft, sides: Sides<string>): void {
  for (const [path, conflict] of [...draft.conflicts]) {
    const named = path.replace(`~${sides.ours}`, '~HEAD').replace(`~${sides.theirs}`, '~upstream');
    const entry = draft.changes.get(path)?.to;
    if (named === path || !entry) continue;
    draft.restore(path);
    draft.place(named, entry);
    draft.conflicts.set(named, { ...conflict, stages: conflict.stages.map((stage) => ({ ...stage, path: named })) });
  }
}
