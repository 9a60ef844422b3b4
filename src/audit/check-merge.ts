import type { Plan } from '../plan/types.js';
import type { Project } from '../project/project.js';
import { diffTrees, isRegularFile } from '../system/git/trees.js';
import { setAcceptedApart } from './accepted.js';
import { checkTree } from './check-tree.js';
import { auditMerge } from './findings/audit.js';
import { findGoverning, type Governing } from './manifest-edit.js';
import { snapshotTree } from './snapshots.js';
import type { Verdict, Violation } from './types.js';

export interface MergeOutcome {
  /** The merges that led here, in order. */
  plans: [Plan, ...Plan[]];
  /** The merges of the real branch's own new commits. What they change is the fork's doing. */
  catchUps?: Plan[];
  /** The tree to check: the last plan's own, or what a person made of it. */
  tree: string;
  /** Paths that still wait for a person, whose markers are expected. */
  unresolved?: string[];
}

/** Checks the result of a merge, however it was reached, by the fork's manifest with any edit that a person made to it. */
export async function checkMerge(fork: Project, outcome: MergeOutcome): Promise<Verdict> {
  const { plans, tree, unresolved = [] } = outcome;
  // A package.json that still has a conflict cannot be read, and nobody has edited its manifest yet.
  const { project, edit, doubt }: Governing = unresolved.includes(fork.manifestFile ?? '')
    ? { project: fork }
    : await findGoverning(fork, plans, snapshotTree(fork.repo, tree).read);
  const { violations, findings } = await checkUnder(project, outcome);
  const verdict = { violations, findings: [...(doubt ? [doubt.finding] : []), ...findings] };
  return { ...setAcceptedApart(verdict, plans), ...(edit && { manifestEdit: edit }) };
}

async function checkUnder(
  project: Project,
  { plans, catchUps, tree, unresolved = [] }: MergeOutcome,
): Promise<Verdict> {
  const { repo } = project;
  const [first] = plans;
  const last = plans.at(-1) ?? first;
  // Only a person can have left markers: the planner writes them to conflicts alone.
  const byHand = await diffTrees(repo, last.tree, tree, { renames: true });
  const touched = byHand.flatMap(({ to }) => (to && isRegularFile(to) ? to.path : []));
  const moved = byHand.flatMap(({ from, to }) =>
    from && to && from.path !== to.path ? [[from.path, to.path] as const] : [],
  );
  const suspects = new Set([...plans.flatMap((plan) => plan.conflicts), ...touched]);
  for (const path of unresolved) suspects.delete(path);
  const renames = new Map([...plans.flatMap((plan) => plan.renames), ...moved]);
  const foundIn = new Map<string, string>();
  const checking = checkTree(project, {
    snapshot: snapshotTree(repo, tree),
    commit: first.commits.ours,
    renames,
    foundIn,
    likely: first.forkChanges.flatMap((change) => change.to?.path ?? []),
    markerPaths: [...suspects],
    trusted: [first.trees.ours, ...plans.map((plan) => plan.trees.theirs)],
  });
  const searched = checking.then(() => foundIn);
  const audit = { plans, catchUps, tree, edits: byHand, unresolved: new Set(unresolved), renames, foundIn: searched };
  const [violations, findings] = await Promise.all([checking, auditMerge(project, audit), searched]);
  // An open conflict holds upstream's side too, which the person may yet leave out.
  const isOpen = ({ kind, path }: Violation): boolean =>
    kind === 'forbidden-pattern' && unresolved.includes(path ?? '');
  return { violations: violations.filter((violation) => !isOpen(violation)), findings };
}
