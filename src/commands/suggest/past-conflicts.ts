import { findNarrowestRule, type ProposedRule } from '../../plan/rules/narrowest-rule.js';
import { takeSide } from '../../plan/rules/take-side.js';
import { findStages, readSides } from '../../plan/settle.js';
import type { Plan } from '../../plan/types.js';
import { mergesBoth } from '../../project/manifest/strategies.js';
import type { Project } from '../../project/project.js';
import { mergeCommits, type Stage } from '../../system/git/merge-tree.js';
import { listPaths } from '../../system/git/status.js';
import { isDependencyFile } from '../../system/packages/dependency-files.js';
import type { PastMerge } from '../replay/past-merges.js';
import { mergeWithGitAlone, planAgain } from '../replay/plan-again.js';
import { isCode } from './read-names.js';
import type { Suggestion } from './suggestion.js';

/** One conflict resolved one way may be chance. */
const LEAST_CONFLICTS = 2;
/** In code, the next conflict may be a fix that the fork needs, so a habit takes longer to show. */
const LEAST_CONFLICTS_IN_CODE = 4;

type Side = 'ours' | 'theirs';

interface PastConflict {
  merge: PastMerge;
  stages: Stage[];
}

/** The narrowest rule for each file whose conflicts were always answered alike. `merges` is newest first. */
export async function learnFromMerges(project: Project, merges: PastMerge[], head: string): Promise<Suggestion[]> {
  const { repo, rules } = project;
  const byPath = new Map<string, PastConflict[]>();
  for (const merge of merges) {
    const stages = await listGitConflicts(project, merge);
    for (const path of listPaths(stages)) {
      const conflict = { merge, stages: stages.filter((stage) => stage.path === path) };
      byPath.set(path, [...(byPath.get(path) ?? []), conflict]);
    }
  }

  const plans = new Map<PastMerge, Plan | undefined>();
  const suggestions: Suggestion[] = [];
  for (const [path, conflicts] of byPath) {
    if (conflicts.length < LEAST_CONFLICTS || !mergesBoth(rules.resolve(path).strategy)) continue;
    // A file that the fork deleted stays deleted without a rule.
    const present = await repo.objects.readFile(head, path);
    if (!present) continue;
    const side = await findHabit(project, path, conflicts);
    if (!side && !/generated|\bgen\b/i.test(`${path} ${present.subarray(0, 500)}`)) continue;

    const proposals: ProposedRule[] = [];
    for (const { merge } of conflicts.slice(0, LEAST_CONFLICTS)) {
      if (!plans.has(merge)) plans.set(merge, await planAgain(project, merge));
      const plan = plans.get(merge);
      const proposal = plan && (await findNarrowestRule(project, plan, path, side ?? 'ours'));
      if (proposal) proposals.push(proposal);
    }
    const suggestion = chooseRule(path, proposals, side, conflicts.length);
    if (suggestion) suggestions.push(suggestion);
  }
  return suggestions;
}

/** Planning takes far longer than git's merge, so it is done here only for a template in a folder. */
async function listGitConflicts(project: Project, merge: PastMerge): Promise<Stage[]> {
  if (!project.upstream.into) return (await mergeCommits(project.repo, merge.ours, merge.theirs)).stages;
  const plan = await planAgain(project, merge);
  return plan ? (await mergeWithGitAlone(project, plan)).stages : [];
}

/** The side that every one of these conflicts went to, whole or hunk by hunk. */
async function findHabit({ repo }: Project, path: string, conflicts: PastConflict[]): Promise<Side | undefined> {
  let sides: Side[] = ['ours', 'theirs'];
  for (const { merge, stages } of conflicts) {
    const input = await readSides(repo, path, findStages(stages));
    const committed = await repo.objects.readFile(merge.commit, path);
    if (!input || !committed || sides.length === 0) return undefined;
    const matching: Side[] = [];
    for (const side of sides) {
      const byHunks = await takeSide(input, side, false);
      if (committed.equals(input[side]) || (byHunks && committed.equals(byHunks.content))) matching.push(side);
    }
    sides = matching;
  }
  return sides[0];
}

/** What the newest conflicts' own rules agree on, if it is safe to commit unread. */
function chooseRule(
  path: string,
  proposals: ProposedRule[],
  side: Side | undefined,
  amount: number,
): Suggestion | undefined {
  const [newest] = proposals;
  const regenerate = newest?.rule.regenerate;
  if (regenerate) return { path, regenerate, reason: `it had ${amount} conflicts; ${newest.why}` };
  if (!side || !newest || proposals.length < LEAST_CONFLICTS) return undefined;
  const reason = `all ${amount} past conflicts went to ${side === 'ours' ? 'your' : "upstream's"} side`;
  // A rule for a dependency would hold its version back for good.
  const keys = Object.entries(newest.rule.keys ?? {}).filter(
    ([key]) => proposals.every(({ rule }) => rule.keys?.[key]) && !/dependencies|^require/i.test(key),
  );
  if (keys.length > 0) return { path, keys: Object.fromEntries(keys), reason };
  // Only a person should decide that the fork's own edits are to be dropped.
  const isSafe = side === 'ours' && !isDependencyFile(path) && (!isCode(path) || amount >= LEAST_CONFLICTS_IN_CODE);
  return isSafe && proposals.every(({ rule }) => rule.onConflict) ? { path, onConflict: side, reason } : undefined;
}
