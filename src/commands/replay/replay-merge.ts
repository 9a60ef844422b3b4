import { checkMerge } from '../../audit/check-merge.js';
import type { Finding } from '../../audit/types.js';
import { listNames } from '../../plan/pair-changes.js';
import type { PlanFile } from '../../plan/types.js';
import { isRegenerated } from '../../project/manifest/strategies.js';
import type { Project } from '../../project/project.js';
import { listPaths } from '../../system/git/status.js';
import { decodeText } from '../../system/text/decode.js';
import { resolveAlike } from './agreement.js';
import type { PastMerge } from './past-merges.js';
import { mergeWithGitAlone, planAgain } from './plan-again.js';
import { trySuggestions } from './try-suggestions.js';

/** A file on which git alone stopped. */
export interface ReplayedFile {
  path: string;
  /** Null when it would still be a conflict. A lockfile is kept, to be regenerated. */
  settledBy: 'engine' | 'rule' | 'lockfile' | null;
  reason: string;
  /** Whether the committed file says the same. Null for conflicts, and for files that are regenerated. */
  agrees: boolean | null;
  /** Set for a conflict that the suggestions would have finished. */
  suggested?: { agrees: boolean };
}

export interface ReplayedMerge extends PastMerge {
  files: ReplayedFile[];
  /** The conflicts that forkline would have left, those that `review` adds included. */
  conflicts: string[];
  /** Those of them that would be left after `resolve --take suggested`. */
  unsuggested: string[];
  /** What the audit says of forkline's own result. */
  findings: Finding[];
}

/** Plans a past merge again under today's rules, and compares that with git and with what was committed. */
export async function replayMerge(project: Project, merge: PastMerge): Promise<ReplayedMerge | undefined> {
  const { repo, manifest } = project;
  const plan = await planAgain(project, merge);
  if (!plan) return undefined;
  const alone = await mergeWithGitAlone(project, plan);
  const planned = new Map(
    plan.files.flatMap((file) => [...listNames(file), file.path].map((name) => [name, file] as const)),
  );
  const suggestions = await trySuggestions(project, plan);
  const files: ReplayedFile[] = [];
  for (const path of listPaths(alone.stages)) {
    const file = planned.get(path);
    const open = plan.conflicts.some(
      (conflict) => [path, file?.path].includes(conflict) || conflict.split('~')[0] === path.split('~')[0],
    );
    const settledBy = open ? null : classify(file);
    const place = { path: file?.path ?? path, marked: alone.tree };
    const isCompared = settledBy && settledBy !== 'lockfile' && !file?.regenerate;
    const hasSuggestion = open && suggestions.has(place.path);
    files.push({
      path,
      settledBy,
      reason: file?.reason ?? 'a rule left it where it was',
      agrees: isCompared
        ? await agrees(project, merge, place, await repo.objects.readFile(plan.tree, place.path))
        : null,
      ...(hasSuggestion && { suggested: { agrees: await agrees(project, merge, place, suggestions.get(place.path)) } }),
    });
  }
  // Today's patterns were written for today's files, so they are not checked in an old merge.
  const auditor = { ...project, manifest: { audit: manifest.audit } };
  const { findings } = await checkMerge(auditor, { plans: [plan], tree: plan.tree, unresolved: plan.conflicts });
  const unsuggested = plan.conflicts.filter((path) => !suggestions.has(path));
  return { ...merge, files, conflicts: plan.conflicts, unsuggested, findings };
}

function classify(file: PlanFile | undefined): ReplayedFile['settledBy'] {
  if (file?.dropped || file?.regenerate) return 'rule';
  if (isRegenerated(file?.strategy)) return 'lockfile';
  return file?.outcome === 'settled' ? 'engine' : 'rule';
}

async function agrees(
  { repo }: Project,
  merge: PastMerge,
  where: { path: string; marked: string },
  planned: Buffer | undefined,
): Promise<boolean> {
  const [withMarkers, committed] = await Promise.all(
    [where.marked, merge.commit].map((tree) => repo.objects.readFile(tree, where.path)),
  );
  const versions = [withMarkers, planned, committed];
  if (!planned || !committed || planned.equals(committed)) return Boolean(planned) === Boolean(committed);
  const [marked, first, second] = versions.map((content) => content && decodeText(content)?.text);
  return marked !== undefined && first !== undefined && second !== undefined && resolveAlike(marked, first, second);
}
