import { type Attempt, isUnfinished, listAttempts, readPlans } from '../../attempt/journal/journal.js';
import type { Resolution, Sides } from '../../engine/types.js';
import { planPlainMerge } from '../../hooks/merge/plan.js';
import { planUpstream } from '../../plan/plan-upstream.js';
import type { Plan, PlanFile } from '../../plan/types.js';
import type { CommonOptions } from '../../project/options.js';
import type { Branch, Project } from '../../project/project.js';
import { fetchSpan, type SpanOptions } from '../../sources/picks/span.js';
import { parentsOf, resolveCommit } from '../../system/git/history.js';
import { mergeTrees } from '../../system/git/merge-tree.js';
import type { Repository } from '../../system/git/repository.js';
import { type Entry, FILE_MODE } from '../../system/git/trees.js';
import { hashBlob, type TreeEdit, writeDrafts } from '../../system/git/write-tree.js';
import { shortId } from '../../system/text/words.js';
import { type DiffFile, describeChanges } from './patch.js';

/** Its patch leads from git's own merge, conflict markers and all, to what the engine made of it. */
export interface ResolvedFile extends DiffFile {
  resolutions: Resolution[];
  /** True when the engine settled only some of the file's conflicts. */
  partly: boolean;
}

export interface Reviewed {
  source: 'attempt' | 'merge' | 'plan' | 'promoted';
  /** For people: `the unfinished attempt upgrade/x`. */
  label: string;
  plans: Plan[];
}

/** The merge that the user most likely means: the one under way, the one just made, the next one, or the last. */
export async function findReviewed(
  project: Project,
  branch: Branch,
  options: CommonOptions & SpanOptions,
): Promise<Reviewed> {
  const { repo } = project;
  const attempts = listAttempts(repo);
  const recall = (attempt: Attempt): Reviewed => ({
    ...(isUnfinished(attempt)
      ? { source: 'attempt', label: `the unfinished attempt ${attempt.branch}` }
      : { source: 'promoted', label: `the promoted attempt ${attempt.branch}` }),
    plans: readPlans(repo, attempt).flatMap((plan) => plan ?? []),
  });
  // A plain merge leaves no journal, but planning it again gives the same plan.
  const replan = async (label: string, ours?: string, theirs?: string): Promise<Reviewed | undefined> => {
    const merge = ours && theirs ? await planPlainMerge(repo, { ours, theirs }, options) : undefined;
    return merge && { source: 'merge', label, plans: [merge.plan] };
  };

  const inside = attempts.find((attempt) => isUnfinished(attempt) && attempt.branch === branch.name);
  if (inside) return recall(inside);
  const stopped = await replan('the stopped merge', branch.commit, await resolveCommit(repo, 'MERGE_HEAD'));
  if (stopped) return stopped;
  const own = attempts.filter((attempt) => attempt.real.name === branch.name);
  const promoted = own.find((attempt) => attempt.status === 'promoted');
  const recent = own.find(isUnfinished) ?? (promoted?.promotion?.after === branch.commit ? promoted : undefined);
  if (recent) return recall(recent);
  const made = await replan(`the merge ${shortId(branch.commit)}`, ...(await parentsOf(repo, branch.commit)));
  if (made) return made;

  const { target } = await fetchSpan(project, branch.commit, options);
  const plan = await planUpstream(project, { ours: branch.commit, target });
  if (!plan && promoted) return recall(promoted);
  return { source: 'plan', label: `the plan to merge ${target.label}`, plans: plan ? [plan] : [] };
}

export async function describeResolutions(repo: Repository, plan: Plan, files: PlanFile[]): Promise<ResolvedFile[]> {
  const settled = files.filter((file) => file.resolutions?.length && file.result);
  if (settled.length === 0) return [];
  const before = await mergeAsGitDoes(repo, settled, plan.labels);
  const changes = settled.map(({ path, result }, i) => ({
    from: before[i],
    to: { ...(result as Entry), path, mode: FILE_MODE },
  }));
  const patches = new Map((await describeChanges(repo, changes)).map((file) => [file.path, file]));
  return settled.map(({ path, resolutions = [], outcome }) => ({
    ...(patches.get(path) ?? { path, change: 'edited', added: 0, removed: 0, binary: false, patch: '' }),
    resolutions,
    partly: outcome === 'conflict',
  }));
}

/** git's own merge of each file, with names in place of the commit ids that `merge-tree` writes after its markers. */
async function mergeAsGitDoes(repo: Repository, files: PlanFile[], labels: Sides<string>): Promise<Entry[]> {
  const listSide = (side: keyof Sides<string>): { edits: TreeEdit[] } => ({
    edits: files.flatMap(({ path, [side]: entry }) => (entry ? [{ path, mode: FILE_MODE, oid: entry.oid }] : [])),
  });
  const drafts = await writeDrafts(repo, [listSide('base'), listSide('ours'), listSide('theirs')]);
  const [base, ours, theirs] = drafts.map((draft) => draft.tree) as [string, string, string];
  const { tree } = await mergeTrees(repo, { base, ours, theirs });
  const names: Record<string, string> = { '<': labels.ours, '|': labels.base, '>': labels.theirs };
  const edits = await Promise.all(
    files.map(async ({ path }) => {
      const text = ((await repo.objects.readFile(tree, path)) ?? Buffer.of()).toString('latin1');
      const named = text.replace(
        /^(([<|>])\2+) [0-9a-f]{4,64}$/gm,
        (_, marker: string, mark: string) => `${marker} ${Buffer.from(names[mark] ?? '').toString('latin1')}`,
      );
      return { path, mode: FILE_MODE, content: Buffer.from(named, 'latin1') };
    }),
  );
  await writeDrafts(repo, [{ edits }]);
  return edits.map(({ path, mode, content }) => ({ path, mode, oid: hashBlob(content, tree) }));
}
